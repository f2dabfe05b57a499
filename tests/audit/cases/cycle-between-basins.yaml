note: >-
  The unit circle attracts in every plane z = constant, and z rests at -1, 0 and 1. So there are three cycles, of which the
  one at z = 0 is a saddle.
model:
  equations: {x: x*(1 - x^2 - y^2) - y, y: y*(1 - x^2 - y^2) + x, z: z*(1 - z^2)}
  parameters: {}
  domain: {x: [-inf, inf], y: [-inf, inf], z: [-inf, inf]}
scenarios:
  only: {grid: 4}
claims:
  stable: {stable_cycles: 2}
  saddle: {cycle: unstable}
  all: {cycles: 2, expect: {cycles: contradicted}}
