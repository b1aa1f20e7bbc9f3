"""Rows on standard output, as a table, CSV or JSON."""

import csv
import json
import math
import re
import shutil
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, time
from decimal import Decimal
from itertools import chain
from typing import Any

from rich.cells import cell_len

from pipeline.cli.options import Format
from schemas.wording import printable

Row = Sequence[Any]

_GAP = "  "
_MIN_WRAPPED_WIDTH = 24
"""Holds the longest number and the usual label of a liquid, so neither is ever broken."""
_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")


def print_rows(columns: Sequence[str], rows: Iterable[Row], format: Format | str) -> None:
    """Print rows of plain Python values. CSV and JSON keep every digit; a table keeps ten."""
    printers = {Format.table: _print_table, Format.csv: _print_csv, Format.json: _print_json}
    printers[Format(format)](columns, rows)
    sys.stdout.flush()


def is_terminal() -> bool:
    return sys.stdout.isatty()


def spreadsheet_safe(text: str) -> str:
    """`text`, behind an apostrophe where a spreadsheet would take it for a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def _print_csv(columns: Sequence[str], rows: Iterable[Row]) -> None:
    # With its default line ending the writer quotes a lone carriage return too.
    writer = csv.writer(_UnixLines())
    writer.writerow(map(spreadsheet_safe, columns))
    writer.writerows(map(_csv_cell, row) for row in rows)


class _UnixLines:
    def write(self, line: str) -> int:
        return sys.stdout.write(line.removesuffix("\r\n") + "\n")


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str):
        return spreadsheet_safe(value)
    if isinstance(value, bool | list | dict):
        return _to_json(value)
    return value


def _print_json(columns: Sequence[str], rows: Iterable[Row]) -> None:
    keys = _distinct(columns)
    separator = "\n"
    sys.stdout.write("[")
    for row in rows:
        sys.stdout.write(separator + _to_json(dict(zip(keys, row, strict=True))))
        separator = ",\n"
    sys.stdout.write("\n]\n")


def _distinct(columns: Sequence[str]) -> list[str]:
    """A join can repeat a column's name, and an object would keep only the last."""
    keys: list[str] = []
    for name in columns:
        key, repeat = name, 0
        while key in keys or (repeat and key in columns):
            repeat += 1
            key = f"{name}_{repeat}"
        keys.append(key)
    return keys


def _json_value(value: Any) -> Any:
    if isinstance(value, Decimal):
        return float(value)
    return value.isoformat() if isinstance(value, date | time) else str(value)


_ENCODER = json.JSONEncoder(ensure_ascii=False, allow_nan=False, default=_json_value)


def _to_json(value: Any) -> str:
    try:
        return _ENCODER.encode(value)
    except (ValueError, TypeError):
        return _ENCODER.encode(_within_json(value))


def _within_json(value: Any) -> Any:
    """JSON has no NaN, no infinity, and only text for keys."""
    if isinstance(value, dict):
        return {str(key): _within_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_within_json(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _print_table(columns: Sequence[str], rows: Iterable[Row]) -> None:
    texts = [[printable(name)] for name in columns]
    firsts: list[Any] = [None] * len(columns)
    for row in rows:
        for column, value in zip(texts, row, strict=True):
            # Most cells of a long table repeat, and then share their memory.
            column.append(sys.intern(_table_cell(value)))
        firsts = [new if old is None else old for old, new in zip(firsts, row, strict=True)]
    n_rows = len(texts[0]) - 1
    widths = [max(map(_width, column)) for column in texts]
    numeric = list(map(_is_number, firsts))
    screen = shutil.get_terminal_size().columns
    excess = sum(widths) + len(_GAP) * (len(widths) - 1) - screen
    widest = widths.index(max(widths))
    if excess <= 0 or not is_terminal() or not n_rows:
        lines = _aligned(texts, numeric)
    elif n_rows > 1 and (room := widths[widest] - excess) >= _MIN_WRAPPED_WIDTH:
        lines = _aligned(_wrapped(texts, widest, room), numeric)
    else:
        lines = _records(texts, screen)
    sys.stdout.writelines(line.rstrip() + "\n" for line in lines)


def _table_cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else printable(str(value))


def _width(text: str) -> int:
    return len(text) if text.isascii() else cell_len(text)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float | Decimal) and not isinstance(value, bool)


def _wrapped(texts: list[list[str]], place: int, room: int) -> list[list[str]]:
    """The columns, with the long cells of one of them continued in the lines below."""
    names, *rows = zip(*texts, strict=True)
    lines = [list(names)]
    for row in rows:
        parts = textwrap.wrap(row[place], room, subsequent_indent=" ") or [""]
        for number, part in enumerate(parts):
            lines.append([""] * len(row) if number else list(row))
            lines[-1][place] = part
    return list(map(list, zip(*lines, strict=True)))


def _aligned(texts: list[list[str]], numeric: list[bool]) -> Iterator[str]:
    widths = [max(map(_width, column)) for column in texts]
    pads = [str.rjust if right else str.ljust for right in numeric]
    rows = zip(*texts, strict=True)
    for row in chain([next(rows), tuple("-" * width for width in widths)], rows):
        cells = zip(row, widths, pads, strict=True)
        yield _GAP.join(pad(text, width + len(text) - _width(text)) for text, width, pad in cells)


def _records(texts: list[list[str]], screen: int) -> Iterator[str]:
    """Rows too wide for the screen, a column a line, so that nothing is cut off."""
    names, *rows = zip(*texts, strict=True)
    margin = max(map(len, names)) + len(_GAP)
    room = max(screen - margin, 30)
    for number, row in enumerate(rows):
        if number:
            yield ""
        for name, text in zip(names, row, strict=True):
            parts = [text]
            if len(text) > room:
                parts = textwrap.wrap(text, room, break_long_words=False, break_on_hyphens=False)
            yield name.ljust(margin) + ("\n" + " " * margin).join(parts)
