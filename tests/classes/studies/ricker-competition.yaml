note: >-
  Alone, each species follows Ricker's map, whose fixed point 1 flips at r = 2. A rare rival invades it if c < 1. Together they
  rest at 1/(1 + c), with the multipliers 1 - r and 1 - r·(1 - c)/(1 + c). So no fixed point flips below r = 2.
model:
  time: discrete
  equations: {x: x*exp(r*(1 - x - c*y)), y: y*exp(r*(1 - y - c*x))}
  parameters: {r: 1.5, c: 0.5}
scenarios:
  steady: {grid: 20}
  doubled: {parameters: {r: 2.2}, grid: 20}
sweeps:
  growth: {over: {r: [1, 2.3]}}
claims:
  alone: {scenario: steady, start: [0.3, 0], ends_at: [1, 0], attractors: 1}
  alone-doubled: {scenario: doubled, start: [0.3, 0], period: 2}
  F-early: {sweep: growth, bifurcation: flip, at: 1.75, expect: {bifurcation: reproduced}}
