# A study: a model, parameter sets, sweeps and, if you like, what a paper says about them.
# Only model.equations and model.parameters are required.
format: 1
title: Logistic prey and a predator that saturates

model:
  equations:                        # each variable's time derivative
    x: r*x*(1 - x/K) - catch
    y: e*catch - m*y
  definitions:                      # named parts of the equations
    catch: a*x*y/(1 + a*h*x)
  parameters: {r: 1, K: 2, a: 1, h: 0.5, e: 0.5, m: 0.3}
  labels: {x: Prey, y: Predator, K: Carrying capacity}

scenarios:                          # starts, duration and window are chosen for you if left out
  poor: {}
  rich:
    parameters: {K: 5}
    starts: [[1, 1], [4, 0.5]]
    duration: 150

sweeps:
  enrichment: {over: {K: [0.5, 6]}}

batches:                            # does the outcome survive uncertain parameters?
  uncertain: {over: {K: [1, 6], m: [0.1, 0.6]}, samples: 10000}

claims:                             # type numbers as they are printed: the digits matter
  coexistence: {scenario: poor, equilibrium: [0.857, 0.816], stability: stable}
  oscillations: {sweep: enrichment, bifurcation: hopf, at: 3.714, criticality: supercritical}
