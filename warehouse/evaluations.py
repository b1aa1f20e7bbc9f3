"""A workspace's warehouse and the reference evaluation, behind today's macros.

Both are read through a database in memory. So the reference answers without a workspace, and a
warehouse of an earlier release answers as a new one would.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from schemas.reference import MODEL_TABLES, REFERENCE, RESULT_TABLES, WORKSPACE, parquet_file
from schemas.sql_names import reference_name, sql_name
from warehouse.connection import Connection, attach_read_only, literal, open_in_memory
from warehouse.query import Reader, plain_errors, require_warehouse
from warehouse.scripts import lookup_scripts
from warehouse.workspace import Workspace

_INPUT_TABLES = ("datasets", "phase_transitions", "corrections")
"""These tell what the user has added."""
_NO_INPUTS = """
    SELECT '' AS liquid, '' AS property, '' AS source, '' AS file, '' AS correction WHERE false
"""


@contextmanager
def open_evaluations(workspace: Workspace, only: str | None = None) -> Iterator[Reader]:
    """With `only`, the other evaluation's tables are empty. Not for a user's own SQL."""
    if only == WORKSPACE:
        require_warehouse(workspace)
    with open_in_memory() as connection, plain_errors():
        connection.execute("SET parquet_metadata_cache = true")
        stored = set()
        if only != REFERENCE and workspace.database.exists():
            stored = _attach(connection, workspace)
        views = {name: _NO_INPUTS for name in _INPUT_TABLES if name not in stored}
        for table in (*RESULT_TABLES, *MODEL_TABLES):
            shipped = f"FROM read_parquet({literal(_glob_escaped(parquet_file(table)))})"
            views[reference_name(table)] = shipped + " WHERE false" * (only == WORKSPACE)
            if sql_name(table) not in stored:
                views[sql_name(table)] = f"{shipped} WHERE false"
        for name, rows in views.items():
            connection.execute(f"CREATE VIEW {name} AS {rows}")
        for script in lookup_scripts():
            connection.execute(script)
        yield Reader(connection)


def _attach(connection: Connection, workspace: Workspace) -> set[str]:
    """Put the warehouse behind the database in memory, and give the names of ionbase's tables."""
    attach_read_only(connection, workspace.database, "ionbase")
    connection.execute("SET search_path = 'memory.main,ionbase.main'")
    ((names,),) = connection.execute("SELECT objects FROM warehouse_format").fetchall()
    return set(names.split())


def _glob_escaped(path: object) -> str:
    """DuckDB takes a file's name for a pattern, and ionbase may be installed under `[old]`."""
    return "".join(f"[{c}]" if c in "[*?" else c for c in str(path))
