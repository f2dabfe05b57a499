format: 1
title: Hunting cooperation with a mate-finding Allee effect
reconstruction: true
source: {authors: D. A. A. Fitri and D. Savitri, year: 2024, doi: 10.26740/mathunesa.v12n3.p637-645}
note: >-
  Model (5) of the paper, which credits it to Paul, Mondal and Ghosh (2024), model-transcribed as printed, with
  both its terms for crowding. The paper gives no values for it, so all parameter values are our own.

model:
  equations:
    x: r*x*(1 - x/k) - catch - d*x - x^2
    y: c*catch*y/(delta + y) - mu*y - mu1*y^2
  definitions:
    catch: (p + alpha*y)*x*y/(1 + m*(p + alpha*y)*x)
  parameters: {r: 5, k: 10, p: 0.5, alpha: 0.5, m: 0.2, d: 0.2, c: 0.5, delta: 0.5, mu: 0.4, mu1: 0.05}
  labels: {x: Prey, y: Predator, alpha: Cooperation, delta: Allee effect}

scenarios:
  bistable: {parameters: {alpha: 0.1}}
  cycling: {parameters: {alpha: 1}}

sweeps:
  cooperation: {over: {alpha: [0, 2]}}
