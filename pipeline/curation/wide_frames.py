"""Joins and filters that copy little of the points, whose 60 columns take most of the memory."""

import polars as pl


def with_looked_up(points: pl.DataFrame, table: pl.DataFrame, *key: str) -> pl.DataFrame:
    """`points` with the other columns of `table`, which has each `key` at most once; else null."""
    found = points.select(key).join(
        table, on=key, how="left", nulls_equal=True, maintain_order="left", validate="m:1"
    )
    return points.hstack(found.drop(key))


def rows_where(points: pl.DataFrame, condition: pl.Expr) -> pl.DataFrame:
    """`points.filter(condition)`, which would also copy the many columns that are all null."""
    empty = {each.name: each.dtype for each in points if each.null_count() == len(points) > 0}
    kept = points.drop(list(empty)).filter(points.select(condition).to_series())
    nulls = (pl.lit(None, dtype).alias(name) for name, dtype in empty.items())
    return kept.with_columns(nulls).select(points.columns)
