"""An unrolled model has each delayed variable as a further variable, so that it can be differentiated and compiled."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from phaseproof.classes.delays import lags_of
from phaseproof.language.expressions import Call, Expression, Name, Number, lags_in, names_in, with_lags
from phaseproof.matrices import Rows
from phaseproof.study.study import Model


@dataclass(frozen=True)
class Unrolled:
    model: Model  # its further variables have no rates
    lags: list[Expression]
    delayed: list[tuple[int, int]]  # for each further variable, the index of its own variable and that of its lag

    @property
    def size(self) -> int:
        return len(self.model.variables) - len(self.delayed)

    @property
    def sources(self) -> list[int]:
        """Return, for every variable, the index of the one whose value it has at an equilibrium."""
        return [*range(self.size), *(variable for variable, _ in self.delayed)]

    def matrices(self, rows: Rows, zero: Any = 0) -> list[list[list[Any]]]:
        """Split the Jacobian's first rows into the matrix of the present state, and one for each lag."""
        found = [[list(row[: self.size]) for row in rows[: self.size]]]
        found += [[[zero] * self.size for _ in range(self.size)] for _ in self.lags]
        for column, (variable, lag) in enumerate(self.delayed, self.size):
            for row in range(self.size):
                found[1 + lag][row][variable] = rows[row][column]
        return found


def unrolled(model: Model, instant: tuple[Expression, ...] = ()) -> Unrolled:
    """Return the unrolled model. The `instant` lags are taken to be zero."""
    lags = [each for each in lags_of(model) if each not in instant]
    calls = dict.fromkeys(call for each in model.lagged.values() for call in lags_in(each) if call.arguments[1] in lags)
    names = {call: f"@{index}" for index, call in enumerate(calls)}  # no study can have such a name

    def named(call: Call) -> Expression:
        return Name(names[call]) if call in names else call.arguments[0]

    equations, definitions = (
        {name: with_lags(model.lagged.get(name, each), named) for name, each in formulas.items()}
        for formulas in (model.equations, model.definitions)
    )
    delayed = [(model.variables.index(names_in(call.arguments[0])[0]), lags.index(call.arguments[1])) for call in calls]
    wider = replace(
        model,
        equations=equations | dict.fromkeys(names.values(), Number(Fraction(0))),
        definitions=definitions,
        domain=(*model.domain, *(model.domain[variable] for variable, _ in delayed)),
        lagged={},
    )
    return Unrolled(wider, lags, delayed)
