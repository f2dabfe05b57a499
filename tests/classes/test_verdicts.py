"""True and false claims for every class. The danger is the answer that a flow would get.

A claim whose name begins with F is false, and one with U cannot be decided for its class. Each study's note says where
its values come from, and `expect` marks the quantities that differ from their claim.
"""

from pathlib import Path

import pytest

from models import ROOT
from phaseproof.audit.registry import QUANTITIES
from phaseproof.reading.reader import read_study
from runs import WITHOUT_FIGURES, run_steps

pytestmark = pytest.mark.slow
COSTLY = ("lorenz-fractional", "maturation", "neurons", "henon", "fractional-drift", "ricker-competition")
STUDIES = sorted(Path(__file__).with_name("studies").glob("*.yaml"))
EXAMPLES = [
    ROOT / "config/examples" / f"{name}.yaml"
    for name in ("fractional-prey", "hutchinson", "schnakenberg", "discrete-prey")
]


@pytest.mark.parametrize(
    "path",
    [
        pytest.param(each, id=each.stem, marks=[pytest.mark.thorough] * (each.stem in COSTLY))
        for each in STUDIES + EXAMPLES
    ],
)
def test_each_claim_gets_the_verdict_of_its_class(tmp_path, path):
    claims, stated = (
        run_steps(tmp_path, path.read_text(encoding="utf-8"), WITHOUT_FIGURES)("claims"),
        read_study(path).file.claims,
    )
    usual = {"F": "contradicted", "U": "undecided"}
    wanted = [
        stated[row.claim].expect.get(row.quantity, usual.get(row.claim[0], "reproduced")) for row in claims.itertuples()
    ]
    assert claims[claims.verdict != wanted][["claim", "quantity", "verdict", "explanation"]].to_numpy().tolist() == []
    assert claims.query("verdict == 'undecided'").explanation.str.len().gt(20).all()


# In every class the prey alone is at (1, 0). Each claim is true of the flow, which is globally stable at (1/2, 1/2).
EQUATIONS = {
    "caputo": "order: 0.8, equations: {x: x*(1 - x - y), y: y*(b*x - 1)}",
    "delays": "equations: {x: x*(1 - x(t - 9) - y), y: y*(b*x - 1)}",
    "diffusion": "diffusion: {x: {x: 1, y: -30}, y: 1}, equations: {x: x*(1 - x - y), y: y*(b*x - 1)}",
    "map": "time: discrete, equations: {x: x*(1 - x - y), y: y*(b*x - 1)}",
}
THEOREMS = {
    "globally_stable": "equilibrium: [0.5, 0.5], globally_stable: true",
    "persistent": "persistent: true",
    "extinct": "extinct: [y]",
    "globally_stable_if": "equilibrium: [1/b, 1 - 1/b], globally_stable_if: b > 1",
    "persistent_if": "persistent_if: b > 1",
    "extinct_if": "extinct_if: {y: b < 1}",
    "lyapunov_function": (
        "equilibrium: [1/b, 1 - 1/b], given: b > 1, lyapunov_function: x - x_star*log(x) + (y - y_star*log(y))/b"
    ),
    "dulac_function": "dulac_function: 1/(x*y)",
    "invariant": "invariant: true",
    "bounded": "bounded: true",
    "reproduction_number": "reproduction_number: b",
    "sensitivity": "sensitivity: {b: 1.0}",
}
# The long lag and the cross term make (1/2, 1/2) unstable. At a fractional order it is stable, so y does not die out.
# The map has no fixed point there, and its origin attracts every start on the y axis.
REFUTED = {
    "caputo": {"extinct"},
    "delays": {"globally_stable", "globally_stable_if"},
    "diffusion": {"globally_stable", "globally_stable_if"},
    "map": set(),
}
CARRY_OVER = {
    "caputo": {"invariant", "bounded", "reproduction_number", "sensitivity"},
    "diffusion": {"reproduction_number", "sensitivity"},
}


@pytest.mark.parametrize("kind", EQUATIONS)
def test_a_theorem_on_flows_is_not_applied_to_another_class(tmp_path, kind):
    claims = "".join(f"  {name}: {{{claim}}}\n" for name, claim in THEOREMS.items())
    text = f"model: {{{EQUATIONS[kind]}, parameters: {{b: 2}}, infected: [y]}}\nclaims:\n{claims}"
    found = run_steps(tmp_path, text, WITHOUT_FIGURES)("claims").query("claim == quantity")
    decided = found.query("verdict != 'undecided'")
    wanted = dict.fromkeys(CARRY_OVER.get(kind, ()), "reproduced") | dict.fromkeys(REFUTED[kind], "contradicted")
    assert dict(zip(decided.claim, decided.verdict, strict=True)) == wanted
    assert found.query("verdict == 'undecided'").explanation.str.contains("is not available").all()


def test_every_kind_of_claim_is_tried_on_some_other_class():
    tried = {
        key
        for path in STUDIES + EXAMPLES
        for claim in read_study(path).file.claims.values()
        for key in claim.quantities
    }
    assert {each.name for each in QUANTITIES} - tried - THEOREMS.keys() == set()
