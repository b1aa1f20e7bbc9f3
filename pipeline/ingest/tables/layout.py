"""Finding the tables on a sheet that is not plain: titles, header rows, body and footnotes."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import pairwise, takewhile
from typing import NamedTuple

from pipeline.ingest.tables.labels import Label, read_label
from pipeline.ingest.tables.notation import STATE_UNITS, normalize
from pipeline.ingest.tables.numbers import FOOTNOTE_MARK, is_missing, suffix_of
from pipeline.ingest.tables.vocabulary import STATES

_STATE_UNIT = re.compile("|".join(STATE_UNITS.values()), re.IGNORECASE)
_MAY_BE_HEADING = re.compile(
    r"[^\[]{1,12}$|.{1,50}[/(\[,\\]|(?i:temp|press|ionic liq|wavel|conc|mole |mass |weight )"
)
_NOTE = re.compile(r"(?i:notes?\b|.*uncertaint)|.*\b[uU]\S{0,3}\(.+\) ?=|[*†‡§ᵃ-ᶻ]|[(^]?[a-h][ ).]")
_TITLE_WORDS = 6  # Text of this many words is a title, not a header cell.
_HEADER_ROWS = 12  # more than any printed header has
_MAX_KEY_VALUE_CELLS = 3  # key, value and unit


class Row(NamedTuple):
    number: int
    cells: list[str]

    def filled(self) -> list[int]:
        return [index for index, cell in enumerate(self.cells) if not is_missing(cell)]

    def text(self) -> str:
        return " ".join(self.cells[index] for index in self.filled())

    def at(self, index: int) -> str:
        cell = self.cells[index] if index < len(self.cells) else ""
        return "" if is_missing(cell) else cell

    def has_number(self) -> bool:
        return any(map(is_number, self.cells))


@dataclass
class TableLayout:
    titles: list[Row]
    head: list[Row]
    body: list[Row]
    """Rows of data, and the sub-headings between them."""
    notes: list[Row] = field(default_factory=list)
    is_plain: bool = False


@lru_cache(maxsize=65_536)
def is_number(cell: str) -> bool:
    """Whether the cell is a number. `298.15 K` is not, since such cells head a grid's columns."""
    suffix = suffix_of(cell)
    if not suffix:
        return suffix is not None
    if re.match(r"10\^|10-\d", normalize(cell)):  # the unit `10⁻³ Pa·s`
        return False
    if FOOTNOTE_MARK.fullmatch(suffix) or re.match(r"\[\d", suffix):
        return True
    return not _STATE_UNIT.match(normalize(suffix)) and read_label(suffix).is_unit


def heading(cell: str) -> Label:
    """The cell's label if it names a column, else an empty one. Quick on cells that do not."""
    if not _MAY_BE_HEADING.match(cell) or is_number(cell) or cell.startswith("["):
        return Label()
    label = read_label(cell)
    return label if label.is_heading else Label()


def find_tables(rows: list[Row]) -> tuple[list[TableLayout], list[Row]]:
    """The tables in reading order, and the rows of numbers that stand under no header."""
    if not any(map(Row.has_number, rows)):
        return [], []
    tables, headerless = [], []
    for part in _split_at_empty_columns(rows):
        found, outside = _split_vertically(part)
        tables += found
        headerless += outside
    return tables, headerless


def _split_at_empty_columns(rows: list[Row]) -> list[list[Row]]:
    """The sheet, cut at empty columns between tables whose headers are on different rows."""
    width = max((len(row.cells) for row in rows), default=0)
    used = [i for i in range(width) if any(i < len(row.cells) and row.cells[i] for row in rows)]
    starts = [0, *(right for left, right in pairwise(used) if right - left > 1)]
    cuts, previous = [0], None
    for start, end in pairwise([*starts, width]) if len(starts) > 1 else ():
        headers = {
            row.number
            for row in rows
            if any(heading(cell).term(*STATES) for cell in row.cells[start:end] if cell)
        }
        if headers and previous and headers != previous:
            cuts.append(start)
        previous = headers or previous
    if len(cuts) == 1:
        return [rows]
    return [
        [Row(row.number, row.cells[start:end]) for row in rows if any(row.cells[start:end])]
        for start, end in pairwise([*cuts, width])
    ]


def _split_vertically(rows: list[Row]) -> tuple[list[TableLayout], list[Row]]:
    """The tables that stand one under another."""
    tables: list[TableLayout] = []
    headerless: list[Row] = []
    pending: list[Row] = []  # The rows since the last row of data,
    headers: list[int] = []  # and which of them name columns.
    shape: list[bool] = []
    for row in rows:
        previous, shape = shape, list(map(is_number, row.cells))
        if (
            tables
            and not pending
            and shape == previous
            and _continues(tables[-1], row)
            and any(shape)
        ):
            tables[-1].body.append(row)
            continue
        row = join_key_value(row)
        if tables and not headers and _is_liquid_with_axis(row, tables[-1]):
            pending.append(Row(row.number, row.cells[:1]))
            row = Row(row.number, ["", *row.cells[1:]])
        if not row.filled():
            continue
        numbers = row.has_number()
        above = [pending[index] for index in headers[-_HEADER_ROWS:]]
        if _is_axis(row, above, pending, tables) if numbers else _is_header(row, bool(above)):
            headers.append(len(pending))
            pending.append(row)
        elif numbers and (headers or tables or _starts_list(row, pending)):
            if headers or not tables:
                _start_table(tables, pending, headers)
            else:
                tables[-1].body += pending
            tables[-1].body.append(row)
            pending, headers = [], []
        else:
            (headerless if sum(map(is_number, row.cells)) > 1 else pending).append(row)
    if headers:
        _start_table(tables, pending, headers)
    elif tables:
        # Rows of text at the end are data without readable numbers, or else footnotes.
        damaged = list(takewhile(lambda row: len(row.filled()) > 2, pending))
        tables[-1].body += damaged
        tables[-1].notes += pending[len(damaged) :]
    return tables, headerless


def _continues(table: TableLayout, row: Row) -> bool:
    """Whether a row that is shaped like the data before it is data too, and no new header."""
    adjoins = len(table.body) > _HEADER_ROWS and row.number == table.body[-1].number + 1
    return adjoins and not any(map(Row.has_number, table.head))


def join_key_value(row: Row) -> Row:
    """Join a key and its value, such as `Liquid | [C4mim][BF4]` or `p / MPa | 10`, in one cell."""
    if len(row.cells) - row.cells.count("") > _MAX_KEY_VALUE_CELLS:
        return row
    filled = row.filled()
    if len(filled) < 2:
        return row
    key, *values = (row.cells[index] for index in filled)
    is_sentence = len(key.split()) >= _TITLE_WORDS and filled[-1] == len(values)
    if (
        is_sentence
        and not row.has_number()
        and not any(heading(cell).terms for cell in (key, *values))
    ):
        return Row(row.number, [", ".join([key, *values])])  # a title, split at its commas
    term = next(iter(heading(key).terms), None)
    if len(values) == 2 and not (is_number(values[0]) and _is_unit_of_value(values[1])):
        return row
    if key.endswith((":", "=")) and not heading(values[0]).terms:
        text = f"{key} {' '.join(values)}"
    elif term and term.role in STATES and suffix_of(values[0]) is not None:
        if not (is_number(values[0]) or term.role in read_label(values[0]).attributes):
            return row
        text = f"{key} = {' '.join(values)}" if is_number(values[0]) else values[0]
    elif term and term.role not in (*STATES, "quantity", "uncertainty"):
        value = read_label(values[0])
        is_unit = value.is_unit and not is_number(values[0])
        if value.is_heading or is_unit or (value.attributes.keys() & STATES.keys()):
            return row
        text = f"{key}: {' '.join(values)}"
    else:
        return row
    return Row(row.number, [text])


def _is_liquid_with_axis(row: Row, grid: TableLayout) -> bool:
    """In a grid's column of pressures, a liquid's name starts a new row of temperatures."""
    if not any(map(Row.has_number, grid.head)) or is_number(row.cells[0]) or not row.has_number():
        return False
    above = grid.body[-1].at(0) if grid.body else ""
    return is_number(above) and bool(read_label(row.cells[0]).attributes.get("liquid"))


def _is_unit_of_value(cell: str) -> bool:
    return not is_number(cell) and (read_label(cell).is_unit or cell.lower() in ("ppm", "wt%"))


def _is_header(row: Row, under_header: bool) -> bool:
    labels = [read_label(row.cells[index]) for index in row.filled()]
    if under_header and all(label.is_unit for label in labels):
        return True
    named = [label.terms[0].role for label in labels if label.is_heading]
    if len(labels) == 1:
        return bool(named) and named[0] in STATES and not labels[0].rest
    conditions = max(
        sum(role in label.attributes for label in labels) for role in (*STATES, "composition")
    )
    quantities = named.count("quantity")
    return bool(
        STATES.keys() & named
        or (quantities and (len(named) > 1 or labels[0].term("quantity") is None or conditions))
        or (conditions > 1 and (named or under_header or not row.at(0) or not labels[0].attributes))
    )


def _left_of_numbers(row: Row) -> tuple[int, list[str]]:
    first = next(index for index, cell in enumerate(row.cells) if is_number(cell))
    return first, [cell for cell in row.cells[:first] if cell]


def names_quantity(cell: str) -> bool:
    """Whether a cell among the data is a quantity's name and nothing else, unlike `C8H15N2`."""
    label = heading(cell)
    term = label.term("quantity")
    return term is not None and not label.rest and (bool(term.unit) or not term.is_letter)


def _starts_list(row: Row, pending: list[Row]) -> bool:
    """Rows such as `Density, 1.437, g/cm³` need no header, unless unknown ones stand above."""
    has_header = any(len(each.filled()) > _MAX_KEY_VALUE_CELLS for each in pending)
    return not has_header and any(map(names_quantity, _left_of_numbers(row)[1]))


def _has_headed_state(row: Row, head: list[Row]) -> bool:
    """Whether the row has a number under a state's header, and another under a quantity's."""
    roles = {
        label.terms[0].role
        for over in head
        for index, cell in enumerate(row.cells)
        if is_number(cell) and len((label := heading(over.at(index))).terms) == 1
    }
    return "quantity" in roles and not roles.isdisjoint(STATES)


def _is_axis(row: Row, above: list[Row], pending: list[Row], tables: list[TableLayout]) -> bool:
    """Whether a row of numbers holds the temperatures or pressures of a grid's columns."""
    first, left = _left_of_numbers(row)
    if _has_headed_state(row, above or (tables[-1].head if tables and not pending else [])):
        return False
    if left and (pending or not tables or len(left) < 3):
        label = heading(left[-1])
        if label.term(*STATES) or (above and label.term("liquid", "property", "unit")):
            return True
    if first == 0 or not pending or any(map(Row.has_number, above)):
        return False
    if not all(read_label(cell).is_unit or heading(cell).term("liquid") for cell in left):
        return False
    if not above:
        names_axis = read_label(pending[-1].text()).term(*STATES)
        return bool(left or names_axis or (tables and any(map(Row.has_number, tables[-1].head))))
    # Under a header with a cell for each number, this is a row of data that lacks its first cell.
    over = [above[-1].at(index) for index, cell in enumerate(row.cells) if is_number(cell)]
    return not all(over) or (len(set(over)) == 1 and read_label(over[0]).term(*STATES) is not None)


def _start_table(tables: list[TableLayout], pending: list[Row], headers: list[int]) -> None:
    start = end = headers[-1] + 1 if headers else len(pending)
    margin = min((row.filled()[0] for row in pending), default=0)

    def is_over_columns(row: Row) -> bool:
        filled = row.filled()
        return len(filled) > 1 or (filled[0] > margin and len(row.text().split()) < _TITLE_WORDS)

    while headers and start > max(0, end - _HEADER_ROWS):
        row = pending[start - 1]
        is_other = row.has_number() or _NOTE.match(row.text()) or not is_over_columns(row)
        if is_other and start - 1 not in headers:
            break
        start -= 1
    while end < min(len(pending), start + _HEADER_ROWS) and is_over_columns(row := pending[end]):
        attributes = read_label(row.text()).attributes
        if len(row.filled()) == 1 and attributes.keys() & {
            "liquid",
            "sample",
            "phase",
            "mixture",
            *STATES,
        }:
            break
        end += 1
    titles, head, body = pending[:start], pending[start:end], pending[end:]
    if tables:
        last = tables[-1]
        notes = list(takewhile(lambda row: _NOTE.match(row.text()), titles))
        last.notes += notes
        titles = [row for row in titles[len(notes) :] if "continued" not in row.text().lower()]
        if not titles and [row.cells for row in head] == [row.cells for row in last.head]:
            last.body += body
            return
        axes = [index for index, row in enumerate(last.head) if row.has_number()]
        if axes and len(head) == 1 and head[0].has_number() and not _left_of_numbers(head[0])[1]:
            # Only the row of temperatures is printed again.
            first = _left_of_numbers(head[0])[0]
            stub = [last.head[axes[-1]].at(index) for index in range(first)]
            axis = Row(head[0].number, stub + head[0].cells[first:])
            head = [*last.head[: axes[-1]], axis, *last.head[axes[-1] + 1 :]]
    tables.append(TableLayout(titles, head, body))
