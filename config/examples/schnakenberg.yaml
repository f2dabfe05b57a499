title: Turing patterns in Schnakenberg's reaction
note: >-
  J. Schnakenberg (1979). The uniform state is stable without diffusion. A pattern grows once v spreads fast enough.

model:
  equations:
    u: a - u + u^2*v
    v: b - u^2*v
  diffusion: {u: 1, v: d}
  parameters: {a: 0.1, b: 0.9, d: 12}

scenarios:
  uniform: {parameters: {d: 5}}
  patterned: {}

sweeps:
  spread: {over: {d: [1, 30]}}
  region: {over: {b: [0.3, 3], d: [1, 40]}, grid: 120}

claims:
  uniform: {scenario: uniform, equilibrium: [1, 0.9], stability: stable}
  patterned: {scenario: patterned, equilibrium: [1, 0.9], stability: unstable}
  onset: {sweep: spread, bifurcation: turing, at: 8.567627458, wavenumber: 0.5845004589}
