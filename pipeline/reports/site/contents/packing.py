"""Frames as JSON, column by column. browser/scripts/store.js turns them into rows again."""

import polars as pl

from schemas.base import Tables


def nest(frame: pl.DataFrame, keys: list[str], name: str) -> pl.DataFrame:
    """One row for each value of the keys, whose column `name` is a table of all other columns."""
    lists = frame.group_by(keys, maintain_order=True).agg(pl.all())
    return lists.select(*keys, pl.struct(pl.exclude(keys)).alias(name))


def attach(parents: pl.DataFrame, rows: pl.DataFrame, keys: list[str], name: str) -> pl.DataFrame:
    """Give each parent its rows, as the table `name`."""
    return parents.join(nest(rows, keys, name), on=keys, how="left", maintain_order="left")


def as_json(frames: Tables) -> str:
    members = (
        f'"{name}": {frame.select(pl.all().implode()).write_ndjson()}'
        for name, frame in frames.items()
    )
    return f"{{{','.join(members)}}}"
