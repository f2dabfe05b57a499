"""What a class cannot have is refused by name, and what it has is shown as it was typed."""

import shutil

import pytest

from phaseproof import StudyError, loads
from runs import command, run_every_job

PLAIN = "equations: {x: r - x}, parameters: {r: 1, q: 0.5}"
DELAYED = "equations: {x: r - x(t - q)}, parameters: {r: 1, q: 0.5}"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"model: {{{PLAIN}, order: 1.5}}", r"order is 1.5, outside \(0, 1\]"),
        (f"model: {{{PLAIN}, order: 0}}", "order is 0"),
        (f"model: {{{PLAIN}, order: q}}\nscenarios: {{s: {{parameters: {{q: -1}}}}}}", "order is -1"),
        (f"model: {{{PLAIN}, order: q}}\nsweeps: {{s: {{over: {{q: [0.5, 1.1]}}}}}}", "order is 1.1"),
        (f"model: {{{PLAIN}, order: [0.5, 0.6]}}", "unequal orders"),
        (f"model: {{{PLAIN}, order: x}}", "depends on the variable 'x'"),
        (f"model: {{{PLAIN}, order: p}}", "unknown name 'p'"),
        (f"model: {{{PLAIN}, order: sqrt(-r)}}", "no real value"),
        ("model: {equations: {x: 1 - x(t + 1)}, parameters: {}}", "is -1, which is negative"),
        (f"model: {{{DELAYED}}}\nbatches: {{b: {{over: {{q: [-1, 1]}}, grid: 3}}}}", "negative"),
        ("model: {equations: {x: 1 - x(t - x)}, parameters: {}}", "depends on the variable"),
        ("model: {equations: {x: 1 - x(t - t/2)}, parameters: {}}", "not constant"),
        ("model: {equations: {x: r(t - 1) - x}, parameters: {r: 1}}", "is no variable"),
        ("model: {equations: {x: 1 - x(t - 1)}, parameters: {t: 1}}", "To multiply"),
        (f"model: {{{DELAYED}}}\nclaims: {{c: {{jacobian: [x, x], formula: x(t - 1)}}}}", "Only the model's equations"),
        (f"model: {{{PLAIN}, diffusion: {{x: -r}}}}", "is -1, which is negative"),
        (f"model: {{{PLAIN}, diffusion: {{y: 1}}}}", "unknown variable 'y'"),
        (f"model: {{{PLAIN}, diffusion: {{x: {{y: 1}}}}}}", "unknown variable 'y'"),
        (f"model: {{{PLAIN}, diffusion: {{x: 1}}, length: 0}}", "length is not positive"),
        (f"model: {{{PLAIN}, length: 1}}", "needs 'diffusion'"),
        (f"model: {{{PLAIN}, time: weekly}}", "unknown word"),
        (f"model: {{{DELAYED}, order: 0.5}}", "both a model of fractional order and a model with delays"),
        (f"model: {{{DELAYED}, time: discrete}}", "mixture is not supported"),
        (f"model: {{{PLAIN}, time: discrete, diffusion: {{x: 1}}}}", "mixture is not supported"),
        (f"model: {{{PLAIN}, noise: 1}}", "noise is not supported"),
        (f"model: {{{PLAIN}, delay: 1}}", r"as in x\(t - tau\)"),
        (
            "model: {equations: {x: -x(t - 1), y: x}, parameters: {}, conserved: x + y = 1}",
            "conserved total is not supported",
        ),
    ],
)
def test_a_fault_is_named(text, words):
    with pytest.raises(StudyError, match=words):
        loads(text)


def test_the_new_keys_reserve_no_name():
    names = "order", "length", "lag", "wavenumber", "diffusion", "delay"
    assert (
        loads(f"model: {{equations: {{x: {' + '.join(names)} - x}}, parameters: {{{': 1, '.join(names)}: 1}}}}")
        .table("equilibria")
        .x[0]
        == 6
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "written", "figures"),
    [
        ("order: 0.9, equations: {x: x*(r - x)}", r"D^{0.9} x &=", "spectrum"),
        ("equations: {x: x*(r - x(t - 1))}", r"x \left(t - 1\right)", "spectrum"),
        (
            "diffusion: {x: 2}, equations: {x: x*(r - x)}",
            r"2 \frac{\partial^{2} x}{\partial s^{2}}",
            "dispersion pattern",
        ),
        ("time: discrete, equations: {x: x*(r - x)}", r"x \left(n + 1\right) &=", "spectrum orbits"),
    ],
)
def test_the_page_and_the_latex_show_the_class(tmp_path, model, written, figures):
    table = run_every_job(
        tmp_path, f"model: {{{model}, parameters: {{r: 1.2}}}}\nsweeps: {{s: {{over: {{r: [1.1, 2]}}}}}}"
    )
    folder = tmp_path / "results/study"
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "failed" not in set(table("coverage").completeness) | set(table("analysis").completeness)
    assert all(f'href="figures/{kind}-' in page for kind in figures.split())
    assert 'id="explore"' not in page  # the live phase plane would integrate the ODE
    assert written in (folder / "analysis.tex").read_text(encoding="utf-8")
    if shutil.which("pdflatex"):
        assert command("pdflatex", "-halt-on-error", "analysis.tex", cwd=folder).returncode == 0


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ("time: discrete, equations: {x: y - x, y: x - y}, conserved: x + y = 1", "do not keep"),
        ("time: discrete, equations: {dx/dt: x/2}", "time is discrete"),
        ("equations: {x(t+1): x/2}", "time: discrete"),
    ],
)
def test_a_map_is_not_read_as_a_flow_nor_the_reverse(model, words):
    with pytest.raises(StudyError, match=words):
        loads(f"model: {{{model}, parameters: {{}}}}")
