"""The jobs that compare the sources of each transition, and find where each salt is liquid."""

import polars as pl

from pipeline.analysis.jobs import job
from pipeline.analysis.prediction.stored import StoredTables
from pipeline.analysis.transitions.consensus import TransitionConsensus
from pipeline.analysis.transitions.ranges import liquid_ranges
from pipeline.chemistry.liquids import Liquid
from schemas.base import Tables
from schemas.liquid_ranges import LiquidRanges
from schemas.phase_transitions import RecommendedTransitions, TransitionOffsets

_DECIMALS = 6
"""Rounds off what the way through the logarithm adds to a single source's value."""


@job(RecommendedTransitions, TransitionOffsets)
def compare_transitions(phase_transitions: pl.DataFrame, sources: pl.DataFrame) -> Tables:
    by_name = phase_transitions.filter("comparable").partition_by("property", as_dict=True)
    results = [
        result
        for (name,), reported in sorted(by_name.items())
        for result in TransitionConsensus(name, reported, sources).results()
    ]
    recommended = RecommendedTransitions.from_rows(row for row, _ in results)
    recommended = recommended.with_columns(pl.selectors.float().round(_DECIMALS))
    return {
        RecommendedTransitions.table(): _with_polymorphs(recommended, phase_transitions),
        TransitionOffsets.table(): TransitionOffsets.from_rows(
            row for _, offsets in results for row in offsets
        ),
    }


@job(LiquidRanges)
def find_liquid_ranges(
    liquids: pl.DataFrame,
    datasets: pl.DataFrame,
    measurements: pl.DataFrame,
    phase_transitions: pl.DataFrame,
    recommended_points: pl.DataFrame,
    recommended_transitions: pl.DataFrame,
    prediction_settings: pl.DataFrame,
    prediction_weights: pl.DataFrame,
    prediction_descriptors: pl.DataFrame,
    compiled_curves: pl.DataFrame,
) -> Tables:
    """Predictions are stored, so that the macro knows the state and `get` stays fast."""
    predictor = {
        "liquids": liquids,
        "prediction_settings": prediction_settings,
        "prediction_weights": prediction_weights,
        "prediction_descriptors": prediction_descriptors,
        "compiled_curves": compiled_curves,
    }
    trusted = recommended_points.filter(pl.col("status") != "set_aside")
    points = (
        measurements.filter("comparable")
        .join(trusted, on="measurement_id", how="semi")
        .join(datasets.select("dataset_id", "metastable"), on="dataset_id")
    )
    cited = pl.concat([measurements["liquid"], phase_transitions["liquid"]]).implode()
    ranges = liquid_ranges(
        [Liquid(**row) for row in liquids.filter(pl.col("liquid").is_in(cited)).to_dicts()],
        recommended_transitions,
        points,
        StoredTables(lambda table: predictor[table].to_dict(as_series=False)),
    )
    return {LiquidRanges.table(): ranges}


def _with_polymorphs(recommended: pl.DataFrame, phase_transitions: pl.DataFrame) -> pl.DataFrame:
    """`recommended`, with the melting points of metastable crystals in its notes."""
    kelvins = pl.col("value").round(0).cast(pl.Int64).unique().sort().cast(pl.String)
    polymorphs = (
        phase_transitions.filter("metastable", pl.col("flag").is_null())
        .group_by("liquid", "property")
        .agg(polymorph=pl.format("metastable crystals melt at {} K", kelvins.str.join(", ")))
    )
    note = pl.concat_str("note", "polymorph", separator="; ", ignore_nulls=True)
    return (
        recommended.join(polymorphs, on=["liquid", "property"], how="left", maintain_order="left")
        .with_columns(note=note.replace("", None))
        .drop("polymorph")
    )
