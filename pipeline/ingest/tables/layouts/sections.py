"""The sections of a table whose headers may span columns and change between its rows."""

from collections.abc import Iterator
from itertools import groupby

from pipeline.ingest.tables.columns.column import Section
from pipeline.ingest.tables.columns.header import ColumnHeader, column_headers
from pipeline.ingest.tables.columns.roles import read_columns
from pipeline.ingest.tables.headers.context import HeadingOutline, sub_heading
from pipeline.ingest.tables.headers.labels import Label, read_label
from pipeline.ingest.tables.headers.vocabulary import AXES
from pipeline.ingest.tables.layouts.blocks import side_by_side
from pipeline.ingest.tables.layouts.grids import read_grid
from pipeline.ingest.tables.rows import PrintedTable, Row, is_number

_SAMPLED_ROWS = 50  # enough to find the numeric columns


def inferred_sections(table: PrintedTable, context: list[Label]) -> Iterator[Section]:
    for block in side_by_side(table):
        for head, headings, data in _runs_of_data(block):
            headers = column_headers(head, data)
            _span(headers, head)
            columns = read_columns(headers, data)
            read_grid(columns, headers, [*context, *headings])
            yield Section(head, headings, data, columns)


def _runs_of_data(table: PrintedTable) -> Iterator[tuple[list[Row], list[Label], list[Row]]]:
    """Each with its header rows and the sub-headings that hold for all its columns."""
    outline = HeadingOutline()
    over_columns: list[Row] = []
    numeric = [
        index
        for index in range(max((len(row.cells) for row in table.head), default=0))
        if any(is_number(row.at(index)) for row in table.body[:_SAMPLED_ROWS])
    ]

    def is_data(row: Row) -> bool:
        labels = map(read_label, filter(None, map(row.at, numeric)))
        return row.has_number() or (
            len(row.filled()) > 1 and not any(label.attributes or label.terms for label in labels)
        )

    for holds_data, group in groupby(table.body, is_data):
        rows = list(group)
        if holds_data:
            yield table.head + over_columns, outline.active(), rows
            continue
        if several := [row for row in rows if len(row.filled()) > 1]:
            over_columns = several
            if any(
                "liquid" in read_label(cell).attributes for row in several for cell in row.cells
            ):
                outline = HeadingOutline()
        if alone := [sub_heading(row.text()) for row in rows if len(row.filled()) == 1]:
            outline.push(alone)


def _span(headers: list[ColumnHeader], head: list[Row]) -> None:
    """Carry each header cell over the empty cells to its right, as a merged cell covers them."""
    for at, row in enumerate(head):
        alone = len(row.filled()) == 1 and "liquid" in read_label(row.text()).attributes
        carried = row.text() if alone and not read_label(row.text()).terms else None
        for index, header in enumerate(headers):
            if cell := row.at(index):
                carried = None if not is_number(cell) and read_label(cell).is_unit else cell
            elif carried and header.own:
                names_subject = read_label(carried).attributes.keys() & {"liquid", *AXES}
                if not names_subject and max(header.own) < at:
                    carried = None
                elif max(header.own) > at or not read_label(carried).terms:
                    header.spanning[at] = carried
