"""This module converts special points and regimes to rows of their tables, and special points back."""

from collections.abc import Sequence

import numpy as np

from phaseproof.bifurcation.records import BifurcationCurve, SpecialPoint
from phaseproof.bifurcation.two_parameters.regimes import UNDEFINED, Indices
from phaseproof.model.evaluation import Array
from phaseproof.store.results import Columns, points_of
from phaseproof.tables import Row, by_name
from phaseproof.vocabulary import BifurcationKind, Completeness, Criticality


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
    }


def regime_rows(swept: Sequence[str], axes: Sequence[Array], counts: Indices) -> Row:
    grid = by_name(swept, (each.ravel() for each in np.meshgrid(*axes, indexing="ij")))
    tallies = by_name(("equilibria", "stable_equilibria"), np.ma.masked_equal(counts.reshape(2, -1), UNDEFINED))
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
