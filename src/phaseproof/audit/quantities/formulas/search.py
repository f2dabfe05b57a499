"""Search for a counterexample to a claim. The search is also the second opinion on a proof."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import chain

import numpy as np

from phaseproof.audit.quantities.formulas.edges import on_edges
from phaseproof.audit.quantities.formulas.question import Question
from phaseproof.audit.quantities.formulas.samples import Sample, Sampler, cited
from phaseproof.audit.quantities.formulas.trials import Place, Trial, trial_at
from phaseproof.balls.equilibria import enclosed
from phaseproof.balls.evaluation import LocalField
from phaseproof.balls.scalars import NoValue, Scalar, Unsure, approximate, exact, middle
from phaseproof.budget import OutOfWork, limited, spend
from phaseproof.equilibria.finding import Solver
from phaseproof.equilibria.records import EquilibriumSet
from phaseproof.intervals.search import FARTHEST
from phaseproof.language.expressions import COMPARISONS, Call, Expression, conjuncts, names_within
from phaseproof.model.system import build_system
from phaseproof.study.study import Model
from phaseproof.vocabulary import Completeness, EquilibriumKind, Unsolvable
from phaseproof.wording import point

# How many samples are seeded, moved to edges, and extreme: first for every claim, and then for one that is still open.
FIRST_ROUND, SECOND_ROUND = (36, 4, 12), (1500, 40, 150)
FIRST_ROUND_SOLVED, SECOND_ROUND_SOLVED = (9, 1, 4), (120, 4, 12)  # where equilibria must be solved for
WORK = 8e6  # for one round
_WORK_TO_SOLVE, _WORK_TO_SET_UP = 2e6, 1e4
_MOST_TRIED = 12  # equilibria of one parameter set
_SIDE_STEP = 10**40  # an irrational threshold is approached to one part in so many

_States = tuple[list[tuple[Scalar, ...]], bool]  # with whether they are all that could be meant


@dataclass
class Search:
    """A search tries a claim at samples in two rounds, and records what the trials so far have shown."""

    question: Question
    lenient: bool = False  # whether algebra has shown that the formula describes one of several equilibria
    tried: int = 0  # the samples that met the hypotheses
    held: list[Trial] = field(default_factory=list)
    failed: Trial | None = None
    excusable: Trial | None = None

    def __post_init__(self) -> None:
        self.sampler, self._seen = Sampler(self.question), set[object]()

    @property
    def excused(self) -> bool:
        return any(trial.excuses for trial in self.held)

    @property
    def counterexample(self) -> Trial | None:
        return self.failed or (None if self.excused else self.excusable)

    def first_round(self) -> "Search":
        return self._run(FIRST_ROUND_SOLVED if self.question.claim.interior else FIRST_ROUND, self.sampler.own())

    def second_round(self) -> "Search":
        return self._run(SECOND_ROUND_SOLVED if self.question.claim.interior else SECOND_ROUND, iter(()))

    def _run(self, counts: Sequence[int], own: Iterator[Sample]) -> "Search":
        sampler, (seeded, edges, extreme) = self.sampler, counts
        moved = on_edges(self.question, sampler.seeded(edges))
        with suppress(OutOfWork), limited(WORK):
            for sample in chain(own, sampler.seeded(seeded), moved, sampler.extreme(extreme)):
                if self.failed:
                    break
                key = *sample.values.values(), *(() if self.question.claim.interior else sample.state)
                if key not in self._seen:
                    self._seen.add(key)
                    self._take(self._trials(sample))
        return self

    def _trials(self, sample: Sample) -> list[Trial]:
        """Return the trials at a sample: one, or one for each interior equilibrium if the claim is about those."""
        if not self.question.claim.interior:
            return list(filter(None, [trial_at(self.question, sample)]))
        if not _may_hold(self.question, sample):
            return []
        states, complete = _interior_equilibria(self.question, sample)
        trials = list(filter(None, (trial_at(self.question, sample, state) for state in states)))
        decisive = complete or not self.question.picks_one or not all(each.failure for each in trials)
        return trials if decisive else []

    def _take(self, trials: list[Trial]) -> None:
        held, failed = [each for each in trials if not each.failure], [each for each in trials if each.failure]
        self.tried += bool(trials)
        if held and (self.question.picks_one or not failed):
            self.held.append(replace(held[0], excuses=held[0].excuses or bool(failed)))
        elif failed and (self.lenient or any(each.excusable for each in failed)):
            self.excusable = self.excusable or failed[0]
        elif failed:
            self.failed = failed[0]

    def sentence(self, trial: Trial) -> str:
        placeless = trial.undefined and self.question.quantity == "feasible_if"
        where = point(map(approximate, trial.place.field.state), 7)
        at = f"at {'the equilibrium ' * self.question.claim.interior}{where}, " * (not placeless)
        return cited(self.question, trial.place.sample, at + trial.failure)


def _may_hold(question: Question, sample: Sample) -> bool:
    """Return False if a hypothesis on the parameters alone fails, so that nothing need be solved."""
    keys = ("given", question.quantity) if question.quantity.endswith("_if") else ("given",)
    parts = [part for key in keys for each in question.claim.formulas_of(key) for part in conjuncts(each)]
    plain = [p for p in parts if isinstance(p, Call) and p.function in COMPARISONS and not _moves(question, p)]
    with suppress(NoValue, Unsure):
        return question.is_threshold or all(map(Place(question, sample).evaluation.holds, plain))
    return False


def _moves(question: Question, formula: Expression) -> bool:
    """Return whether a formula depends on the state."""
    definitions = question.model.definitions | question.claim.definitions
    return bool(names_within([formula], definitions) - {*question.model.parameters, *definitions, "pi"})


def _interior_equilibria(question: Question, sample: Sample) -> _States:
    """Return enclosures of a sample's interior equilibria, at the claim's threshold if it has one.

    The flag says whether they are all that could be meant.
    """
    model = question.model.with_values(sample.values)
    if not question.is_threshold:
        return _enclosed([_solved(model)], LocalField(model, ()))
    name, (formula,) = str(question.claim.threshold), question.claim.formulas_of("formula")
    if _moves(question, formula):
        return _on_a_moving_threshold(question, model, name, formula)
    with suppress(NoValue, Unsure):
        value = Place(question, sample).stated[0]
        # An irrational value is approached from both sides, since at a fold only one side has the equilibria.
        shifts = (0,) if exact(middle(value)) == value else (Fraction(1, _SIDE_STEP), Fraction(-1, _SIDE_STEP))
        near = [(middle(value) * (1 + shift)) for shift in shifts]
        near = [
            each if shifts == (0,) else Fraction(f"{each.numerator * 10**60 // each.denominator}e-60") for each in near
        ]
        found = [_solved(model.with_values({name: each})) for each in near if each]
        states, complete = _enclosed(found, LocalField(model, (), {name: value}))
        # The one that is meant may be just entering the domain there, through a transcritical point.
        entering = any(
            each.singular_on_edges and each.singular_on_edges > _solved(model).singular_on_edges for each in found
        )
        return states, complete and not entering
    return [], False


def _on_a_moving_threshold(question: Question, model: Model, name: str, formula: Expression) -> _States:
    """Return the equilibria at which the parameter has the value that a formula in the state gives it."""
    definitions = model.definitions | question.claim.definitions
    used = names_within([formula], definitions)
    if name in used or used - {*model.variables, *model.parameters, *definitions, "pi"}:
        return [], False
    others = {key: value for key, value in model.parameters.items() if key != name}
    model = replace(model, definitions=definitions | {name: formula}, parameters=others)
    return _enclosed([_solved(model)], LocalField(model, ()))


@dataclass(frozen=True)
class _Interior:
    """This holds the isolated equilibria strictly inside the domain, with the work that it took to find them."""

    states: list[tuple[float, ...]]
    complete: bool
    singular_on_edges: int  # how many of the other equilibria have a zero eigenvalue
    work: float


_SOLVED: dict[str, _Interior] = {}


def _solved(model: Model) -> _Interior:
    """Solve a model, or remember its answer. That costs what it first did, so no verdict hangs on what came before."""
    if (key := repr(model)) not in _SOLVED:
        listed = EquilibriumSet((), (), Completeness.FAILED)
        with suppress(Unsolvable), limited(_WORK_TO_SOLVE, alone=True) as budget:
            spend(_WORK_TO_SET_UP)
            listed = Solver()(build_system(model))
        ends = [(0, *side.floats) for side in model.domain]
        inside = [
            each for each in listed.feasible if all(x not in own for x, own in zip(each.state, ends, strict=True))
        ]
        singular = sum(0 in each.spectrum.eigenvalues for each in listed.feasible if each not in inside)
        whole = listed.covers(np.clip([end for _, _, end in ends], -FARTHEST, FARTHEST).tolist())
        states = [each.state for each in inside if each.kind != EquilibriumKind.CONTINUUM]
        _SOLVED[key] = _Interior(
            states[:_MOST_TRIED],
            whole and len(states) <= _MOST_TRIED,
            singular,
            _WORK_TO_SOLVE - max(budget.left, 0),
        )
    spend(_SOLVED[key].work)
    return _SOLVED[key]


def _enclosed(found: Sequence[_Interior], field: LocalField) -> _States:
    states = dict.fromkeys(state for each in found for state in each.states)
    return [enclosed(field, state).state for state in states], all(each.complete for each in found)
