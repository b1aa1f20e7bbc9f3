"""SQL that defines the tables, generated from their models."""

from typing import Any

import polars as pl
from pandera.polars import Column

from schemas.base import Table
from schemas.sql_names import is_public, reference_name, sql_name
from warehouse.connection import identifier, literal

_TYPES = {
    pl.Boolean: "BOOLEAN",
    pl.Datetime: "TIMESTAMP",
    pl.Float64: "DOUBLE",
    pl.Int64: "BIGINT",
    pl.String: "VARCHAR",
}
_COMPARISONS = {
    "greater_than": ">",
    "greater_than_or_equal_to": ">=",
    "less_than": "<",
    "less_than_or_equal_to": "<=",
}


def create_table(model: type[Table]) -> str:
    """The table with its key, foreign keys, checks and comments."""
    schema, table = model.to_schema(), sql_name(model.table())
    if not is_public(table):
        return _without_constraints(table, table_comment(model), model)
    parts = [_column(name, field) for name, field in schema.columns.items()]
    if key := key_of(model):
        kind = "UNIQUE" if any(schema.columns[name].nullable for name in key) else "PRIMARY KEY"
        parts.append(f"{kind} ({', '.join(map(identifier, key))})")
    return _with_comments(table, parts, table_comment(model), model)


def create_reference_table(model: type[Table]) -> str:
    """The reference evaluation's copy of a table."""
    comment = f"The reference evaluation's rows of {sql_name(model.table())}."
    return _without_constraints(reference_name(model.table()), comment, model)


def _without_constraints(name: str, comment: str, model: type[Table]) -> str:
    """The model has checked the rows, and a key's index would only cost time."""
    columns = model.to_schema().columns
    parts = [f"{identifier(column)} {sql_type(field)}" for column, field in columns.items()]
    return _with_comments(name, parts, comment, model)


def _with_comments(name: str, parts: list[str], comment: str, model: type[Table]) -> str:
    table = identifier(name)
    create = f"CREATE TABLE {table} ({', '.join(parts)})"
    statements = [create, f"COMMENT ON TABLE {table} IS {literal(comment)}"]
    statements += [
        f"COMMENT ON COLUMN {table}.{identifier(column)} IS {literal(_column_comment(field))}"
        for column, field in model.to_schema().columns.items()
    ]
    return ";\n".join(statements)


def key_of(model: type[Table]) -> list[str]:
    return [str(name) for name in model.to_schema().unique or ()]


def table_comment(model: type[Table]) -> str:
    return " ".join((model.__doc__ or "").split())


def sql_type(field: Column) -> str:
    return _TYPES[field.dtype.type.base_type()]


def conditions(field: Column) -> list[str]:
    """The field's checks, each as what follows the column's name in SQL."""
    found = []
    for check in field.checks:
        (limit,) = (check.statistics or {}).values()
        if check.name == "isin":
            found.append(f"IN ({', '.join(map(_constant, limit))})")
        else:
            found.append(f"{_COMPARISONS[str(check.name)]} {_constant(limit)}")
    return found


def _column(name: str, field: Column) -> str:
    column = identifier(name)
    definition = f"{column} {sql_type(field)}{'' if field.nullable else ' NOT NULL'}"
    checks = [f"{column} {condition}" for condition in conditions(field)]
    if field.dtype.type.is_float():
        checks.append(f"isfinite({column})")
    if checks:
        definition += f" CHECK ({' AND '.join(checks)})"
    if parent := (field.metadata or {}).get("references"):
        table, key = parent.split(".")
        definition += f" REFERENCES {identifier(table)} ({identifier(key)})"
    return definition


def _column_comment(field: Column) -> str:
    unit = (field.metadata or {}).get("unit")
    return f"{field.description} Unit: {unit}." if unit else str(field.description)


def _constant(value: Any) -> str:
    return literal(value) if isinstance(value, str) else repr(value)
