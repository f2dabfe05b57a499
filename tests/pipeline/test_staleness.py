"""No result survives an edit that affects it, whichever key of the schema is edited."""

import copy
import shutil

import pytest
import yaml
from openpyxl import Workbook

from phaseproof.classes.registry import CLASSES
from phaseproof.pipeline import code
from phaseproof.pipeline.plan import Plan
from phaseproof.reading.reader import read_studies
from phaseproof.reading.schema import FormulaClaim, NumericalClaim, WholeFile
from phaseproof.steps.execution import execute
from phaseproof.study import schema
from runs import REPORTED, write_study

BASE = yaml.safe_load("""
source: {authors: A}
model:
  equations: {x: r*x*(1 - x/K) - loss}
  definitions: {loss: h*x}
  infected: [x]
  parameters: {r: 1, K: 2, h: 0.1}
  variants: {heavy: {equations: {x: r*x*(1 - x/K) - 3*loss}}, light: {definitions: {loss: h*x/2}}}
scenarios: {a: {variant: heavy, grid: 4}, b: {variant: heavy, parameters: {h: 0.2}, grid: 4}}
sweeps: {s: {over: {h: [0, 2]}, variant: heavy}, m: {over: {h: [0.1, 2], r: [1, 2]}, grid: 4, variant: heavy}}
batches:
  drawn: {over: {h: [0.1, 2]}, samples: 6, variant: heavy}
  lattice: {over: {h: [0.1, 2]}, grid: 3, variant: heavy}
  read: {table: sets.xlsx, sheet: one, variant: heavy}
  typed: {table: sets.csv, decimal: point, variant: heavy}
claims:
  point: {scenario: a, equilibrium: [1.4]}
  fate: {scenario: a, start: [1], ends_on: equilibrium}
  along: {sweep: s, between: [0.1, 0.2], equilibria: 2}
  special: {sweep: s, bifurcation: transcritical}
  entry: {jacobian: [x, x], formula: r - 2*r*x/K - h}
  ratio: {scenario: a, expression: q/h, value: 10, definitions: {q: r}}
  closed: {equilibrium: [0], stable_if: r < h}
""")
SETTING = {"note": "Edited", "parameters": {"K": 3}, "variant": "light"}
AT_VALUES = {
    "reproduction_number": 3,
    "sensitivity": {"r": 1},
    "globally_stable": True,
    "persistent": True,
    "extinct": ["x"],
}
# By section: its place in the study, and for each key a new value, or another place and the keys to set there.
EDITS = {
    schema.StudyFile: ((), {
        "format": None, "title": "New", "note": "New", "reconstruction": True, "source": {"year": 2000},
        "model": BASE["model"] | {"labels": {"r": "Rate"}}, "scenarios": BASE["scenarios"] | {"c": {"grid": 2}},
        "sweeps": {"s": BASE["sweeps"]["s"]}, "batches": {}, "claims": {}, "settings": {"close": 0.5},
    }),
    schema.Source: (("source",), dict.fromkeys(schema.Source.model_fields, "10.1000/new")),
    schema.Settings: (("settings",), {"close": 0.2}),
    schema.ModelSection: (("model",), {
        "equations": {"x": "5*(r*x*(1 - x/K) - loss)"}, "parameters": {"r": 2, "K": 2, "h": 0.1},
        "definitions": {"loss": "2*h*x"}, "labels": {"x": "Fish"}, "domain": {"x": [0, 1.2]},
        "variants": BASE["model"]["variants"] | {"none": {"definitions": {"loss": "0*h"}}},
        "infected": [], "new_infections": {"x": "2*r*x"}, "conserved": None,
    }),
    schema.Variant: (("model", "variants", "heavy"), {
        "note": "New", "equations": {"x": "r*x*(1 - x/K) - 2*loss"}, "definitions": {"loss": "h*x/3"},
    }),
    schema.Scenario: (("scenarios", "a"), SETTING | {
        "starts": [[3]], "duration": 2, "window": {"x": [0, 9]}, "grid": 5,
    }),
    schema.Sweep: (("sweeps", "m"), SETTING | {"over": {"h": [0.1, 3], "r": [1, 2]}, "grid": 5, "logarithmic": ["h"]}),
    schema.Batch: (("batches", "drawn"), SETTING | {
        "over": {"h": [0.1, 3]}, "samples": 7, "seed": 1, "logarithmic": ["h"], "chunk": 4,
        "grid": ("lattice", {"grid": 4}), "table": ("typed", {"table": "other.csv"}),
        "sheet": ("read", {"sheet": "two"}),
        "ignore": ("typed", {"ignore": ["r"]}), "decimal": ("typed", {"decimal": "comma"}),
    }),
    NumericalClaim: (("claims", "point"), {
        "where": "Here", "note": "New", "scenario": "b", "expect": {"equilibrium": "close"}, "equilibrium": [1.5],
        "eigenvalues": [-0.7], "characteristic": [1, 0.7], "stability": "stable", "kind": "node", "feasible": True,
        "equilibria": 2, "stable_equilibria": 1, "attractors": 1, "bistable": True, "chaotic": True, "cycles": 1,
        "stable_cycles": 1, "cycle": "stable", "period": 2, "start": ("fate", {"start": [2]}),
        "ends_at": ("fate", {"ends_at": [1.4]}), "ends_on": ("fate", {"ends_on": "cycle"}),
        "between": ("along", {"between": [0.1, 1]}), "sweep": ("special", {"sweep": "m", "bifurcation": "cusp"}),
        "bifurcation": ("special", {"bifurcation": "fold"}), "at": ("special", {"at": 0.3}),
        "state": ("special", {"state": [0]}), "criticality": ("special", {"criticality": "forward"}),
        "frequency": ("special", {"frequency": 1}), "lyapunov": ("special", {"lyapunov": 1}),
        "wavenumber": ("special", {"wavenumber": 1}),
        "value": ("ratio", {"value": 20}), "expression": ("ratio", {"expression": "K/h"}),
        "definitions": ("ratio", {"definitions": {"q": "K"}}), "given": ("ratio", {"given": "r > 3"}),
        **AT_VALUES,
    }),
    FormulaClaim: (("claims", "closed"), {
        "where": "Here", "note": "New", "scenario": "a", "expect": {"stable_if": "close"}, "variant": "heavy",
        "definitions": {"q": "r/h"}, "given": "r < 1", "equilibrium": ["K"], "polynomial": "x", "eigenvalues": ["r"],
        "characteristic": [1, "h"], "stable_if": "r > h", "unstable_if": "r > h", "feasible_if": "always",
        "invariant": True, "bounded": True, "formula": ("entry", {"formula": "r"}),
        "jacobian": ("closed", {"jacobian": ["x", "x"], "formula": "r"}),
        "coordinate": ("closed", {"coordinate": "x", "formula": "r"}),
        "threshold": ("closed", {"threshold": "r", "formula": "h"}),
        "nullcline": ("entry", {"jacobian": None, "nullcline": "x", "coordinate": "x", "formula": "K"}),
        "value": ("closed", {"scenario": "a", "expression": "r", "value": 1}),
        "expression": ("closed", {"scenario": "a", "expression": "K", "value": 1}),
        **{key: ("closed", {"scenario": "a", key: value}) for key, value in AT_VALUES.items()},
        "globally_stable_if": "r < h", "persistent_if": "r > h", "extinct_if": {"x": "r < h"}, "lyapunov_function": "x",
        "dulac_function": None,
    }),
}  # fmt: skip
# There is only one format, so that key cannot be edited. The other two with no edit here need more variables.
KEYS = [(section, key) for section, (_, values) in EDITS.items() for key in values if values[key] is not None]
# The keys that the classes add to a model: what the model has before the edit, and the key's new value.
CLASS_EDITS = {
    "order": ({"order": 0.9}, 0.8),
    "diffusion": ({"diffusion": {"x": 1}}, {"x": 2}),
    "length": ({"diffusion": {"x": 1}, "length": 3}, 4),
    "time": ({"time": "continuous"}, "discrete"),
}
SENTINELS = [(schema.ModelSection, "equations"), (schema.StudyFile, "reconstruction")]  # these need no table to change


def named(pair):
    return f"{pair[0].__name__}.{pair[1]}"


def edited(section, key):
    content, (place, values) = copy.deepcopy(BASE), EDITS[section]
    changes = {key: values[key]}
    if isinstance(values[key], tuple):
        place, changes = (*place[:-1], values[key][0]), values[key][1]
    part = content
    for step in place:
        part = part.setdefault(step, {})
    part.update(changes)
    return content


def planned(folder, content):
    if not (folder / "sets.csv").exists():
        folder.mkdir(exist_ok=True)
        (folder / "sets.csv").write_text("h;r\n1,250;1\n2,500;2\n")
        (folder / "other.csv").write_text("h\n0.5\n")
        book = Workbook()
        for name, value in (("one", 0.1), ("two", 0.9)):
            sheet = book.create_sheet(name)
            sheet.append(["h"])
            sheet.append([value])
        book.save(folder / "sets.xlsx")
    return Plan(read_studies([write_study(folder, yaml.safe_dump(content, sort_keys=False))]), folder / "results")


def jobs_of(plan):
    return [job for step in REPORTED for job in plan.jobs(step)]


def brought_up_to_date(plan):
    for job in jobs_of(plan):
        if not plan.is_done(job):
            execute(plan, job)
    return {(job, key): path.read_bytes() for job in jobs_of(plan) for key, path in plan.outputs(job).items()}


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    return planned(tmp_path_factory.mktemp("base"), BASE)


def test_every_key_of_the_schema_has_an_edit():
    sections = {schema.StudyFile.__name__, *WholeFile.model_json_schema()["$defs"]}
    assert {each.__name__ for each in EDITS} == sections
    assert all(set(section.model_fields) == set(values) for section, (_, values) in EDITS.items())
    assert {key for each in CLASSES for key in each.keys} == set(CLASS_EDITS)


@pytest.mark.parametrize("pair", KEYS, ids=named)
def test_a_job_that_keeps_its_digest_is_handed_the_same(base, pair):
    plan = planned(base.folder.parent, edited(*pair))
    kept = [job for job in jobs_of(plan) if job in jobs_of(base) and plan.digest(job) == base.digest(job)]
    assert all((plan.settings(job), plan.names(job)) == (base.settings(job), base.names(job)) for job in kept)
    assert "report" not in {job.step for job in kept}


@pytest.mark.slow
@pytest.mark.xdist_group("staleness")
@pytest.mark.parametrize(
    "pair", [pytest.param(each, marks=() if each in SENTINELS else pytest.mark.thorough) for each in KEYS], ids=named
)
def test_a_rerun_after_an_edit_equals_a_fresh_run(base, tmp_path, pair):
    brought_up_to_date(base)
    for name in ("again", "fresh"):
        shutil.copytree(
            base.folder.parent, tmp_path / name, ignore=shutil.ignore_patterns("results" * (name == "fresh"))
        )
    again, fresh = (brought_up_to_date(planned(tmp_path / name, edited(*pair))) for name in ("again", "fresh"))
    assert [key for key in fresh if again[key] != fresh[key]] == []


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("section", "key", "value"), [("model", "conserved", "x + y + z = 3"), ("claims", "d", {"dulac_function": "x"})]
)
def test_a_rerun_after_an_edit_of_a_planar_study_equals_a_fresh_run(tmp_path, section, key, value):
    model = {"equations": {"x": "y - x", "y": "z - y", "z": "x - z"}, "parameters": {}, "conserved": "x + y + z = 1"}
    content = {"model": model, "scenarios": {"a": {"grid": 3}}, "claims": {"d": {"dulac_function": 1}}}
    brought_up_to_date(planned(tmp_path / "again", content))
    content[section][key] = value
    again, fresh = (brought_up_to_date(planned(tmp_path / name, content)) for name in ("again", "fresh"))
    assert [key for key in fresh if again[key] != fresh[key]] == []


@pytest.mark.parametrize("key", CLASS_EDITS)
def test_an_edit_of_a_key_of_a_class_leaves_no_job_its_digest(tmp_path, key):
    model, (before, value) = {"equations": {"x": "2*x*(1 - x)"}, "parameters": {}}, CLASS_EDITS[key]
    old, new = (planned(tmp_path, {"model": model | each}) for each in (before, before | {key: value}))
    assert "equilibria" in {job.step for job in jobs_of(new)}
    assert [job for job in jobs_of(new) if job in jobs_of(old) and new.digest(job) == old.digest(job)] == []


def test_the_audits_code_is_no_part_of_a_computing_step(monkeypatch):
    def digests():
        code.code_digest.cache_clear()
        return [code.code_digest(f"phaseproof.steps.{step}") for step in ("equilibria", "compare")]

    before, source = digests(), code._source
    monkeypatch.setattr(code, "_source", lambda name: source(name) + "EDITED = 1" * name.endswith("audit.digits"))
    after = digests()
    code.code_digest.cache_clear()
    assert before[0] == after[0] and before[1] != after[1]


@pytest.mark.parametrize(("module", "step"), [("ode.asymptotics", "attractors"), ("bifurcation.junctions", "sweep")])
def test_the_mathematics_that_a_class_imports_is_part_of_a_job(base, monkeypatch, module, step):
    def digest():
        code.code_digest.cache_clear()
        plan = planned(base.folder.parent, BASE)
        return plan.digest(next(iter(plan.jobs(step))))

    before, source = digest(), code._source
    monkeypatch.setattr(code, "_source", lambda name: source(name) + "EDITED = 1" * name.endswith(module))
    after = digest()
    code.code_digest.cache_clear()
    assert before != after
