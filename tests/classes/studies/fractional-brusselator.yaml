note: >-
  At (A, B/A) the trace is B - 1 - A² and the determinant A². So the sector's edge is at B = 1 + A² + 2·A·cos(qπ/2), and the
  ODE's threshold holds only at order 1.
model:
  order: q
  equations: {x: A - (B + 1)*x + x^2*y, y: B*x - x^2*y}
  parameters: {A: 1, B: 2.2, q: 0.8}
scenarios:
  only: {grid: 2}
claims:
  below: {equilibrium: [A, B/A], stable_if: B < 1 + A^2 + 2*A*cos(q*pi/2)}
  above: {equilibrium: [A, B/A], unstable_if: B > 1 + A^2 + 2*A*cos(q*pi/2)}
  edge: {equilibrium: [A, B/A], threshold: B, formula: 1 + A^2 + 2*A*cos(q*pi/2)}
  F-of-the-ode: {equilibrium: [A, B/A], threshold: B, formula: 1 + A^2, expect: {equilibrium: reproduced}}
