"""The reference value at each point of a series, and the series' offset from each reference."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from pipeline.analysis.consensus.literature import Literature, LiteratureComparison
from pipeline.analysis.prediction.answer import Prediction
from pipeline.equations.surface import confidence_half_width, covers, half_width, surface_value
from pipeline.queries.comparison.result import Row
from schemas.curated import Datasets, Sources
from schemas.offsets import CONSENSUS
from warehouse.sql.refusals import gives_value

_VALUES = ("reference_value", "low", "high")
_CONFIDENCE = ("confidence_low", "confidence_high")
_DEVIATION = 100 * (pl.col("value") / pl.col("reference_value") - 1)


def against_consensus(points: pl.DataFrame, consensus: Row) -> pl.DataFrame:
    state = points["temperature_k"].to_numpy(), points["pressure_mpa"].to_numpy()
    given = gives_value(consensus, *state)
    value, factor, confidence = np.full((3, len(points)), np.nan)
    accepted = [column[given] for column in state]
    value[given] = surface_value(consensus, *accepted)
    confidence[given] = np.exp(confidence_half_width(consensus, *accepted))
    factor[given] = np.maximum(np.exp(half_width(consensus, *accepted)), confidence[given])
    basis = np.where(given, np.where(covers(consensus, *state), "measured", "extrapolated"), "none")
    numbers = value, value / factor, value * factor, value / confidence, value * confidence
    columns = zip(_VALUES + _CONFIDENCE, numbers, strict=True)
    return points.with_columns(
        *(pl.Series(*column, nan_to_null=True) for column in columns),
        basis=pl.Series(basis),
    ).with_columns(deviation_pct=_DEVIATION)


def against_predictions(points: pl.DataFrame, predictions: Sequence[Prediction]) -> pl.DataFrame:
    rows = [(p.value, p.low, p.high, p.confidence_low, p.confidence_high) for p in predictions]
    values = pl.DataFrame(rows, dict.fromkeys(_VALUES + _CONFIDENCE, pl.Float64), orient="row")
    known = pl.col("reference_value").is_not_null()
    return points.hstack(values).with_columns(
        basis=pl.when(known).then(pl.lit("predicted")).otherwise(pl.lit("none")),
        deviation_pct=_DEVIATION,
    )


def offset_rows(
    comparison: LiteratureComparison, used: pl.DataFrame, theirs: pl.DataFrame, aside: set[str]
) -> pl.DataFrame:
    """A row for the consensus, and one for every source, whether it overlaps the series or not.

    Sources that overlap half as much as any come first, then those with a drift; each by weight.
    """
    assert comparison.consensus is not None
    found = comparison.offsets.with_columns(compared_at=pl.lit("table"))
    beside = theirs.join(found, left_on="source", right_on="reference", how="anti")
    found = pl.concat([found, *_at_their_points(used, beside)])
    by_weight = [CONSENSUS, *comparison.consensus["sources"].split("; ")]
    surfaces = {CONSENSUS: comparison.consensus, **comparison.source_surfaces}
    references = pl.from_dicts(
        {
            "reference": name,
            "rank": by_weight.index(name) if name in by_weight else len(surfaces),
            "set_aside": name in aside,
            **{f"reference_{end}": surface[end] for end in surface if _is_range(end)},
        }
        for name, surface in surfaces.items()
    )
    overlap = pl.col("n_points")
    return (
        references.join(found, on="reference", how="left")
        .with_columns(overlap.fill_null(0))
        .sort(
            pl.col("reference") != CONSENSUS,
            overlap == 0,
            2 * overlap < overlap.filter(pl.col("reference") != CONSENSUS).max(),
            pl.col("drift_pct_per_100k").is_null(),
            "rank",
            "reference",
        )
        .select(*found.columns, "set_aside", "^reference_.+$")
    )


def _is_range(column: str) -> bool:
    return column.startswith(("temperature_m", "pressure_m"))


def _at_their_points(used: pl.DataFrame, theirs: pl.DataFrame) -> list[pl.DataFrame]:
    """Offsets from sources that lie between the series' points, as a lone value at 298.15 K does.

    Such a source is set against the series' own curve, and the ratio is inverted.
    """
    if theirs.is_empty():
        return []
    dataset = Datasets.conform(used.head(1).with_columns(n_points=len(used)))
    own = Literature(used["property"][0], used, dataset, Sources.from_rows())
    ratio = 1 + pl.col("offset_pct") / 100
    return [
        own.compare(used["liquid"][0], points)
        .offsets.filter(pl.col("reference") != CONSENSUS)
        .with_columns(
            -pl.col("offset_pct") / ratio,
            -pl.col("^drift_pct.*$") / ratio**2,
            pl.col("^.*_uncertainty_.*$") / ratio**2,
            reference=pl.lit(source),
            compared_at=pl.lit("source"),
        )
        for (source,), points in theirs.group_by("source")
    ]
