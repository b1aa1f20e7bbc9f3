"""Finding the tables on a sheet that is not plain: titles, header rows, body and footnotes."""

import re
from itertools import pairwise, takewhile

from pipeline.ingest.tables.headers.labels import read_label
from pipeline.ingest.tables.headers.vocabulary import AXES, STATES
from pipeline.ingest.tables.rows import (
    MAX_KEY_VALUE_CELLS,
    TITLE_WORDS,
    PrintedTable,
    Row,
    as_caption,
    heading,
    is_number,
    names_quantity,
)

_NOTE = re.compile(r"(?i:notes?\b|.*uncertaint)|.*\b[uU]\S{0,3}\(.+\) ?=|[*†‡§ᵃ-ᶻ]|[(^]?[a-h][ ).]")
_OF_SUB_HEADINGS = {"liquid", "sample", "phase", "mixture", *STATES}
_HEADER_ROWS = 12  # more than any printed header has


def find_tables(rows: list[Row]) -> tuple[list[PrintedTable], list[Row]]:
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


def _split_vertically(rows: list[Row]) -> tuple[list[PrintedTable], list[Row]]:
    """The tables that stand one under another."""
    tables: list[PrintedTable] = []
    headerless: list[Row] = []
    pending: list[Row] = []  # The rows since the last row of data,
    headers: list[int] = []  # and which of them name columns.
    for row in map(as_caption, rows):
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


def _is_liquid_with_axis(row: Row, grid: PrintedTable) -> bool:
    """In a grid's column of pressures, a liquid's name starts a new row of temperatures."""
    if not any(map(Row.has_number, grid.head)) or is_number(row.cells[0]) or not row.has_number():
        return False
    above = grid.body[-1].at(0) if grid.body else ""
    return is_number(above) and bool(read_label(row.cells[0]).attributes.get("liquid"))


def _is_header(row: Row, under_header: bool) -> bool:
    labels = [read_label(row.cells[index]) for index in row.filled()]
    if under_header and all(label.is_unit for label in labels):
        return True
    named = [label.terms[0].role for label in labels if label.is_heading]
    if len(labels) == 1:
        return bool(named) and named[0] in AXES and not labels[0].rest
    conditions = max(sum(role in label.attributes for label in labels) for role in AXES)
    quantities = named.count("quantity")
    return bool(
        {*AXES, "water"}.intersection(named)
        or (quantities and (len(named) > 1 or labels[0].term("quantity") is None or conditions))
        or (conditions > 1 and (named or under_header or not row.at(0) or not labels[0].attributes))
    )


def _left_of_numbers(row: Row) -> tuple[int, list[str]]:
    first = next(index for index, cell in enumerate(row.cells) if is_number(cell))
    return first, [cell for cell in row.cells[:first] if cell]


def _starts_list(row: Row, pending: list[Row]) -> bool:
    """Rows such as `Density, 1.437, g/cm³` need no header, unless unknown ones stand above."""
    has_header = any(len(each.filled()) > MAX_KEY_VALUE_CELLS for each in pending)
    return not has_header and any(map(names_quantity, _left_of_numbers(row)[1]))


def _has_headed_state(row: Row, head: list[Row]) -> bool:
    """Whether the row has a number under a state's header, and another under a quantity's."""
    roles = {
        label.terms[0].role
        for over in head
        for index, cell in enumerate(row.cells)
        if is_number(cell) and len((label := heading(over.at(index))).terms) == 1
    }
    return "quantity" in roles and not roles.isdisjoint(AXES)


def _is_axis(row: Row, above: list[Row], pending: list[Row], tables: list[PrintedTable]) -> bool:
    """Whether a row of numbers holds the states or compositions of a grid's columns."""
    first, left = _left_of_numbers(row)
    if _has_headed_state(row, above or (tables[-1].head if tables and not pending else [])):
        return False
    if left and (pending or not tables or len(left) < 3):
        label = heading(left[-1])
        if label.term(*AXES) or (above and label.term("liquid", "property", "unit")):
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
    return not all(over) or (len(set(over)) == 1 and read_label(over[0]).term(*AXES) is not None)


def _start_table(tables: list[PrintedTable], pending: list[Row], headers: list[int]) -> None:
    start = end = headers[-1] + 1 if headers else len(pending)
    margin = min((row.filled()[0] for row in pending), default=0)

    def is_over_columns(row: Row) -> bool:
        filled = row.filled()
        return len(filled) > 1 or (filled[0] > margin and len(row.text().split()) < TITLE_WORDS)

    while headers and start > max(0, end - _HEADER_ROWS):
        row = pending[start - 1]
        is_other = row.has_number() or _NOTE.match(row.text()) or not is_over_columns(row)
        if is_other and start - 1 not in headers:
            break
        start -= 1
    while end < min(len(pending), start + _HEADER_ROWS) and is_over_columns(row := pending[end]):
        attributes = read_label(row.text()).attributes
        if len(row.filled()) == 1 and attributes.keys() & _OF_SUB_HEADINGS:
            break
        end += 1
    titles, head, body = pending[:start], pending[start:end], pending[end:]
    if len(tables) == 1 and (captions := _as_captions(tables[0])):
        titles = tables.pop().titles + captions + titles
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
    tables.append(PrintedTable(titles, head, body))


def _as_captions(table: PrintedTable) -> list[Row]:
    """One row of keys over one of values, none of them a quantity, describes the next table."""
    if len(table.head) != 1 or len(table.body) != 1:
        return []
    (keys,), (values,) = table.head, table.body
    if keys.has_number() or any(heading(key).term("quantity") for key in keys.cells):
        return []
    pairs = (Row(values.number, [keys.at(i), values.at(i)]) for i in keys.filled())
    return [caption for caption in map(as_caption, pairs) if len(caption.cells) == 1]
