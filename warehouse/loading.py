"""Giving a table its new rows, with as little work on its indexes as that allows."""

from collections.abc import Mapping

import polars as pl

from schemas.catalog import published_tables
from schemas.sql_names import is_public, sql_name
from warehouse import contents, ddl
from warehouse.connection import Connection, identifier


def load(
    connection: Connection, table: str, frame: pl.DataFrame, references: Mapping[str, set[str]]
) -> None:
    """Make the table hold the rows of `frame`. The tables that reference it may be emptied.

    A table that only grows keeps its rows and indexes. Any other is made anew, since rows that are
    deleted from an indexed table would keep their room in the file.
    """
    stored = contents.read(connection, sql_name(table))
    missing = frame if stored.is_empty() else _rows_to_append(table, stored, frame)
    if missing is None:
        _empty(connection, table, references)
        missing = frame
    if not missing.is_empty():
        contents.insert(connection, sql_name(table), missing)


def _rows_to_append(table: str, stored: pl.DataFrame, frame: pl.DataFrame) -> pl.DataFrame | None:
    """None if a stored row has changed or gone."""
    if stored.equals(frame):
        return frame.clear()
    # Counting proves nothing where rows may repeat, and without a key there is no index to keep.
    if not (is_public(sql_name(table)) and ddl.key_of(published_tables()[table])):
        return None
    new = frame.join(stored, on=frame.columns, how="anti", nulls_equal=True, maintain_order="left")
    return new if len(stored) + len(new) == len(frame) else None


def _empty(connection: Connection, table: str, references: Mapping[str, set[str]]) -> None:
    """Drop and create the table and all that reference it."""
    models = published_tables()
    emptied = [table]
    for other in contents.parents_first(references):
        if not references.get(other, set()).isdisjoint(emptied):
            emptied.append(other)
    for name in reversed(emptied):
        connection.execute(f"DROP TABLE {identifier(sql_name(name))}")
    if len(emptied) > 1:
        connection.execute("CHECKPOINT")  # Frees their blocks, so that the file does not grow.
    connection.begin()
    for name in emptied:
        connection.execute(ddl.create_table(models[name]))
    connection.commit()
