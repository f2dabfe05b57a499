note: The flips are the reference's. The orbit of period 3 is born at 1 + sqrt(8).
model: {time: discrete, equations: {x: r*x*(1 - x)}, parameters: {r: 2.5}}
scenarios:
  steady: {grid: 20}
  edge: {parameters: {r: 3}, grid: 20}
  two: {parameters: {r: 3.2}, grid: 20}
  four: {parameters: {r: 3.5}, grid: 20}
  chaos: {parameters: {r: 3.9}, grid: 20}
sweeps: {r: {over: {r: [0.5, 4]}}}
batches: {few: {over: {r: [0.1, 4]}, samples: 100}}
claims:
  steady: {scenario: steady, equilibrium: [0.6], eigenvalues: -0.5, stability: stable, attractors: 1, characteristic: [1, 0.5]}
  edge: {scenario: edge, equilibrium: [0.6667], eigenvalues: -1, stability: nonhyperbolic}
  F-negative-is-stable: {scenario: two, stable_equilibria: 1}
  two: {scenario: two, start: [0.3], period: 2, stable_cycles: 1}
  F-one-variable-has-no-cycle: {scenario: two, cycles: 0}
  four: {scenario: four, cycles: 2, stable_cycles: 1, period: 4}
  chaos: {scenario: chaos, chaotic: true}
  F-one-variable-has-no-chaos: {scenario: chaos, chaotic: false}
  first: {sweep: r, bifurcation: flip, at: 3, criticality: supercritical}
  second: {sweep: r, bifurcation: flip, at: 3.449489743}
  third: {sweep: r, bifurcation: flip, at: 3.544090360}
  fourth: {sweep: r, bifurcation: flip, at: 3.564407266}
  window: {sweep: r, bifurcation: fold, at: 3.828427}
  F-first: {sweep: r, bifurcation: flip, at: 2.8, expect: {bifurcation: reproduced}}
  stretch: {sweep: r, between: [1, 3], equilibrium: interior, stability: stable}
  jacobian: {jacobian: [x, x], formula: r - 2*r*x}
  F-jacobian: {jacobian: [x, x], formula: r - 2*r*x - 1}
  multiplier: {equilibrium: [1 - 1/r], eigenvalues: [2 - r], stable_if: 1 < r and r < 3, unstable_if: r > 3}
  F-as-a-flow: {equilibrium: [1 - 1/r], stable_if: r > 2, expect: {equilibrium: reproduced}}
  threshold: {equilibrium: [1 - 1/r], threshold: r, formula: 3}
  value: {scenario: steady, equilibrium: [0.6], expression: trace, value: -0.5}
  F-theorem: {equilibrium: [1 - 1/r], globally_stable_if: r > 1, expect: {equilibrium: reproduced}}
  U-positive: {invariant: true}
  fixed: {scenario: steady, equilibria: 2, equilibrium: [0.6], feasible: true, bistable: false}
  place: {sweep: r, bifurcation: flip, at: 3, state: [0.666667]}
  polynomial: {polynomial: r*x - r + 1}
  feasible: {equilibrium: [1 - 1/r], feasible_if: r > 1}
