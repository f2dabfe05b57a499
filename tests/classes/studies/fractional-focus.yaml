note: The eigenvalues at the origin are a ± i, so it is stable just where a < cot(qπ/2). That is 1 at order 1/2.
model:
  order: q
  equations: {x: a*x - y - x*(x^2 + y^2), y: x + a*y - y*(x^2 + y^2)}
  parameters: {q: 0.5, a: 0.5}
  domain: {x: [-inf, inf], y: [-inf, inf]}
scenarios:
  damped: {grid: 4, window: {x: [-1, 1], y: [-1, 1]}}
  edge: {parameters: {a: 1}, grid: 2, window: {x: [-1, 1], y: [-1, 1]}}
  whole: {parameters: {q: 1}, grid: 4}
  swinging: {parameters: {q: 0.9}, grid: 4, window: {x: [-1, 1], y: [-1, 1]}}
sweeps: {a: {over: {a: [-1, 2]}}, plane: {over: {a: [-1, 2], q: [0.3, 1]}, grid: 30}}
batches: {few: {over: {a: [0.1, 2], q: [0.3, 0.9]}, samples: 200}}
claims:
  damped: {scenario: damped, equilibrium: [0, 0], stability: stable, kind: focus, start: [0.5, 0.5], ends_at: [0, 0]}
  F-cycle-of-the-flow: {scenario: damped, start: [0.5, 0.5], ends_on: cycle}
  edge: {scenario: edge, equilibrium: [0, 0], stability: nonhyperbolic}
  U-edge: {scenario: edge, equilibrium: [0, 0], stability: stable, expect: {equilibrium: reproduced}}
  whole: {scenario: whole, cycles: 1, period: 6.2831853}
  swinging: {scenario: swinging, start: [0.5, 0.5], ends_on: cycle, cycle: stable}
  U-no-cycle: {scenario: swinging, stable_cycles: 0}
  crossing: {sweep: a, bifurcation: hopf, at: 1.0000, frequency: 2.0000}
  F-crossing: {sweep: a, bifurcation: hopf, at: 0.0, expect: {bifurcation: reproduced}}
  F-condition: {equilibrium: [0, 0], unstable_if: a > 0, expect: {equilibrium: reproduced}}
  condition: {equilibrium: [0, 0], stable_if: a < 0}
  U-theorem: {equilibrium: [0, 0], globally_stable_if: a < 0, expect: {equilibrium: reproduced}}
  U-dulac: {dulac_function: 1, given: a < 0}
