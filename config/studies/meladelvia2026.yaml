format: 1
title: Group defence in prey and cooperative hunting in predators
source:
  authors: N. Meladelvia and D. Savitri
  year: 2026
  title: Dynamic Analysis of a Predator-Prey Model with Group Defense in Prey and Cooperative Hunting in Predators
  journal: CAUCHY
note: >-
  The claims are model-transcribed from the paper's extracted text, not from its typeset pages.
  The text gives neither starts nor the
  range of its continuation, so those are ours.

model:                              # equation (1), with Table 1
  equations:
    N: r*N*(1 - N/K) - catch
    P: c*catch - m*P
  definitions:
    catch: (eta + a*P)*alpha*N*P / (b + N^2)
  parameters: {r: 9.03, K: 5, eta: 0.5, a: 0.5, b: 3.6, c: 0.3, m: 0.08, alpha: 0.11}
  labels: {N: Prey, P: Predator, alpha: Attack rate, b: Group defence}

scenarios:
  alpha-0.11:
    parameters: {alpha: 0.11}
    starts: [[1, 23], [1, 1], [5.5, 30], [3, 15]]
    duration: 150
  alpha-3:
    parameters: {alpha: 3}
    starts: [[1, 1], [0.2, 4.5], [4, 0.01]]
    window: &window {N: [0, 6], P: [0, 10]}
    duration: 100
  alpha-5: {parameters: {alpha: 5}, starts: [[1, 1], [0.15, 3.4], [4, 0.01]], window: *window, duration: 100}

sweeps:
  alpha: {over: {alpha: [0.01, 100]}}
  alpha-b: {over: {alpha: [0.01, 100], b: [0.5, 12]}, logarithmic: alpha}

batches:
  uncertain:
    note: The paper has no such experiment. It asks how much the picture at α = 3 depends on four of the values.
    parameters: {alpha: 3}
    over: {a: [0.25, 0.75], K: [2.5, 7.5], b: [1.8, 5.4], m: [0.04, 0.12]}
    samples: 20000

claims:
  count-0.11: {where: "Section 3.4, Figure 1", scenario: alpha-0.11, equilibria: 4, stable_equilibria: 1}
  E1-0.11:
    where: Section 3.4, Figure 1
    scenario: alpha-0.11
    equilibrium: [0, 0]
    eigenvalues: [9.03, -0.08]
    stability: unstable
    kind: saddle
  E2-0.11: {where: "Section 3.4, Figure 1", scenario: alpha-0.11, equilibrium: [5, 0], eigenvalues: [-9.03, -0.0771], stability: stable}
  E3-0.11:
    where: Section 3.4, Figure 1
    scenario: alpha-0.11
    equilibrium: [0.8444, 23.7648]
    eigenvalues: 0.5166±0.7707i
    stability: unstable
    kind: spiral
  E4-0.11:
    where: Section 3.4, Figure 1
    scenario: alpha-0.11
    equilibrium: [4.171, 23.409]
    eigenvalues: [-5.0834, 0.1065]
    stability: unstable
    kind: saddle

  extinction-0.11: {where: "Section 3.4, Figure 1", scenario: alpha-0.11, attractors: 1}
  leaves-E3:
    where: Section 3.4, Figure 1
    note: The paper says this of starts around E3. This one is ours.
    scenario: alpha-0.11
    start: [1, 23]
    ends_at: [5, 0]

  count-3:
    where: Section 3.4, Figure 2
    note: Read as a full count, though the paper speaks of the main points that its figure shows. Section 3.5 follows a fourth.
    scenario: alpha-3
    equilibria: 3
    stable_equilibria: 2
    expect: {equilibria: contradicted}
  E1-3:
    where: Section 3.4, Figure 2
    scenario: alpha-3
    equilibrium: [0, 0]
    eigenvalues: [9.03, -0.08]
    stability: unstable
    kind: saddle
  E2-3: {where: "Section 3.4, Figure 2", scenario: alpha-3, equilibrium: [5, 0], eigenvalues: [-9.03, -0.0013], stability: stable}
  E3-3:
    where: Section 3.4, Figure 2
    scenario: alpha-3
    equilibrium: [0.1689, 5.5288]
    eigenvalues: -0.0426±1.1175i
    stability: stable
    kind: spiral
    expect: {equilibrium: contradicted}

  bistable-3:
    where: Section 3.4, Figure 2
    note: The paper divides the starts between two outcomes, E2 and E3. We read that as a count of the attractors.
    scenario: alpha-3
    bistable: true
    attractors: 2
    expect: {attractors: contradicted}

  count-5:
    where: Section 3.4, Figure 3
    note: The paper counts four equilibria, and says that one of them is not feasible.
    scenario: alpha-5
    equilibria: 3
    stable_equilibria: 1
  E1-5:
    where: Section 3.4, Figure 3
    scenario: alpha-5
    equilibrium: [0, 0]
    eigenvalues: [9.03, -0.08]
    stability: unstable
    kind: saddle
  E2-5:
    where: Section 3.4, Figure 3
    scenario: alpha-5
    equilibrium: [5, 0]
    eigenvalues: [-9.03, 0.0511]
    stability: unstable
    kind: saddle
  E3-5:
    where: Section 3.4, Figure 3
    scenario: alpha-5
    equilibrium: [0.0936, 3.1112]
    eigenvalues: -0.03275±1.1093i
    stability: stable
    kind: spiral
  E4-5:
    where: Section 3.4, Figure 3
    scenario: alpha-5
    equilibrium: [5.0114, -0.38882]
    eigenvalues: [-9.0868, -0.0509]
    stability: stable
    feasible: false

  coexistence-5:
    where: Section 3.4, Figure 3, and Conclusion
    note: The paper says that the system tends to E3, and calls it the unique relevant stable state.
    scenario: alpha-5
    attractors: 1
    expect: {attractors: contradicted}

  limit-point: {where: "Abstract, and Section 3.5", sweep: alpha, bifurcation: fold, at: 0.0478}
  hopf: {where: Section 3.5, sweep: alpha, bifurcation: hopf, at: 0.4595, criticality: subcritical, lyapunov: 0.30518}
  branch-point: {where: "Section 3.5, and Conclusion", sweep: alpha, bifurcation: transcritical, at: 3.0506}
  branch-point-abstract: {where: Abstract, sweep: alpha, bifurcation: transcritical, at: 3.0505, expect: {at: close}}

  E1-always: {where: "Abstract, Theorem 1, and Conclusion", sweep: alpha, between: [0.01, 100], equilibrium: [0, 0], stability: unstable}
  E2-below: {where: "Theorem 2, and Section 3.5", sweep: alpha, between: [0.01, 3.0506], equilibrium: [5, 0], stability: stable}
  E2-above: {where: Section 3.5, sweep: alpha, between: [3.0506, 100], equilibrium: [5, 0], stability: unstable}
  E4-leaves: {where: Section 3.5, sweep: alpha, between: [3.0506, 100], equilibria: 3}
  only-E2-stable:
    where: Section 3.5, and Conclusion
    note: &regime The paper describes this regime in words. We bound it by the values that the paper prints or simulates.
    sweep: alpha
    between: [0.01, 0.4595]
    stable_equilibria: 1
  both-stable: {where: Conclusion, note: *regime, sweep: alpha, between: [0.4595, 3.0506], stable_equilibria: 2}
  only-E3-stable: {where: Conclusion, note: *regime, sweep: alpha, between: [3.0506, 5], stable_equilibria: 1}
  only-extinction: {where: "Section 3.5, and Conclusion", note: *regime, sweep: alpha, between: [0.01, 0.11], attractors: 1}

  well-posed: {where: Section 2.2, invariant: true, bounded: true}
  cubic:
    where: Section 3.2
    polynomial: a*c^2*alpha*r/K*N^3 - (a*c^2*alpha*r - m^2)*N^2 - m*eta*c*alpha*N + m^2*b
  P-star: {where: Section 3.2, coordinate: P, formula: c*r*N/m*(1 - N/K)}
  D11: {where: Equation (2), jacobian: [N, N], formula: r*(1 - 2*N/K) - (eta + a*P)*alpha*P*(b - N^2)/(b + N^2)^2}
  D12: {where: Equation (2), jacobian: [N, P], formula: -a*alpha*N*P/(b + N^2) - (eta + a*P)*alpha*N/(b + N^2)}
  D21: {where: Equation (2), jacobian: [P, N], formula: c*(eta + a*P)*alpha*P*(b - N^2)/(b + N^2)^2}
  D22: {where: Equation (2), jacobian: [P, P], formula: c*a*alpha*N*P/(b + N^2) + c*(eta + a*P)*alpha*N/(b + N^2) - m}
  E1: {where: Theorem 1, equilibrium: [0, 0], eigenvalues: [r, -m], unstable_if: always}
  E2:
    where: Theorem 2
    equilibrium: [K, 0]
    eigenvalues: [-r, c*eta*alpha*K/(b + K^2) - m]
    stable_if: c*eta*alpha*K/(b + K^2) < m
  J12-at-E2: {where: Proof of Theorem 2, equilibrium: [K, 0], jacobian: [N, P], formula: -eta*alpha*K/(b + K^2)}
  E3:
    where: Theorem 3, and equation (3)
    note: The condition for instability is our reading of the proof's "if and only if".
    equilibrium: interior
    characteristic: [1, -(J11 + J22), J11*J22 - J12*J21]
    stable_if: trace < 0 and det > 0
    unstable_if: trace > 0 or det < 0
