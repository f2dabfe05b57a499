note: >-
  A separate predictor-corrector, run to t = 1e6, finds one oscillation from every start that it tried. At q = 0.73 its period
  creeps from 47.45 to 48.04. At q = 0.75 it is 93, but from some starts it is half that until t = 36,000.
model:
  order: q
  equations:
    x: x*(1 - x) - x*y/(x + 0.1)
    y: 0.1*y*(1 - y/(2*x))
  parameters: {q: 0.73}
scenarios:
  creeping: {grid: 4}
  doubling: {parameters: {q: 0.75}, grid: 6}
claims:
  U-limit: {scenario: creeping, start: [0.5, 0.5], period: 48.06}
  U-transient: {scenario: creeping, start: [0.5, 0.5], period: 47.65}
  F-far-off: {scenario: creeping, start: [0.5, 0.5], period: 35.0}
  U-late: {scenario: doubling, start: [0.5, 0.5], period: 93.0}
  U-two: {scenario: doubling, bistable: true, stable_cycles: 2}
