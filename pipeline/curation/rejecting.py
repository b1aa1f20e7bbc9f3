"""Turning points that cannot be taken into rows of `rejections`."""

import polars as pl

from pipeline.curation.wide_frames import rows_where
from schemas.provenance import Rejections


def reject(points: pl.DataFrame, content: pl.Expr) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Split off the points that have a `reason` (and `fault`); `content` says what was there.

    Points of one table that share content and reason make one rejection, at their first row.
    """
    refused = pl.col("reason").is_not_null()
    rejections = (
        points.filter(refused)
        .group_by("file", "table_name", "reason", "fault", content=content)
        .agg(pl.col("file_row").min(), n_points=pl.len())
    )
    return rows_where(points, ~refused).drop("reason", "fault"), Rejections.conform(rejections)
