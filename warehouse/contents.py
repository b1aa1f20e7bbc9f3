"""ionbase's own tables, views and macros in an open database."""

import hashlib
from collections.abc import Collection, Mapping
from graphlib import TopologicalSorter
from importlib.metadata import version
from pathlib import Path

import polars as pl

from schemas import reference
from schemas.catalog import published_tables
from schemas.runs import HISTORY, WarehouseFormat
from schemas.sql_names import is_public, reference_name
from warehouse import ddl
from warehouse.connection import FORMAT_VERSION, Connection, identifier, literal
from warehouse.scripts import views_and_macros

_HERE = "database_name = current_database() AND schema_name = 'main' AND NOT internal"
_OBJECTS = f"""
    SELECT 'TABLE', table_name, sql FROM duckdb_tables() WHERE {_HERE}
    UNION ALL SELECT 'VIEW', view_name, sql FROM duckdb_views() WHERE {_HERE}
    UNION ALL SELECT if(function_type = 'macro', 'MACRO', 'MACRO TABLE'), function_name,
        macro_definition FROM duckdb_functions() WHERE {_HERE}
    ORDER BY ALL
"""


def objects(connection: Connection) -> dict[str, str]:
    """The kind of everything in the main schema, by name in lower case, as DuckDB matches it."""
    return {name.lower(): kind for kind, name, _ in connection.execute(_OBJECTS).fetchall()}


def own_names(connection: Connection) -> list[str]:
    """What the release that built this warehouse made."""
    if "warehouse_format" not in objects(connection):
        return []
    return str(connection.execute("SELECT objects FROM warehouse_format").fetchall()[0][0]).split()


def create(connection: Connection) -> None:
    """Create the tables, still empty, and the views and macros."""
    theirs = objects(connection)
    connection.begin()
    models = published_tables()
    for script in [
        *map(ddl.create_table, models.values()),
        *(ddl.create_reference_table(models[name]) for name in reference.RESULT_TABLES),
        *views_and_macros(),
    ]:
        connection.execute(script)
    made = objects(connection).keys() - theirs
    stamp = {
        "format_version": FORMAT_VERSION,
        "ionbase_version": version("ionbase"),
        "objects": " ".join(sorted(made)),
    }
    insert(connection, WarehouseFormat.table(), WarehouseFormat.from_rows([stamp]))
    connection.commit()


def insert(connection: Connection, table: str, frame: pl.DataFrame) -> None:
    connection.register("_rows", ArrowStream(frame))
    connection.execute(f"INSERT INTO {identifier(table)} BY NAME SELECT * FROM _rows")
    connection.unregister("_rows")


def read(connection: Connection, table: str) -> pl.DataFrame:
    return pl.DataFrame(connection.sql(f"FROM {identifier(table)}"))


def load_reference(connection: Connection) -> None:
    """Fill the reference evaluation's tables."""
    for table in reference.RESULT_TABLES:
        # Absent only while the reference evaluation itself is being made.
        if (shipped := reference.parquet_file(table)).exists():
            insert(connection, reference_name(table), pl.read_parquet(shipped, glob=False))


def export(connection: Connection, name: str, folder: Path, ordered: bool = False) -> None:
    """Write NAME.parquet, unless it is private. A view's rows have no order unless `ordered`."""
    _copy(connection, f"FROM {identifier(name)}{' ORDER BY ALL' if ordered else ''}", name, folder)


def export_frame(connection: Connection, name: str, frame: pl.DataFrame, folder: Path) -> None:
    """The same for a table's rows in the order of `frame`, whichever run added them."""
    connection.register("_rows", ArrowStream(frame))
    _copy(connection, "FROM _rows", name, folder)
    connection.unregister("_rows")


def _copy(connection: Connection, rows: str, name: str, folder: Path) -> None:
    if is_public(name):
        file = literal(folder / f"{name}.parquet")
        connection.execute(f"COPY ({rows}) TO {file} (FORMAT parquet)")


def drop(connection: Connection, names: Collection[str]) -> None:
    """Drop those of `names` that exist, each table before the tables that it references."""
    doomed = {name: kind for name, kind in objects(connection).items() if name in names}
    children_first = [*reversed(parents_first(foreign_keys(connection)))]
    for name in sorted(
        doomed, key=lambda n: children_first.index(n) if n in children_first else -1
    ):
        connection.execute(f"DROP {doomed[name]} {identifier(name)}")


def foreign_keys(connection: Connection) -> dict[str, set[str]]:
    """The tables that each table references."""
    rows = connection.execute(
        "SELECT lower(table_name), list(lower(referenced_table)) FROM duckdb_constraints() "
        "WHERE constraint_type = 'FOREIGN KEY' AND database_name = current_database() "
        "AND schema_name = 'main' GROUP BY ALL ORDER BY 1"
    ).fetchall()
    return {table: set(parents) - {table} for table, parents in rows}


def parents_first(references: Mapping[str, set[str]]) -> list[str]:
    """The tables that have or serve a foreign key, each after those that it references."""
    return list(TopologicalSorter(references).static_order())


def checksum(connection: Connection) -> str:
    """Changes when anything that ionbase made is edited or dropped, but not with the history."""
    own = own_names(connection)
    history = [model.table() for model in HISTORY]
    parts = []
    for kind, name, definition in connection.execute(_OBJECTS).fetchall():
        if name in own:
            parts.append((name, definition))
            if kind == "TABLE" and name not in history:
                total = f"SELECT count(*), sum(hash(*COLUMNS(*))) FROM {identifier(name)}"
                parts += connection.execute(total).fetchall()
    return hashlib.sha256(repr(parts).encode()).hexdigest()


class ArrowStream:
    """Given the frame itself, DuckDB would ask for pyarrow."""

    def __init__(self, frame: pl.DataFrame) -> None:
        self._frame = frame

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        return self._frame.__arrow_c_stream__(requested_schema)
