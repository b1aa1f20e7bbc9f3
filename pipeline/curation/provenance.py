"""Which copies and corrections belong to the points that are kept."""

import polars as pl

from pipeline.curation.copies import ROUNDED


def copies_of(kept: pl.DataFrame, points: pl.DataFrame) -> pl.DataFrame:
    copies = points.filter(pl.col("copy_reason").is_not_null()).rename({"copy_reason": "reason"})
    return with_kept_id(copies, kept)


def effective_changes(changes: pl.DataFrame, points: pl.DataFrame) -> pl.DataFrame:
    """One row a correction: its change to the kept point, or else to a rounded copy of it."""
    return (
        changes.join(points.select("row", "kept_row", "copy_reason"), on="row")
        .filter(pl.col("copy_reason").fill_null(ROUNDED) == ROUNDED)
        .sort("copy_reason", "old")
        .unique(["file", "file_row"], keep="first")
    )


def with_kept_id(frame: pl.DataFrame, kept: pl.DataFrame) -> pl.DataFrame:
    return frame.join(kept.select("measurement_id", kept_row="row"), on="kept_row")
