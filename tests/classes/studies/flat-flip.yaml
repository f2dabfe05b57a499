note: >-
  At c = s, every point of the line A + s·J = f·s - 1 has period 2. So the flip there is neither subcritical nor
  supercritical.
model:
  time: discrete
  equations: {J: f*A/(1 + A + c*J), A: s*J}
  parameters: {f: 4, s: 0.5, c: 0.1}
scenarios:
  only: {grid: 5}
sweeps:
  crowding: {over: {c: [0.1, 2]}}
claims:
  flat: {sweep: crowding, bifurcation: flip, at: 0.5, criticality: subcritical, expect: {criticality: undecided}}
