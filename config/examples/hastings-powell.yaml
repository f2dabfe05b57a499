format: 1
title: Chaos in a three-species food chain
source: {authors: A. Hastings and T. Powell, year: 1991, journal: "Ecology 72(3), 896-903"}
note: The dimensionless model, with the paper's parameter values. The scenarios and the sweep's range are our own.

model:
  equations:
    x: x*(1 - x) - grazing
    y: grazing - predation - d1*y
    z: predation - d2*z
  definitions:
    grazing: a1*x*y/(1 + b1*x)
    predation: a2*y*z/(1 + b2*y)
  parameters: {a1: 5, b1: 3, a2: 0.1, b2: 2, d1: 0.4, d2: 0.01}
  labels: {x: Resource, y: Consumer, z: Top predator, b1: Saturation of grazing}

scenarios:
  cycle: {parameters: {b1: 2.2}, starts: &starts [[0.8, 0.2, 9]], duration: 2000}
  chaos: {starts: *starts, duration: 2000}

sweeps:
  saturation: {over: {b1: [2, 3]}}
