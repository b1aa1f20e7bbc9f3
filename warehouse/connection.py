"""Opening a warehouse file, and the format that it must have."""

import re
from pathlib import Path

import duckdb

from schemas.errors import IonbaseError

Connection = duckdb.DuckDBPyConnection

FORMAT_VERSION = 1
"""Raised, with a step in `warehouse.migrations`, when an older release would misread the file."""

OFFLINE: dict[str, str | bool | int | float | list[str]] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
}


class WarehouseBusyError(IonbaseError):
    """Another program holds the file for writing."""


def open_in_memory() -> Connection:
    """An empty database that writes no temporary file."""
    connection = duckdb.connect(config={**OFFLINE, "temp_directory": ""})
    connection.execute("SET enable_progress_bar = false; SET python_enable_replacements = false")
    return connection


def open_read_only(database: Path) -> Connection:
    """A connection that can reach nothing but `database`, and cannot change it."""
    # Attached, since `duckdb.connect(path)` hands out the file that this process opened before,
    # even after a run has replaced it.
    connection = open_in_memory()
    try:
        attach_read_only(connection, database, "ionbase")
        connection.execute(
            "USE ionbase; DETACH memory; SET enable_external_access = false;"
            # The attached file stays open to external access; this closes it to all but reading.
            "SET disabled_filesystems = 'LocalFileSystem'; SET lock_configuration = true"
        )
    except BaseException:
        connection.close()
        raise
    return connection


def attach_read_only(connection: Connection, database: Path, name: str) -> int:
    """Attach a warehouse that this release can read, and return its format's version."""
    try:
        connection.execute(f"ATTACH {literal(database.absolute())} AS {name} (READ_ONLY)")
        found = connection.execute(f"SELECT format_version FROM {name}.warehouse_format").fetchone()
    except duckdb.CatalogException:
        found = None
    except duckdb.Error as error:
        raise _unreadable(database, str(error)) from error
    if found is None:
        raise IonbaseError(
            f"{database} is a DuckDB file that ionbase did not make: it states no format. "
            "Move it away, or choose another workspace."
        )
    if found[0] > FORMAT_VERSION:
        raise IonbaseError(
            f"{database} has format {found[0]}, which is newer than the format {FORMAT_VERSION} "
            "of this release. It was left untouched; upgrade ionbase to use it."
        )
    return int(found[0])


def _unreadable(database: Path, cause: str) -> IonbaseError:
    if re.search(r"set lock|being used by another process|file handle conflict", cause):
        holder = re.search(r"\(PID (\d+)\)", cause)
        program = f"another program (process {holder[1]})" if holder else "another program"
        return WarehouseBusyError(
            f"{database} is open for writing in {program}. Close that connection, or open the "
            "file with read_only=True, and try again."
        )
    return IonbaseError(
        f"{database} cannot be read, and was left untouched: {cause.splitlines()[0]}\n"
        "If a newer ionbase or DuckDB wrote it, upgrade. If it is damaged, restore a copy, or "
        "move it away and `ionbase run` builds a new one from the inbox."
    )


def literal(text: str | Path) -> str:
    """`text` as an SQL string, for the statements that take no parameter."""
    return "'" + str(text).replace("'", "''") + "'"


def identifier(*parts: str) -> str:
    """A quoted, dotted SQL name."""
    return ".".join('"' + part.replace('"', '""') + '"' for part in parts)
