format: 1
title: Two competing consumers and their shared predator
note: >-
  A diamond-shaped web. The better competitor for the resource is also the easier prey, so the predator lets the other
  one live. The model and its values are our own.

model:
  equations:
    R: R*(1 - R/K) - (a1*A + a2*B)*uptake
    A: A*(a1*uptake - m - c*A - b1*P)
    B: B*(a2*uptake - m - c*B - b2*P)
    P: P*(e*(b1*A + b2*B) - d)
  definitions:
    uptake: R/(1 + R)
  parameters: {K: 2, a1: 1, a2: 0.6, m: 0.2, c: 0.02, b1: 1, b2: 0.2, e: 0.5, d: 0.2}
  labels: {R: Resource, A: Fast consumer, B: Defended consumer, P: Predator, K: Carrying capacity}

scenarios:
  poor: {parameters: {K: 0.8}}
  richer: {}

sweeps:
  enrichment: {over: {K: [0.1, 3]}}
