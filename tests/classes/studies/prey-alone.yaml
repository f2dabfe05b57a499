note: >-
  Without y, x follows Hutchinson's equation, which rests at 1 for tau < π/2, and oscillates above. Its mean is 1 either way, so
  a rare y grows at the mean rate 3·exp(-g·tau) - 1 > 0, and neither ending attracts. Together they rest at x = exp(g·tau)/3.
  Its roots solve λ² + x·λ·exp(-λ·tau) + 1 - x = 0. A pair ±iω needs cos(ω·tau) = 0 and ω² = x·ω·sin(ω·tau) + 1 - x, so
  ω = 1 at tau = π/2, and there is none before.
model:
  equations:
    x: x*(1 - x(t - tau) - y)
    y: y*(3*exp(-g*tau)*x - 1)
  parameters: {tau: 1, g: 0.1}
scenarios:
  short: {grid: 4}
  long: {parameters: {tau: 1.8}, grid: 4}
sweeps:
  lag: {over: {tau: [0.1, 2]}}
claims:
  alone: {scenario: short, start: [0.3, 0], ends_at: [1, 0], attractors: 1}
  alone-oscillating: {scenario: long, start: [0.3, 0], ends_on: cycle, attractors: 1}
  F-interior: {scenario: short, equilibrium: interior, stability: unstable}
  onset: {sweep: lag, bifurcation: hopf, at: 1.5708}
  F-early: {sweep: lag, bifurcation: hopf, at: 1.2, expect: {bifurcation: reproduced}}
  F-global: {scenario: long, equilibrium: interior, globally_stable: true}
  predator: {coordinate: x, formula: exp(g*tau)/3}
