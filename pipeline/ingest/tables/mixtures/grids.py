"""Grids of composition against temperature, whose columns are headed by bare numbers.

Each such number is rewritten as `x1 = 0.25` or `298.15 K`, which the layout then reads as usual.
"""

import re

from pipeline.ingest.tables.composition import names_composition
from pipeline.ingest.tables.layout import Row, heading, is_number
from pipeline.ingest.tables.notation import normalize, state_scale
from pipeline.ingest.tables.terms import Term
from schemas.conditions import POSSIBLE_TEMPERATURE_K

_SEARCHED_ROWS = 30  # A sheet whose first rows name no composition holds no such grid.
_MAX_HEADER_CHARACTERS = 120
_STATES_AMOUNT = re.compile(r"(?<![xw])\d ?(wt|mol|mass|%)|\d[.,:]\d")  # a sample's label


def with_labelled_axes(rows: list[Row]) -> list[Row]:
    cells = (cell for row in rows[:_SEARCHED_ROWS] for cell in row.cells)
    if not any(_is_composition(side) for cell in cells for side in cell.split("\\")):
        return rows
    rows = [Row(row.number, list(row.cells)) for row in rows]
    for above, row in zip([Row(0, []), *rows], rows, strict=False):
        numbers = [index for index in row.filled() if is_number(row.cells[index])]
        if len(numbers) > 1 and numbers[0] > 0 and numbers == row.filled()[-len(numbers) :]:
            _label_axis(above, row, numbers)
    return [row for row in rows if any(row.cells)]


def _label_axis(above: Row, row: Row, numbers: list[int]) -> None:
    corner = numbers[0] - 1
    sides = [side.strip() for side in row.cells[corner].split("\\")]
    is_axis_row = len(sides) == 2 or not sides[0] or _is_axis(sides[0])
    over = [] if above.has_number() else [i for i in above.filled() if i > corner]
    named = [index for index in over if _is_axis(above.cells[index])]
    if not is_axis_row:
        return
    if len(sides) == 2 and all(map(_is_axis, sides)):
        down, across = _oriented(sides, [row.cells[index] for index in numbers])
    elif named and len({above.cells[index] for index in over}) == 1:
        down, across = sides[0] or above.at(corner), above.cells[named[0]]
    elif len(sides) == 1 and _is_composition(sides[0]) and len(above.filled()) < 2:
        if _are_kelvins(row, numbers):
            return
        down, across, named = "", sides[0], []
    else:
        return
    if _is_composition(down) == _is_composition(across):
        return
    for index in [*named, *[corner] * (above.at(corner) == down)] if len(sides) == 1 else ():
        if index < len(above.cells):
            above.cells[index] = ""
    row.cells[corner] = down
    state = _state(across)
    for index in numbers:
        number = row.cells[index]
        row.cells[index] = f"{number} {state.unit}" if state else f"{across} = {number}"


def _oriented(sides: list[str], across: list[str]) -> list[str]:
    """A corner names the rows first, unless only the other order gives possible numbers."""
    values = [_value(cell) for cell in across]
    state = _state(sides[0]) or _state(sides[1])
    if state is None or state.role != "temperature":
        return sides
    slope, offset = state_scale(state.role, state.unit or "") or (1, 0)
    are_temperatures = max(values) > 1 and min(values) * slope + offset >= POSSIBLE_TEMPERATURE_K[0]
    may_be_percent = offset and "%" in "".join(sides)
    return sides if may_be_percent or are_temperatures == bool(_state(sides[1])) else sides[::-1]


def _are_kelvins(row: Row, numbers: list[int]) -> bool:
    return min(_value(row.cells[index]) for index in numbers) >= POSSIBLE_TEMPERATURE_K[0]


def _value(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return 0.0


def _is_axis(cell: str) -> bool:
    return _is_composition(cell) or _state(cell) is not None


def _is_composition(cell: str) -> bool:
    if not 0 < len(cell) <= _MAX_HEADER_CHARACTERS or "=" in cell or is_number(cell):
        return False
    words = normalize(cell).replace("_", " ").strip()
    return names_composition(words) and not _STATES_AMOUNT.search(words)


def _state(cell: str) -> Term | None:
    label = heading(cell)
    term = label.term("temperature", "pressure")
    return term if term and term.unit and len(label.terms) == 1 and not label.rest else None
