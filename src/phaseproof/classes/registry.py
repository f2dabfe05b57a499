"""Every class of model. A study has the first that it fits, and may fit only one besides the last."""

from collections.abc import Iterator

from phaseproof.classes.caputo import CaputoEquations
from phaseproof.classes.delays import DelayEquations
from phaseproof.classes.diffusion import ReactionDiffusion
from phaseproof.classes.discrete import DifferenceEquations
from phaseproof.classes.ode import OrdinaryDifferentialEquations
from phaseproof.language.problems import Invalid
from phaseproof.study.model_class import ModelClass
from phaseproof.study.schema import ModelSection

CLASSES: tuple[type[ModelClass], ...] = (
    CaputoEquations,
    DelayEquations,
    ReactionDiffusion,
    DifferenceEquations,
    OrdinaryDifferentialEquations,
)


def class_of(section: ModelSection) -> ModelClass:
    return next(found for each in CLASSES if (found := each.of(section)))


def mixture_faults(section: ModelSection) -> Iterator[Invalid]:
    names = [each.name for each in CLASSES[:-1] if each.of(section)]
    if names[1:]:
        cause = f"this is both {names[0]} and {names[1]}, and such a mixture is not supported"
        yield Invalid(cause, "Keep one of the two, and study the other apart.", ("model",))
