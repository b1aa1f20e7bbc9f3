"""Plain tables: one header row over rows of data. They need no inference of their layout."""

import re
from collections.abc import Iterator
from itertools import groupby, takewhile

from pipeline.ingest.tables.columns.column import Section
from pipeline.ingest.tables.columns.header import column_headers
from pipeline.ingest.tables.columns.roles import read_columns
from pipeline.ingest.tables.headers.context import HeadingOutline, sub_heading
from pipeline.ingest.tables.headers.labels import Label, read_label
from pipeline.ingest.tables.headers.vocabulary import AXES, STATES
from pipeline.ingest.tables.rows import PrintedTable, Row, as_caption, heading, is_number
from schemas.transitions import TRANSITIONS

_MAX_NOTE_CELLS = 2  # A longer row of text under the data is a row of damaged data.
_DAMAGED_NUMBER = re.compile(r"\d\S*$|#[A-Z]\S*$|\ufffd")


def find_plain_table(rows: list[Row]) -> PrintedTable | None:
    """The sheet as one table, or None if it is not plain.

    Titles, a row of units, sub-headings of one cell and footnotes leave a table plain.
    """
    titles = list(takewhile(_is_title, map(as_caption, rows)))
    head, body = rows[len(titles) :][:1], rows[len(titles) + 1 :]
    if body and _holds_units(body[0]):
        head.append(body.pop(0))
    notes: list[Row] = []
    while body and _is_note(as_caption(body[-1])):
        notes.insert(0, as_caption(body.pop()))
    if not body:
        return None
    labels = [read_label(cell) for cell in head[0].cells]
    roles = [_role(label) for label in labels]
    if _is_whole_header(head[0], labels, roles) and _is_all_data(body, head[0], roles):
        return PrintedTable(titles, head, body, notes)
    return None


def plain_sections(table: PrintedTable) -> Iterator[Section]:
    """The rows under each sub-heading. Each column is what its own header says."""
    outline = HeadingOutline()
    for is_data, group in groupby(table.body, lambda r: r.has_number() or len(r.filled()) > 1):
        rows = list(group)
        if is_data:
            columns = read_columns(column_headers(table.head, rows), rows)
            yield Section(table.head, outline.active(), rows, columns)
        elif headings := [sub_heading(row.text()) for row in rows if row.filled()]:
            outline.push(headings)


def _is_title(row: Row) -> bool:
    return row.filled() in ([], [0]) and not heading(row.text()).term(*STATES)


def _holds_units(row: Row) -> bool:
    """ILThermo prints the phase in the same place."""
    cells = [row.cells[index] for index in row.filled()]
    return not row.has_number() and all(
        read_label(cell).is_unit or cell.lower() == "liquid" for cell in cells
    )


def _is_note(row: Row) -> bool:
    is_numeric = row.has_number() or any(map(_DAMAGED_NUMBER.match, row.cells))
    return len(row.filled()) <= _MAX_NOTE_CELLS and not is_numeric


def _role(label: Label) -> str | None:
    """The role that a header states beyond doubt. A lone letter may stand for anything."""
    if not label.is_heading:
        return None
    term = label.terms[0]
    if term.role == "quantity" and term.is_letter and not term.unit:
        return None
    return term.role


def _is_whole_header(header: Row, labels: list[Label], roles: list[str | None]) -> bool:
    """Whether each column of values names its quantity, unlike those of a grid."""
    quantities = [label for label, role in zip(labels, roles, strict=True) if role == "quantity"]
    is_named = "property" in roles or any(label.terms[0].name != "value" for label in quantities)
    names_axis = any(label.term(*STATES) for label in quantities) or any(
        label.attributes.keys() & {"liquid", *AXES} and not (label.terms or label.rest)
        for label in labels
    )
    return (
        bool(quantities)
        and is_named
        and not names_axis
        and ("temperature" in roles or not header.has_number())
        and not _has_blocks(labels, roles)
    )


def _has_blocks(labels: list[Label], roles: list[str | None]) -> bool:
    """Whether a state or the liquid is headed again, with values of its own."""
    values = [index for index, role in enumerate(roles) if role == "quantity"]
    first: dict[str, int] = {}
    for index, (label, role) in enumerate(zip(labels, roles, strict=True)):
        is_general = role in STATES and not (
            label.rest.strip("0123456789") or label.terms[0].of_quantity
        )
        if role and (is_general or role == "liquid"):
            start = first.setdefault(role if is_general else label.text, index)
            if 0 < sum(start < value < index for value in values) < len(values):
                return True
    return False


def _is_all_data(body: list[Row], header: Row, roles: list[str | None]) -> bool:
    """Only columns of numbers are searched for further headers: any word may stand in another."""
    values = [index for index, role in enumerate(roles) if role == "quantity"]
    states = [index for index, role in enumerate(roles) if role in STATES]
    unheaded = [i for i in range(max(len(row.cells) for row in body)) if not header.at(i)]
    first = next((row for row in body if len(row.filled()) > 1), body[0])
    if not first.has_number() or (states and not any(map(first.at, states))):
        return False
    if any(heading(row.at(i)).term(*STATES, "quantity") for i in unheaded for row in body):
        return False
    without_value = body
    for index in (*values, *states):
        texts = [row for row in body if not is_number(row.at(index))]
        if any(_is_header_cell(row, index, roles[index]) for row in texts if row.at(index)):
            return False
        if index in values:
            without_value = [row for row in without_value if not is_number(row.at(index))]
    return len(without_value) < len(body) and all(as_caption(row) == row for row in without_value)


def _is_header_cell(row: Row, index: int, role: str | None) -> bool:
    label = read_label(row.at(index))
    if label.is_heading and label.terms[0].name in TRANSITIONS:
        return label.terms[0].unit is not None  # A bare `Tm` starts a note.
    if label.is_heading or label.is_unit:
        return True
    subjects = label.attributes.keys() & {"liquid", "sample", *STATES}
    return bool(subjects - {role}) and len(row.filled()) > 1
