"""Each liquid's range, from its transitions and from where it was measured as a liquid."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from pipeline.analysis.prediction.stored import TableReader
from pipeline.analysis.transitions.glass import may_be_glass
from pipeline.analysis.transitions.predicted import predicted_ranges, range_columns
from pipeline.chemistry.liquids import Liquid
from schemas.liquid_ranges import LiquidRanges
from schemas.transitions import MELTING

_MARKED_SPAN_K = 20
"""NIST marks a whole data set as metastable if it starts below the melting point. Where that is
known, most marked points up to this far above their set's coldest are supercooled, and few beyond.
"""
_SOURCES_TO_DISPUTE = 10
"""Salts are often measured supercooled without a mark, but not by this many sources."""

_T = pl.col("temperature_k")


def liquid_ranges(
    liquids: Sequence[Liquid], recommended: pl.DataFrame, points: pl.DataFrame, read: TableReader
) -> pl.DataFrame:
    """`points` are trusted measurements with `metastable`; `read` gives the predictor's tables."""
    rows: dict[str, dict[str, Any]] = predicted_ranges(read, liquids)
    for label, name, *interval in recommended["liquid", "property", "value", "low", "high"].rows():
        rows[label] |= range_columns(name, *interval, basis="measured")
    evidence = _evidence(points, recommended.filter(property=MELTING))
    ranges = (
        LiquidRanges.from_rows(rows.values())
        .drop(evidence.drop("liquid").columns, strict=False)
        .join(evidence, on="liquid", how="left")
    )
    is_glass = may_be_glass(pl.col("melting_k"), pl.col("glass_k"))
    lone = recommended.filter(property=MELTING, n_sources=1)["liquid"].implode()
    disputed = pl.col("disputed") | (is_glass & pl.col("liquid").is_in(lone))
    basis = pl.when(disputed).then(pl.lit("disputed")).otherwise("melting_basis")
    return ranges.with_columns(
        melting_basis=basis,
        supercooled_max_k=pl.when(basis.ne_missing("measured")).then("supercooled_max_k"),
        glass_k=pl.when(pl.col("glass_basis") != "measured")
        .then(pl.min_horizontal("glass_k", "coldest_k"))
        .otherwise("glass_k"),
    ).sort("liquid")


def _evidence(points: pl.DataFrame, melting: pl.DataFrame) -> pl.DataFrame:
    marked = pl.col("metastable")
    # A source whose unmarked data carry on above its marked ones has marked point by point.
    series = "source", "liquid", "property"
    is_exact = (_T.filter(marked).max() < _T.filter(~marked).min()).over(series)
    is_supercooled = marked & (is_exact | (_T - _T.min().over("dataset_id") <= _MARKED_SPAN_K))
    by_source = (
        points.with_columns(supercooled=is_supercooled.fill_null(False))
        .group_by("liquid", "source")
        .agg(
            coldest_k=_T.min(),
            liquid_max_k=_T.max(),
            unmarked_k=_T.filter(~marked).min(),
            marked_k=_T.filter(marked).min(),
            supercooled_max_k=_T.filter("supercooled").max(),
        )
    )
    widely_k = pl.col("unmarked_k").sort(nulls_last=True).slice(_SOURCES_TO_DISPUTE - 1, 1).first()
    by_liquid = by_source.group_by("liquid").agg(
        pl.col("coldest_k", "unmarked_k", "marked_k").min(),
        pl.col("liquid_max_k", "supercooled_max_k").max(),
        widely_k=widely_k,
    )
    alone = pl.col("n_sources") == 1
    too_high = (
        alone & pl.col("marked_k").is_null() & (pl.col("widely_k") < pl.col("confidence_low"))
    )
    too_low = alone & (pl.col("marked_k") > pl.col("high"))
    return by_liquid.join(melting, on="liquid", how="left").select(
        "liquid",
        "coldest_k",
        "supercooled_max_k",
        "liquid_max_k",
        liquid_min_k=pl.when(too_high).then("widely_k").otherwise("unmarked_k"),
        disputed=too_high | too_low,
    )
