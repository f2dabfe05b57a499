import re
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from phaseproof.language.expressions import parse_expression
from phaseproof.language.numbers import constant_value
from phaseproof.language.unparsing import as_typed
from phaseproof.report.breaking import broken_into_lines
from phaseproof.report.typeset import mathml
from runs import run_steps


def page(folder, name="study/report.html"):
    return (folder / "results" / name).read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("a - (b - c)", "a−(b−c)"), ("-(a + b)*c", "−(a+b)c"), ("(a*b)^2", "(ab)2"), ("a*-b", "a(−b)"),
        ("2*3*x", "2·3x"), ("beta*y_c", "βyc"), ("a if x <= 1 else b", "{aifx≤1botherwise"), ("1e-20*x", "1×10−20x"),
    ],
)  # fmt: skip
def test_typeset_formulas_keep_their_brackets(text, shown):
    assert re.sub("<[^>]*>|&nbsp;", "", mathml(parse_expression(text))) == shown


@pytest.mark.slow
@pytest.mark.parametrize(
    "equations",
    [
        "x: p*x*(1 - x)*(x - 0.2)",
        "x: x^2 + p",
        "x: 0*p",
        "x: p*x - x*y, y: x*y - y - y*z, z: y*z - z/2 - z^2",
        "a: p - a, b: a - b, c: b - c, d: c - d",
    ],
)
def test_any_model_gets_its_figures_and_page(tmp_path, equations):
    run_steps(
        tmp_path,
        f"model: {{equations: {{{equations}}}, parameters: {{p: 1}}}}\nsweeps: {{p: {{over: {{p: [0.5, 2]}}}}}}",
    )
    figures = tmp_path / "results/study/figures"
    for name in ("portrait-baseline", "series-baseline", "diagram-p"):
        assert ElementTree.parse(figures / f"{name}.svg").getroot().tag.endswith("svg")
        assert (figures / f"{name}.pdf").read_bytes().startswith(b"%PDF")
    assert page(tmp_path).count('<img src="data:image/svg+xml') == 4  # one opens the page, and comes again


def test_text_from_a_study_stays_text(tmp_path):
    run_steps(
        tmp_path,
        r"""
title: <script>alert(1)</script>
source: {doi: '"><script>'}
model: {equations: {x: 1 - x}, parameters: {}, labels: {x: '$\bad{ <b> $'}}
claims: {<i>: {where: <script>, note: <script>, equilibrium: [2]}}
""",
    )
    for text in (page(tmp_path), page(tmp_path, "report.html")):
        assert "&lt;script&gt;" in text and "alert(1)</" not in text and '"><script>' not in text and "<i><" not in text
    comments = page(tmp_path, "study/comments.md")
    assert r"\<script>" in comments and not re.search(r"(?<!\\)<script", comments)
    assert "- Printed: `2`\n- We obtain: `1`\n- Grounds: Exact algebra" in comments


def test_a_study_with_no_claims_opens_with_an_account(tmp_path):
    """Starts below 1/4 die out, and those above tend to 1. The two positive equilibria cross at a = 1."""
    run_steps(
        tmp_path,
        """
model: {equations: {x: x*(1 - x)*(x - a)}, parameters: {a: 0.25}}
scenarios: {s: {window: {x: [0, 1]}, grid: 100}}
sweeps: {a: {over: {a: [0.1, 2]}}}
""",
    )
    opening = page(tmp_path).partition("</header>")[0]
    assert "75 % settle at 1; 25 % settle at 0, where nothing is left." in opening
    assert "at 1 two equilibria cross (transcritical)" in opening and 'alt="Phase portrait for s"' in opening


@pytest.mark.slow
def test_failures_reach_the_tables_and_both_pages(tmp_path):
    table = run_steps(
        tmp_path,
        """
model: {equations: {x: -log(p)*exp(x)/(x - 1) + log(q)}, parameters: {p: 2, q: 1}}
scenarios: {pole: {starts: [2], duration: 5}, void: {parameters: {q: -1}}}
sweeps: {p: {over: {p: [1, 2]}, parameters: {q: -1}}}
""",
    )
    for name in ("equilibria", "branches", "bifurcations", "cycles", "attractors", "cycle_branches"):
        (row,) = table(name).query("completeness == 'failed'").itertuples()
        assert "no real value" in row.note
    assert set(table("trajectories").status) == {"failed"}
    for text in (page(tmp_path), page(tmp_path, "report.html")):
        assert "Some computations failed" in text and "trajectory from 2" in text and "no real value" in text


@pytest.mark.slow
def test_a_table_with_nothing_to_say_exists(tmp_path):
    table = run_steps(tmp_path, "model: {equations: {x: 1}, parameters: {}}")
    for name, column in (("equilibria", "stability"), ("bifurcations", "lyapunov_matcont"), ("claims", "verdict")):
        assert table(name).empty and column in table(name)
    assert list(table("coverage").completeness) == ["proved", "proved"]


def test_a_long_formula_is_broken_into_lines_of_the_same_value():
    inner = " - ".join(f"{k}*a^{k}" for k in range(1, 25))
    formula = parse_expression(f"a - a^2*({inner}) + a*({inner}) - ({inner})")
    lines, known = broken_into_lines(formula), {"a": Fraction(2, 3), "": Fraction(0)}
    assert len(lines) > 3 and max(len(as_typed(line)) for line in lines) < 100
    assert sum(constant_value(line, known) for line in lines) == constant_value(formula, known)
