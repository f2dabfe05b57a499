format: 1
title: Holling type III predation with anti-predator behaviour
source:
  authors: S. Z. Umaroh and D. Savitri
  year: 2023
  title: Dynamic Analysis of a Prey Predator Model with Holling-Type III Functional Response and Anti-Predator Behavior
  journal: Jurnal Sains dan Teknologi Industri 21(1), 51
note: >-
  The claims are model-transcribed from the paper's extracted text, not from its typeset pages.
  The paper writes both K and k for the
  carrying capacity, and at times a for α. It has no continuation, so the sweep's range is ours, as is the use of its starts at η = 0.01.

model:                              # equation (1), with Table 1
  equations:
    x: alpha*x*(1 - x/k) - catch
    y: delta*catch - c*y - eta*x*y
  definitions:
    catch: b*x^2*y / (n^2 + x^2)
  parameters: {alpha: 6.8, k: 7.5, delta: 0.31, c: 0.015, b: 0.4, n: 0.1, eta: 0.1}
  labels: {x: Prey, y: Predator, eta: Anti-predator behaviour}

scenarios:
  eta-0.01: {parameters: {eta: 0.01}, starts: &starts [[17, 17], [1, 17]], duration: 150}
  eta-0.1: {parameters: {eta: 0.1}, starts: *starts, duration: 150}
  eta-0.473: {parameters: {eta: 0.473}, starts: *starts, duration: 200}

sweeps:
  eta: {over: {eta: [0.005, 0.6]}}

claims:
  count: {where: Text around Table 2, scenario: eta-0.1, equilibria: 4, stable_equilibria: 2}
  E0: {where: Table 2, scenario: eta-0.1, equilibrium: [0, 0], eigenvalues: [-0.015, 6.8], stability: unstable, kind: saddle}
  E1: {where: Table 2, scenario: eta-0.1, equilibrium: [7.5, 0], eigenvalues: [-6.8, -0.641], stability: stable, kind: node}
  E2: {where: Table 2, scenario: eta-0.1, equilibrium: [0.042, 4.66], eigenvalues: [-4.65, -0.04], stability: stable, kind: node}
  E3: {where: Table 2, scenario: eta-0.1, equilibrium: [1.079, 15.84], eigenvalues: [4.87, -0.126], stability: unstable, kind: saddle}
  E2-figure: {where: Text on Figure 3, scenario: eta-0.1, equilibrium: [0.04, 4.66], stability: stable}

  bistable: {where: "Text on Figures 2 and 3, and Conclusion", scenario: eta-0.1, bistable: true, attractors: 2}
  N1-0.1: {where: Figures 2 and 4, scenario: eta-0.1, start: [17, 17], ends_at: [7.5, 0]}
  N2-0.1: {where: Figures 3 and 5, scenario: eta-0.1, start: [1, 17], ends_at: [0.04, 4.66]}
  N1-0.473: {where: Text on Figures 6 and 7, scenario: eta-0.473, start: [17, 17], ends_at: [7.5, 0]}
  N2-0.473: {where: Text on Figures 6 and 7, scenario: eta-0.473, start: [1, 17], ends_at: [7.5, 0]}
  extinction: {where: Conclusion, scenario: eta-0.473, attractors: 1}

  only-E1:
    where: Abstract, and text on Figures 6 and 7
    note: The caption of Figure 7 says E2. We follow the text.
    scenario: eta-0.473
    stable_equilibria: 1
    equilibrium: [7.5, 0]
    stability: stable
  bistable-abstract:
    where: Abstract
    note: The body and the conclusion say this of η = 0.1. The other values are those of Table 1.
    scenario: eta-0.01
    stable_equilibria: 2
    expect: {stable_equilibria: contradicted}
  unique-interior:
    where: Text after equation (3)
    note: Read as E0, E1 and one positive equilibrium, at the values of Table 1. Table 2 itself lists two positive ones.
    scenario: eta-0.1
    equilibria: 3
    expect: {equilibria: contradicted}

  E0-always: {where: Theorem 1, sweep: eta, between: [0.005, 0.6], equilibrium: [0, 0], stability: unstable}
  E1-theorem:
    where: Theorem 2
    note: With Table 1, its condition is η > 0.01453.
    sweep: eta
    between: [0.01453, 0.6]
    equilibrium: [7.5, 0]
    stability: stable

  y-star:
    where: Equation (2)
    coordinate: y
    formula: -alpha/(b*k*x)*(k*n^2 + n^2*x + k*x^2 + k*x^3)
    expect: {formula: contradicted}
  cubic:
    where: Equation (3)
    definitions: {omega1: (c - delta*b)/(3*eta), omega2: n^2/3, omega3: c*n^2/eta}
    polynomial: x^3 + 3*omega1*x^2 + 3*omega2*x + omega3
  m11: {where: Equation (4), jacobian: [x, x], formula: alpha - 2*alpha*x/k - 2*b*x*y/(n^2 + x^2) + 2*b*x^3*y/(n^2 + x^2)^2}
  m12: {where: Equation (4), jacobian: [x, y], formula: -b*x^2/(n^2 + x^2)}
  m21: {where: Equation (4), jacobian: [y, x], formula: 2*delta*b*x*y/(n^2 + x^2) - 2*delta*b*x^3*y/(n^2 + x^2)^2 - eta*y}
  m22: {where: Equation (4), jacobian: [y, y], formula: delta*b*x^2/(n^2 + x^2) - c - eta*x}
  theorem-1: {where: Theorem 1, equilibrium: [0, 0], eigenvalues: [alpha, -c], unstable_if: always}
  theorem-2:
    where: Theorem 2
    equilibrium: [k, 0]
    eigenvalues: [-alpha, delta*b*k^2/(n^2 + k^2) - c - eta*k]
    stable_if: delta*b*k^2/(n^2 + k^2) < c + eta*k
  J12-at-E1: {where: Equation (6), equilibrium: [k, 0], jacobian: [x, y], formula: -b*k^2/(n^2 + k^2)}
  theorem-3:
    where: Theorem 3
    note: Adding det > 0 mends the theorem.
    equilibrium: interior
    stable_if: J11 + J22 < 0 and J11^2 + J22^2 + 4*J12*J21 > 2*J11*J22
    expect: {stable_if: contradicted}
  characteristic:
    where: Equation (7)
    note: With the τ and σ defined after it. That σ is the discriminant, where the determinant seems meant.
    equilibrium: interior
    characteristic: [1, J11 + J22, (J11 + J22)^2 - 4*(J11*J22 - J12*J21)]
    expect: {characteristic: contradicted}
