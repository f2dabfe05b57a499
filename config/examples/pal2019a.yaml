format: 1
title: Hunting cooperation and fear
reconstruction: true
source: {authors: D. A. A. Fitri and D. Savitri, year: 2024, doi: 10.26740/mathunesa.v12n3.p637-645}
note: >-
  Model (2) of the paper, which credits it to Pal and others (2019), model-transcribed. The paper gives no values
  for it, so all parameter values are our own.

model:
  equations:
    x: r*x/(1 + e*y) - (p + alpha*y)*x*y - b*x^2 - d*x
    y: c*(p + alpha*y)*x*y - mu*y
  parameters: {r: 4, e: 0.2, p: 0.5, alpha: 1, b: 1, d: 0.5, c: 0.5, mu: 0.6}
  labels: {x: Prey, y: Predator, alpha: Cooperation, e: Fear}

scenarios:
  steady: {parameters: {alpha: 0.2}}
  cycling: {parameters: {alpha: 3}}

sweeps:
  cooperation: {over: {alpha: [0, 5]}}
