"""What users have tied to ionbase's tables: their own indexes, and tables with foreign keys."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager

import duckdb

from schemas.errors import IonbaseError
from warehouse import contents
from warehouse.connection import Connection, identifier, literal

_HERE = "database_name = current_database() AND schema_name = 'main'"
_INDEXES = f"SELECT lower(table_name), index_name, sql FROM duckdb_indexes() WHERE {_HERE}"
_OF_TABLE = f"{_HERE} AND lower(table_name) = ?"


@contextmanager
def dependents_set_aside(connection: Connection, own: Collection[str]) -> Iterator[None]:
    """Let the tables `own` be dropped and made anew, then put back what was tied to them."""
    references = contents.foreign_keys(connection)
    tied: list[str] = []
    for table in contents.parents_first(references):
        if table not in own and references.get(table, set()) & {*own, *tied}:
            tied.append(table)
    definitions = {table: _definition(connection, table) for table in tied}
    indexes = {
        name: statement
        for table, name, statement in connection.execute(_INDEXES).fetchall()
        if table in own or table in tied
    }
    for name in indexes:
        connection.execute(f"DROP INDEX {identifier(name)}")
    for table in tied:
        connection.execute(f"CREATE TEMP TABLE {_kept(table)} AS FROM {identifier(table)}")
    contents.drop(connection, tied)

    yield

    for table in tied:
        try:
            connection.execute(definitions[table])
            connection.execute(f"INSERT INTO {identifier(table)} FROM {_kept(table)}")
        except (duckdb.ConstraintException, duckdb.BinderException) as error:
            raise IonbaseError(
                f"Your table {table} cannot be tied to the new tables, so nothing was published: "
                f"{str(error).splitlines()[0]}. Remove those rows, or the table's foreign key."
            ) from error
    for statement in indexes.values():
        connection.execute(statement)


def _definition(connection: Connection, table: str) -> str:
    ((statement, comment),) = _about(connection, table, "sql, comment FROM duckdb_tables()")
    comments = {f"TABLE {identifier(table)}": comment} | {
        f"COLUMN {identifier(table, column)}": text
        for column, text in _about(connection, table, "column_name, comment FROM duckdb_columns()")
    }
    return statement + "".join(
        f"COMMENT ON {what} IS {literal(text)};" for what, text in comments.items() if text
    )


def _about(connection: Connection, table: str, selection: str) -> list[tuple[str, ...]]:
    return connection.execute(f"SELECT {selection} WHERE {_OF_TABLE}", [table]).fetchall()


def _kept(table: str) -> str:
    return identifier(f"_kept_{table}")
