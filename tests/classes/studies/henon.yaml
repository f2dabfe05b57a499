note: The flips are the reference's. The exponent at a = 1.4 is 0.419.
model:
  time: discrete
  equations: {x: 1 - a*x^2 + y, y: b*x}
  parameters: {a: 1.4, b: 0.3}
  domain: {x: [-inf, inf], y: [-inf, inf]}
scenarios: {classic: {grid: 30}}
sweeps: {a: {over: {a: [0.1, 1.4]}}, plane: {over: {a: [0.1, 1.4], b: [-0.5, 0.5]}, grid: 30}}
claims:
  chaos: {scenario: classic, chaotic: true, attractors: 1, start: [0, 0], ends_on: chaos}
  escape: {scenario: classic, start: [5, 5], ends_on: unbounded}
  first: {sweep: a, bifurcation: flip, at: 0.3675, criticality: supercritical}
  second: {sweep: a, bifurcation: flip, at: 0.9125}
  third: {sweep: a, bifurcation: flip, at: 1.025855405}
