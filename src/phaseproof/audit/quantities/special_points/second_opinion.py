"""Check a sweep's special points in ball arithmetic, against the equations that define them."""

from collections.abc import Sequence
from contextlib import suppress

from flint import arb

from phaseproof.audit.digits import Accuracy
from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.hopf import first_lyapunov_coefficient
from phaseproof.balls.scalars import NoValue, Scalar, Unsure, approximate, around, is_nonzero
from phaseproof.balls.spectra import Characteristic
from phaseproof.bifurcation.records import SpecialPoint
from phaseproof.study.study import Model
from phaseproof.vocabulary import BifurcationKind
from phaseproof.wording import number, point

_SLACK = 100  # the balls are this many times as wide as the point's stated error
_UNCHECKED = (BifurcationKind.BORDER, BifurcationKind.DEGENERATE)
_OF_A_CLASS = (BifurcationKind.PERIOD_DOUBLING, BifurcationKind.TURING)
_AGREEMENT = 1e-6  # relative, between the two computations of the first Lyapunov coefficient


class SpecialEnclosure:
    """A special enclosure is the vector field on balls round a special point, wider than its stated error.

    `sizes` are the typical sizes of the variables, and then of the swept parameters.
    """

    def __init__(
        self, model: Model, swept: Sequence[str], found: SpecialPoint, accuracy: Accuracy, sizes: Sequence[float]
    ) -> None:
        error, self.found = _SLACK * accuracy.relative, found
        balls = [
            around(x, error, error**2 * size * bool(x) + error * size * (abs(x) < error * size))
            for x, size in zip(found.state + found.values, sizes, strict=True)
        ]
        self.field = LocalField(
            model, balls[: len(found.state)], dict(zip(swept, balls[len(found.state) :], strict=True))
        )

    @property
    def lyapunov(self) -> Scalar | None:
        with suppress(NoValue, Unsure):
            return first_lyapunov_coefficient(self.field, self.found.frequency) if self.found.frequency else None
        return None

    @property
    def objection(self) -> str:
        """Return a sentence if the rates, eigenvalues or Lyapunov coefficient contradict the point.

        Otherwise return an empty text. Points of cycles, and border and degenerate points, are not checked.
        """
        found, where = self.found, f"{point(self.found.state)}, for {point(self.found.values)}"
        if found.period or found.kind in _UNCHECKED:
            return ""
        with suppress(NoValue, Unsure):
            if any(map(is_nonzero, self.field.rates)):
                return f"The rates are not zero at {where}."
            criterion, own_mode = self.field.model.criterion, found.frequency or found.kind in _OF_A_CLASS
            if not (
                criterion.may_be_critical(self.field)
                if own_mode
                else Characteristic(self.field.jacobian).may_be_singular
            ):
                return f"At {where}, {criterion.in_words(self.field)}."
        own = self.lyapunov if found.lyapunov else None
        if own is not None and is_nonzero(own - arb(found.lyapunov, _AGREEMENT * abs(found.lyapunov or 0))):
            return f"The first Lyapunov coefficient at {where} is {number(approximate(own), 6)}."
        return ""
