"""Joins and filters that copy little of the points, whose 60 columns take most of the memory."""

import polars as pl


def with_looked_up(points: pl.DataFrame, table: pl.DataFrame, *key: str) -> pl.DataFrame:
    """`points` with the other columns of `table`, which has each `key` at most once; else null."""
    found = points.select(key).join(
        table, on=key, how="left", nulls_equal=True, maintain_order="left", validate="m:1"
    )
    return points.hstack(found.drop(key))


def rows_where(points: pl.DataFrame, condition: pl.Expr) -> pl.DataFrame:
    """As `points.filter(condition)`."""
    return _with_nulls(_filled(points).filter(points.select(condition).to_series()), points.schema)


def rows_at(points: pl.DataFrame, positions: pl.Series) -> pl.DataFrame:
    """As `points[positions]`."""
    return _with_nulls(_filled(points)[positions], points.schema)


def _filled(points: pl.DataFrame) -> pl.DataFrame:
    """Many columns are all null. A copy of those would take memory, and a literal takes none."""
    return points.drop(each.name for each in points if each.null_count() == len(points) > 0)


def _with_nulls(rows: pl.DataFrame, schema: pl.Schema) -> pl.DataFrame:
    nulls = (pl.lit(None, dtype).alias(name) for name, dtype in schema.items() if name not in rows)
    return rows.with_columns(nulls).select(schema.names())
