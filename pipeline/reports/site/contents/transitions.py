"""The transitions that the workspace's sources report."""

import polars as pl

from schemas.base import Tables

_KEY = ["liquid", "property"]


def by_liquid(tables: Tables) -> Tables:
    # A source's offset is that of its comparable values.
    offsets = tables["transition_offsets"].drop("value", "weight").with_columns(comparable=True)
    unused = pl.coalesce(
        "flag",
        pl.when("metastable").then(pl.lit("a metastable crystal")),
        pl.when("water_saturated").then(pl.lit("saturated with water")),
        pl.when(pl.col("kind") != "measured").then(pl.format("{} value", "kind")),
        pl.when(~pl.col("comparable")).then(pl.format("at {} MPa", "pressure_mpa")),
    )
    reported = (
        tables["phase_transitions"]
        .join(offsets, on=["source", *_KEY, "comparable"], how="left")
        .select(
            *("source", *_KEY, "value", "uncertainty", "crystal_form", "method", "purity"),
            pl.col("offset_k", "offset_uncertainty_k").round(2),
            pl.col("status").fill_null("set_aside"),
            reason=pl.coalesce("reason", unused),
        )
    )
    used_first = pl.col("status") != "used"
    return {"reported_transitions": reported.sort(*_KEY, used_first, "value", "source")}
