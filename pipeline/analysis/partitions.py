"""Splitting a job's inputs by property, and joining the results of its partitions."""

from collections import defaultdict
from collections.abc import Collection, Iterable

import polars as pl

from schemas.base import Tables
from schemas.catalog import published_tables

_REFERENCED = {"liquids": ("liquid",), "sources": ("source", "quoted_by")}
"""For each of these tables, its key, and any other column that refers to it."""


def rows_on(tables: Tables, properties: Collection[str]) -> Tables:
    """The rows on these properties, and the liquids, ions and sources that those rows name."""
    narrowed = {
        name: frame.filter(pl.col("property").is_in(properties)).rechunk()
        for name, frame in tables.items()
        if "property" in frame.columns
    }
    referenced = {}
    for table, columns in _REFERENCED.items():
        named = [frame[c] for frame in narrowed.values() for c in columns if c in frame.columns]
        if table in tables and named:
            is_named = pl.col(columns[0]).is_in(pl.concat(named).unique().implode())
            referenced[table] = tables[table].filter(is_named).rechunk()
    if "ion_descriptors" in tables and "liquids" in referenced:
        ions = pl.concat(referenced["liquids"].select("cation_smiles", "anion_smiles")).implode()
        described = tables["ion_descriptors"].filter(pl.col("ion_smiles").is_in(ions))
        referenced["ion_descriptors"] = described.rechunk()
    return tables | narrowed | referenced


def has_rows(tables: Tables, property_name: str) -> bool:
    return any(
        (frame["property"] == property_name).any()
        for frame in tables.values()
        if "property" in frame.columns
    )


def concatenate(results: Iterable[Tables]) -> Tables:
    """All the tables. One that comes in parts is sorted by its key, and has each row once."""
    parts = defaultdict(list)
    for tables in results:
        for name, frame in tables.items():
            parts[name].append(frame)
    return {name: _whole(name, frames) for name, frames in parts.items()}


def _whole(name: str, frames: list[pl.DataFrame]) -> pl.DataFrame:
    if len(frames) == 1:
        return frames[0]
    whole = pl.concat(frames)
    key = published_tables()[name].to_schema().unique
    if key and whole.select(key).is_duplicated().any():
        whole = whole.unique(maintain_order=True)
    # By the key's first column only: a job's own order within it, as of parameters, has meaning.
    return (whole.sort(key[0], maintain_order=True) if key else whole).rechunk()
