"""The analysis for all parameter values, against textbook results."""

import random

import pytest
import sympy

from models import bundled, model
from phaseproof.algebra.polynomials import ring_of
from phaseproof.language.expressions import parse_expression
from phaseproof.language.unparsing import as_typed
from phaseproof.model.translation import split_into_cases
from phaseproof.theory.derivation import parts_of
from phaseproof.theory.general import General
from phaseproof.theory.signs import Facts, proves

SEIR = model({"S": "L - b*S*I - m*S", "E": "b*S*I - (s + m)*E", "I": "s*E - (g + m)*I"}, L=1, b=1, m=1, s=1, g=1)


def derived(source):
    general, found = General(source, ()), {}
    for topic, _, work in parts_of(general):
        found.setdefault(topic, []).extend(work(general))
    return general, found


def value(general, text):
    (case,) = split_into_cases([parse_expression(text)], {}, general.symbols)
    return case.values[0]


def formulas(general, item, role):
    """A condition as its left side less its right."""
    texts = [line.formula for line in item if line.role == role]
    return [value(general, "({}) - ({})".format(*text.split(">")) if ">" in text else text) for text in texts]


def same(general, found, *expected):
    return [sympy.cancel(a - value(general, b)) for a, b in zip(found, expected, strict=True)] == [0] * len(found)


def test_rosenzweig_macarthur():
    general, found = derived(bundled("starter").model())
    origin, prey = found["boundary"]
    assert same(general, formulas(general, origin, "eigenvalue"), "r", "-m") and origin[-1].role == "always_unstable"
    assert same(general, formulas(general, prey, "coordinate"), "K", "0")
    assert same(general, formulas(general, prey, "stable_if"), "m*(1 + a*h*K) - e*a*K")
    (interior,) = found["interior"]
    assert same(general, formulas(general, interior, "coordinate")[:1], "m/(a*(e - h*m))")
    assert same(general, formulas(general, interior, "stable_if"), "e + h*m - K*a*h*(e - h*m)")
    assert same(general, formulas(general, found["boundedness"][0], "total"), "x + y/e")


def test_an_epidemics_threshold():
    general, found = derived(SEIR)
    assert same(general, formulas(general, found["boundary"][0], "stable_if"), "m*(s + m)*(g + m) - b*L*s")
    assert found["interior"][0][-1].role == "always_stable"
    assert (found["invariance"][0][-1].role, found["boundedness"][0][-1].role) == ("invariant", "bounded")


def test_the_interior_polynomial_is_the_papers_cubic():
    general, found = derived(bundled("umaroh2023").model())
    (polynomial,) = formulas(general, found["interior"][0], "polynomial")
    assert same(general, [polynomial], "eta*x^3 + (c - delta*b)*x^2 + eta*n^2*x + c*n^2")


def test_no_equilibrium_is_listed_outside_its_piece():
    assert len(derived(bundled("yusrianto2019").model())[1]["boundary"]) == 2


@pytest.mark.parametrize(
    ("equations", "topic"),
    [({"x": "x*(1 - x) - a"}, "invariance"), ({"x": "x*(a - y)", "y": "y*(x - 1)"}, "boundedness")],
)
def test_what_is_false_is_not_proved(equations, topic):
    assert derived(model(equations, a=1))[1][topic][0][-1].role == "not_proved"


@pytest.mark.thorough
def test_the_prover_never_proves_what_a_sample_refutes():
    generator, ring, proved = random.Random(0), ring_of(3), 0

    def polynomial():
        return ring.from_dict(
            {(*(generator.randint(0, 1) for _ in range(3)), 0): generator.randint(-3, 4) for _ in range(3)}
        )

    points = [
        [sympy.Rational(generator.randint(1, 60), generator.choice((1, 7, 50))) for _ in range(3)] for _ in range(40)
    ]
    points = [[ring.constant(x.p).coeffs()[0] / x.q for x in (*point, sympy.S.One)] for point in points]
    for _ in range(400):
        hypotheses, target = (polynomial(), polynomial()), polynomial()
        if proves(Facts(frozenset({0, 1, 2}), hypotheses), target):
            proved += 1
            assert all(target(*at) > 0 for at in points if all(each(*at) > 0 for each in hypotheses))
    assert proved > 100


@pytest.mark.parametrize(
    "text", ["-a*(b - c)/(d*e)^2 - -f", "(a + b)^(-c) - (a - b)", "a if not b < c or c <= 1 else -min(a, 0.5)"]
)
def test_an_expression_is_written_so_that_it_reads_back(text):
    assert parse_expression(as_typed(parse_expression(text))) == parse_expression(text)


def test_an_unknown_that_ends_up_in_exponents_keeps_its_equation():
    """SciPy's brentq puts this model's interior equilibrium at x = 0.34131, with y = (1 - x)/2."""
    general, found = derived(model({"x": "x*exp(1 - x - a*y) - x", "y": "c*x*(1 - exp(-a*y)) - y"}, a=2, c=2))
    equations = formulas(general, found["interior"][0], "polynomial")

    def residual(x, y):
        values = {general.symbols[k]: v for k, v in {"a": 2, "c": 2, "x": x, "y": y}.items()}
        return max(abs(each.subs(values)) for each in equations)

    assert residual(0.34131, 0.329345) < 1e-4 and residual(0.4, 0.3) > 1e-2
