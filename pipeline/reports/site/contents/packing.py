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


def rounded(frame: pl.DataFrame, digits: int) -> pl.DataFrame:
    return frame.with_columns(pl.col(pl.Float64).round_sig_figs(digits))


def as_json(tables: Tables) -> str:
    return _object({name: _columns(frame) for name, frame in tables.items()})


def shards_as_json(tables: Tables, shards: pl.DataFrame) -> dict[str, str]:
    """Each shard's rows of the tables. `shards` has the column `shard`, and its keys."""
    keys = shards.drop("shard").columns
    members: dict[str, dict[str, str]] = {name: {} for name in shards["shard"].unique().sort()}
    for name, frame in tables.items():
        nested = nest(frame.join(shards, on=keys, maintain_order="left"), ["shard"], "rows")
        encoded = dict(nested.with_columns(pl.col("rows").struct.json_encode()).iter_rows())
        empty = _columns(frame.clear())
        for shard, own in members.items():
            own[name] = encoded.get(shard, empty)
    return {shard: _object(own) for shard, own in members.items()}


def _columns(frame: pl.DataFrame) -> str:
    return str(frame.select(pl.struct(pl.all().implode()).struct.json_encode()).item())


def _object(members: dict[str, str]) -> str:
    return "{" + ",".join(f'"{name}": {text}' for name, text in members.items()) + "}"
