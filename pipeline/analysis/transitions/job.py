"""The jobs that compare the sources of each transition, and find where each salt is liquid."""

import polars as pl

from pipeline.analysis.jobs import job
from pipeline.analysis.transitions.consensus import TransitionConsensus
from schemas.base import Tables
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
