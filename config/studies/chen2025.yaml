format: 1
title: Cooperative hunting with a predator-dependent prey refuge
reconstruction: true
source:
  authors: M. Chen and W. Yang
  year: 2025
  title: Role of Cooperative Hunting among Predators and Predator-Dependent Prey Refuge Behavior in a Predator-Prey Model
  journal: Journal of Nonlinear Modeling and Analysis 7(1), 209-228
  doi: 10.12150/jnma.2025.209
note: >-
  We had only the abstract and the start of the introduction. The model is put together from the parts named
  there: model (1.1), a refuge that shelters the share θmy/(1 + my) of the prey, and competition among predators.
  The form s·y² of that competition is our guess, and all parameter values are ours.
  The claims are model-transcribed from the abstract, which prints no numbers.

model:
  equations:
    x: r*x*(1 - x/k) - A*x*y
    y: e*A*x*y - d*y - s*y^2
  definitions:
    A: (l + alpha*y)*(1 - theta*m*y/(1 + m*y))
  parameters: {r: 0.3, k: 30, l: 1, alpha: 0.8, theta: 0.4, m: 3, e: 0.3, d: 0.2, s: 0.03}
  labels: {x: Prey, y: Predator, m: Refuge dependence, s: Predator competition, alpha: Cooperation}

scenarios:
  baseline:
    starts: [[0.9, 0.3], [5, 0.5], [25, 0.1]]
    duration: 600

sweeps:
  m: {over: {m: [0.1, 10]}}
  s: {over: {s: [0, 0.1]}}
  alpha: {over: {alpha: [0, 2]}}

claims:
  m-changes-stability:
    where: Abstract
    note: The abstract says only that m may govern stability. A Hopf point along m is our reading.
    sweep: m
    bifurcation: hopf
  s-allows-coexistence:
    where: Abstract
    note: &suitable >-
      The abstract says only that a suitable value may let both species last. The stretch is ours. Both equilibria
      without predators are saddles, so a stable one has both species.
    sweep: s
    between: [0.03, 0.1]
    stable_equilibria: 1
  alpha-allows-coexistence: {where: Abstract, note: *suitable, sweep: alpha, between: [0.1, 0.8], stable_equilibria: 1}
  two-cycles:
    where: Abstract
    note: The abstract gives no parameter values. Ours were chosen to show two cycles, so this says that the model can have them.
    cycles: 2
