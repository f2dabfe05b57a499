format: 1
title: Enrichment with Ivlev's functional response
note: The response saturates exponentially, so the model is not rational. The parameter values are our own.

model:
  equations:
    x: r*x*(1 - x/K) - intake*y
    y: e*intake*y - m*y
  definitions:
    intake: 1 - exp(-a*x)
  parameters: {r: 1, K: 1.2, a: 2, e: 0.8, m: 0.5}
  labels: {x: Prey, y: Predator, K: Carrying capacity}

scenarios:
  poor: {}
  rich: {parameters: {K: 3}}

sweeps:
  enrichment: {over: {K: [0.2, 4]}}

claims:
  invasion:
    note: The predator can live where its intake at the prey's capacity is m/e, so at K = log(8/3)/2.
    sweep: enrichment
    bifurcation: transcritical
    at: 0.490415
