format: 1
title: Rosenzweig-MacArthur with threshold harvesting
reconstruction: true
source: {authors: "Yusrianto, S. Toaha and Kasbawati", year: 2019, journal: "Journal of Physics: Conference Series 1341, 062025"}
note: >-
  Model (2) of the paper with its harvest (3), model-transcribed. The paper gives no values for it, so all
  parameter values are our own.

model:
  equations:
    x: x*(1 - x) - a*x*y/(1 + b*x)
    y: y*(b*x/(1 + b*x) - d) - H
  definitions:
    H: 0 if y < y_c else h*(y - y_c)/(h + y - y_c)
  parameters: {a: 2, b: 5, d: 0.5, h: 0.5, y_c: 0.9}
  labels: {x: Prey, y: Predator, y_c: Harvesting threshold}

scenarios:
  high-threshold: {}
  low-threshold: {parameters: {y_c: 0.3}}

sweeps:
  threshold: {over: {y_c: [0.1, 1.5]}}
