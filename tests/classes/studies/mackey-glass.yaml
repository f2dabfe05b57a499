note: The Hopf point is the reference's. M. Mackey and L. Glass (1977) found chaos at a lag of 2.
model:
  equations: {x: 2*u/(1 + u^10) - x(t)}
  definitions: {u: x(t - tau)}
  parameters: {tau: 2}
scenarios: {chaos: {grid: 8}, periodic: {parameters: {tau: 0.8}, grid: 8}, instant: {parameters: {tau: 0}, grid: 8}}
sweeps: {lag: {over: {tau: [0, 3]}}}
batches: {few: {over: {tau: [0.1, 1]}, samples: 50}}
claims:
  onset: {sweep: lag, bifurcation: hopf, at: 0.4708196289, frequency: 3.872983346, criticality: supercritical}
  F-onset: {sweep: lag, bifurcation: hopf, at: 0.6, expect: {bifurcation: reproduced}}
  chaos: {scenario: chaos, chaotic: true, start: [0.5], ends_on: chaos}
  F-one-variable-has-no-chaos: {scenario: chaos, chaotic: false}
  F-one-variable-has-no-cycle: {scenario: periodic, stable_cycles: 0, stable_equilibria: 1}
  periodic: {scenario: periodic, cycle: stable, attractors: 1}
  instant: {scenario: instant, equilibrium: [1], eigenvalues: -5, cycles: 0}
  stretch: {sweep: lag, between: [0, 0.47], equilibrium: [1], stability: stable}
  F-stretch: {sweep: lag, between: [0, 0.6], stable_equilibria: 1}
  F-always: {equilibrium: [1], stable_if: always, expect: {equilibrium: reproduced}}
  origin: {equilibrium: [0], unstable_if: always}
  U-matrix: {scenario: periodic, equilibrium: [1], eigenvalues: -5, kind: node, expect: {equilibrium: reproduced}}
  U-jacobian: {jacobian: [x, x], formula: -1}
  F-theorem: {scenario: periodic, equilibrium: [1], globally_stable: true, expect: {equilibrium: reproduced}}
  U-bounded: {bounded: true}
  U-coefficient: {sweep: lag, bifurcation: hopf, lyapunov: -1.0, expect: {bifurcation: reproduced}}
