note: >-
  For x'' + c·x' + x + b·x(t - tau) = 0, the squares of the frequencies solve (1 - w)² + c²w = b². They are real if
  b² > c² - c⁴/4, and so barely at b = 0.19901. Then stability is lost and regained near tau = 1.69.
model:
  equations: {x: v, v: -c*v - x - b*x(t - tau)}
  parameters: {c: 0.2, b: 0.19901, tau: 1}
  domain: {x: [-inf, inf], v: [-inf, inf]}
  variants: {doubled: {note: No closed form is used for this lag., equations: {v: -c*v - x - b*x(t - 2*tau)}}}
scenarios: {s: {grid: 2}}
sweeps:
  lag: {over: {tau: [0, 5]}}
  sought: {over: {tau: [0, 5]}, variant: doubled}
  plane: {over: {tau: [0, 10], b: [0.05, 0.6]}, grid: 40}
claims:
  F-never: {sweep: lag, between: [0, 5], stable_equilibria: 1}
  F-never-sought: {sweep: sought, between: [0, 5], stable_equilibria: 1}
