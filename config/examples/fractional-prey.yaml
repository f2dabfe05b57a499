title: Rosenzweig and MacArthur's model at a fractional order
note: >-
  At order 1 the equilibrium is an unstable focus, with the trace 1/8 and the determinant 3/16. So its critical order is
  (2/π)·acos(1/(4·sqrt(3))), and memory below that order damps the oscillation.

model:
  order: q
  equations:
    x: x*(1 - x/K) - x*y/(1 + x)
    y: y*(x/(1 + x) - m)
  parameters: {q: 0.9, K: 4, m: 0.5}
  labels: {x: prey, y: predator, q: order}

scenarios:
  damped: {}
  oscillating: {parameters: {q: 0.98}}

sweeps:
  order: {over: {q: [0.5, 1]}}
  enrichment: {over: {K: [0.5, 8]}}

claims:
  damped: {scenario: damped, equilibrium: [1, 1.5], stability: stable, start: [2, 1], ends_at: [1, 1.5]}
  oscillating: {scenario: oscillating, equilibrium: [1, 1.5], stability: unstable, start: [2, 1], ends_on: cycle}
  critical-order: {sweep: order, bifurcation: hopf, at: 0.90779}
  without-predators: {equilibrium: [K, 0], stable_if: K/(1 + K) < m}
