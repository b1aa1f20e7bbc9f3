"""The public interface, pinned: a line may be added to interface.txt, but none may ever go."""

import inspect
import tempfile
from enum import EnumType
from pathlib import Path
from typing import get_type_hints

import duckdb
import typer

from pipeline.cli.main import app
from tests.support import run_without_prefect
from warehouse.workspace import Workspace

PINNED = Path(__file__).with_name("interface.txt")


def interface(workspace):
    for name, command in typer.main.get_command(app).commands.items():
        types = get_type_hints(command.callback)
        for parameter in command.params:
            kind = types[parameter.name]
            choices = "|".join(kind) if isinstance(kind, EnumType) else ""
            spelling = " ".join(parameter.opts)
            yield f"command {name} {spelling} {choices}".strip()

    from pipeline import flows

    for name in flows.__all__:
        yield f"flow {name}({', '.join(inspect.signature(getattr(flows, name).fn).parameters)})"

    with duckdb.connect(workspace.database, read_only=True) as warehouse:
        columns = warehouse.sql(
            "SELECT table_name, column_name, data_type FROM duckdb_columns() "
            "WHERE NOT internal AND NOT starts_with(table_name, '_')"
        ).fetchall()
        macros = warehouse.sql(
            "SELECT function_name, parameters FROM duckdb_functions() "
            "WHERE NOT internal AND NOT starts_with(function_name, '_')"
        ).fetchall()
    yield from (f"column {table}.{column} {kind}" for table, column, kind in columns)
    yield from (f"macro {name}({', '.join(parameters)})" for name, parameters in macros)
    files = (*workspace.reports.glob("*.parquet"), *workspace.reports.glob("*.html"))
    yield from (f"file reports/{path.name}" for path in files)


def test_the_interface_is_the_pinned_one(built):
    pinned, offered = set(PINNED.read_text(encoding="utf-8").splitlines()), set(interface(built))
    assert pinned - offered == set(), "released, so it must keep working"
    assert offered - pinned == set(), "new, so it must be pinned; see docs/development.md"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        run_without_prefect(Workspace(Path(folder)))
        print(*sorted(interface(Workspace(Path(folder)))), sep="\n")
