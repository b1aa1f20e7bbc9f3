"""The kept transition temperatures as `phase_transitions`."""

import polars as pl

from pipeline.curation.identifiers import with_ids
from schemas.conditions import ATMOSPHERIC_MPA


def transition_rows(kept: pl.DataFrame, changes: pl.DataFrame | None = None) -> pl.DataFrame:
    """`changes` are the corrections, by the `kept_row` that they changed."""
    rows = with_ids(kept).with_columns(metastable=pl.col("metastable") | _is_lower_form())
    rows = rows.with_columns(
        transition_id="measurement_id",
        comparable=pl.col("comparable")
        & ~pl.col("metastable")
        & (pl.col("pressure_mpa") <= ATMOSPHERIC_MPA[1]),
    )
    if changes is None:
        return rows
    reasons = (
        changes.filter(pl.col("new").is_not_null())
        .group_by(row="kept_row")
        .agg(correction=pl.col("reason").unique().sort().str.join("; "))
    )
    return rows.join(reasons, on="row", how="left", maintain_order="left")


def _is_lower_form() -> pl.Expr:
    """Of the crystal forms that one source names, only the highest-melting can be stable."""
    form, source = pl.col("crystal_form"), ("source", "liquid", "property")
    named = pl.when(form.is_not_null() & ~pl.col("metastable") & pl.col("flag").is_null()).then(
        "value"
    )
    return (named.max().over(*source, form) < named.max().over(source)).fill_null(False)
