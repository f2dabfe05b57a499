title: Hutchinson's delayed logistic equation
note: >-
  G. Hutchinson (1948). The carrying capacity loses its stability where r·tau = π/2, with the frequency r.

model:
  equations:
    N: r*N*(1 - N(t - tau)/K)
  parameters: {r: 1.8, K: 1, tau: 1}
  labels: {N: population, tau: lag}

scenarios:
  short: {parameters: {tau: 0.7}}
  long: {}

sweeps:
  lag: {over: {tau: [0, 5]}}

claims:
  short: {scenario: short, equilibrium: [1], stability: stable, attractors: 1}
  long: {scenario: long, equilibrium: [1], eigenvalues: 0.09721493755±1.630353926i, start: [0.5], ends_on: cycle}
  onset: {sweep: lag, bifurcation: hopf, at: 0.8726646, frequency: 1.8, criticality: supercritical}
  condition: {equilibrium: [K], stable_if: r*tau < pi/2, unstable_if: r*tau > pi/2}
  threshold: {equilibrium: [K], threshold: tau, formula: pi/(2*r)}
