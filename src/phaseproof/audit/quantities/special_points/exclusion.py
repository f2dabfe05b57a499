"""Show that no equilibrium bifurcates at a printed value, even if the sweep as a whole is not proved complete.

Interval arithmetic shows that no branch folds or enters the domain within the printed digits. Each equilibrium is then
enclosed for whole pieces of that interval, and ball arithmetic shows that none of its modes is critical there.
"""

from contextlib import suppress
from fractions import Fraction

from flint import arb

from phaseproof.audit.evidence import Evidence, SweptValue
from phaseproof.balls.equilibria import along_a_ball, newton
from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.scalars import NoValue, Unsure, exact
from phaseproof.balls.spectra import Characteristic
from phaseproof.bifurcation.continuation.folds import turning_values
from phaseproof.language.expressions import names_within
from phaseproof.model.system import build_system
from phaseproof.study.claims import Claim
from phaseproof.study.fields import Range
from phaseproof.study.study import Model
from phaseproof.theory.global_dynamics.assumptions import within_budget
from phaseproof.vocabulary import Completeness, EquilibriumKind, Unsolvable
from phaseproof.wording import number

_MOST_PIECES, _WORK = 400, 3e7  # for one equilibrium, and for all


def why_not_there(evidence: Evidence, claim: Claim) -> str:
    """Return a sentence if nothing happens to a feasible equilibrium near the printed value, and else an empty text."""
    assert claim.at is not None
    sweep, (printed,) = evidence.study.file.sweeps[str(claim.sweep)], claim.at
    ((name, extent),), model = sweep.over.items(), evidence.study.model(sweep)
    reach = max(printed.unit, 2 * evidence.close * abs(printed.value))
    lower, upper = max(printed.value - reach, extent.lower), min(printed.value + reach, extent.upper)

    def holds() -> bool:
        lists = [evidence.solved_at(SweptValue(str(claim.sweep), each))[1] for each in (lower, upper)]
        kinds = {each.kind for own in lists for each in own.feasible}
        if (
            any(own.completeness != Completeness.PROVED for own in lists)
            or len(lists[0].feasible) != len(lists[1].feasible)
            or kinds & {EquilibriumKind.CONTINUUM, EquilibriumKind.BORDER}
        ):
            return False
        if name in names_within(model.equations.values(), model.definitions):
            folds, complete = turning_values(build_system(model, {name: Range(lower, upper)}))
            if not complete or any(lower <= each <= upper for each in folds):
                return False
        return all(_is_never_critical(model, name, each.state, lower, upper) for each in lists[0].feasible)

    with suppress(Unsolvable):
        if lower < upper and within_budget(holds, _WORK):
            ends = f"{number(float(lower), 8)} ≤ {name} ≤ {number(float(upper), 8)}"
            return f"Ball arithmetic shows that no equilibrium in the domain is on the edge of stability for {ends}."
    return ""


def _is_never_critical(model: Model, name: str, state: tuple[float, ...], lower: Fraction, upper: Fraction) -> bool:
    """Follow one equilibrium from the lower end to the upper, in pieces that shrink wherever the balls are too wide."""
    last, step = LocalField(model, list(map(exact, state))), upper - lower
    for _ in range(_MOST_PIECES):
        step = min(step, upper - lower)
        found = None
        with suppress(NoValue, Unsure):
            found = _across(last, name, lower, step)
        last, lower, step = (found, lower + step, step * 3 / 2) if found else (last, lower, step / 2)
        if lower == upper:
            return True
    return False


def _across(first: LocalField, name: str, lower: Fraction, step: Fraction) -> LocalField | None:
    """Return the equilibrium at a piece's upper end, if a box with no critical mode holds it and the first."""
    model, middle = first.model, exact(lower + step / 2)
    centre = newton(LocalField(model, first.state, {name: middle}))
    box = centre and along_a_ball(LocalField(model, centre.state, {name: arb(middle, exact(step / 2))}))
    if not box or Characteristic(box.jacobian).may_be_singular or model.criterion.may_be_critical(box):
        return None
    ends = [newton(LocalField(model, first.state, {name: exact(each)})) for each in (lower, lower + step)]
    held = all(
        each and all(arb(a).overlaps(arb(b)) for a, b in zip(each.state, box.state, strict=True)) for each in ends
    )
    return ends[1] if held else None
