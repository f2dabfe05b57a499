format: 1
title: Rosenzweig-MacArthur with competition among predators
reconstruction: true
source: {authors: "Yusrianto, S. Toaha and Kasbawati", year: 2019, journal: "Journal of Physics: Conference Series 1341, 062025"}
note: >-
  Model (4) of the paper, model-transcribed. Its text has "saax" in the denominator, which we read as s·a·x, with
  the handling time a. The paper gives no values for it, so all parameter values are our own.

model:
  equations:
    x: r*x*(1 - x/K) - y*response
    y: e*y*response - p*y - c*y^2
  definitions:
    response: s*x/(1 + s*a*x)
  parameters: {r: 1, K: 100, s: 1, a: 0.3, e: 1, p: 1, c: 0.3}
  labels: {x: Prey, y: Predator, c: Competition, a: Handling time}

scenarios:
  bistable: {}
  cycling: {parameters: {c: 0.1}}

sweeps:
  competition: {over: {c: [0.01, 1]}}
  handling-competition: {over: {a: [0.01, 1.2], c: [0.001, 1]}, logarithmic: c}
