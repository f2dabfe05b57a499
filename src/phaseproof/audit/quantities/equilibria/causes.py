"""Search for another point, scenario, variant, piece or parameter value that fits a printed equilibrium."""

import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass

import numpy as np

from phaseproof.audit.causes.weighing import SEARCH, SLACK, Cause, changed_to, choosing_cost, fitting_cost
from phaseproof.audit.evidence import Evidence
from phaseproof.audit.quantities.equilibria.printout import Printout
from phaseproof.audit.quantity import Causes
from phaseproof.bifurcation.continuation.faces import Face, face_on
from phaseproof.equilibria.records import Equilibrium
from phaseproof.model.evaluation import Array
from phaseproof.model.newton import newton_steps
from phaseproof.model.system import build_system
from phaseproof.model.zeros import absent_from
from phaseproof.recall import recalled
from phaseproof.study.fields import Range
from phaseproof.study.schema import Setting
from phaseproof.study.study import Study
from phaseproof.vocabulary import CauseKind
from phaseproof.wording import listing, number, point

_STEPS, _CONVERGED = 30, 1e-11  # of Newton's method, and its last relative step
_STEPS_FROM_NEARBY = 10  # where the guess is the equilibrium at a neighbouring value
_RATIOS = np.geomspace(1 / 200, 200, 241)  # of a parameter's value to the stated one
_INSTEAD_OF_ZERO = 0.2  # the centre of the scan of a parameter that is stated as zero
_REFINEMENTS = 8  # of the grid round a minimum of the misfit
_GRID = 21  # values in each refinement
_LAST_INNER = 19  # the index of the last of them that has two neighbours
_FLAT = 50  # refinement ends once neighbouring misfits differ by one part in so many of `SLACK`
_HUGE = 1e300  # stands for an infinite misfit, so that differences stay finite
_OUTSIDE_COST = 0.3  # digits spent on applying a piece's formula beyond it
_STEEP = 0.8  # a minimum counts if it is below this share of its higher neighbour


def other_points(evidence: Evidence, scenario: str, printout: Printout) -> Causes:
    """Yield a cause for each equilibrium, of this scenario or another, that has the printed numbers."""
    study = evidence.study
    pool = [(name, each) for name in study.scenarios for each in evidence.equilibrium_set(name).equilibria]
    for name, each in pool:
        if mended := printout.mended(np.array(each.state), np.array(each.spectrum.eigenvalues)):
            weight = printout.explained(mended)[0], SEARCH + math.log10(len(pool))
            place = f"the equilibrium {point(each.state, 6)}"
            if name == scenario:
                yield mended, Cause(CauseKind.OTHER_POINT, f"It belongs to {place}.", *weight)
            else:
                text = f"It belongs to {place} of scenario {name}{_differences(study, scenario, name)}."
                yield mended, Cause(CauseKind.SCENARIO, text, *weight, scenario=name)


def _differences(study: Study, scenario: str, other: str) -> str:
    own, theirs = (study.model(study.scenarios[name]).floats for name in (scenario, other))
    changed = [f"{name} = {number(value)}" for name, value in theirs.items() if value != own[name]]
    return f", where {listing(changed)}" if changed else ""


def other_readings(study: Study, scenario: str, printout: Printout, meant: Equilibrium) -> Causes:
    """Yield a cause for each reading of the model that gives the printed numbers.

    Each variant is tried, and each piece with its formula carried beyond it, both as it is and with any one parameter
    changed.
    """
    asked = (
        study.file.model,
        study.scenarios[scenario].parameters,
        study.scenarios[scenario].variant,
        study.varied_parameters,
    )
    found = recalled(
        ("other readings", asked, printout.claim, printout.wrong, meant),
        lambda: [(mended, astuple(cause)) for mended, cause in _other_readings(study, scenario, printout, meant)],
    )
    yield from ((mended, Cause(CauseKind(kind), *rest)) for mended, (kind, *rest) in found)


def _other_readings(study: Study, scenario: str, printout: Printout, meant: Equilibrium) -> Causes:
    setting, printed = study.scenarios[scenario], [float(each.value) for each in printout.printed("equilibrium")]
    values, variants = study.model(setting).floats, [None, *study.file.model.variants]
    for variant in sorted(variants, key=lambda each: each != setting.variant):
        model = study.model(Setting(variant=variant))
        system = build_system(model, {name: Range(value, value) for name, value in model.parameters.items()})
        for index, piece in enumerate(system.pieces):
            face = face_on(system, index, absent_from(system, piece, tuple(printed)))
            cost = math.log10(2 * len(variants) - 2) if variant != setting.variant else 0
            name = (
                ""
                if variant == setting.variant
                else f"the variant {variant}"
                if variant
                else "the model without a variant"
            )
            yield from _Reading(face, values, study.varied_parameters, printout, name, cost).causes(
                [printed, meant.state]
            )


@dataclass(frozen=True)
class _Reading:
    """A reading is one piece of one variant, on the face where the printed point's absent variables are zero."""

    face: Face
    values: dict[str, float]
    varied: Sequence[str]
    printout: Printout
    variant: str  # in words, if it is not the scenario's own
    cost: float

    def solve(
        self, guesses: Array, parameter: str | None, values: Array, steps: int = _STEPS
    ) -> tuple[Array, np.ndarray]:
        """Return the equilibria that Newton's method finds for each value of one parameter, and their spectra.

        The points have shape (values, variables + parameters), and the spectra (values, variables). A row is NaN where
        the method fails.
        """
        face, size = self.face, len(self.face.equations)
        fixed = np.array([values if name == parameter else np.full(len(values), v) for name, v in self.values.items()])
        points = np.c_[
            np.broadcast_to(guesses, (len(values), face.system.size))[:, face.kept[:size]],
            fixed.reshape(-1, len(values)).T,
        ]
        going, solved = np.full(len(points), True), np.full(len(points), size == 0)
        for rows, changes in newton_steps(face.linearise_all, points, size, going, steps):
            solved[rows] = (np.abs(changes[:, :, 0]) <= _CONVERGED * np.abs(points[rows, :size])).all(axis=1)
            going[rows] = ~solved[rows]
        matrices = face.jacobians(points)
        solved &= np.isfinite(matrices).all(axis=(1, 2))
        spectra = np.linalg.eigvals(np.where(solved[:, None, None], matrices, 0)) + face.system.model.model_class.shift
        return np.where(solved[:, None], face.whole(points), np.nan), np.where(solved[:, None], spectra, np.nan)

    def causes(self, seeds: Sequence[Sequence[float]]) -> Causes:
        """Yield the causes at the stated values, and at the minima of the misfit as each parameter is scanned."""
        size, wrong = self.face.system.size, self.printout.wrong
        for seed in map(np.array, seeds):
            yield from self.weighed(seed, None, np.zeros(1))
        for parameter, stated in self.values.items():
            grid = (stated or _INSTEAD_OF_ZERO) * _RATIOS
            for seed in map(np.array, seeds):
                points, spectra = self.solve(seed, parameter, grid)
                for quantities in dict.fromkeys([*((q,) for q in wrong), tuple(wrong)]):
                    misfits = self.printout.misfit(quantities, points[:, :size], spectra)
                    for index in _dips(misfits):
                        value = self.best_value(
                            quantities, points[index, :size], parameter, grid[index - 1], grid[index + 1]
                        )
                        rounded = [float(f"{value:.{digits}g}") for digits in (1, 2, 3, 4)]
                        yield from self.weighed(points[index, :size], parameter, np.array([*rounded, value]))

    def best_value(self, quantities: Sequence[str], guess: Array, parameter: str, left: float, right: float) -> float:
        """Return the parameter value of least misfit between `left` and `right`, by repeated grid refinement."""
        for _ in range(_REFINEMENTS):
            grid = np.linspace(left, right, _GRID)
            points, spectra = self.solve(guess, parameter, grid, _STEPS_FROM_NEARBY)
            misfits = self.printout.misfit(quantities, points[:, : len(guess)], spectra)
            best = int(np.clip(np.argmin(misfits), 1, _LAST_INNER))
            guess, left, right = points[best, : len(guess)], grid[best - 1], grid[best + 1]
            if (
                not SLACK / _FLAT
                < np.abs(np.diff(np.minimum(misfits[best - 1 : best + 2], _HUGE))).max()
                > misfits[best] / 3 - SLACK
            ):
                break
        return float(grid[best])

    def weighed(self, guess: Array, parameter: str | None, values: Array) -> Causes:
        """Yield a cause, with its cost in digits, for each value whose equilibrium mends a wrong quantity."""
        for value, whole, spectrum in zip(values.tolist(), *self.solve(guess, parameter, values), strict=True):
            mended = self.printout.mended(whole[: len(guess)], spectrum)
            outside = bool(mended) and min(self.face.margins(whole[self.face.kept]), default=0) < 0
            if mended and (parameter or outside or self.variant):
                explained, largest = self.printout.explained(mended)
                spent = SEARCH + self.cost + _OUTSIDE_COST * outside
                if parameter:
                    spent += choosing_cost(parameter, list(self.values), self.varied) + fitting_cost(value, largest)
                yield mended, self.described(parameter, value, outside, explained, spent)

    def described(self, parameter: str | None, value: float, outside: bool, explained: float, spent: float) -> Cause:
        clauses = [f"under {self.variant}"] if self.variant else []
        clauses += [changed_to(parameter, value, self.values[parameter])] if parameter else []
        clauses += [
            "if the formula for one piece of the model is applied outside that piece, beyond its threshold"
        ] * outside
        kind = CauseKind.PARAMETER if parameter else CauseKind.PIECE if outside else CauseKind.VARIANT
        return Cause(
            kind, f"It holds {', '.join(clauses)}.", explained, spent, None, parameter, value if parameter else None
        )


def _dips(misfits: Array) -> list[int]:
    """Return the indices of the two least local minima that are steep enough to reach zero between their neighbours."""
    middle, sides = misfits[1:-1], np.array([misfits[:-2], misfits[2:]])
    dips = 1 + np.flatnonzero((middle <= sides.min(axis=0)) & (middle < _STEEP * sides.max(axis=0)))
    return sorted(dips.tolist(), key=lambda index: misfits[index])[:2]
