"""Reaction-diffusion equations in one dimension: on the whole line, or on an interval with no flux at its ends."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated, Self

from phaseproof.classes.ode import OrdinaryDifferentialEquations
from phaseproof.language.expressions import Expression, Number
from phaseproof.language.problems import Invalid
from phaseproof.study.fields import Formula, Symbol
from phaseproof.study.model_class import Analysis, ModelClass, StabilityCriterion
from phaseproof.study.references import members
from phaseproof.study.schema import ModelSection
from phaseproof.study.study import Model
from phaseproof.tables import Row
from phaseproof.vocabulary import ClassKind

if TYPE_CHECKING:
    from phaseproof.flow.integration.trajectories import Trajectory
    from phaseproof.model.evaluation import Array
    from phaseproof.model.system import System
from fractions import Fraction

from pydantic import PlainValidator

from phaseproof.language.expressions import parse_expression
from phaseproof.study.fields import text_of

_ZERO = Number(Fraction(0))


def _row(value: object) -> Expression | dict[str, Expression]:
    if isinstance(value, dict):
        return {name: parse_expression(text_of(each)) for name, each in value.items()}
    return parse_expression(text_of(value))


_Row = Annotated[object, PlainValidator(_row, json_schema_input_type=str | float | dict[str, str | float])]


@dataclass(frozen=True)
class ReactionDiffusion(ModelClass):
    coefficients: Mapping[tuple[str, str], Expression]  # by the equation, and the variable whose curvature it has
    length: Expression | None

    name = "a model with diffusion"
    kind = ClassKind.DIFFUSION
    keys = {
        "diffusion": (dict[Symbol, _Row], "Each variable's coefficient, or a mapping with its cross terms too."),
        "length": (Formula, "With diffusion: the length of an interval with no flux. Without it, the whole line."),
    }
    analyses = frozenset({Analysis.JACOBIAN, Analysis.VECTOR_FIELD, Analysis.REPRODUCTION})
    steps = frozenset({"thresholds", "patterns", "pattern_figure"})

    @classmethod
    def of(cls, section: ModelSection) -> Self | None:
        rows = {
            name: each if isinstance(each, dict) else {name: each} for name, each in (section.diffusion or {}).items()
        }
        coefficients = {(name, other): each for name, row in rows.items() for other, each in row.items()}
        return cls(coefficients, section.length) if coefficients or section.length else None

    def constants(self, model: Model) -> list[Expression]:
        """Return the diffusion matrix row by row, and then the length if there is one."""
        matrix = [self.coefficients.get((a, b), _ZERO) for a in model.variables for b in model.variables]
        return matrix + ([self.length] if self.length else [])

    def constants_by_key(self) -> dict[tuple[str, ...], Expression]:
        found: dict[tuple[str, ...], Expression] = {
            ("diffusion", *pair): each for pair, each in self.coefficients.items()
        }
        return found | ({("length",): self.length} if self.length else {})

    def faults(self, model: Model, values: Mapping[tuple[str, ...], float]) -> Iterator[Invalid]:
        if not self.coefficients:
            yield Invalid("'length' needs 'diffusion'", "Add it, as in 'diffusion: {u: 1, v: 10}'.", ("length",))
        if values.get(("length",), 1) <= 0:
            yield Invalid("the length is not positive", "Give a number above zero.", ("length",))
        for name, other in self.coefficients:
            yield from members(dict.fromkeys((name, other)), model.variables, "variable", ("diffusion",))
            if name == other and (value := values["diffusion", name, name]) < 0:
                cause = f"the diffusion coefficient of '{name}' is {value:g}, which is negative"
                yield Invalid(cause, "Make it zero or more. Only a cross term may be negative.", ("diffusion", name))

    def reduced(self, model: Model, free: Collection[str]) -> ModelClass:
        still = all(model.constant(each, free) == 0 for each in self.coefficients.values())
        return OrdinaryDifferentialEquations() if still else self

    def criterion(self) -> StabilityCriterion:
        from phaseproof.classes.diffusion.criterion import EveryWavenumber

        return EveryWavenumber(self)

    def simulate(self, system: "System", starts: "Array", duration: float, scale: "Array") -> list["Trajectory"]:
        """Return the solutions that are uniform in space. They follow the equations without their diffusion."""
        return OrdinaryDifferentialEquations().simulate(system, starts, duration, scale)

    def thresholds(self, model: Model, state: Sequence[float]) -> Iterator[tuple[str, Row]]:
        from phaseproof.classes.diffusion.dispersion import dispersion_rows

        return dispersion_rows(model, self.constants(model), state)
