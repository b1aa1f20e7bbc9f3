"""The answers of `get`, for reading. CSV and JSON have every digit and every source."""

from collections.abc import Sequence
from itertools import product
from typing import Any

from pipeline.cli.options import Format
from pipeline.cli.output import is_terminal, print_rows
from pipeline.cli.rounding import rounded
from pipeline.queries.lookup.answers import NUMBERS, Answer
from schemas.conditions import ZERO_CELSIUS_K
from schemas.wording import printable

_SOURCES_SHOWN = 5
"""More would make a table's row too wide for a terminal."""
_ORDER = (
    *("liquid", "mixed_with", "mole_fraction", "mass_fraction"),
    *("temperature_k", "temperature_c", "pressure_mpa", "value", "unit"),
    *("confidence_low", "confidence_high", "low", "high", "basis", "state", "evaluation"),
    *("sources", "reason"),
)
"""For a terminal. A script gets the columns in their released order, as in CSV."""
_MAY_STAND_ONCE = ("liquid", "mixed_with", "pressure_mpa", "unit", "state", "evaluation", "sources")
"""Where these are the same in every row, they stand above the table."""
_IN_FOOTNOTES = ("reason", "sources")


def print_answers(answers: Sequence[Answer], fields: Sequence[str], in_celsius: bool) -> None:
    rows = [_for_reading(answer, in_celsius) for answer in answers]
    columns = ["temperature_c" if in_celsius and n == "temperature_k" else n for n in fields]
    notes = []
    if is_terminal():
        columns.sort(key=_ORDER.index)
        if len(rows) > 1:
            columns = _print_shared(columns, rows)
            notes = _footnotes(columns, rows)
    print_rows(columns, ([row[name] for name in columns] for row in rows), Format.table)
    if notes:
        print("", *notes, sep="\n")


def _for_reading(answer: Answer, in_celsius: bool) -> dict[str, Any]:
    row = answer._asdict()
    row |= zip(NUMBERS, rounded(*(row[name] for name in NUMBERS)), strict=True)
    sources = (answer.sources or "").split("; ")
    if len(sources) > _SOURCES_SHOWN + 1:
        sources[_SOURCES_SHOWN:] = [f"and {len(sources) - _SOURCES_SHOWN} more"]
    row |= {
        name: row[name] and float(f"{row[name]:.6g}") for name in ("mole_fraction", "mass_fraction")
    }
    if in_celsius:
        row["temperature_c"] = round((answer.temperature_k or 0) - ZERO_CELSIUS_K, 9)
    return row | {"sources": "; ".join(sources)}


def _print_shared(columns: list[str], rows: list[dict[str, Any]]) -> list[str]:
    """Print what all rows share, so that the table fits the screen. Gives the other columns."""
    shared = [name for name in _MAY_STAND_ONCE if len({row[name] for row in rows}) == 1]
    for name in shared:
        if rows[0][name]:
            print(f"{name}: {printable(str(rows[0][name]))}")
    print()
    return [name for name in columns if name not in shared]


def _footnotes(columns: list[str], rows: list[dict[str, Any]]) -> list[str]:
    """Replace each long text by the number of a footnote, and give the footnotes."""
    numbers: dict[str, int] = {}
    for name, row in product(_IN_FOOTNOTES, rows):
        if name in columns and row[name]:
            row[name] = f"[{numbers.setdefault(row[name], len(numbers) + 1)}]"
    return [f"[{number}] {printable(text)}" for text, number in numbers.items()]
