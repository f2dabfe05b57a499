"""Expected values are XPPAUT 6.11's own: some tests run it, and the others' were read from its output."""

import gzip
import os
import re
import shutil
import subprocess
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from phaseproof.cli import main
from phaseproof.language.problems import StudyError
from phaseproof.model.evaluation import on_arrays
from phaseproof.model.system import build_system
from phaseproof.reading.reader import study_from
from phaseproof.xpp.importing import imported
from runs import phaseproof

MODEL = """\
# prey and predator
dPrey/dt = r*prey*(1 - PREY/K) \\
   - eaten
Y'=e*Eaten - if(y<time)then(m*y)else(2*m*y)
eaten=F(prey, y)
f(u,v)=v*(1-exp(-a*u))
!e=2*half
par r=1, K=3 a = 2
p m=.5,time=10
num half=0.4
aux log.y=ln(y)
init prey=1
y(0)=.25
set rich {k=6,y=2,xlo=0,total=80}
@ total=50,meth=qualrk
done
anything at all
"""


def study_of(folder, text):
    (path := folder / "model.ode").write_text(text)
    return study_from(path, imported(path)[0])


def rates(study, state):
    system = build_system(study.model())
    return on_arrays(system.states, system.rates)(np.array(state, dtype=float)[:, None])[:, 0]


def test_every_kind_of_statement(tmp_path):
    study, eaten = study_of(tmp_path, MODEL), 1 - np.exp(-2)
    assert study.variables == ("Prey", "Y")
    assert study.model().floats == {"r": 1, "K": 3, "a": 2, "m": 0.5, "time_": 10, "half": 0.4}
    assert rates(study, [1, 2]) == pytest.approx([2 / 3 - 2 * eaten, 1.6 * eaten - 1])
    assert rates(study, [1, 20])[1] == pytest.approx(16 * eaten - 20)
    baseline, rich = study.scenarios.values()
    assert (baseline.starts, baseline.duration) == (((1, 0.25),), 50)
    assert (rich.parameters, rich.starts, rich.duration) == ({"K": 6}, ((1, 2),), 80)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("-a^2", -4), ("a^b^2", 64), ("a**b", 8), ("a/b*6", 4), ("a+b>4", 2), ("a<b+1", 2), ("3<a^2", 0), ("1|0&0", 1),
        ("1&1*2", 2), ("0|1+1", 2), ("a<b&b<4", 1), ("a==2", 1), ("a!=2", 0), ("not(a)", 0), ("heav(0)", 1),
        ("if(a<1)then(5)else(6)+1", 7), ("if(a)then(5)else(6)", 5), ("1<2<2", 1), ("(-2)^2", 4), ("1.e1", 10),
        ("if(0<1)then(5)else(6)", 5), ("a-(b-1)", 0), ("a/(b/6)", 4), ("-(a-b)", 1), ("max(a,b)-min(a,b)", 1),
        ("not(x)>a", 1), ("not(x)^0", 0), ("not(x-1)==0", 0), ("not(0)*3", 3), ("not(x)+1", 1), ("not(0)&0", 0),
        ("1+not(x)<a", 1), ("5-not(0)", 4), ("0|not(0)", 1), ("not x", 0), ("not(not(x))", 1), ("2*(not(0))", 2),
    ],
)  # fmt: skip
def test_precedence_is_xppauts(tmp_path, formula, value):
    assert rates(study_of(tmp_path, f"x'={formula}\npar a=2,b=3"), [1]) == [value]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("y'=delay(2*x,2)", "only a variable"), ("y'=delay(x,y)", "depends on the variable"),
        ("wiener w", "noise"), ("y'=ran(1)", "noise"), ("y[1..3]'=x", "arrays"),
        ("global 1 x-1 {x=0}", "events"), ("y'=sin(t)", "explicit time"),
        ("y(t)=int{exp(-t)#x}", "integral"), ("0=x-1", "algebraic"),
        ("table w w.tab", "tables"), ("y'=mod(x,2)", "'mod'"), ("par k=1/2", "not a number"), ("par k=0,5", "a point"),
        ("y'=rx", "unknown name"), ("X=2", "taken"), ("f(u)=f(u)\ny'=f(x)", "calls itself"), ("y'=x)", "unexpected"),
        ("y'=" + "(" * 500, "nesting"), ("#include more.ode", "another file"),
        ("set s {meth=d}", "discrete time"), ("y'=2*not(x)", "in brackets"),
        ("y'=x&not(x)", "in brackets"), ("y'=-not(x)", "in brackets"), ("!c=w\nw=x+5\ny'=c", "no value yet"),
    ],
)  # fmt: skip
def test_what_a_study_cannot_hold_is_refused_by_name(tmp_path, line, words):
    with pytest.raises(StudyError, match=f"(?s)model.ode:2: .*{words}"):
        study_of(tmp_path, f"x'=-x\n{line}\n")


@pytest.mark.parametrize(
    ("suffix", "text"),
    [
        ("dif", "x'=x/2"),
        ("dis", "x'=x/2"),
        ("ode", "x(t+1)=x/2"),
        ("ode", "x'=x/2\n@ meth=e,meth=d"),
        ("ode", "x'=x/2\n@ meth=0"),
    ],
)
def test_difference_equations_are_imported(tmp_path, suffix, text):
    (path := tmp_path / f"model.{suffix}").write_text(text)
    study = study_from(path, imported(path)[0])
    assert study.model_class.kind == "map" and rates(study, [3]) == pytest.approx([1.5 - 3])


def test_a_lag_is_imported_with_a_caution_on_the_past(tmp_path):
    (path := tmp_path / "model.ode").write_text("x'=-delay(x,tau+.5)\npar tau=.5\ninit x=1")
    text, cautions = imported(path)
    assert "x: -x(t - tau - 0.5)" in text and "past of x to be zero" in cautions[0]
    path.write_text("x'=-delay(x,1)\nx(0)=1")
    assert not imported(path)[1]


def test_a_set_has_its_own_start_and_direction(tmp_path):
    study = study_of(tmp_path, "!n=2*x\nx'=n\ninit x=1\nset back {x=3,dt=-1,total=4}")
    baseline, back = study.scenarios.values()
    assert [build_system(study.model(each)).rates for each in (baseline, back)] == [[2], [-6]]
    assert (back.starts, back.duration) == (((3,),), 4)


def test_any_file_name_is_printed_as_a_title(tmp_path, capsys):
    (path := tmp_path / "é β 🐟.ode").write_text("x'=-x")
    assert main(["import", str(path)]) == 0
    assert (text := capsys.readouterr().out).isascii() and study_from(path, text).file.title == path.stem


def test_a_derived_parameter_may_follow_its_use(tmp_path):
    (path := tmp_path / "model.ode").write_text("w=b*x\n!b=2*a\npar a=1\nx'=w")
    assert imported(path)[1] == []


needs_xppaut = pytest.mark.skipif(
    not shutil.which("xppaut") and not os.environ.get("PHASEPROOF_ALL_TESTS"), reason="no xppaut"
)


@needs_xppaut
@pytest.mark.parametrize(
    "text",
    [
        "!n0=s+i\ns'=-s*i/n0\ni'=s*i/n0-i/2\ninit s=3,i=1",
        "f(u)=u+x\n!c=f(x_0)\npar x_0=5\nx'=c+f(1)\nx(0)=1",
        "!c=b+x\n!b=2*a\nw=c*x\npar a=1\nx'=w\ninit x=1",
        "x'=(not(x)>a)+(not(x-1))*3\npar a=2\ninit x=1",
        "x'=1-x/4\ny'=-x+y\ninit x=1\n@ dt=-1",
        "x'=x\ninit x=1\n@ dt=-1,dt=1,dtmin=-1,total=5,total=3",
        "x'=x\ninit x=1\n@ meth=d\n@ meth=e,totals=+3 # total=4",
        "x'=a+b\npars a=1\nparm b=2\nic x=4\n@ total=6/2",
        "x'=1\ninit x=1\n# a remark \\\ny'=2\ndone now\nz'=3",
    ],
    ids=range(9),
)
def test_the_baseline_is_xppauts_own_run(tmp_path, text):
    """Euler's method with steps of 1, which XPPAUT and this test take alike."""
    study = study_of(tmp_path, f"@ meth=euler,dt=1,total=2,bound=1e30\n{text}\ndone\n")
    subprocess.run(["xppaut", "model.ode", "-silent"], cwd=tmp_path, capture_output=True, timeout=60)
    scenario = study.scenarios["baseline"]
    system, states = build_system(study.model(scenario)), [np.array(scenario.starts[0], dtype=float)]
    for _ in range(int(scenario.duration)):
        states.append(states[-1] + on_arrays(system.states, system.rates)(states[-1][:, None])[:, 0])
    assert np.array(states) == pytest.approx(np.loadtxt(tmp_path / "output.dat")[:, 1:], rel=1e-6)


def test_functions_that_would_expand_for_ever_are_refused(tmp_path):
    for body in ("f{0}(f{0}(u))", "f{0}(1)+f{0}(2)"):
        chain = "".join(f"f{n + 1}(u)={body.format(n)}\n" for n in range(30))
        with pytest.raises(StudyError, match="too large|too often|nesting"):
            study_of(tmp_path, f"f0(u)=u*u\n{chain}x'=f30(x)")


def test_the_command_prints_a_study_and_warns_of_surprises(tmp_path):
    (tmp_path / "a.ode").write_text("x'=if(x-1>0)then(1)else(-x)")
    (tmp_path / "b.ode").write_text("x'=t")
    good, bad = (phaseproof("import", name, cwd=tmp_path) for name in ("a.ode", "b.ode"))
    assert (good.returncode, bad.returncode, bad.stdout) == (0, 2, "")
    assert study_from(tmp_path / "a.yaml", good.stdout).variables == ("x",)
    assert "a + (b > c)" in good.stderr and bad.stderr.startswith("b.ode:1: this model has explicit time")


def euler_step(folder, text, variables, state, discrete=False):
    """XPPAUT's own rates, from one step of length 1. It writes single precision."""
    body = re.split(r"(?im)^\s*d(?:one)?\s*$", text)[0]
    body = re.sub(r"(?im)^\s*(@|i\w* +\w|\w+\(0\)|only |set ).*$", "", body.replace("\\\n", ""))
    initial = "".join(f"init {name}={value}\n" for name, value in zip(variables, state, strict=True))
    initial += "".join(
        f"{name}(0)={value}\n" for name, value in zip(variables, state, strict=True) if "delay" in body.lower()
    )
    method = "discrete" if discrete else "euler"
    (folder / "run.ode").write_text(f"{body}\n{initial}@ meth={method},dt=1,total=1,bound=1e30,delay=100\ndone\n")
    (folder / "output.dat").unlink(missing_ok=True)
    subprocess.run(["xppaut", "run.ode", "-silent"], cwd=folder, capture_output=True, timeout=60)
    return np.loadtxt(folder / "output.dat")[1, 1 : 1 + len(state)] - state


@pytest.mark.slow
@needs_xppaut
def test_debians_examples_have_xppauts_vector_field_or_are_refused(tmp_path):
    sources = [path for path in Path("/usr/share/doc/xppaut").rglob("*") if path.name.endswith((".ode", ".ode.gz"))]
    if not sources:
        pytest.skip("this system installs packages without their examples")
    outcomes, generator = Counter(), np.random.default_rng(0)
    for source in sources:
        data = source.read_bytes()
        text = (gzip.decompress(data) if source.suffix == ".gz" else data).decode("latin-1")
        try:
            study = study_of(tmp_path, text)
        except StudyError as error:
            outcomes[error.problems[0].cause] += 1
            assert re.match(
                r"this model has|the model has \d+ diff|'mksol' is no keyword|phaseproof has no function",
                error.problems[0].cause,
            )
            continue
        outcomes["imported"] += 1
        for state in generator.uniform(0.2, 2.6, (3, len(study.variables))).round(2):
            theirs = euler_step(tmp_path, text, study.variables, state, study.model_class.kind == "map")
            assert rates(study, state) == pytest.approx(theirs, rel=1e-6, abs=1e-6), source.name
    print(outcomes)
    assert outcomes["imported"] > len(sources) / 4, outcomes
