note: >-
  With S = N - I, the map is I + b·I·(1 - I/N) - g·I. It rests at I = N·(1 - g/b), with the multiplier 1 - b + g. At b = 6,
  I = 50 goes to 175, which leaves S negative.
model:
  time: discrete
  equations: {I: I + b*S*I/N - g*I, S: S - b*S*I/N + g*I}
  conserved: I + S = N
  parameters: {b: 1, g: 0.5, N: 100}
scenarios:
  mild: {}
  wild: {parameters: {b: 6}}
claims:
  endemic: {scenario: mild, equilibrium: [50, 50], eigenvalues: [0.5], stability: stable}
  overshoot: {scenario: wild, start: [50, 50], ends_on: left-domain}
