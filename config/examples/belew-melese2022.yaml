format: 1
title: Hunting cooperation, fear and harvesting
reconstruction: true
source: {authors: D. A. A. Fitri and D. Savitri, year: 2024, doi: 10.26740/mathunesa.v12n3.p637-645}
note: >-
  Model (3) of the paper, which credits it to Belew and Melese (2022), model-transcribed. Both harvests are
  printed with a factor N that is defined nowhere. We read it as the harvested population. The paper gives no
  values for it, so all parameter values are our own.

model:
  equations:
    x: r*x/(1 + e*y)*(1 - x/k) - catch - H1*Q1*x
    y: c*catch - mu*y - H2*Q2*y
  definitions:
    catch: (p + alpha*y)*x*y/(1 + m*(p + alpha*y)*x)
  parameters: {r: 2, e: 0.3, k: 3, p: 0.6, alpha: 0.4, m: 0.4, c: 0.6, mu: 0.3, H1: 0.4, Q1: 0.5, H2: 0.4, Q2: 0.5}
  labels: {x: Prey, y: Predator, H2: Harvesting effort on predators}

scenarios:
  no-harvest: {parameters: {H2: 0}}
  light-harvest: {}
  heavy-harvest: {parameters: {H2: 0.8}}

sweeps:
  harvest: {over: {H2: [0, 1.5]}}
