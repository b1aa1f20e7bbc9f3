"""The data dictionary, from the models and the SQL's comments: `python -m warehouse.dictionary`."""

from collections.abc import Iterable, Sequence

import duckdb

from schemas.base import Table
from schemas.catalog import published_tables
from schemas.reference import RESULT_TABLES
from schemas.sql_names import is_public, reference_name, sql_name
from warehouse import contents, ddl
from warehouse.connection import OFFLINE, Connection

_INTRODUCTION = """\
# Data dictionary

Every public table, view and macro of `ionbase.duckdb`. Each table and view is also
`reports/NAME.parquet`. A type with `?` may be null, and no number is NaN or infinite.

This page is generated from `schemas/` and `warehouse/sql/`:
`python -m warehouse.dictionary > docs/data-dictionary.md`."""


def data_dictionary() -> str:
    models = {
        name: model
        for name, model in sorted(published_tables().items())
        if is_public(sql_name(name))
    }
    with duckdb.connect(config=OFFLINE) as connection:
        contents.create(connection)
        views = connection.execute(
            "SELECT view_name, comment FROM duckdb_views() "
            "WHERE NOT internal AND view_name[1] <> '_' ORDER BY 1"
        ).fetchall()
        comments = {name: ddl.table_comment(model) for name, model in models.items()} | dict(views)
        index = [(_link(name), text.split(". ")[0].rstrip(".")) for name, text in comments.items()]
        sections = [
            _INTRODUCTION,
            _markdown_table(["Table or view", "Holds"], sorted(index)),
            "## Tables",
            *map(_table_section, models.values()),
            "## The reference evaluation",
            _reference_section(),
            "## Views",
            *(_view_section(connection, name, comment) for name, comment in views),
            "## Macros",
            _macros(connection),
        ]
    return "\n\n".join(sections) + "\n"


def _table_section(model: type[Table]) -> str:
    rows = []
    for name, field in model.to_schema().columns.items():
        metadata = field.metadata or {}
        allowed = [text.removeprefix("IN (").rstrip(")") for text in ddl.conditions(field)]
        if parent := metadata.get("references"):
            allowed.append(f"in {_link(parent.split('.')[0])}")
        kind = ddl.sql_type(field) + "?" * field.nullable
        values = ", ".join(allowed).replace("'", "`")
        rows.append((f"`{name}`", kind, metadata.get("unit") or "", field.description, values))
    key = ", ".join(f"`{name}`" for name in ddl.key_of(model))
    text = ddl.table_comment(model) + (f" Key: {key}." if key else "")
    columns = _markdown_table(["Column", "Type", "Unit", "Meaning", "Values"], rows)
    return f"### {model.table()}\n\n{text}\n\n{columns}"


def _reference_section() -> str:
    copies = {reference_name(name): name for name in RESULT_TABLES}
    rows = [(f"`{copy}`", _link(name)) for copy, name in copies.items() if is_public(copy)]
    table = _markdown_table(["Table", "Has the columns of"], rows)
    return f"These tables hold the results that ship with ionbase, in every workspace.\n\n{table}"


def _view_section(connection: Connection, name: str, comment: str) -> str:
    rows = connection.execute(
        "SELECT '`' || column_name || '`', data_type, comment FROM duckdb_columns() "
        "WHERE table_name = ? ORDER BY column_index",
        [name],
    ).fetchall()
    return f"### {name}\n\n{comment}\n\n{_markdown_table(['Column', 'Type', 'Meaning'], rows)}"


def _macros(connection: Connection) -> str:
    rows = connection.execute(
        "SELECT '`' || function_name || '(' || array_to_string(parameters, ', ') || ')`', "
        "if(function_type = 'macro', 'a value', 'a table'), comment "
        "FROM duckdb_functions() WHERE NOT internal AND function_name[1] <> '_' ORDER BY 1"
    ).fetchall()
    return _markdown_table(["Macro", "Gives", "Meaning"], rows)


def _link(name: str) -> str:
    return f"[`{name}`](#{name})"


def _markdown_table(header: Sequence[str], rows: Iterable[Sequence[str | None]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    cells = ([" ".join((c or "").split()).replace("|", r"\|") for c in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)


if __name__ == "__main__":
    print(data_dictionary(), end="")
