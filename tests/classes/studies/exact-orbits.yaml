note: >-
  At r = 4, 1/2 goes to 1 and then 0, and 1/4 goes to the fixed point 3/4. At r = 3.2, 5/16 goes to the fixed point 11/16.
  Both fixed points repel. The root's map has no derivative at 0.
model:
  time: discrete
  equations:
    x(n+1): r*x(n)*(1 - x(n))
  parameters: {r: 4}
  variants:
    root: {equations: {x: r*sqrt(x)}}
scenarios:
  full: {}
  doubled: {parameters: {r: 3.2}}
  root: {variant: root}
claims:
  to-zero: {scenario: full, start: [0.5], ends_at: [0]}
  to-the-other: {scenario: full, start: [0.25], ends_at: [0.75]}
  F-chaos: {scenario: full, start: [0.25], ends_on: chaos}
  typical: {scenario: full, start: [0.3], ends_on: chaos}
  F-period: {scenario: doubled, start: [0.3125], period: 2}
  U-no-derivative: {scenario: root, equilibrium: [0], stability: unstable, expect: {equilibrium: reproduced}}
