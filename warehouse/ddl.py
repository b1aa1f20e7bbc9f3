"""SQL that defines the tables, generated from their models, and the views and macros."""

from contextlib import suppress
from pathlib import Path
from string import Template
from typing import Any

import polars as pl
from pandera.polars import Column

from schemas import conditions as standard_conditions
from schemas import shared_constants
from schemas.base import Table
from schemas.errors import IonbaseError
from schemas.properties import PROPERTIES, find_property, words
from warehouse.connection import identifier, literal

_SCRIPTS = Path(__file__).parent / "sql"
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
    schema = model.to_schema()
    table = identifier(model.table())
    parts = [_column(name, field) for name, field in schema.columns.items()]
    if key := key_of(model):
        kind = "UNIQUE" if any(schema.columns[name].nullable for name in key) else "PRIMARY KEY"
        parts.append(f"{kind} ({', '.join(map(identifier, key))})")
    statements = [
        f"CREATE TABLE {table} ({', '.join(parts)})",
        f"COMMENT ON TABLE {table} IS {literal(table_comment(model))}",
    ]
    statements += [
        f"COMMENT ON COLUMN {table}.{identifier(name)} IS {literal(_column_comment(field))}"
        for name, field in schema.columns.items()
    ]
    return ";\n".join(statements)


def views_and_macros() -> list[str]:
    """The scripts of warehouse/sql, in the order in which they run."""
    return [_render(script) for script in sorted(_SCRIPTS.glob("*.sql"))]


def surface_macros() -> str:
    """The script that defines the macros on one surface. They need no table."""
    return _render(_SCRIPTS / "40_surfaces.sql")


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


def _render(script: Path) -> str:
    """The script with each `${NAME}` replaced by a literal, so that any client can run it."""
    numbers = vars(standard_conditions) | vars(shared_constants)
    numbers["ATMOSPHERIC_MIN_MPA"], numbers["ATMOSPHERIC_MAX_MPA"] = numbers["ATMOSPHERIC_MPA"]
    literals = {
        name: repr(value).removesuffix(".0")
        for name, value in numbers.items()
        if isinstance(value, int | float)
    }
    literals["POSSIBLE_RANGES"] = " ".join(
        f"WHEN {literal(name)} THEN [{each.possible[0]!r}::DOUBLE, {each.possible[1]!r}::DOUBLE]"
        for name, each in PROPERTIES.items()
    )
    literals["PROPERTY_NAMES"] = ", ".join(map(literal, PROPERTIES))
    literals["PROPERTY_LIST"] = literal(", ".join(PROPERTIES))
    literals["PROPERTY_SPELLINGS"] = " ".join(
        f"WHEN {literal(spelling)} THEN {literal(name)}" for spelling, name in _spellings().items()
    )
    return Template(script.read_text(encoding="utf-8")).substitute(literals)


def _spellings() -> dict[str, str]:
    """The properties by each spelling that names only one, with `_` between its words."""
    found = {}
    for each in PROPERTIES.values():
        for spelling in (each.name, *each.spellings):
            with suppress(IonbaseError):
                found["_".join(words(spelling))] = find_property(spelling)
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
