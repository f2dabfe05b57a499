"""The computed tables, read back as the records that claims are judged against."""

from fractions import Fraction
from functools import cache

from phaseproof.bifurcation.records import Branch, Diagram, Sample
from phaseproof.bifurcation.rows import points_from
from phaseproof.equilibria.records import Census, Singularity
from phaseproof.equilibria.rows import equilibria_from
from phaseproof.store.results import Results, points_of
from phaseproof.study.study import Study
from phaseproof.vocabulary import Completeness, SingularityKind, Stability


class Evidence:
    """Each scenario's and sweep's records are rebuilt once, however many claims ask for them."""

    def __init__(self, study: Study, results: Results) -> None:
        self.study, self.results = study, results
        self.census, self.diagram = cache(self._census), cache(self._diagram)

    @property
    def close(self) -> Fraction:
        return self.study.file.settings.close

    def _census(self, scenario: str) -> Census:
        variables = self.study.variables
        (coverage,) = self.results.rows("coverage", step="equilibria", name=scenario)
        return Census(
            equilibria_from(self.results.rows("equilibria", scenario=scenario), variables),
            tuple(
                Singularity(tuple(row[name] for name in variables), SingularityKind(row["kind"]), row["note"])
                for row in self.results.rows("singularities", scenario=scenario)
            ),
            Completeness(coverage["completeness"]),
            coverage["note"],
            tuple(zip(coverage["lower"], coverage["upper"], strict=True)) if coverage["lower"] else None,
        )

    def _diagram(self, sweep: str) -> Diagram:
        variables, swept = self.study.variables, tuple(self.study.file.sweeps[sweep].over)
        (coverage,) = self.results.rows("coverage", step="sweep", name=sweep)
        branches = []
        for each in self.results.groups("branches", "branch", sweep=sweep):
            rows = zip(
                each[swept[0]], points_of(each, variables).tolist(), each["stability"], each["feasible"], strict=True
            )
            samples = tuple(Sample(value, tuple(x), Stability(s), bool(feasible)) for value, x, s, feasible in rows)
            branches.append(Branch(samples, each["branch_from"][0], each["branch_to"][0]))
        return Diagram(
            tuple(branches),
            points_from(self.results.rows("bifurcations", sweep=sweep), variables, swept),
            Completeness(coverage["completeness"]),
            coverage["note"],
        )
