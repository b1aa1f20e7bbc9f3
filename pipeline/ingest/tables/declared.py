"""The meanings that the user gives to columns with `--column "HEADER=MEANING"`."""

import re
from collections.abc import Iterator, Sequence
from typing import Self

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.tables.cells import clean
from pipeline.ingest.tables.headers.composition import names_composition
from pipeline.ingest.tables.headers.labels import read_label
from pipeline.ingest.tables.headers.terms import reciprocal_temperature_factor
from pipeline.ingest.tables.rows import Row, is_number
from schemas.errors import IonbaseError

IGNORE = "ignore"
_COLUMN_NUMBER = re.compile(r"#([1-9]\d{0,3})")


class DeclaredHeader(str):
    """A meaning that stands in the place of a header."""

    printed: str
    flag: str

    @classmethod
    def replacing(cls, printed: str, meaning: str, flag: str) -> Self:
        header = cls(meaning)
        header.printed, header.flag = printed, flag
        return header


def check_flag(flag: str) -> None:
    """Raise unless the flag ends in a meaning, whatever the file's headers are."""
    if not any(_is_meaning(meaning) for _, meaning in _splits(flag)):
        raise IonbaseError(_no_meaning(flag))


def with_meanings(rows: list[Row], flags: Sequence[str]) -> list[Row]:
    """The rows, with each header that a flag names replaced, also where it is printed again."""
    if flags and rows and _lacks_header(rows[0], flags):
        rows = [Row(0, [""] * len(rows[0].cells)), *rows]
    replaced = {row.number: row for row in rows}
    for flag in flags:
        header, columns, meaning = _locate(flag, rows)
        if header is None:
            continue
        if not _is_meaning(meaning):
            raise RejectedInput(_no_meaning(flag), fault=True)
        for number in (row.number for row in rows if row.cells == header.cells):
            cells = replaced[number].cells.copy()
            for index in columns:
                cells[index] = DeclaredHeader.replacing(header.cells[index], meaning, flag)
            replaced[number] = Row(number, cells)
    return list(replaced.values())


def header_row(rows: list[Row]) -> Row | None:
    """The row that heads a table whose headers are unknown: the first of full width."""
    first = next((at for at, row in enumerate(rows) if _is_wide(row) and row.has_number()), None)
    if first is None:
        return None
    return max(rows[:first] or rows[:1], key=lambda row: len(row.filled()))


def _is_wide(row: Row) -> bool:
    return len(row.filled()) > 1


def _lacks_header(first: Row, flags: Sequence[str]) -> bool:
    """Whether the flags go by number, and the first row has numbers where they point."""
    numbers = [_COLUMN_NUMBER.fullmatch(flag.partition("=")[0].strip()) for flag in flags]
    return all(numbers) and any(is_number(first.at(int(n[1]) - 1)) for n in numbers if n)


def _splits(flag: str) -> Iterator[tuple[str, str]]:
    """Both a header and a meaning may hold `=`. The longest header comes first."""
    for sign in reversed(list(re.finditer("=", flag))):
        meaning = clean(flag[sign.end() :])
        yield clean(flag[: sign.start()]), IGNORE if meaning.lower() == IGNORE else meaning


def _locate(flag: str, rows: list[Row]) -> tuple[Row | None, list[int], str]:
    """The row and the columns that a flag names, and their meaning."""
    for name, meaning in _splits(flag):
        holding = [row for row in rows if name in row.cells] if name else []
        if row := next(filter(_is_wide, holding), holding[0] if holding else None):
            return row, [index for index, cell in enumerate(row.cells) if cell == name], meaning
        number, row = _COLUMN_NUMBER.fullmatch(name), header_row(rows)
        if number and row and int(number[1]) <= len(row.cells):
            return row, [int(number[1]) - 1], meaning
    return None, [], ""


def _is_meaning(text: str) -> bool:
    label = read_label(text)
    return (
        text == IGNORE
        or names_composition(text)
        or bool(reciprocal_temperature_factor(text))
        or bool((label.terms or label.attributes) and not label.rest)
    )


def _no_meaning(flag: str) -> str:
    return (
        f"--column {flag!r} gives no known meaning; write HEADER=MEANING, where MEANING is a "
        f"header such as 'T / K', 'density / (kg/m3)', 'liquid' or 'smiles', or '{IGNORE}'"
    )
