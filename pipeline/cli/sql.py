"""`ionbase sql`."""

from typing import Annotated

import typer

from pipeline.cli.options import DEFAULT_WORKSPACE, Format, FormatOption, WorkspaceOption
from pipeline.cli.output import print_rows
from schemas.errors import IonbaseError
from warehouse.workspace import Workspace


def sql(
    query: Annotated[
        str,
        typer.Argument(metavar="QUERY", help="DuckDB's SQL. `SHOW TABLES` lists what there is."),
    ],
    format: FormatOption = Format.table,
    workspace: WorkspaceOption = DEFAULT_WORKSPACE,
) -> None:
    """Run a read-only query on the warehouse."""
    from warehouse.query import open_warehouse
    from warehouse.statements import refuse_file_access

    if not query.strip("; \t\r\n"):
        raise IonbaseError("The query is empty. Try: ionbase sql 'SHOW TABLES'")
    with open_warehouse(Workspace(workspace)) as reader:
        refuse_file_access(reader.connection, query)
        columns, rows = reader.rows(query)
    print_rows(columns, rows, format)
