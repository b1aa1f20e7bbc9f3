"""Blocks that are printed side by side, each with its own temperature column."""

from itertools import pairwise

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.tables.headers.labels import read_label
from pipeline.ingest.tables.headers.vocabulary import AXES, STATES
from pipeline.ingest.tables.rows import PrintedTable, Row, is_number

_VALUES = {"quantity", "unnamed"}


def side_by_side(table: PrintedTable) -> list[PrintedTable]:
    """Each block as a table of its own, with the columns and headings that the blocks share."""
    width = max((len(row.cells) for row in table.head + table.body), default=0)
    roles = [_own_role(table.head, index) for index in range(width)]
    starts = _starts(roles)
    if not starts:
        return [table]
    first = roles.index(roles[starts[0]])
    shared = [
        index
        for index, role in enumerate(roles)
        if index < first or (role in ("liquid", "smiles", "source") and roles.count(role) == 1)
    ]
    # A heading that stands alone holds for all blocks, unless the blocks have their own.
    by_block = {
        key
        for row in table.head + table.body
        if not row.has_number() and len(row.filled()) > 1
        for index in row.filled()
        for key in read_label(row.cells[index]).attributes
    }
    blocks = []
    for start, end in pairwise([first, *starts, width]):
        columns = sorted({*shared, *range(start, end)})
        head = [_block_row(row, columns, start, None) for row in table.head]
        body = [_block_row(row, columns, start, by_block) for row in table.body]
        blocks.append(
            PrintedTable(table.titles, head, [row for row in body if row.filled()], table.notes)
        )
    return blocks


def _starts(roles: list[str | None]) -> list[int]:
    """The columns at which a state or the liquid is named again, after a column of values."""
    starts = []
    seen: set[str | None] = set()
    for index, role in enumerate(roles):
        if role in ("liquid", *AXES) and role in seen and seen & _VALUES:
            before = roles[: roles.index(role)]
            if role == "temperature" and "quantity" in before and roles[index - 1] == "quantity":
                raise RejectedInput(
                    "it is unclear which temperature column belongs to which values; "
                    "put each before its values",
                    fault=True,
                )
            if _VALUES.intersection(roles[index:]):
                starts.append(index)
                seen.clear()
        if role is not None and (seen or role not in _VALUES):
            seen.add(role)
    return starts


def _own_role(head: list[Row], index: int) -> str | None:
    cells = [cell for row in head if (cell := row.at(index))]
    if not cells:
        return None
    if is_number(cells[-1]):
        return "unnamed"
    labels = [read_label(cell) for cell in cells]
    terms = [label.terms[0] for label in labels if label.is_heading]
    if not terms or any(
        terms[-1].role in label.attributes.keys() & STATES.keys() for label in labels
    ):
        return "unnamed"
    return terms[-1].role


def _block_row(row: Row, columns: list[int], start: int, by_block: set[str] | None) -> Row:
    """The block's part of a row. In the header (`by_block` is None) any heading may span blocks."""
    cells = [row.cells[index] if index < len(row.cells) else "" for index in columns]
    if not any(cells) and not row.has_number() and (filled := row.filled()):
        label = read_label(row.cells[max((i for i in filled if i < start), default=filled[0])])
        if by_block is None:
            spans = filled[0] < start or (len(filled) == 1 and "liquid" in label.attributes)
        else:
            spans = len(filled) == 1 and not label.attributes.keys() & by_block
        if spans and not label.is_unit:
            cells[0] = label.text
    return Row(row.number, cells)
