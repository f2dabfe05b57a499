# Two cells that inhibit each other, after J. Collier and others (1996). A pitchfork lies at b = 11.04245859.
model:
  equations:
    n1: d2^k/(a + d2^k) - n1
    d1: nu*(1/(1 + b*n1^k) - d1)
    n2: d1^k/(a + d1^k) - n2
    d2: nu*(1/(1 + b*n2^k) - d2)
  parameters: {a: 0.01, b: 100, k: 2, nu: 1}
sweeps: {s: {over: {b: [1, 200]}}}
