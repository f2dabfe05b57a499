"""A new class of model is one folder and one line. This adds one to a copy of the source, and runs it."""

import json
import shutil
import sys

import pytest

from models import ROOT
from runs import command

# Time runs backwards, so an equilibrium is stable where the flow's repels in every direction.
BACKWARDS = """
from dataclasses import dataclass

from flint import arb_mat

from phaseproof.balls.spectra import Characteristic
from phaseproof.classes.restating.criterion import Restating
from phaseproof.classes.restating.records import Linearisation
from phaseproof.equilibria.enclosed import eigenvalue_balls
from phaseproof.model.screens import CRITICAL, Crossing, Screen, relative
from phaseproof.study.model_class import Analysis, ModelClass
from phaseproof.theory.blocks import FlowBlock
from phaseproof.vocabulary import BifurcationKind, Unsolvable


def negated(rows):
    return [[-x for x in row] for row in rows]


class Reversed(Screen):
    def spectra(self, points, stationary):
        return stationary, relative(-stationary.real, stationary)

    def crossings(self, point):
        values = self.eigenvalues(point)
        return [Crossing(BifurcationKind.HOPF, z.imag) for z in values if abs(z.real) < CRITICAL * z.imag]


class RightHalfPlane(Restating):
    def linearised(self, field):
        return Linearisation.of((each, -each.real) for each in eigenvalue_balls(arb_mat(field.jacobian)))

    def certain_stability(self, field):
        return Characteristic(negated(field.jacobian)).stability

    def may_be_critical(self, field):
        return Characteristic(field.jacobian).may_have_imaginary_pair

    def screen(self, system):
        return Reversed(system)

    def blocks(self, site):
        return [FlowBlock(site, negated(site.matrix))]


@dataclass(frozen=True)
class Backwards(ModelClass):
    name = "a model in backward time"
    keys = {"backwards": (bool, "Whether time runs backwards.")}
    analyses = frozenset({Analysis.JACOBIAN})

    @classmethod
    def of(cls, section):
        return cls() if section.backwards else None

    def criterion(self):
        return RightHalfPlane()

    def simulate(self, system, starts, duration, scale):
        raise Unsolvable("It is not simulated.")
"""
# The eigenvalues are a ± i at the origin, which is the only equilibrium.
STUDY = """
model:
  equations: {x: a*x - y, y: x + a*y + b*(x - x)}
  parameters: {a: 1, b: 0}
  domain: {x: [-inf, inf], y: [-inf, inf]}
  backwards: true
scenarios: {up: {grid: 2}, down: {parameters: {a: -1}, grid: 2}}
sweeps: {s: {over: {a: [-1, 1]}}, plane: {over: {a: [-1, 1], b: [0, 1]}, grid: 8}}
batches: {few: {over: {a: [-1, 2]}, grid: 3}}
claims:
  up: {scenario: up, equilibrium: [0, 0], stability: stable, stable_equilibria: 1}
  down: {scenario: down, equilibrium: [0, 0], stability: stable}
  stretch: {sweep: s, between: [0.1, 0.9], stable_equilibria: 1}
  crossing: {sweep: s, bifurcation: hopf, at: 0}
  condition: {equilibrium: [0, 0], stable_if: a > 0, unstable_if: a > 0}
  cycles: {scenario: up, cycles: 0}
  bounded: {bounded: true}
"""
RUN = """
import json, pathlib, sys
from runs import WITHOUT_FIGURES, run_every_job
table = run_every_job(pathlib.Path("."), sys.argv[1], WITHOUT_FIGURES)
print(json.dumps({name: json.loads(table(name).to_json(orient="records")) for name in sys.argv[2:]}))
"""


@pytest.mark.slow
def test_a_class_is_one_folder_and_one_line(tmp_path):
    classes = shutil.copytree(ROOT / "src", tmp_path / "src") / "phaseproof" / "classes"
    (classes / "backwards").mkdir()
    (classes / "backwards" / "__init__.py").write_text(BACKWARDS)
    with (classes / "registry.py").open("a") as registry:
        registry.write("from phaseproof.classes.backwards import Backwards; CLASSES = (Backwards, *CLASSES)\n")
    words = sys.executable, "-c", RUN, STUDY, "claims", "batches", "coverage"
    done = command(*words, cwd=tmp_path, PYTHONPATH=f"{tmp_path / 'src'}:{ROOT / 'tests'}")
    assert done.returncode == 0, done.stderr
    tables = json.loads(done.stdout)
    verdicts = {(row["claim"], row["quantity"]): row["verdict"] for row in tables["claims"]}
    assert {key: verdict for key, verdict in verdicts.items() if verdict != "reproduced"} == {
        ("down", "stability"): "contradicted",
        ("condition", "unstable_if"): "contradicted",
        ("cycles", "cycles"): "undecided",
        ("bounded", "bounded"): "undecided",
    }
    assert [(row["a"], row["stability"]) for row in tables["batches"]] == [
        (-1, "unstable"),
        (0.5, "stable"),
        (2, "stable"),
    ]
    refused = {row["step"] for row in tables["coverage"] if "backward time" in row["note"]}
    assert refused == {"attractors", "cycle_branches", "cycle_curves"}
