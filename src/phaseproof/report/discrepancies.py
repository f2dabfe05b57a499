"""This module numbers the verdicts that are not `reproduced`, words each in a line, and finds its figure."""

from dataclasses import dataclass, replace

from phaseproof.language.numbers import Printed
from phaseproof.language.unparsing import as_typed, exact_text
from phaseproof.report.symbols import in_plain_text
from phaseproof.store.results import Results
from phaseproof.study.claims import Claim, GeneralClaim
from phaseproof.study.overlay import caption_of, published_by
from phaseproof.study.schema import Scenario, Sweep
from phaseproof.study.study import Study
from phaseproof.tables import Row
from phaseproof.vocabulary import BifurcationKind, ClassKind, Consequence, Verdict
from phaseproof.wording import bracketed, listing

FigureKey = tuple[str, str]  # a kind of figure, and its scenario, sweep or batch
_MOST_VALUES = 2  # a scenario that sets more parameters is called by its name
_NOUNS = {"at": "a threshold", "characteristic": "the characteristic polynomial", "eigenvalues": "the eigenvalues"}
_NOUNS |= {"equilibrium": "an equilibrium", "formula": "a formula", "polynomial": "a polynomial"}
_NOUNS |= {"lyapunov": "a Lyapunov coefficient"}


@dataclass(frozen=True)
class Discrepancy:
    number: int
    row: Row  # of the table `claims`
    subject: str  # as in "the number of attractors at α = 3"
    formula: bool  # whether what was printed is a formula, which is too long for a line
    figure: FigureKey | None
    mark: int | None  # the printed point's place among those that the figure marks

    @property
    def place(self) -> str:
        return str(self.row["where"] or self.row["claim"])

    @property
    def statement(self) -> str:
        row, subject = self.row, self.subject[0].upper() + self.subject[1:]
        if row["verdict"] == Verdict.UNDECIDED:
            return f"{subject} could not be decided."
        if self.formula or not row["computed"]:
            return f"{subject} {'do' if row['quantity'] == 'eigenvalues' else 'does'} not hold as printed."
        if {row["published"], row["computed"]} == {"yes", "no"}:
            return f"{subject} is {'claimed, but fails' if row['published'] == 'yes' else 'denied, but holds'}."
        return f"{subject}: printed {row['published']}, but we find {row['computed']}."


def discrepancies_of(study: Study, results: Results) -> list[Discrepancy]:
    """Return the verdicts that are not `reproduced`, the gravest first."""
    rows = sorted((row for row in results.rows("claims") if row["verdict"] != Verdict.REPRODUCED), key=_gravity)
    found = [_discrepancy(study, 0, row) for row in rows]
    # They are numbered as the page shows them: beside their figures, and with the undecided ones last.
    figures = [each.figure for each in found]
    found.sort(key=lambda each: len(found) if each.row["verdict"] == Verdict.UNDECIDED else figures.index(each.figure))
    return [replace(each, number=number) for number, each in enumerate(found, 1)]


def _gravity(row: Row) -> tuple[int, int]:
    order = [Verdict.CONTRADICTED, Verdict.CLOSE, Verdict.UNDECIDED]
    return order.index(row["verdict"]), [*Consequence, None].index(row["consequence"])


def _discrepancy(study: Study, number: int, row: Row) -> Discrepancy:
    claim, quantity = study.file.claims[row["claim"]], row["quantity"]
    subject = _NOUNS.get(quantity, claim.subject(quantity))
    if claim.point and quantity != "equilibrium":
        subject += (
            f" at {bracketed([each.text if isinstance(each, Printed) else as_typed(each) for each in claim.point])}"
        )
    if isinstance(claim, Claim) and claim.bifurcation and quantity in ("at", "state", "criticality"):
        noun = {"at": "threshold", "state": "place", "criticality": "direction"}[quantity]
        subject = f"the {noun} of the {BifurcationKind(claim.bifurcation).in_words} bifurcation"
    if isinstance(claim, GeneralClaim):
        if quantity == "formula" and claim.jacobian:
            subject = "the Jacobian's entry for {} and {}".format(*claim.jacobian)
        elif quantity == "formula" and (name := claim.coordinate or claim.threshold):
            subject = f"the formula for {in_plain_text(name)}"
        where = scenario_words(study, claim.scenario) if claim.scenario else ""
        return Discrepancy(number, row, f"{subject} {where}".strip(), bool(claim.formulas_of(quantity)), None, None)
    name = claim.sweep or str(study.scenario_of(claim))
    setting: Scenario | Sweep = study.file.sweeps[name] if claim.sweep else study.scenarios[name]
    marks, point = caption_of(study, name, setting).published, published_by(claim, quantity)
    figure = figure_of_sweep(study, name) if claim.sweep else ("portrait", name)
    where = _sweep_words(study, claim) if claim.sweep else scenario_words(study, name)
    if not claim.sweep and "stab" in quantity and study.model(setting).model_class.kind == ClassKind.DIFFUSION:
        figure, point = ("dispersion", name), None  # the uniform solutions do not show what diffusion does
    return Discrepancy(number, row, f"{subject} {where}".strip(), False, figure, marks.index(point) if point else None)


def figure_of_sweep(study: Study, name: str) -> FigureKey:
    return "map" if study.file.sweeps[name].has_two_parameters else "diagram", name


def scenario_words(study: Study, name: str) -> str:
    """Return a phrase such as "at α = 3" that tells a scenario from the study's others, if there are any."""
    scenario = study.scenarios[name]
    values = [f"{in_plain_text(key)} = {exact_text(value)}" for key, value in scenario.parameters.items()]
    twins = sum(each.parameters == scenario.parameters for each in study.scenarios.values())
    if 0 < len(values) <= _MOST_VALUES and twins == 1 and not scenario.variant:
        return f"at {listing(values)}"
    return f"in scenario {name}" if len(study.scenarios) > 1 else ""


def _sweep_words(study: Study, claim: Claim) -> str:
    swept = listing([in_plain_text(name) for name in study.file.sweeps[str(claim.sweep)].over])
    return f"for {claim.between[0].text} < {swept} < {claim.between[1].text}" if claim.between else f"in {swept}"
