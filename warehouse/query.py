"""Read-only access to a published warehouse. Light: NumPy and Polars load only on demand."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import duckdb

from schemas.errors import IonbaseError
from warehouse.connection import Connection, WarehouseBusyError, open_read_only
from warehouse.workspace import Workspace

if TYPE_CHECKING:
    import numpy as np
    import polars as pl

Parameters = Sequence[Any] | Mapping[str, Any]
"""A sequence for `?`, a mapping for `$name`."""


@dataclass(frozen=True)
class Reader:
    """Queries on one published state, whatever runs meanwhile. Not for use by several threads."""

    connection: Connection

    def rows(
        self, sql: str, parameters: Parameters = ()
    ) -> tuple[list[str], list[tuple[Any, ...]]]:
        """The columns' names, and the rows."""
        result = self.connection.execute(sql, parameters)
        return [column[0] for column in result.description or ()], result.fetchall()

    def records(self, sql: str, parameters: Parameters = ()) -> list[dict[str, Any]]:
        columns, rows = self.rows(sql, parameters)
        return [dict(zip(columns, row, strict=True)) for row in rows]

    def has_table(self, name: str) -> bool:
        """False if the warehouse's release did not have it yet, even if a user made its like."""
        if not self.rows("FROM duckdb_tables() WHERE table_name = 'warehouse_format'")[1]:
            return False
        return name in self.rows("SELECT objects FROM warehouse_format")[1][0][0].split()

    def arrays(self, sql: str, parameters: Parameters = ()) -> "dict[str, np.ndarray]":
        """An array a column; one that holds nulls is a masked array."""
        return self.connection.execute(sql, parameters).fetchnumpy()

    def frame(self, sql: str, parameters: Parameters = ()) -> "pl.DataFrame":
        import polars as pl

        return pl.DataFrame(self.connection.sql(sql, params=parameters or None))


@contextmanager
def open_warehouse(workspace: Workspace) -> Iterator[Reader]:
    """Read the warehouse. Its queries can touch no other file, no setting and no network."""
    require_warehouse(workspace)
    with open_read_only(workspace.database) as connection, plain_errors():
        yield Reader(connection)


def require_warehouse(workspace: Workspace) -> None:
    if not workspace.database.exists():
        raise IonbaseError(
            f"There is no warehouse in {workspace.root} yet. Build it with `ionbase run`, or name "
            "another workspace with --workspace."
        )


@contextmanager
def plain_errors() -> Iterator[None]:
    try:
        yield
    except duckdb.PermissionException as error:
        raise IonbaseError(
            "A query may only read the warehouse: it cannot read or write other files, or "
            "load extensions. To save rows, redirect the output of --format csv."
        ) from error
    except duckdb.Error as error:
        raise IonbaseError(str(error).strip()) from error


def refuse_newer_format(workspace: Workspace) -> None:
    """Raise if the workspace holds a warehouse that this release cannot read.

    For commands that write to the inbox, which need not wait for a program that holds the file.
    """
    if workspace.database.exists():
        with suppress(WarehouseBusyError):
            open_read_only(workspace.database).close()
