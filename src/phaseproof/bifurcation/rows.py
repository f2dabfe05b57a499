"""This module converts special points and regimes to rows of their tables, and special points back."""

from collections.abc import Sequence

import numpy as np

from phaseproof.bifurcation.records import BifurcationCurve, Branch, Diagram, Sample, SpecialPoint
from phaseproof.bifurcation.two_parameters.regimes import UNDEFINED, Indices
from phaseproof.model.evaluation import Array
from phaseproof.store.results import Columns, Results, points_of
from phaseproof.tables import Row, by_name
from phaseproof.vocabulary import BifurcationKind, Completeness, Criticality, Stability


def point_row(point: SpecialPoint, variables: Sequence[str], swept: Sequence[str]) -> Row:
    return {
        **by_name((*variables, *swept), point.state + point.values),
        "kind": point.kind,
        "feasible": point.feasible,
        "criticality": point.criticality,
        "frequency": point.frequency,
        "lyapunov_matcont": point.lyapunov,
        "lyapunov_kuznetsov": point.lyapunov_kuznetsov,
        "note": point.note,
        "period": point.period,
        "wave number": point.wavenumber,
    }


def diagram_from(results: Results, sweep: str, variables: Sequence[str], swept: Sequence[str]) -> Diagram:
    """Return a sweep's diagram of equilibria. With two parameters, it has only the special points."""
    branches = []
    for each in results.groups("branches", "branch", sweep=sweep):
        rows = zip(
            each[swept[0]], points_of(each, variables).tolist(), each["stability"], each["feasible"], strict=True
        )
        samples = tuple(Sample(value, tuple(x), Stability(s), bool(feasible)) for value, x, s, feasible in rows)
        branches.append(Branch(samples, each["branch_from"][0], each["branch_to"][0]))
    points = [row for row in results.rows("bifurcations", sweep=sweep) if not row["period"]]
    (coverage,) = results.rows("coverage", step="regime_map" if swept[1:] else "sweep", name=sweep)
    return Diagram(
        tuple(branches), points_from(points, variables, swept), Completeness(coverage["completeness"]), coverage["note"]
    )


def regime_rows(swept: Sequence[str], axes: Sequence[Array], counts: Indices) -> Row:
    grid = by_name(swept, (each.ravel() for each in np.meshgrid(*axes, indexing="ij")))
    names = ("equilibria", "stable_equilibria", "turing-unstable")[: len(counts)]
    tallies = by_name(names, np.ma.masked_equal(counts.reshape(len(counts), -1), UNDEFINED))
    return grid | tallies | {"completeness": Completeness.SEARCHED, "note": ""}


def points_from(rows: Sequence[Row], variables: Sequence[str], swept: Sequence[str]) -> tuple[SpecialPoint, ...]:
    return tuple(
        SpecialPoint(
            BifurcationKind(row["kind"]),
            tuple(row[name] for name in swept),
            tuple(row[name] for name in variables),
            row["feasible"],
            Criticality(row["criticality"]) if row["criticality"] else None,
            row["frequency"],
            row["lyapunov_matcont"],
            row["note"],
            row["period"],
            row["wave number"],
        )
        for row in rows
        if row["completeness"] != Completeness.FAILED
    )


def curve_row(curve: BifurcationCurve, index: int, names: Sequence[str]) -> Row:
    """Return the rows of one curve. The names are those of the variables, and then of the two parameters."""
    about = {"curve": index, "kind": curve.kind, "criticality": curve.criticality, "note": curve.note}
    return by_name(names, curve.points.T) | about


def curve_from(columns: Columns, names: Sequence[str]) -> BifurcationCurve:
    criticality = Criticality(columns["criticality"][0]) if columns["criticality"][0] else None
    return BifurcationCurve(BifurcationKind(columns["kind"][0]), points_of(columns, names), criticality)
