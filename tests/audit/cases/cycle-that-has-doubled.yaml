note: >-
  The unit circle with u = v = 0 is a cycle of period 2π. Its transverse plane turns by half a turn in each period, so at
  m = 0 it doubles. For m > 0 there are thus at least two cycles, and a count of one must not be reproduced.
model:
  equations:
    x: x*(1 - x^2 - y^2) - y
    y: y*(1 - x^2 - y^2) + x
    u: (m - 1 + x)*u + (y - 0.5)*v - u*(u^2 + v^2)
    v: (y + 0.5)*u + (m - 1 - x)*v - v*(u^2 + v^2)
  parameters: {m: 0.01}
  domain: {x: [-inf, inf], y: [-inf, inf], u: [-inf, inf], v: [-inf, inf]}
scenarios:
  only: {grid: 2, duration: 20}
claims:
  doubled: {period: 12.5664}
  all: {cycles: 1, expect: {cycles: undecided}}
