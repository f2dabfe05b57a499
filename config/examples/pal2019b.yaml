format: 1
title: Hunting cooperation and fear, with handling time
reconstruction: true
source: {authors: D. A. A. Fitri and D. Savitri, year: 2024, doi: 10.26740/mathunesa.v12n3.p637-645}
note: >-
  Model (4) of the paper, which credits it to a second paper of Pal and others (2019), model-transcribed as
  printed, with both its terms for crowding. The paper gives no values for it, so all parameter values are our
  own.

model:
  equations:
    x: r*x/(1 + e*y)*(1 - x/k) - catch - d*x - x^2
    y: c*catch - mu*y
  definitions:
    catch: (p + alpha*y)*x*y/(1 + m*(p + alpha*y)*x)
  parameters: {r: 5, e: 0.02, k: 10, p: 0.5, alpha: 0.5, m: 0.2, d: 0.2, c: 0.5, mu: 0.4}
  labels: {x: Prey, y: Predator, alpha: Cooperation, e: Fear}

scenarios:
  cycling: {}
  fearful: {parameters: {e: 0.8}}

sweeps:
  fear: {over: {e: [0, 1]}}
