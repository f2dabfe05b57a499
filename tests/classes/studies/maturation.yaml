note: >-
  Nicholson's blowflies with death during the lag. At the equilibrium log(p/d) - g·tau, the delayed coefficient is
  d(1 - x). By Hayes's formula, the Hopf points solve tau·d·sqrt(x² - 2x) = acos(1/(1 - x)).
model:
  equations: {x: p*exp(-g*tau)*x(t - tau)*exp(-x(t - tau)) - d*x}
  parameters: {p: 100, g: 0.4, d: 1, tau: 2}
scenarios: {s: {grid: 4}}
sweeps: {lag: {over: {tau: [0, 13]}}}
claims:
  extinction: {sweep: lag, bifurcation: transcritical, at: 11.512925}
  s: {scenario: s, equilibrium: interior, stability: unstable, start: [1], ends_on: cycle}
