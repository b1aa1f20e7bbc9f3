"""The cells of an xls file that fastexcel would silently misread."""

import io
from itertools import pairwise
from typing import Any

from pipeline.ingest.tables import limits
from pipeline.ingest.tables.workbooks.formatting import (
    PERCENT,
    STRUCK,
    Overrides,
    TextRun,
    formatted_text,
)

_SUPERSCRIPT = 1  # a font's escapement


def cell_overrides(content: bytes) -> dict[str, Overrides]:
    import xlrd

    limits.check(len(content), limits.MAX_BYTES, "bytes")
    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except Exception as error:  # xlrd raises many kinds for a damaged file, assertions too.
        raise ValueError from error
    return {
        sheet.name: {
            (row, column): override
            for row in range(sheet.nrows)
            for column, cell in enumerate(sheet.row(row))
            if cell.value != ""
            if (override := _override(book, cell, sheet.rich_text_runlist_map.get((row, column))))
        }
        for sheet in book.sheets()
    }


def _override(book: Any, cell: Any, runs: list[tuple[int, int]] | None) -> str | None:
    """`runs` are the offsets at which the font changes, each with its new font."""
    import xlrd

    style = book.xf_list[cell.xf_index]
    if book.font_list[style.font_index].struck_out:
        return STRUCK
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(cell.value, "#ERROR!"))
    if runs:
        bounds = pairwise([(0, style.font_index), *runs, (len(cell.value), 0)])
        parts = (
            (cell.value[start:end], book.font_list[font]) for (start, font), (end, _) in bounds
        )
        return formatted_text(
            TextRun(text, font.escapement == _SUPERSCRIPT, bool(font.struck_out))
            for text, font in parts
        )
    number_format = book.format_map.get(style.format_key)
    return PERCENT if number_format and (number_format.format_str or "").endswith("0%") else None
