"""Convert equilibria to the rows of their table, and back."""

from collections.abc import Sequence

from phaseproof.equilibria.records import Equilibrium, EquilibriumSet, Singularity, Spectrum
from phaseproof.store.results import Results
from phaseproof.study.study import Model
from phaseproof.tables import Row, by_name
from phaseproof.vocabulary import Completeness, EquilibriumKind, SingularityKind, Stability


def equilibrium_row(equilibrium: Equilibrium, variables: Sequence[str], completeness: Completeness) -> Row:
    return by_name(variables, equilibrium.state) | {
        "feasible": equilibrium.feasible,
        "eigenvalues_re": [value.real for value in equilibrium.spectrum.eigenvalues],
        "eigenvalues_im": [value.imag for value in equilibrium.spectrum.eigenvalues],
        "stability margins": list(equilibrium.spectrum.margins),
        "stability": equilibrium.stability,
        "kind": equilibrium.kind,
        "attracting": equilibrium.attracting,
        "completeness": completeness,
        "note": equilibrium.note,
    }


def equilibria_from(rows: Sequence[Row], model: Model) -> tuple[Equilibrium, ...]:
    return tuple(
        Equilibrium(
            tuple(row[name] for name in model.variables),
            row["feasible"],
            Spectrum(
                tuple(map(complex, row["eigenvalues_re"], row["eigenvalues_im"])), tuple(row["stability margins"])
            ),
            Stability(row["stability"]),
            EquilibriumKind(row["kind"]),
            row["attracting"],
            row["note"],
        )
        for row in rows
        if row["completeness"] != Completeness.FAILED
    )


def equilibrium_set_from(results: Results, scenario: str, model: Model) -> EquilibriumSet:
    (coverage,) = results.rows("coverage", step="equilibria", name=scenario)
    return EquilibriumSet(
        equilibria_from(results.rows("equilibria", scenario=scenario), model),
        tuple(
            Singularity(tuple(row[name] for name in model.variables), SingularityKind(row["kind"]), row["note"])
            for row in results.rows("singularities", scenario=scenario)
        ),
        Completeness(coverage["completeness"]),
        coverage["note"],
        tuple(zip(coverage["lower"], coverage["upper"], strict=True)) if coverage["lower"] else None,
    )
