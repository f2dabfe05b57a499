note: The example of DDE-BIFTOOL's manual, with the reference's values.
model:
  equations:
    x: -x/2 - tanh(x(t - 1.5)) + tanh(y(t - 0.2))
    y: -y/2 - tanh(y(t - 1.5)) + a*tanh(x(t - 0.2))
  parameters: {a: 0.5}
  domain: {x: [-inf, inf], y: [-inf, inf]}
scenarios: {quiet: {grid: 4}}
sweeps: {coupling: {over: {a: [0.1, 3]}}}
claims:
  quiet: {scenario: quiet, equilibrium: [0, 0], stability: stable}
  hopf: {sweep: coupling, bifurcation: hopf, at: 0.8071232250, frequency: 0.7819651621}
  pitchfork: {sweep: coupling, bifurcation: pitchfork, at: 2.25}
