format: 1
title: The Rosenzweig-MacArthur model
reconstruction: true
source: {authors: "Yusrianto, S. Toaha and Kasbawati", year: 2019, journal: "Journal of Physics: Conference Series 1341, 062025"}
note: >-
  Model (1) of the paper, model-transcribed. Its text has "saax" in the denominator, which we read as s·a·x, with
  the handling time a. The paper gives no values for it, so all parameter values are our own.

model:
  equations:
    x: r*x*(1 - x/K) - y*response
    y: e*y*response - p*y
  definitions:
    response: s*x/(1 + s*a*x)
  parameters: {r: 1, K: 3, s: 2, a: 0.5, e: 0.4, p: 0.4}
  labels: {x: Prey, y: Predator, K: Carrying capacity}

scenarios:
  poor: {parameters: {K: 2}}
  rich: {parameters: {K: 12}}

sweeps:
  enrichment: {over: {K: [0.5, 15]}}
