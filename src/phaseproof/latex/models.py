"""This module reads a system's equations, and the definitions that they use."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from graphlib import CycleError, TopologicalSorter

from phaseproof.language.expressions import Call, Expression, Name, names_in, substituted
from phaseproof.latex.formulas import ONE, Context, UndefinedFunction, formula_of, product_of
from phaseproof.latex.mathematics import COMPARISONS, Passage, check_is_statement, split_at, statements_of
from phaseproof.latex.names import whole_name
from phaseproof.latex.systems import Equation, System, nearby
from phaseproof.latex.tokens import Token, Tokens, Unclear, text_of

_DERIVATIVE = re.compile(r"\\dot|\\frac\{(?:d|\\partial|\\mathrm\{d)|'")


@dataclass(frozen=True)
class _Definition:
    name: str
    arguments: list[str]
    body: Tokens


class ModelReader:
    """After `read`, the reader holds the formulas by name, the line of each name, and everything that was unclear."""

    def __init__(self, system: System, passages: list[Passage], valued: Collection[str]) -> None:
        self.system, self.faults = system, list(system.refusals)
        self.equations: dict[str, Expression] = {}
        self.definitions: dict[str, Expression] = {}
        variables = [each.variable for each in system.equations]
        time = system.equations[0].time if system.equations else ""
        beside = [
            *system.others,
            *(each for passage in nearby(passages, system) for each in statements_of(passage.tokens)),
        ]
        self.known: dict[str, list[_Definition]] = {}
        for each in _definitions(beside, time):
            if each.name not in variables and (each.arguments or each.name not in valued):
                self.known.setdefault(each.name, []).append(each)
        functions = {name: partial(self._call, name) for name, own in self.known.items() if own[0].arguments}
        self.context, self._open = Context(variables, time, valued, list(self.known), functions), set[str]()

    def read(self) -> None:
        for equation in self.system.equations:
            try:
                self._equation(equation)
            except Unclear as fault:
                self.faults.append(fault)
        for statement in self.system.others:
            try:
                self._check_harmless(statement)
            except Unclear as fault:
                self.faults.append(fault)
        while pending := [x for x in self.context.lines if x in self.known and x not in self.definitions]:
            self.definitions[pending[0]] = ONE
            try:
                self.definitions[pending[0]] = self._body(pending[0], self.context)
            except Unclear as fault:
                self.faults.append(fault)
        for line, base, power in self.context.raised:
            alone = self.context.uses[power] <= sum(each[2] == power for each in self.context.raised)
            if alone and power not in self.context.valued:
                cause = f"{base}^{power} may be a power or a label"
                self.faults.append(Unclear(line, cause, f"Use a subscript, or write ({base})^{{1 \\cdot {power}}}."))
        try:
            TopologicalSorter({name: names_in(each) for name, each in self.definitions.items()}).prepare()
        except CycleError as circle:
            name = circle.args[1][0]
            cause = f"{name} would be defined by itself, so this may be no definition"
            self.faults.append(
                Unclear(self.known[name][0].body[0].line, cause, "Rename one of the two, or remove this.")
            )
        if "e" in self.context.lines:
            cause = "e is also a parameter, so a power of e may be that or the exponential"
            self.faults += [
                Unclear(line, cause, r"Write \exp(...), or (e)^{...}.") for line in self.context.exponentials
            ]

    def formula_elsewhere(self, name: str, passages: list[Passage]) -> Tokens:
        """Return a formula in the variables that the paper gives a name, away from the system, or else no tokens."""
        statements = [each for passage in passages for each in statements_of(passage.tokens)]
        bodies = (each.body for each in _definitions(statements, self.context.time) if each.name == name)
        return next(
            (
                body
                for body in bodies
                if {whole_name([x]) for x in body} & set(self.context.variables) and "^*" not in text_of(body)
            ),
            (),
        )

    @property
    def parameters(self) -> list[str]:
        formulas = [*self.equations.values(), *self.definitions.values()]
        used = dict.fromkeys(name for each in formulas for name in names_in(each))
        return [name for name in used if name not in self.equations and name not in self.definitions]

    def _equation(self, equation: Equation) -> None:
        if equation.variable in self.equations:
            raise Unclear(
                equation.line, f"{equation.variable} has a second equation", r"Join the two by \begin{cases}."
            )
        if equation.time != self.context.time:
            raise Unclear(equation.line, "the derivatives are by different times", "Use one.")
        rate = formula_of(self._right_side(equation), self.context, equation.line)
        match formula_of(equation.factor, self.context) if equation.factor else ONE:
            case Call("*", (first, Call("/", (divisor,)))) if first == ONE:
                rate = product_of(divisor, rate)
            case factor if factor != ONE:
                rate = product_of(rate, Call("/", (factor,)))
        self.equations[equation.variable] = rate

    def _right_side(self, equation: Equation) -> Tokens:
        """Return the first right side that can be read. The others may only name it, as in `= f(x, y)`."""
        for side in equation.sides if equation.sides[1:] else ():
            with suppress(UndefinedFunction):
                if not isinstance(
                    formula_of(side, replace(self.context, lines={}, uses=Counter(), raised=[], exponentials=[])), Name
                ):
                    return side
        return max(equation.sides, key=len)

    def _check_harmless(self, statement: Tokens) -> None:
        """Refuse a further statement of the system that could change what its equations mean."""
        check_is_statement(statement)
        left, *right = split_at(statement, "=")
        if _DERIVATIVE.search(text_of(left)):
            cause = f"{text_of(left)[:40]} has a derivative, but is not one alone"
            raise Unclear(statement[0].line, cause, "Solve the equation for its derivative.")
        sides = split_at(statement, *COMPARISONS)
        bounds = [each for each in sides if whole_name(each) not in self.context.variables]
        if len(bounds) < len(sides) > 1 and not right and any(text_of(each) != "0" for each in bounds):
            cause = f"the condition {text_of(statement)[:40]} may say where an equation holds"
            raise Unclear(statement[0].line, cause, r"Write that equation with \begin{cases}, or remove the condition.")
        if right and any(name.endswith(f"_{whole_name(left)}") for name in self.context.variables):
            cause = f"the equations stand for several, by the index {text_of(left)}"
            raise Unclear(statement[0].line, cause, "Write them out.")

    def _body(self, name: str, context: Context) -> Expression:
        first, *others = self.known[name]
        if other := next((each for each in others if text_of(each.body) != text_of(first.body)), None):
            cause = f"{name} is defined here and on line {first.body[0].line}"
            raise Unclear(other.body[0].line, cause, "Remove one of the two.")
        return formula_of(first.body, context)

    def _call(self, name: str, arguments: list[Expression]) -> Expression:
        """Return a function's name if it is called as it is defined, and otherwise its formula at the arguments."""
        own = self.known[name][0]
        if arguments == list(map(Name, own.arguments)) and set(own.arguments) <= set(self.context.variables):
            return Name(name)
        if len(arguments) != len(own.arguments) or name in self._open:
            raise Unclear(
                own.body[0].line, f"{name} is not used as it is defined here", "Write it out in the equations."
            )
        self._open.add(name)
        try:
            body = self._body(name, replace(self.context, variables=[*self.context.variables, *own.arguments]))
        finally:
            self._open.remove(name)
        if hidden := [each for each in names_in(body) if each in self.known and self.known[each][0].arguments]:
            body = substituted(body, {each: self._body(each, self.context) for each in hidden})
        return substituted(body, dict(zip(own.arguments, arguments, strict=True)))


def _definitions(statements: list[list[Token]], time: str) -> Iterator[_Definition]:
    for statement in statements:
        left, *sides = split_at(statement, "=")
        texts, arguments = [token.text for token in left], []
        if "(" in texts and texts[-1] == ")":
            arguments = list(map(whole_name, split_at(left[texts.index("(") + 1 : -1], ",")))
            left = left[: texts.index("(")]
        if sides and sides[0] and all(arguments) and (name := whole_name(left)):
            yield _Definition(name, [each for each in arguments if each != time], sides[0])
