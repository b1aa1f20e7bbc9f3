"""Rows in a table's body that are not data."""

import re
from collections import Counter
from itertools import pairwise

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.tables.headers.labels import read_label
from pipeline.ingest.tables.headers.vocabulary import STATES
from pipeline.ingest.tables.parse_result import ParseResult
from pipeline.ingest.tables.rows import PrintedTable, Row, is_number

_SUMMARY = re.compile(
    r"(?i)((grand |sub)?totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|count|sd"
    r"|st(an)?d(ard)?\.? ?dev\w*|aad|ard|rmsd?|slope|intercept|r[2²])\b.{0,12}"
    r"|#(?!(?-i:[A-Z/0-]+[!?]?$)).*"
)
_MEAN = re.compile(r"(?i)(mean|average|avg|median|(grand |sub)?totals?)\b")


def drop_non_data_rows(table: PrintedTable, separator: str | None, result: ParseResult) -> None:
    """Leave out totals, comments, side calculations, and rows with more cells than headers."""
    width = max((len(row.cells) for row in table.head), default=0)
    regular = Counter(len(row.cells) for row in table.body)[width] > len(table.body) / 2
    known = _telling_columns(table.head)
    side_rows = _side_calculations(table.body, known)
    kept = []
    for row in table.body:
        first = next(filter(None, row.cells))
        overflows = len(row.cells) > width > 0 and (regular or any(row.cells[width:]))
        if row.number in side_rows or _is_summary(row, first, known):
            result.reject(
                RejectedInput("not read: a summary, calculation or comment", first), row.number
            )
        elif overflows and separator not in (None, " ") and _is_misaligned(row, width, separator):
            reason = (
                f"the row has {len(row.cells)} cells under {width} headers; give each column a "
                f"header, and put quotation marks around a cell that holds {separator!r}"
            )
            result.reject(RejectedInput(reason, row.text(), fault=True), row.number, 1)
        else:
            kept.append(row)
    table.body = kept


def _telling_columns(head: list[Row]) -> set[int]:
    """Only these say what a row is, since any word may stand in the others."""
    labels = ((index, read_label(cell)) for row in head for index, cell in enumerate(row.cells))
    roles = ("quantity", "liquid", "sample", *STATES)
    return {index for index, label in labels if label.is_heading and label.terms[0].role in roles}


def _is_summary(row: Row, first: str, known: set[int]) -> bool:
    if not (_SUMMARY.fullmatch(first) and row.has_number()):
        return False
    if not known or row.cells.index(first) in known:
        return True
    # `Max` or `#3` in a column of labels heads a whole row of data.
    return _MEAN.match(first) is not None or not all(map(row.at, known))


def _is_misaligned(row: Row, width: int, separator: str | None) -> bool:
    """Extra cells count if they hold a number, or if an unquoted comma may have split a cell."""
    return row.has_number() and (separator == "," or any(map(is_number, row.cells[width:])))


def _side_calculations(body: list[Row], known: set[int]) -> set[int]:
    """The rows of each block below the data that has its own headers or row labels."""
    breaks = [
        i for i, (row, below) in enumerate(pairwise(body), 1) if below.number > row.number + 1
    ]
    first_data = next((row for row in body if row.has_number()), None)
    if first_data is None:
        return set()
    numeric = [index for index, cell in enumerate(first_data.cells) if is_number(cell)]
    numeric = [index for index in numeric if index in known] or numeric

    def is_non_data(row: Row) -> bool:
        cell = row.at(numeric[0])
        return (
            len(row.filled()) > 1
            and bool(cell)
            and not is_number(cell)
            and not read_label(cell).attributes
        )

    side_rows: set[int] = set()
    for start, end in pairwise([*breaks, len(body)]):
        rows = [row for row in body[start:end] if len(row.filled()) > 1]
        if (
            rows
            and is_non_data(rows[0])
            and (not rows[0].has_number() or all(map(is_non_data, rows)))
        ):
            side_rows.update(row.number for row in body[start:end])
    return side_rows
