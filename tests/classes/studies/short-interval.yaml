note: >-
  For Schnakenberg's reaction the determinant is d·K² - (0.8·d - 1)·K + 1, with K = (nπ/L)². At L = 5 the mode 1
  crosses at d = (1 + K)/(0.8·K - K²). At L = 2 no mode can, since K > 0.8.
model:
  equations: {u: 0.1 - u + u^2*v, v: 0.9 - u^2*v}
  diffusion: {u: {u: 1, v: c}, v: d}
  length: L
  parameters: {d: 12, L: 5, c: 0}
scenarios: {fits: {}, short: {parameters: {L: 2}}}
sweeps: {d: {over: {d: [1, 30]}}}
claims:
  fits: {scenario: fits, equilibrium: [1, 0.9], stability: unstable}
  short: {scenario: short, equilibrium: [1, 0.9], stability: stable}
  onset: {sweep: d, bifurcation: turing, at: 8.71888, wavenumber: 0.6283185307}
