format: 1
title: Holling type II predation with hunting cooperation
source:
  authors: D. A. A. Fitri and D. Savitri
  year: 2024
  title: Prey predator Model with Holling Type II Functional Response and Hunting Cooperation of Predators
  journal: MATHunesa 12(3), 637-645
  doi: 10.26740/mathunesa.v12n3.p637-645
note: >-
  The claims are model-transcribed from the paper's extracted text, not from its typeset pages.
  The text gives neither its four starts
  nor the range of its continuation, so those are ours. Continuation is item 5 of its numerical section.

model:                              # equation (6), with Table 1
  equations:
    x: r*x*(1 - x/k) - catch
    y: beta*catch - mu*y
  definitions:
    catch: (p + alpha*y)*x*y / (1 + m*(p + alpha*y)*x)
  parameters: {r: 9.03, k: 0.3, p: 0.5, alpha: 0.5, m: 0.1, mu: 0.3, beta: 1}
  labels: {x: Prey, y: Predator, beta: Conversion, alpha: Cooperation}
  variants:
    cited-model-1:
      note: The paper's model (1), as printed, with β for its c.
      equations: {x: r*x*(1 - 1/k) - catch}
      definitions: {catch: (p + alpha*y)*x*y}

scenarios:
  beta-1:
    parameters: {beta: 1}
    starts: &starts [[0.1, 2], [0.3, 0.5], [0.35, 3], [0.05, 4.5]]
    window: &window {x: [0, 0.4], y: [0, 5]}
    duration: 100
  beta-1.2: {parameters: {beta: 1.2}, starts: *starts, window: *window, duration: 100}
  beta-2.03: {parameters: {beta: 2.03}, starts: *starts, window: *window, duration: 40}
  beta-2.05: {parameters: {beta: 2.05}, starts: *starts, window: *window, duration: 40}
  beta-15.11: {parameters: {beta: 15.11}, starts: [[0.01, 3], [0.02, 4.5], [0.1, 2], [0.3, 0.5]], duration: 60}

sweeps:
  beta: {over: {beta: [0.5, 20]}}
  beta-alpha: {over: {beta: [0.5, 20], alpha: [0.01, 2]}, logarithmic: [beta, alpha]}

claims:
  count-1: {where: Simulation 1, scenario: beta-1, equilibria: 2, stable_equilibria: 1}
  E1-1: {where: Simulation 1a, scenario: beta-1, equilibrium: [0, 0], eigenvalues: [-0.3, 9.03], stability: unstable}
  E2-1: {where: Simulation 1b, scenario: beta-1, equilibrium: [0.3, 0], eigenvalues: [-9.03, -0.152], stability: stable}

  count-1.2: {where: Simulation 2, scenario: beta-1.2, equilibria: 4, stable_equilibria: 2}
  E1-1.2: {where: Simulation 2a, scenario: beta-1.2, equilibrium: [0, 0], eigenvalues: [-0.3, 9.03], stability: unstable}
  E2-1.2: {where: Simulation 2b, scenario: beta-1.2, equilibrium: [0.3, 0], eigenvalues: [-9.03, -0.123], stability: stable}
  E3-1.2: {where: Simulation 2c, scenario: beta-1.2, equilibrium: [0.13, 2.69], eigenvalues: [-3.382, -0.462], stability: stable}
  E4-1.2: {where: Simulation 2d, scenario: beta-1.2, equilibrium: [0.27, 0.87], eigenvalues: [-8.168, 0.095], stability: unstable}

  count-2.05: {where: Simulation 3, scenario: beta-2.05, equilibria: 3, stable_equilibria: 1}
  E1-2.05: {where: Simulation 3a, scenario: beta-2.05, equilibrium: [0, 0], eigenvalues: [-0.3, 9.03], stability: unstable}
  E2-2.05: {where: Simulation 3b, scenario: beta-2.05, equilibrium: [0.3, 0], eigenvalues: [-9.03, 0.003], stability: unstable}
  E3-2.05:
    where: Simulation 3c
    scenario: beta-2.05
    equilibrium: [0.069, 3.28]
    eigenvalues: [-0.00005+2.1539i, -0.00005-2.1539i]
    stability: stable
    expect: {eigenvalues: contradicted}

  count-15.11: {where: Simulation 4, scenario: beta-15.11, equilibria: 3, stable_equilibria: 1}
  E1-15.11: {where: Simulation 4a, scenario: beta-15.11, equilibrium: [0, 0], eigenvalues: [-0.3, 9.03], stability: unstable}
  E2-15.11: {where: Simulation 4b, scenario: beta-15.11, equilibrium: [0.3, 0], eigenvalues: [-9.03, 1.93], stability: unstable}
  E3-15.11:
    where: Simulation 4c
    scenario: beta-15.11
    equilibrium: [0.0084, 3.723]
    eigenvalues: [-0.878+1.544i, -0.878-1.544i]
    stability: stable
    kind: spiral
    expect: {eigenvalues: contradicted}

  extinction-1: {where: Conclusion, note: Read as the only long-run outcome., scenario: beta-1, attractors: 1}
  bistable-1.2: {where: "Simulation 2, and Conclusion", scenario: beta-1.2, bistable: true, attractors: 2}
  coexistence-2.05: {where: Conclusion, note: Read as the only long-run outcome., scenario: beta-2.05, attractors: 1}

  bistable-2.03:
    where: Continuation
    note: The abstract also seems to place bistability at β = 2.03.
    scenario: beta-2.03
    stable_equilibria: 2
    expect: {stable_equilibria: contradicted}
  limit-point: {where: Continuation, sweep: beta, bifurcation: fold, at: 1.009}
  branch-point:
    where: Continuation
    sweep: beta
    bifurcation: transcritical
    at: 2.03
    criticality: forward
    expect: {criticality: contradicted}
  E2-below: {where: Continuation, sweep: beta, between: [0.5, 2.03], equilibrium: [0.3, 0], stability: stable}
  E2-above: {where: Continuation, sweep: beta, between: [2.03, 20], equilibrium: [0.3, 0], stability: unstable}
  hopf: {where: "Continuation, and Conclusion", sweep: beta, bifurcation: hopf, at: 15.11}

  E1-saddle: {where: Theorem 1, scenario: beta-1, equilibrium: [0, 0], kind: saddle}
  E1-always: {where: "Theorem 1, and Conclusion", sweep: beta, between: [0.5, 20], equilibrium: [0, 0], stability: unstable}
  E2-node: {where: Theorem 2, note: Applied where its condition holds., scenario: beta-1, equilibrium: [0.3, 0], kind: node}
  E3-node: {where: Theorem 3, note: Applied to E3 of Simulation 2., scenario: beta-1.2, equilibrium: [0.13, 2.69], kind: node}

  m11:
    where: Equation (7)
    definitions: &parts {A: p + alpha*y, D: 1 + m*(p + alpha*y)*x}
    jacobian: [x, x]
    formula: r*(1 - x/k) - r*x/k - A*y/D + A^2*x*y*m/D^2
  m12:
    where: Equation (7)
    note: The first term has the opposite sign, and the second has y for x. The proof of Theorem 3 repeats this entry.
    definitions: *parts
    jacobian: [x, y]
    formula: alpha*x*y/D - A*y/D + A*x^2*y*m*alpha/D^2
    expect: {formula: contradicted}
  m21: {where: Equation (7), definitions: *parts, jacobian: [y, x], formula: beta*A*y/D - beta*A^2*x*y*m/D^2}
  m22:
    where: Equation (7)
    note: The first term lacks α, the second has y for x, and −μ is missing.
    definitions: *parts
    jacobian: [y, y]
    formula: beta*x*y/D + beta*A*y/D - beta*A*x^2*y*m*alpha/D^2
    expect: {formula: contradicted}
  m21-at-E3:
    where: Proof of Theorem 3
    note: Here it is printed otherwise than in equation (7).
    definitions: *parts
    equilibrium: interior
    jacobian: [y, x]
    formula: beta*A*y/D - beta*A*x*y/D^2
    expect: {formula: contradicted}
  m22-at-E3:
    where: Proof of Theorem 3
    note: Here too it is printed otherwise, and a bracket is left open.
    definitions: *parts
    equilibrium: interior
    jacobian: [y, y]
    formula: beta*x*y/D + beta*A*y/D - beta*A*x*y*m*alpha/D
    expect: {formula: contradicted}

  E1: {where: Theorem 1, equilibrium: [0, 0], eigenvalues: [r, -mu], unstable_if: always}
  J11-at-E1: {where: Equation (8), equilibrium: [0, 0], jacobian: [x, x], formula: r}
  J22-at-E1:
    where: Equation (8)
    note: The next line gives λ₂ = −μ, so Theorem 1 is not affected.
    equilibrium: [0, 0]
    jacobian: [y, y]
    formula: mu
    expect: {formula: contradicted}
  E2:
    where: Theorem 2
    equilibrium: [k, 0]
    eigenvalues: [-r, beta*p*k/(k*m*p + 1) - mu]
    stable_if: beta*p*k/(k*m*p + 1) < mu
  J12-at-E2: {where: Proof of Theorem 2, equilibrium: [k, 0], jacobian: [x, y], formula: -p*k/(k*m*p + 1)}
  E3:
    where: Theorem 3
    note: Judged with the true entries of the Jacobian. Adding det > 0 mends the theorem.
    equilibrium: interior
    stable_if: J11 + J22 < 0 and J11^2 + J22^2 + 4*J12*J21 > 2*J11*J22
    expect: {stable_if: contradicted}
  characteristic:
    where: Equation (9)
    note: With the δ and γ defined after it. That γ is the discriminant, where the determinant seems meant.
    equilibrium: interior
    characteristic: [1, J11 + J22, (J11 + J22)^2 - 4*(J11*J22 - J12*J21)]
    expect: {characteristic: contradicted}
  carrying-capacity:
    where: Equation (1)
    note: >-
      The paper does not state this. It is our test of a model that it quotes, whose 1 − 1/k appears to be a misprint
      for 1 − x/k. The paper's own model (6) is not affected.
    variant: cited-model-1
    equilibrium: [k, 0]
    expect: {equilibrium: contradicted}
