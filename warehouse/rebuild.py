"""Renewing all of ionbase's tables, views and macros, while later tables are still computed.

Building the keys' indexes takes DuckDB a fifth of a large run's time, and needs no Python.
"""

import re
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from queue import SimpleQueue
from threading import Event

import duckdb

from schemas.base import Tables
from schemas.catalog import published_tables
from schemas.errors import IonbaseError
from schemas.reference import RESULT_TABLES
from schemas.runs import WarehouseFormat
from schemas.sql_names import reference_name, sql_name
from warehouse import contents
from warehouse.connection import Connection
from warehouse.dependents import dependents_set_aside
from warehouse.loading import load

_ROOM_FOR_VIEWS = 1_500_000_000


@contextmanager
def rebuilding(
    connection: Connection, reports: Path, checksum: str
) -> Iterator[Callable[[Tables], None]]:
    """Gives a function that takes tables in any order. Another thread has the connection meanwhile.

    The rebuilding completes itself once it has every table; the block's end waits for that.
    A warehouse that has `checksum` was made by this code, and keeps what has not changed.
    """
    queue: SimpleQueue[Tables] = SimpleQueue()
    abandoned = Event()

    def arrivals() -> Iterator[Tables]:
        while (tables := queue.get()) and not abandoned.is_set():
            yield tables
        raise CancelledError("a table was never given")

    def give(tables: Tables) -> None:
        if work.done():
            work.result()
        queue.put({name: frame.clone() for name, frame in tables.items()})

    with ThreadPoolExecutor(1) as thread:
        work = thread.submit(_rebuild, connection, arrivals(), reports, checksum)
        try:
            yield give
        except BaseException:
            abandoned.set()
            raise
        finally:
            queue.put({})
        work.result()


def _rebuild(
    connection: Connection, arrivals: Iterable[Tables], reports: Path, checksum: str
) -> None:
    own = contents.own_names(connection)
    is_intact = bool(checksum) and contents.checksum(connection) == checksum
    with dependents_set_aside(connection, own):
        if not is_intact:
            contents.drop(connection, own)
            # Frees the old tables' blocks for the new ones, so that the file does not grow.
            connection.execute("CHECKPOINT")
            _create(connection)
            contents.load_reference(connection)
        for name in (WarehouseFormat.table(), *map(reference_name, RESULT_TABLES)):
            contents.export(connection, name, reports)
        kinds = contents.objects(connection)
        views = [name for name in contents.own_names(connection) if kinds[name] == "VIEW"]
        _fill(connection, arrivals, reports)
    _limit_memory(connection)
    for name in views:
        contents.export(connection, name, reports, ordered=True)
    connection.execute("CHECKPOINT")


def _limit_memory(connection: Connection) -> None:
    """Make a large view's sort spill to disk; by default it may take most of the memory."""
    ((used,),) = connection.execute(
        "SELECT sum(memory_usage_bytes) FROM duckdb_memory()"
    ).fetchall()
    connection.execute(f"SET memory_limit = '{used + _ROOM_FOR_VIEWS} bytes'")


def _create(connection: Connection) -> None:
    try:
        contents.create(connection)
    except duckdb.CatalogException as error:
        if not (taken := re.search(r'"(.+)" already exists', str(error))):
            raise
        raise IonbaseError(
            f"This release of ionbase needs the name {taken[1]}, which you have used in the "
            "warehouse. Rename yours and run again; nothing was changed."
        ) from error


def _fill(connection: Connection, arrivals: Iterable[Tables], reports: Path) -> None:
    """Load each table as soon as it has come and those that it references are loaded."""
    references = contents.foreign_keys(connection)
    pending = [name for name in published_tables() if name != WarehouseFormat.table()]
    waiting: Tables = {}
    for tables in arrivals:
        waiting |= tables
        for name in list(pending):
            if name in waiting and references.get(name, set()).isdisjoint(pending):
                frame = waiting.pop(name)
                load(connection, name, frame, references)
                contents.export_frame(connection, sql_name(name), frame, reports)
                pending.remove(name)
        if not pending:
            return
