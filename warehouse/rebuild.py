"""Making all of ionbase's tables, views and macros anew, while later tables are still computed.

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
from schemas.runs import WarehouseFormat
from schemas.sql_names import sql_name
from warehouse import contents
from warehouse.connection import Connection
from warehouse.dependents import dependents_set_aside

_ROOM_FOR_VIEWS = 1_500_000_000


@contextmanager
def rebuilding(connection: Connection, reports: Path) -> Iterator[Callable[[Tables], None]]:
    """Gives a function that takes tables in any order. Another thread has the connection meanwhile.

    The rebuilding completes itself once it has every table; the block's end waits for that.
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
        work = thread.submit(_rebuild, connection, arrivals(), reports)
        try:
            yield give
        except BaseException:
            abandoned.set()
            raise
        finally:
            queue.put({})
        work.result()


def _rebuild(connection: Connection, arrivals: Iterable[Tables], reports: Path) -> None:
    own = contents.own_names(connection)
    with dependents_set_aside(connection, own):
        contents.drop(connection, own)
        # Frees the old tables' blocks for the new ones, so that the file does not grow.
        connection.execute("CHECKPOINT")
        kinds = _create(connection)
        contents.load_reference(connection, reports)
        _fill(connection, arrivals, reports)
    contents.export(connection, WarehouseFormat.table(), reports)
    _limit_memory(connection)
    for name, kind in kinds.items():
        if kind == "VIEW":
            contents.export(connection, name, reports, ordered=True)
    connection.execute("CHECKPOINT")


def _limit_memory(connection: Connection) -> None:
    """Make a large view's sort spill to disk; by default it may take most of the memory."""
    ((used,),) = connection.execute(
        "SELECT sum(memory_usage_bytes) FROM duckdb_memory()"
    ).fetchall()
    connection.execute(f"SET memory_limit = '{used + _ROOM_FOR_VIEWS} bytes'")


def _create(connection: Connection) -> dict[str, str]:
    try:
        return contents.create(connection)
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
    empty = [name for name in published_tables() if name != WarehouseFormat.table()]
    waiting: Tables = {}
    for tables in arrivals:
        waiting |= tables
        for name in list(empty):
            if name in waiting and references.get(name, set()).isdisjoint(empty):
                contents.insert(connection, sql_name(name), waiting.pop(name))
                contents.export(connection, sql_name(name), reports)
                empty.remove(name)
        if not empty:
            return
