note: The critical order of the outer equilibria is the reference's. At order 0.99 the eigenvalues still have Re > 0.
model:
  order: q
  equations: {x: 10*(y - x), y: x*(rho - z) - y, z: x*y - 8/3*z}
  parameters: {q: 0.99, rho: 28}
  domain: {x: [-inf, inf], y: [-inf, inf]}
scenarios: {below: {grid: 2, duration: 20}, above: {parameters: {q: 0.995}, grid: 2, duration: 20}}
sweeps: {order: {over: {q: [0.8, 1]}}, rho: {over: {rho: [0.5, 40]}}}
claims:
  below: {scenario: below, equilibrium: [8.4853, 8.4853, 27], stability: stable, stable_equilibria: 2}
  F-as-a-flow: {scenario: below, equilibrium: [8.4853, 8.4853, 27], stability: unstable, expect: {equilibrium: reproduced}}
  above: {scenario: above, equilibrium: [8.4853, 8.4853, 27], stability: unstable, eigenvalues: 0.0940±10.1945i}
  critical: {sweep: order, bifurcation: hopf, at: 0.9941328870}
  F-critical: {sweep: order, at: 0.98, bifurcation: hopf, expect: {bifurcation: reproduced}}
  F-flows-hopf: {sweep: rho, at: 24.74, bifurcation: hopf, expect: {bifurcation: reproduced}}
  branching: {sweep: rho, bifurcation: pitchfork, at: 1}
  stretch: {sweep: rho, between: [1.1, 28], stable_equilibria: 2}
  U-direction: {sweep: order, bifurcation: hopf, criticality: subcritical, expect: {bifurcation: reproduced}}
