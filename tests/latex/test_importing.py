"""Each expected formula was written from the LaTeX beside it, and is compared by value."""

import re
from fractions import Fraction

import pytest
import sympy
import yaml

from models import ROOT
from phaseproof import StudyError, loads
from phaseproof.cli import main
from phaseproof.latex.importing import imported_paper

PAPER = r"""\documentclass{article}
\newcommand{\dt}[1]{\frac{\mathrm{d}#1}{\mathrm{d}t}}
\def\eps{\varepsilon}
\title{Hares \emph{and} lynx: a ``model''\thanks{Funded.}}
\begin{document}
Alone, the prey obey $$\dot x = r x.$$
% \begin{align} \dot u &= 1 \\ \dot v &= 2 \end{align}
\begin{subequations}\label{eq:main}
\begin{align}
\dt{x} &= r x(t)\left(1 - \frac{x(t)}{K}\right) \nonumber \\
       &\quad - f(x) y, \label{eq:prey} \\[2mm]
\eps\dt{y} &= c_{1} f(x) y - \mu y - H(y),
\end{align}
\end{subequations}
where $f(x) = a\left(1 - e^{-bx}\right)$ and
\[ H(y) = \begin{cases} 0, & \text{if } y < y_c, \\ h(y - y_c), & \text{otherwise}. \end{cases} \]

We take $r = 0.5$, $\varepsilon=2\times10^{-3}$, $a = b = 1$ and $h$ = 0.25, with $\mu = 0.1, 0.2$.
\begin{tabular}{llll}\hline
Parameter & Meaning & Value & Source \\ \hline
$K$ & Capacity of $x$ & 10 (kg) & 2019 \\
$c_1$ & Conversion & $\frac{1}{14}$ & \cite{a} \\
\end{tabular}
\begin{equation}\label{eq:scaled}\begin{cases} u' = u(1-u) - uv \\ v' = v(u - m) \end{cases}\end{equation}
\end{document}
"""


def study(folder, text, label=None):
    (folder / "paper.tex").write_text(text, encoding="utf-8")
    printed, remarks = imported_paper(folder / "paper.tex", label)
    return yaml.load(printed, yaml.BaseLoader), remarks, printed


def same(found, wanted):
    def read(text):
        return sympy.sympify(text, {name: sympy.Symbol(name) for name in ("S", "I", "N", "E", "beta", "gamma")})

    return list(found) == list(wanted) and all(sympy.simplify(read(found[x]) - read(wanted[x])) == 0 for x in wanted)


def test_a_whole_paper(tmp_path):
    found, remarks, printed = study(tmp_path, PAPER)
    model = found["model"]
    assert found["title"] == "Hares and lynx: a ``model''"
    assert same(model["equations"], {"x": "r*x*(1 - x/K) - f*y", "y": "(c_1*f*y - mu*y - H)/epsilon"})
    assert model["definitions"] == {"f": "a*(1 - exp(-b*x))", "H": "0 if y < y_c else h*(y - y_c)"}
    values = {"r": "0.5", "K": "10", "c_1": "1/14", "epsilon": "2e-3", "a": "1", "b": "1", "h": "0.25"}
    assert model["parameters"] == values | {"mu": "", "y_c": ""}
    assert "mu is left to fill in: the paper has 0.1 (line 18) and 0.2 (line 18)." in " ".join(remarks)
    assert "eq:scaled (line 24)" in remarks[0]
    with pytest.raises(StudyError, match="a value is missing"):
        loads(printed)
    assert loads(printed.replace("mu: ", "mu: 0.1").replace("y_c: ", "y_c: 2")).parameters["c_1"] == 1 / 14


def test_a_label_chooses_the_system(tmp_path, capsys):
    assert same(study(tmp_path, PAPER, "eq:scaled")[0]["model"]["equations"], {"u": "u*(1-u)-u*v", "v": "v*(u-m)"})
    assert study(tmp_path, PAPER, "eq:main")[2] == study(tmp_path, PAPER, "eq:prey")[2] == study(tmp_path, PAPER)[2]
    assert main(["import", str(tmp_path / "paper.tex"), "--label", "eq:scale"]) == 2
    assert "Did you mean 'eq:scaled'?" in capsys.readouterr().err
    assert main(["import", str(tmp_path / "paper.tex"), "--label", "eq:scaled"]) == 0
    assert "v: v*(u - m)" in capsys.readouterr().out


@pytest.mark.parametrize(
    "text",
    [
        r"\begin{align*} \frac{dS}{dt} &= -\beta SI \\ \frac{dI}{dt} &= \beta S I - \gamma I \end{align*}",
        r"\[\left\{\begin{aligned} \dot S &= -\beta SI, \\ \dot{I} &= (\beta S - \gamma)I. \end{aligned}\right.\]",
        r"$$\begin{cases} S'(t) = -\beta S(t)I(t) \\ I^{\prime}(t) = \beta S(t)I(t) - \gamma I(t) \end{cases}$$",
        r"\begin{eqnarray} \frac{d}{dt}S & = & -\beta S\,I \\ \dfrac{dI(t)}{dt} & = & \beta SI \\ && {}- \gamma I"
        r"\end{eqnarray}",
        r"\[\left\{\begin{array}{rcl} dS/dt &=& -β·S·I \\ \frac{{\rm d}I}{{\rm d}t} &=& I[βS − γ] \end{array}\right.\]",
        r"\begin{equation} \dot S = -\beta SI =: f(S, I), \qquad \dot I = \beta SI - "
        r"\gamma I, \quad t > 0\end{equation}",
        r"\begin{equation} \dot S = -\beta SI, \end{equation} and \begin{equation} \frac1I \dot I = \beta S - \gamma"
        r"\end{equation}",
        r"\begin{align} \dot S &= -\beta SI & \dot I &= \beta SI - \gamma I \end{align}",
        r"\begin{align} \dot S &= -\beta SI & S(0) &= 1 \\ {dI \over dt} &= \beta SI - \gamma I \ \ (1b) \end{align}",
        r"\[\dot S = -\beta SI \;\;\; \dot I = \textcolor{red}{\beta S}I - \gamma I\] "
        r"It is lost at $\gamma = \beta K$.",
        r"\begin{gather} S' = -g(S, I) \\ I' = g(I, S) - \gamma I \\ S(0) = S_0 \end{gather} with $g(u,v)=\beta uv$",
    ],
)
def test_layouts_and_derivatives(tmp_path, text):
    assert same(study(tmp_path, text)[0]["model"]["equations"], {"S": "-beta*S*I", "I": "beta*S*I - gamma*I"})


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        (r"x(1-x)(x - a)", "x*(1 - x)*(x - a)"),
        (r"\frac{a}{b}x^2y - \frac{a}{bx}", "a*x**2*y/b - a/(b*x)"),
        (r"V_{AB} x + k_{1,2} + K^* + \bar a", "V_AB*x + k_1_2 + K_star + a_bar"),
        (r"x^{2}(t) - \frac12 x", "x**2 - x/2"),
        (r"\mathrm{e}^{-x} e + \exp\{-ax\}", "exp(-x)*e + exp(-a*x)"),
        (r"\sqrt[3]{x} - \sqrt x", "x**(1/3) - sqrt(x)"),
        (r"a - (b - x) - \frac{a - b}{x}", "a - b + x - (a - b)/x"),
        (r"x\ln\frac{K}{x} - \sin^2(x)", "x*log(K/x) - sin(x)**2"),
        (r"\frac{\frac{a}{b}}{\frac{x}{c}} + a/(bx) + 0{,}5", "a*c/(b*x) + a/(b*x) + 1/2"),
        (r"-x^{-2} + (a^b)^c + b", "-1/x**2 + (a**b)**c + b"),
    ],
)
def test_formulas(tmp_path, text, wanted):
    assert same(study(tmp_path, rf"\[ \dot x = {text} \]")[0]["model"]["equations"], {"x": wanted})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (r"\dot y + y = x", "not one alone"),
        (r"\dot y = -y, \quad \text{if } y > 1", "where an equation holds"),
        (r"\dot y = \beta^h y", "a power or a label"),
        (r"\dot y = y ln y", "function or a product"),
        (r"\dot y = -y y(0) = 1", "initial value"),
        (r"\dot y = a/bx", "how far the denominator"),
        (r"\dot y = \sin a x", "how far the argument"),
        (r"\dot y = f(x) y", "may be a function"),
        (r"\dot y = e y - e^{-x}", "e is also a parameter"),
        (r"\dot y = x^12", "only the first digit"),
        (r"\dot y = x(t/2)", "lags that are not constant"),
        (r"\dot y = 0,5 x", "not clear"),
        (r"\dot y = \beta(t) x", "depends on time"),
        (r"\dot y = \cos(\omega t)", "depend on the time"),
        (r"\dot y = \foo x", r"\\foo has no meaning"),
        (r"\dot y = \sum_i x", "sums"),
        (r"\ddot y = x", "higher order"),
        (r"{}^C D^\alpha y = x", "fractional"),
        (r"dy = x dt + dW", "noise"),
        (r"y_{n+1} = y_n", "difference"),
        (r"\dot x = 2", "second equation"),
        (r"\dot y = (x", "never closed"),
        (r"\dot y = y \\ \Delta y = 1", "impulses"),
        (r"\frac{\partial y}{\partial t} = \Delta y", "space"),
    ],
)
def test_what_is_unclear_is_named_with_its_line(tmp_path, text, cause):
    with pytest.raises(StudyError, match=f"paper.tex:3: .*{cause}"):
        study(tmp_path, "\\begin{align}\n\\dot x &= -x \\\\\n" + text + "\n\\end{align}")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        (r"$a = -1.5$", "-1.5"),
        (r"$a=3\,\mathrm{day}^{-1}$", "3"),
        (r"$a =$ 1e-3.", "0.001"),
        (r"$a = 10^{-2}$", "0.01"),
        (r"$a = 20$\%", None),
        (r"$a = 1.5$ $\times 10^{-3}$", None),
        (r"$a = 4$--$6$", None),
        (r"$a = 0.2$, $0.4$ and $0.6$", None),
        (r"$a = 0.1, \ldots, 0.9$", None),
        (r"$a = 3\frac{1}{2}$", None),
        (r"$a = 1.3$ million", None),
        (r"$a = 2$, and $b = 3$", "2"),
        (r"$a = 2$. Later, $a = 3x$", None),
        (r"\begin{tabular}{ccc} Name & PRCC & $p$-value \\ $a$ & 0.5 & 0.001 \end{tabular}", None),
        (r"\begin{tabular}{cc} Name & Value ($\times 10^{-3}$) \\ $a$ & 2.5 \end{tabular}", None),
        (r"\begin{tabular}{cc} $a$ & 1.2 x $10^{-3}$ \end{tabular}", None),
        (r"\begin{tabular}{cc} $a$ & 2 day$^{-1}$ \end{tabular}", "2"),
        (r"$a = 2 b$", None),
        (r"$a = 0.1 - 0.5$", None),
        (r"$a = 5\%$", None),
        (r"$a = 0,5$", None),
        (r"$2a = 1$", None),
        (r"$a = 1$ and $a = 2$", None),
        (r"$a > 1$", None),
        (r"$a = 1 \pm 0.1$", None),
        (r"$a = 1{,}000$", None),
        (r"\begin{tabular}{cc} $b$ & $a$ \\ 1 & 2 \end{tabular}", "2"),
        (r"\begin{tabular}{ccc} & Set 1 & Set 2 \\ $a$ & 1 & 2 \end{tabular}", None),
        (r"\begin{tabular}{cc} Rate ($a$) & 0.1--0.5 \end{tabular}", None),
    ],
)
def test_a_value_is_taken_only_if_it_is_plain(tmp_path, text, value):
    found = study(tmp_path, f"\\[\\dot x = a x\\]\n\nText.\n\n{text}")[0]["model"]["parameters"]["a"]
    assert (float(sympy.sympify(found)) if found else None) == (value and float(Fraction(value)))


def test_a_macro_that_calls_itself(tmp_path, monkeypatch):
    monkeypatch.setattr("phaseproof.latex.macros._MOST_ADDED", 1000)
    with pytest.raises(StudyError, match="paper.tex:2: the macro .a expands without end"):
        study(tmp_path, "\\def\\a{\\a\\a}\n\\[\\dot x = \\a\\]")


def test_the_manuals_example(tmp_path):
    blocks = dict(re.findall(r"```(\w+)\n(.*?)```", (ROOT / "docs/latex.md").read_text(encoding="utf-8"), re.DOTALL))
    assert study(tmp_path, blocks["latex"])[2] == blocks["yaml"]
