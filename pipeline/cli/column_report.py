"""How `add` read each column of a table, and the command that would read a refused one."""

import shlex
from collections.abc import Iterator, Sequence
from itertools import groupby

from pipeline.curation.adding import FileCheck
from pipeline.ingest.parsed import ColumnReading
from schemas.wording import count, shortened

# The limits keep the report on one screen.
_MAX_TABLES = 3
_MAX_COLUMN_LINES = 24
_MAX_UNKNOWN_LINES = 8
"""More unknown columns than this share one line."""
_MAX_HEADER_WIDTH = 40
_PLACEHOLDER = "MEANING"


def columns_as_read(checks: Sequence[FileCheck]) -> Iterator[str]:
    """Tables with the same columns are shown once, and those of refused files first."""
    tables: dict[tuple[str, ...], list[str]] = {}
    for check in sorted(checks, key=lambda check: not check.refused):
        for (file, sheet), columns in groupby(check.columns, lambda c: (c.file, c.table_name)):
            path = f"{check.candidate.path}{file.removeprefix(check.candidate.input.name)}"
            lines = tuple(_column_lines(sorted(columns, key=lambda column: column.number)))
            tables.setdefault(lines, []).append(f"{path}, {sheet}" if sheet else path)
    for lines, places in list(tables.items())[:_MAX_TABLES]:
        alike = f" and {count(len(places) - 1, 'other table')}" if places[1:] else ""
        yield f"Columns of {places[0]}{alike}:"
        yield from lines
    if len(tables) > _MAX_TABLES:
        yield f"... and {count(len(tables) - _MAX_TABLES, 'table')} with other columns."


def _column_lines(columns: list[ColumnReading]) -> Iterator[str]:
    unread = [column for column in columns if not column.is_read]
    together = []
    if len(unread) > _MAX_UNKNOWN_LINES:
        together = [column for column in unread if not column.meaning]
    if len(unread) - len(together) > _MAX_UNKNOWN_LINES:
        together = unread
    numbers = {column.number for column in together}
    listed = [column for column in columns if column.is_read or column.number not in numbers]
    width = min(max((len(_name(column)) for column in listed), default=0), _MAX_HEADER_WIDTH)
    for column in listed[:_MAX_COLUMN_LINES]:
        reason = column.meaning or "its header is not known"
        meaning = column.meaning if column.is_read else f"ignored: {reason}"
        yield f"  {_name(column):{width}}  {shortened(meaning)}"
    if len(listed) > _MAX_COLUMN_LINES:
        yield f"  ... and {count(len(listed) - _MAX_COLUMN_LINES, 'more column')}"
    if together:
        names = shortened(", ".join(map(_name, together)))
        yield f"  {count(len(together), 'other column')}, ignored: {names}"


def _name(column: ColumnReading) -> str:
    return shortened(column.header) or f"#{column.number}"


def next_commands(check: FileCheck, command: Sequence[str]) -> Iterator[str]:
    """The flags that may get a refused file in."""
    options = check.candidate.input.options
    faults = check.rejections.filter("fault")
    unclear = _unclear_columns(check, set(faults["content"])) if len(faults) else []
    kept = [flag for flag in options.columns if all(flag != column.flag for column in unclear)]
    path = str(check.candidate.path)
    words = ["ionbase", command[0], f"./{path}" if path.startswith("-") else path, *command[1:]]
    words += ["--source", options.source] if options.source else []
    words += ["--liquid", options.liquid] if options.liquid else []
    words += ["--skip-faults"] * options.skip_faults
    words += [word for flag in kept for word in ("--column", flag)]
    if unclear:
        flags = (f"{_identifier(column, check.columns)}={_PLACEHOLDER}" for column in unclear)
        yield (
            f"To say what the columns hold, replace each {_PLACEHOLDER} by a header such as "
            "'T / K', 'density / (kg/m3)', 'liquid' or 'smiles', or by 'ignore':"
        )
        yield f"  {shlex.join(words)}" + "".join(f" --column {_quoted(flag)}" for flag in flags)
    elif check.n_points:
        yield f"--skip-faults takes the {count(check.n_points, 'sound point')} of {path}."


def _quoted(flag: str) -> str:
    """Always, since the meaning that replaces the placeholder has spaces and brackets."""
    quoted = shlex.quote(flag)
    return f"'{flag}'" if quoted == flag else quoted


def _unclear_columns(check: FileCheck, blamed: set[str]) -> list[ColumnReading]:
    """The columns whose header is at fault; and if a column is missing, those that may be it."""
    reasons = check.rejections.filter("fault")["reason"]
    lacks_numbers = reasons.str.contains("^no (table|temperature)").any()
    lacks_liquid = reasons.str.starts_with("no liquid").any()
    faulty = [column for column in check.columns if column.header and column.header in blamed]
    if check.n_points or not (faulty or lacks_numbers or lacks_liquid):
        return faulty
    unitless = [column for column in check.columns if column.lacks_unit]
    unknown = [
        column
        for column in check.columns
        if not column.meaning and (lacks_numbers if column.holds_numbers else lacks_liquid)
    ]
    if reasons.str.starts_with("no temperature").any():  # Of many, list the likely ones.
        unknown.sort(key=lambda column: not column.header.lower().startswith("t"))
    unclear = list({c.number: c for c in (*faulty, *unitless, *unknown)}.values())
    return sorted(unclear[:_MAX_UNKNOWN_LINES], key=lambda column: column.number)


def _identifier(column: ColumnReading, columns: list[ColumnReading]) -> str:
    """The header, or the column's number where the header would not single it out."""
    header = column.header
    is_shared = len({each.number for each in columns if each.header == header}) > 1
    is_plain = header and header.isprintable() and shortened(header) == header
    return header if is_plain and not is_shared else f"#{column.number}"
