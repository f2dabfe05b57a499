title: A predator and its prey in discrete time
note: >-
  After J. Maynard Smith (1968). The interior fixed point has the determinant a·(1 - 2d), so it gives way to a closed
  invariant curve at a = 1/(1 - 2d).

model:
  time: discrete
  equations:
    x: a*x*(1 - x) - x*y
    y: x*y/d
  parameters: {a: 2.4, d: 0.31}
  labels: {x: prey, y: predator, a: fecundity}

scenarios:
  steady: {}
  circling: {parameters: {a: 2.9}}
  chaotic: {parameters: {a: 3.9}}

sweeps:
  fecundity: {over: {a: [0.5, 4]}}

claims:
  steady: {scenario: steady, equilibrium: [0.31, 0.656], stability: stable}
  circling: {scenario: circling, start: [0.3, 0.5], ends_on: aperiodic, chaotic: false}
  onset: {sweep: fecundity, bifurcation: neimark-sacker, at: 2.631578947, frequency: 0.9371275448, criticality: supercritical}
  prey-alone: {sweep: fecundity, bifurcation: flip, at: 3, criticality: supercritical}
  jury: {equilibrium: [1 - 1/a, 0], stable_if: 1 < a and a < 3 and 1 - 1/a < d}
