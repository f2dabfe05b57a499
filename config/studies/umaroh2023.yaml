format: 1
title: Holling type III predation with anti-predator behaviour
source:
  authors: S. Z. Umaroh and D. Savitri
  year: 2023
  title: Dynamic Analysis of a Prey Predator Model with Holling-Type III Functional Response and Anti-Predator Behavior
  journal: Jurnal Sains, Teknologi dan Industri 21(1)
note: >-
  The claims are model-transcribed from the paper's text, as printed. The paper writes both K and k for the
  carrying capacity, and at times a for α. It has no continuation, so the sweep's range is ours.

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
  count: {where: Table 2, scenario: eta-0.1, equilibria: 4, stable_equilibria: 2}
  E0: {where: Table 2, scenario: eta-0.1, equilibrium: [0, 0], eigenvalues: [-0.015, 6.8], stability: unstable, kind: saddle}
  E1: {where: Table 2, scenario: eta-0.1, equilibrium: [7.5, 0], eigenvalues: [-6.8, -0.641], stability: stable, kind: node}
  E2: {where: Table 2, scenario: eta-0.1, equilibrium: [0.042, 4.66], eigenvalues: [-4.65, -0.04], stability: stable, kind: node}
  E3: {where: Table 2, scenario: eta-0.1, equilibrium: [1.079, 15.84], eigenvalues: [4.87, -0.126], stability: unstable, kind: saddle}
  E2-figure: {where: Text on Figure 3, scenario: eta-0.1, equilibrium: [0.04, 4.66], stability: stable}

  only-E1: {where: "Abstract, and text on Figures 6 and 7", scenario: eta-0.473, stable_equilibria: 1, equilibrium: [7.5, 0], stability: stable}
  bistable-abstract:
    where: Abstract
    scenario: eta-0.01
    stable_equilibria: 2
    equilibrium: [7.5, 0]
    stability: stable
    expect: {stable_equilibria: contradicted, stability: contradicted}
