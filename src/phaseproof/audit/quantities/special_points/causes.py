"""Search for another point, variant or parameter value that fits a printed special point of a sweep."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from phaseproof.audit.causes.weighing import (
    SEARCH,
    SLACK,
    Cause,
    changed_to,
    choosing_cost,
    fitting_cost,
    units_of,
    wrong_digits,
)
from phaseproof.audit.evidence import Evidence
from phaseproof.audit.quantity import Causes
from phaseproof.bifurcation.continuation.crossings import crossings, point_at
from phaseproof.bifurcation.diagram import equilibrium_diagram
from phaseproof.bifurcation.records import SpecialPoint
from phaseproof.bifurcation.sampling import floors_for
from phaseproof.bifurcation.two_parameters.curves import Tracer
from phaseproof.bifurcation.two_parameters.loci import locus_through
from phaseproof.language.numbers import Printed
from phaseproof.model.system import build_system
from phaseproof.study.claims import Claim
from phaseproof.study.fields import Range
from phaseproof.study.study import Model
from phaseproof.vocabulary import BifurcationKind, CauseKind
from phaseproof.wording import point

ABOUT_A_SPECIAL_POINT = ("at", "state", "frequency", "lyapunov", "wavenumber")
_REACH = 100  # the factor by which a second parameter may differ from its stated value


def _numbers(claim: Claim, found: SpecialPoint, quantity: str) -> tuple[Sequence[Printed], list[float]]:
    printed = getattr(claim, quantity)
    values = getattr(found, "values" if quantity == "at" else quantity)
    if isinstance(printed, tuple):
        return printed, list(values) if len(values) == len(printed) else [math.nan] * len(printed)
    return [printed], [math.nan if values is None else values]


class Search:
    """A search seeks the causes of the wrong numbers in one claim about a special point."""

    def __init__(self, evidence: Evidence, claim: Claim, wrong: Sequence[str], meant: SpecialPoint) -> None:
        self.evidence, self.study, self.claim, self.meant = evidence, evidence.study, claim, meant
        self.sweep = self.study.file.sweeps[str(claim.sweep)]
        self.digits = {q: wrong_digits(*_numbers(claim, meant, q)) for q in wrong if q in ABOUT_A_SPECIAL_POINT}

    def mended(self, found: SpecialPoint) -> tuple[list[str], float]:
        """Return the wrong quantities that a point gets right, and how many wrong digits that explains."""
        pairs = {quantity: _numbers(self.claim, found, quantity) for quantity in self.digits}
        right = [
            q
            for q, (a, b) in pairs.items()
            if (np.abs(np.subtract([float(x.value) for x in a], b)) <= SLACK * units_of(a)).all()
        ]
        return right, sum(float(self.digits[quantity].sum()) for quantity in right)

    def causes(self) -> Causes:
        yield from self.other_points()
        if not self.sweep.has_two_parameters and not self.meant.period:
            yield from self.variants()
            yield from self.parameters()

    def other_points(self) -> Causes:
        pool = [
            (name, each)
            for name, sweep in self.study.file.sweeps.items()
            if sweep.over.keys() == self.sweep.over.keys()
            for each in (
                *self.evidence.diagram(name).points,
                *(() if sweep.has_two_parameters else self.evidence.cycles(name).points),
            )
        ]
        for name, each in pool:
            right, explained = self.mended(each)
            text = f"It belongs to the {each.kind.in_words} point at {point(each.values)} of the sweep {name}."
            yield right, Cause(CauseKind.OTHER_POINT, text, explained, SEARCH + math.log10(len(pool)))

    def variants(self) -> Causes:
        others = [name for name in (None, *self.study.file.model.variants) if name != self.sweep.variant]
        for name in others:
            model = self.study.model(self.sweep.model_copy(update={"variant": name}))
            with suppress(ArithmeticError):
                points = equilibrium_diagram(build_system(model, self.sweep.over)).points
                for each in points:
                    right, explained = self.mended(each)
                    text = f"It holds under {f'the variant {name}' if name else 'the model without a variant'}."
                    yield (
                        right,
                        Cause(CauseKind.VARIANT, text, explained, SEARCH + math.log10(len(others) * len(points))),
                    )

    def parameters(self) -> Causes:
        """Follow the point as each other parameter changes, until it has the printed place."""
        model, total = self.study.model(self.sweep), sum(float(each.sum()) for each in self.digits.values())
        of_a_flow = model.is_a_flow or self.meant.kind in (BifurcationKind.FOLD, BifurcationKind.TRANSCRITICAL)
        if "at" not in self.digits or self.meant.kind == BifurcationKind.DEGENERATE or not of_a_flow:
            return
        for name in (name for name, value in model.parameters.items() if name not in self.sweep.over and value > 0):
            spent = SEARCH + choosing_cost(name, list(model.parameters), self.study.varied_parameters)
            if spent + fitting_cost(1, float(self.digits["at"].max())) >= total:
                continue
            with suppress(ArithmeticError, ValueError):
                for value, found in self.followed(model, name):
                    right, explained = self.mended(found)
                    text = f"It holds {changed_to(name, value, model.floats[name])}."
                    cost = spent + fitting_cost(value, float(self.digits["at"].max()))
                    yield right, Cause(CauseKind.PARAMETER, text, explained, cost, None, name, value)

    def followed(self, model: Model, name: str) -> Iterator[tuple[float, SpecialPoint]]:
        """Yield the values of a second parameter that put the point at its printed place, each with the point.

        They are found by two-parameter continuation, and are tried rounded to one, two and three digits too.
        """
        stated, target = model.parameters[name], float(self.claim.at[0].value)
        system = build_system(model, {**self.sweep.over, name: Range(stated / _REACH, stated * _REACH)})
        seed = replace(self.meant, values=(*self.meant.values, float(stated)))
        tracer = Tracer(locus_through(system, seed, 0), floors_for(system, np.array([seed.state])))
        path = tracer.path_through(np.array(seed.state + seed.values))
        for crossing in crossings(path, lambda at: (at[-2:-1] - target) / abs(target or 1)):
            exact = point_at(path, crossing.position)
            for value in (*(float(f"{exact[-1]:.{digits}g}") for digits in (1, 2, 3)), float(exact[-1])):
                moved = tracer.problem.correct(np.append(exact[:-1], value), np.eye(len(exact))[-1])
                if moved is not None:
                    whole = tracer.locus.whole(moved).tolist()
                    frequency = tracer.degeneracies.frequency(moved) if self.meant.frequency else None
                    yield value, SpecialPoint(seed.kind, (whole[-2],), tuple(whole[:-2]), True, frequency=frequency)
