"""Which of a user's SQL statements may run on the warehouse."""

from schemas.errors import IonbaseError
from warehouse.connection import Connection

# The warehouse is attached read-only, so those that write can change only temporary objects.
_ALLOWED = {
    *("SELECT", "EXPLAIN", "PRAGMA", "CALL", "SET", "VARIABLE_SET", "PREPARE", "EXECUTE"),
    *("CREATE", "CREATE_FUNC", "ALTER", "DROP", "INSERT", "UPDATE", "DELETE", "MERGE_INTO"),
    *("TRANSACTION", "ANALYZE", "VACUUM"),
    "MULTI",  # A PIVOT, which first makes a type of its columns.
}


def refuse_file_access(connection: Connection, sql: str) -> None:
    """Raise before any statement has run, if one is of a kind that opens or writes a file.

    Such a statement can also be nested in another. The connection has no file system for it.
    """
    for statement in connection.extract_statements(sql):
        if (kind := statement.type.name) not in _ALLOWED:
            raise IonbaseError(
                f"{kind.replace('_', ' ')} is refused: `ionbase sql` only reads the warehouse. To "
                "save rows, redirect the output of --format csv; to do more, use a DuckDB client."
            )
