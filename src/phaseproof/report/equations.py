"""This module sets the two sides of a model's equations as its class writes them, for the page and for LaTeX."""

from collections.abc import Iterator, Mapping

from phaseproof.language.expressions import Expression
from phaseproof.report.typeset import Typesetter
from phaseproof.study.model_class import ModelClass
from phaseproof.vocabulary import ClassKind


def equation_sides(
    own: ModelClass, equations: Mapping[str, Expression], setter: Typesetter
) -> Iterator[tuple[str, str]]:
    element, constants = setter.element, own.constants_by_key()

    def derivative(sign: str, name: str, by: str, order: str = "") -> str:
        top, bottom = element("operator" if sign == "∂" else "upright", sign), element("name", by)
        raised = [element("power", each, element("number", order)) if order else each for each in (top, bottom)]
        return element("fraction", element("row", raised[0], setter.name(name)), element("row", top, raised[1]))

    def factors(coefficient: Expression) -> list[str]:
        return [] if (written := setter.factor(coefficient)) == element("number", "1") else [written]

    for name, formula in equations.items():
        left, right = derivative("d", name, "t"), setter(formula)
        if own.kind == ClassKind.CAPUTO:
            left = element(
                "row", element("power", element("name", "D"), setter(constants["order",])), setter.name(name)
            )
        elif own.kind == ClassKind.MAP:
            step = element("row", element("name", "n"), element("operator", "+"), element("number", "1"))
            left = element("row", setter.name(name), element("brackets", step))
        elif own.kind == ClassKind.DIFFUSION:
            place = next(each for each in "xszξ" if each not in equations or each == "ξ")
            terms = [
                (element("operator", "+"), *factors(each), derivative("∂", path[-1], place, "2"))
                for path, each in constants.items()
                if path[:2] == ("diffusion", name)
            ]
            left, right = derivative("∂", name, "t"), element("row", right, *(part for each in terms for part in each))
        yield left, right


def class_sentence(own: ModelClass) -> tuple[str, Expression | None]:
    """Return a sentence on how the equations are meant, and any formula that ends it."""
    if length := own.constants_by_key().get(("length",)):
        return "Space is an interval with no flux at its ends, of length", length
    return _SENTENCES.get(own.kind, ""), None


_SENTENCES = {
    ClassKind.CAPUTO: "The derivative is Caputo's, from time 0.",
    ClassKind.DELAYS: "A start stands for a constant history.",
    ClassKind.DIFFUSION: "Space is the whole line.",
    ClassKind.MAP: (
        "The right sides take the values of step n. An equilibrium is a fixed point, and a cycle a periodic orbit."
    ),
}
