format: 1
title: Hunting cooperation
reconstruction: true
source: {authors: D. A. A. Fitri and D. Savitri, year: 2024, doi: 10.26740/mathunesa.v12n3.p637-645}
note: >-
  Model (1) of the paper, which credits it to Teixeira Alves and Hilker (2017), model-transcribed. It prints 1 −
  1/k where logistic growth has 1 − x/k; the printed form is a variant. The paper gives no values for it, so all
  parameter values are our own.

model:
  equations:
    x: r*x*(1 - x/k) - (p + alpha*y)*x*y
    y: c*(p + alpha*y)*x*y - mu*y
  parameters: {r: 3, k: 0.8, p: 1, alpha: 3, c: 1, mu: 1}
  labels: {x: Prey, y: Predator, alpha: Cooperation, k: Carrying capacity}
  variants:
    as-printed:
      note: The prey then grows or declines exponentially.
      equations: {x: r*x*(1 - 1/k) - (p + alpha*y)*x*y}

scenarios:
  bistable: {}
  cycling: {parameters: {alpha: 9}}
  as-printed: {variant: as-printed}

sweeps:
  cooperation: {over: {alpha: [0, 10]}}
  cooperation-capacity: {over: {alpha: [0, 10], k: [0.2, 2]}}
