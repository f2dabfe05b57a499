note: The Turing point is the reference's, b = (1 + a/sqrt(8))². Without diffusion the Hopf point is at b = 1 + a².
model:
  equations: {u: a - (b + 1)*u + u^2*v, v: b*u - u^2*v}
  diffusion: {u: d1, v: d2}
  parameters: {a: 4.5, b: 7, d1: 1, d2: 8}
scenarios: {turing: {}, below: {parameters: {b: 6.7}}, equal: {parameters: {d2: 1}}}
sweeps: {b: {over: {b: [1, 25]}}, equal: {over: {b: [1, 25]}, parameters: {d2: 1}}}
batches: {few: {over: {b: [1, 20], d2: [1, 20]}, samples: 200}}
claims:
  turing: {scenario: turing, equilibrium: [4.5, 1.5556], stability: unstable, kind: node}
  F-as-a-flow: {scenario: turing, stable_equilibria: 1}
  below: {scenario: below, stable_equilibria: 1}
  equal: {scenario: equal, stable_equilibria: 1}
  onset: {sweep: b, bifurcation: turing, at: 6.713230515, wavenumber: 1.261344623}
  F-onset: {sweep: b, bifurcation: turing, at: 6.5, expect: {bifurcation: reproduced}}
  hopf: {sweep: b, bifurcation: hopf, at: 21.25, criticality: supercritical}
  F-equal: {sweep: equal, bifurcation: turing}
  threshold: {equilibrium: [a, b/a], threshold: b, formula: (1 + a*sqrt(d1/d2))^2}
  F-threshold: {equilibrium: [a, b/a], threshold: b, formula: (1 + a*d1/d2)^3, expect: {equilibrium: reproduced}}
  F-condition: {equilibrium: [a, b/a], stable_if: b < 1 + a^2, expect: {equilibrium: reproduced}}
  condition: {equilibrium: [a, b/a], stable_if: b < 1, unstable_if: b > 1 + a^2}
  U-fate: {scenario: turing, start: [4, 2], ends_on: equilibrium, attractors: 1, cycles: 0, chaotic: false}
  U-theorem: {scenario: below, equilibrium: interior, globally_stable: true}
