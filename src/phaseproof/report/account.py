"""This module gives a plain account of what a model does: where solutions end, and what changes along each sweep."""

from collections.abc import Iterator

from phaseproof.report.discrepancies import scenario_words
from phaseproof.report.stable_ends import at_stable_ends
from phaseproof.report.symbols import in_plain_text
from phaseproof.store.results import Results
from phaseproof.study.study import Study
from phaseproof.tables import Row
from phaseproof.vocabulary import AttractorKind, BifurcationKind, ClassKind, Completeness, Criticality, Stability
from phaseproof.wording import listing, number, percentage, point

_MOST_SETTINGS, _MOST_ENDS, _MOST_POINTS = 4, 4, 5
_ENDS = {
    AttractorKind.APERIODIC: "keep fluctuating, and never repeat",
    AttractorKind.HETEROCLINIC: "go round a loop of saddles ever more slowly, with some species near extinction",
    AttractorKind.UNBOUNDED: "grow without bound",
    AttractorKind.LEFT_DOMAIN: "leave the domain",
    AttractorKind.UNRESOLVED: "could not be followed to their end",
}
_CHANGES = {
    BifurcationKind.FOLD: "two equilibria appear or vanish together",
    BifurcationKind.TRANSCRITICAL: "two equilibria cross",
    BifurcationKind.PITCHFORK: "an equilibrium branches into three",
    BifurcationKind.HOPF: "a cycle branches off an equilibrium",
    BifurcationKind.TURING: "a spatial pattern starts or stops growing",
    BifurcationKind.BORDER: "an equilibrium meets a switch",
    BifurcationKind.CYCLE_FOLD: "two cycles appear or vanish together",
    BifurcationKind.PERIOD_DOUBLING: "an oscillation doubles its period",
    BifurcationKind.CYCLE_BRANCH_POINT: "two cycles cross",
    BifurcationKind.TORUS: "an oscillation gains a second frequency",
    BifurcationKind.HOMOCLINIC: "a cycle ends at a saddle",
    BifurcationKind.HETEROCLINIC: "a cycle ends in a loop of saddles",
}
_OF_A_CLASS = {
    (ClassKind.CAPUTO, BifurcationKind.HOPF): "an oscillation round an equilibrium starts or stops dying away",
    (ClassKind.MAP, BifurcationKind.PERIOD_DOUBLING): "an orbit of period 2 branches off a fixed point",
    (ClassKind.MAP, BifurcationKind.TORUS): "a closed curve branches off a fixed point",
}


def account_of(study: Study, results: Results) -> Iterator[str]:
    for name in list(study.scenarios)[:_MOST_SETTINGS]:
        if sentence := outcome_of(study, results, name):
            where = scenario_words(study, name)
            yield _capital(f"{where}, {sentence[0].lower()}{sentence[1:]}") if where else sentence
    for row in [each for each in results.rows("reproduction") if each["reproduction_number"] is not None][
        :_MOST_SETTINGS
    ]:
        direction = f". Where it passes 1, the bifurcation is {row['direction']}" * bool(row["direction"])
        where = f" {scenario_words(study, row['scenario'])}".rstrip()
        yield f"The reproduction number{where} is {number(row['reproduction_number'], 5)}{direction}."
    for name in [name for name, each in study.file.sweeps.items() if not each.has_two_parameters][:_MOST_SETTINGS]:
        yield from _along(study, results, name)


def _capital(sentence: str) -> str:
    return sentence[0].upper() + sentence[1:]


def outcome_of(study: Study, results: Results, scenario: str) -> str:
    """Return a sentence on where the starts of a scenario's grid end, or an empty text if that is not known."""
    rows = [row for row in results.rows("attractors", scenario=scenario) if row["completeness"] != Completeness.FAILED]
    if not rows and study.model_class.kind == ClassKind.DIFFUSION:
        return _uniform_states(study, results, scenario)
    ends = [f"{_share(row['share'])} {_ending(study, row)}" for row in rows[:_MOST_ENDS]]
    if len(rows) <= 1:
        return "".join(f"All the starts that were tried {_ending(study, row)}." for row in rows)
    lead = "The outcome depends on the start: " * (sum(row["kind"] != AttractorKind.UNRESOLVED for row in rows) > 1)
    return (
        (lead or "Of the starts, ")
        + "; ".join(ends)
        + "; and there are further endings" * (len(rows) > _MOST_ENDS)
        + "."
    )


def _uniform_states(study: Study, results: Results, scenario: str) -> str:
    def words(row: Row) -> str:
        turing = row["stability"] == Stability.UNSTABLE and max(row["eigenvalues_re"]) < 0
        state = point([row[name] for name in study.variables], 4)
        return f"{state} is {'stable without diffusion, but with it a pattern grows' if turing else row['stability']}"

    rows = results.rows("equilibria", scenario=scenario, feasible=True)[-_MOST_ENDS:]
    return f"The uniform state {'; '.join(map(words, rows))}." * bool(rows)


def _share(share: float) -> str:
    return percentage(share) if share else "a few, which the grid misses,"


def _named(study: Study, name: str) -> str:
    label = study.file.model.labels.get(name)
    return f"{label} ({in_plain_text(name)})" if label else in_plain_text(name)


def _ending(study: Study, row: Row) -> str:
    if row["kind"] == AttractorKind.CYCLE:
        family = "circle for ever, each on a closed orbit of its own"
        return f"end up oscillating, with period {number(row['period'], 4)}" if row["period"] else family
    if row["kind"] != AttractorKind.EQUILIBRIUM:
        return _ENDS[row["kind"]]
    if None in (state := [row[name] for name in study.variables]):
        return "come to rest on a set of equilibria"
    sides = zip(study.variables, state, study.model().domain, strict=True)
    gone = [_named(study, name) for name, value, side in sides if value == 0 == side.lower]
    lost = (
        ", where nothing is left" if len(gone) == len(state) else f", with no {listing(gone).replace(' and ', ' or ')}"
    )
    return f"settle at {point(state, 4)}{lost * bool(gone)}"


def _along(study: Study, results: Results, sweep: str) -> Iterator[str]:
    ((parameter, extent),) = study.file.sweeps[sweep].over.items()
    every = results.rows("bifurcations", sweep=sweep, feasible=True)
    rows = (every[_MOST_POINTS:] and at_stable_ends(results, sweep, parameter)) or every
    rows = sorted(rows, key=lambda row: row[parameter])
    lead = f"As {_named(study, parameter)} goes from {number(extent.floats[0], 4)} to {number(extent.floats[1], 4)}"
    if rows:
        changes = [
            f"at {number(row[parameter], 4)} {_change(row, study.model_class.kind)}" for row in rows[:_MOST_POINTS]
        ]
        yield f"{lead}: {'; '.join(changes)}{'; and there is more' * (len(every) > _MOST_POINTS)}."
    elif not results.rows("coverage", name=sweep, completeness=Completeness.FAILED):
        yield f"{lead}, no bifurcation was found in the domain."


def _change(row: Row, among: ClassKind) -> str:
    kind = BifurcationKind(row["kind"])
    words = _CHANGES.get(kind, "the equilibria or cycles change")
    words = words if row["period"] else _OF_A_CLASS.get((among, kind), words)
    if kind == BifurcationKind.TRANSCRITICAL and row["criticality"] in (Criticality.FORWARD, Criticality.BACKWARD):
        words = "an equilibrium enters or leaves the domain"
    return f"{words} ({' '.join(filter(None, [row['criticality'], kind.called(among)]))})"
