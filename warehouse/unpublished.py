"""A run's tables beside the reference evaluation, while its warehouse is still being written."""

from collections.abc import Iterator
from contextlib import contextmanager

import polars as pl

from schemas.base import Tables
from schemas.reference import parquet_file
from schemas.sql_names import reference_name, sql_name
from warehouse.connection import open_in_memory
from warehouse.contents import ArrowStream
from warehouse.query import Reader
from warehouse.scripts import evaluation_views

_OF_BOTH = (
    *("liquids", "liquid_names", "sources", "recommended_surfaces", "confidence_widths"),
    *("temperature_gaps", "recommended_transitions", "liquid_ranges"),
)
_OF_WORKSPACE = ("datasets", "corrections", "phase_transitions", "prediction_weights")


@contextmanager
def open_unpublished(tables: Tables) -> Iterator[Reader]:
    """The views of sql/32_evaluations.sql on pure liquids. No name is resolved here."""
    frames = {sql_name(name): tables[name] for name in (*_OF_BOTH, *_OF_WORKSPACE)}
    for name in _OF_BOTH:
        # Absent only while the reference evaluation itself is being made.
        shipped = parquet_file(name)
        frames[reference_name(name)] = (
            pl.read_parquet(shipped, glob=False) if shipped.exists() else tables[name].clear()
        )
    with open_in_memory() as connection:
        for name, frame in frames.items():
            connection.register(name, ArrowStream(frame))
        for name in (sql_name("abbreviations"), reference_name("abbreviations")):
            connection.execute(f"CREATE TABLE {name} (spelling VARCHAR)")
        connection.execute(evaluation_views())
        yield Reader(connection)
