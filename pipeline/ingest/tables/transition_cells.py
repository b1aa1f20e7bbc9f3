"""The cells of transition columns as plain numbers, before the layout is inferred.

Elsewhere `68 °C` heads a grid's column, and a row with only `67–69` or `n.o.` is a sub-heading.
"""

import re

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.tables.declared import DeclaredHeader
from pipeline.ingest.tables.headers.labels import read_label
from pipeline.ingest.tables.notation import STATE_UNITS, normalize, state_scale
from pipeline.ingest.tables.numbers import StoredNumber, StruckOut
from pipeline.ingest.tables.parse_result import ParseResult
from pipeline.ingest.tables.rows import Row, heading
from schemas.transitions import TRANSITIONS

_NUMBER = r"-?\d+(?:[.,]\d+)?"
_CELL = re.compile(
    rf"(?i)(?P<low>{_NUMBER})(?: ?(?:-|to) ?(?P<high>{_NUMBER}))?(?P<error> ?± ?{_NUMBER})?"
    rf" ?(?P<unit>(?-i:(?![a-z]$)){STATE_UNITS['temperature']})?"
)
_NOT_OBSERVED = re.compile(
    r"(?i)n\.? ?[od]\.?|none|not (observed|detected|determined|found|seen)|oil|glass|amorphous"
    r"|(rt |viscous )?liq(uid|\.)?|(< ?)?r\.?t\.?|([\d.,-]+ ?)?\(?dec(omp(oses|osed)?)?\.?\)?"
    r"|[<>≤≥] ?-?[\d.,]+.{0,4}"
)
_MAX_RANGE_DEGREES = 10
"""A salt that melts over a wider range is not pure."""
_MAX_HEADER_CHARACTERS = 80
_SEARCHED_ROWS = 30
"""A header further down is not looked for, so that a long table of properties costs no time."""


def with_plain_transitions(rows: list[Row], result: ParseResult) -> list[Row]:
    """The rows, with a range as its middle ± half its width, and units moved to the header."""
    top = rows[:_SEARCHED_ROWS]
    has_columns = any(len(row.filled()) > 1 for row in top)
    headers = [
        (at, index)
        for at, row in enumerate(top)
        if not (has_columns and row.filled() == [0])  # a title
        if not row.has_number() and not any(map(_CELL.fullmatch, row.cells))
        for index, cell in enumerate(row.cells)
        if _heads_transition(cell)
    ]
    if not headers:
        return rows
    rows = [Row(row.number, row.cells.copy()) for row in rows]
    emptied = {number for at, index in headers for number in _rewrite(rows[at:], index, result)}
    # What is left of such a row would pass for a part of the header.
    return [row for row in rows if row.number not in emptied or row.has_number()]


def _heads_transition(cell: str) -> bool:
    term = read_label(cell).term("quantity") if len(cell) <= _MAX_HEADER_CHARACTERS else None
    return term is not None and term.name in TRANSITIONS


def _rewrite(rows: list[Row], index: int, result: ParseResult) -> list[int]:
    """Rewrite one column under its header, `rows[0]`. Gives the rows whose cell was emptied."""
    header = rows[0].cells[index]
    unit = read_label(header).terms[0].unit
    emptied = []
    for row in rows[1:]:
        cell = row.at(index)
        if heading(cell).terms and not _NOT_OBSERVED.fullmatch(cell):
            break
        text = "" if isinstance(cell, StruckOut) else normalize(cell[:_MAX_HEADER_CHARACTERS])
        try:
            if _NOT_OBSERVED.fullmatch(text):
                raise RejectedInput("no transition was observed, or only a bound is given", cell)
            if (match := _CELL.fullmatch(text)) and (match["high"] or match["unit"]):
                if match["unit"] and not unit:
                    unit = match["unit"]
                    rows[0].cells[index] = _with_unit(header, unit)
                row.cells[index] = _plain(match, unit)
        except RejectedInput as cause:
            result.reject(cause, row.number, 1, of_transition=True)
            row.cells[index] = ""
            emptied.append(row.number)
    return emptied


def _with_unit(header: str, unit: str) -> str:
    if isinstance(header, DeclaredHeader):
        return DeclaredHeader.replacing(header.printed, f"{header} / {unit}", header.flag)
    return f"{header} / {unit}"


def _plain(cell: re.Match[str], unit: str | None) -> str:
    if cell["unit"] and state_scale("temperature", cell["unit"]) != state_scale(
        "temperature", unit
    ):
        raise RejectedInput(
            f"the cell's unit is not its column's, {unit}; convert it", cell[0], fault=True
        )
    if not cell["high"]:
        return cell["low"] + (cell["error"] or "")
    low, high = (float(cell[end].replace(",", ".")) for end in ("low", "high"))
    if not 0 <= high - low <= _MAX_RANGE_DEGREES:
        raise RejectedInput("a range that is too wide for one transition", cell[0])
    middle = f"{(low + high) / 2:.10g} ± {(high - low) / 2:.10g}"
    # A stored number has a decimal point, whatever mark the file uses.
    return StoredNumber(middle)
