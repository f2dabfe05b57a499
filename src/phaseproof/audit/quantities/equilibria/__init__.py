"""These quantities describe the equilibria of one scenario: where they are, how many, and of what kind."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated

from phaseproof.audit.quantity import About, Method, Quantity
from phaseproof.language.problems import Invalid
from phaseproof.study.claims import Claim, PrintedPoint
from phaseproof.study.fields import Count, Published, Spectrum, Vector, word
from phaseproof.study.model_class import Analysis
from phaseproof.study.references import point_faults
from phaseproof.study.study import Study
from phaseproof.vocabulary import EquilibriumKind

_TWO_KEYS = "A stable node is 'stability: stable, kind: node', and a saddle is 'kind: saddle'."
_Stability = Annotated[str, word("stable", "unstable", "nonhyperbolic", hint=_TWO_KEYS, asymptotically_stable="stable")]
_Kind = Annotated[str, word(*EquilibriumKind, hint=_TWO_KEYS, spiral="focus", centre="center", saddle_point="saddle")]


def _method() -> Method:
    from phaseproof.audit.quantities.equilibria.method import METHOD

    return METHOD


def _faults(study: Study, claim: Claim) -> Iterator[Invalid]:
    size, coefficients = len(study.variables), claim.characteristic
    yield from point_faults(study, "equilibrium", claim.point)
    endless = Analysis.JACOBIAN not in study.model_class.analyses
    if claim.eigenvalues is not None and (not claim.eigenvalues or (len(claim.eigenvalues) > size and not endless)):
        cause = f"{len(claim.eigenvalues)} eigenvalues are given for {size} variable(s)"
        yield Invalid(cause, f"Give 1 to {size}; a±bi counts as two.", ("eigenvalues",))
    if coefficients is not None and (len(coefficients) != size + 1 or not coefficients[0].value):
        mend = f"Give {size + 1} coefficients, starting with the leading 1."
        yield Invalid(f"the polynomial is not of degree {size}", mend, ("characteristic",))


_quantity = partial(Quantity, about=About.SCENARIO, method=_method, faults=_faults)
_of_the_point = partial(_quantity, needs=("equilibrium",), subject="an equilibrium's stability")

EQUILIBRIA = (
    _quantity(
        "equilibrium",
        PrintedPoint,
        "A point, such as `[0.13, 2.69]`, or `interior` for the one with no variable at zero.",
        subject="the existence of an equilibrium",
        along_a_sweep=True,
    ),
    _of_the_point(
        "eigenvalues",
        Spectrum,
        "That point's, in any order, and not necessarily all: `[-3.382, -0.462]` or `-0.878±1.544i`.",
    ),
    _of_the_point(
        "characteristic", Vector[Published], "Its characteristic polynomial, highest power first: `[1, 3.844, 1.562]`."
    ),
    _of_the_point("stability", _Stability, "`stable`, `unstable` or `nonhyperbolic`.", along_a_sweep=True),
    _of_the_point(
        "kind",
        _Kind,
        "`node`, `focus` (or `spiral`), `saddle`, `center`, or another [kind](../docs/results.md#equilibria).",
        subject="the kind of an equilibrium",
    ),
    _of_the_point("feasible", bool, "`true` or `false`: whether it lies in the domain.", subject="feasibility"),
    _quantity(
        "equilibria", Count, "How many there are in the domain.", subject="the number of equilibria", along_a_sweep=True
    ),
    _quantity(
        "stable_equilibria",
        Count,
        "How many of these are stable.",
        subject="the number of stable equilibria",
        along_a_sweep=True,
    ),
)
