"""These quantities describe the special points of a sweep: their kind, their place and their criticality."""

from collections.abc import Iterator
from functools import partial
from typing import Annotated

from phaseproof.audit.quantity import About, Method, Quantity
from phaseproof.language.problems import Invalid
from phaseproof.study.claims import Claim
from phaseproof.study.fields import Published, Vector, word
from phaseproof.study.references import point_faults
from phaseproof.study.study import Study
from phaseproof.vocabulary import BifurcationKind, Criticality

_SYNONYMS = {
    "saddle_node": "fold", "limit_point": "fold", "fold_of_cycles": "cycle_fold", "limit_point_of_cycles": "cycle_fold",
    "flip": "period_doubling", "neimark_sacker": "torus", "bautin": "generalized_hopf",
    "generalised_hopf": "generalized_hopf", "fold_hopf": "zero_hopf", "hopf_hopf": "double_hopf",
    "branch_point_of_cycles": "cycle_branch_point",
}  # fmt: skip


def _method() -> Method:
    from phaseproof.audit.quantities.special_points.method import METHOD

    return METHOD


def _faults(study: Study, claim: Claim) -> Iterator[Invalid]:
    sweep, kind = study.file.sweeps[str(claim.sweep)], BifurcationKind(claim.bifurcation)
    if kind != BifurcationKind.DEGENERATE and kind.of_codimension_two != sweep.has_two_parameters:
        needed = "one parameter" if sweep.has_two_parameters else "two parameters"
        yield Invalid(
            f"a {kind.in_words} point needs a sweep over {needed}",
            "Add such a sweep, and name it here.",
            ("bifurcation",),
        )
    elif claim.at is not None and len(claim.at) != len(sweep.over):
        yield Invalid(f"'at' has {len(claim.at)} value(s)", f"Give [{', '.join(sweep.over)}].", ("at",))
    yield from point_faults(study, "state", claim.state)


_quantity = partial(Quantity, about=About.SWEEP, method=_method, faults=_faults, needs=("bifurcation",))

SPECIAL_POINTS = (
    _quantity(
        "bifurcation",
        Annotated[str, word(*BifurcationKind, hint="", **_SYNONYMS)],
        "A [kind of special point](../docs/results.md#bifurcations), such as `fold` (or `saddle-node`), `hopf`, "
        "`turing` or `flip`. Those of codimension two need two parameters.",
        needs=("sweep",),
        subject="the kind of a bifurcation",
    ),
    _quantity("at", Vector[Published], "The parameter's value there, or the values of both.", subject="a threshold"),
    _quantity("state", Vector[Published], "The equilibrium there.", subject="the place of a bifurcation"),
    _quantity(
        "criticality",
        Annotated[str, word(*Criticality)],
        "`supercritical`, `subcritical`, `forward` or `backward`.",
        subject="the direction of a bifurcation",
    ),
    _quantity("frequency", Published, "A Hopf point's ω, or a Neimark-Sacker point's angle.", subject="a frequency"),
    _quantity("wavenumber", Published, "A Turing point's k.", subject="a wavenumber"),
    _quantity("lyapunov", Published, "Its first Lyapunov coefficient.", subject="the direction of a bifurcation"),
)
