"""The cells of an OpenDocument spreadsheet that fastexcel would silently misread."""

import re
import zipfile
from collections.abc import Iterator
from itertools import product
from typing import Any

from lxml import etree

from pipeline.ingest.tables import limits
from pipeline.ingest.tables.workbooks.formatting import (
    PERCENT,
    STRUCK,
    Overrides,
    TextRun,
    formatted_text,
    uncalculated,
)

_PLAIN = TextRun("")


def cell_overrides(archive: zipfile.ZipFile) -> dict[str, Overrides]:
    parser = etree.XMLParser(resolve_entities=False, recover=True)
    document = etree.fromstring(archive.read("content.xml"), parser)
    if document is None:
        return {}
    fonts = {
        _attributes(style).get("name", ""): _font(_attributes(properties))
        for style in document.iter("{*}style")
        for properties in style.iter("{*}text-properties")
    }
    return {
        _attributes(table).get("name", ""): _sheet_overrides(table, fonts)
        for table in document.iter("{*}table")
    }


def _attributes(element: Any) -> dict[str, str]:
    """By name without its namespace. LibreOffice's `value-type` comes last, and tells errors."""
    return {name.rpartition("}")[2]: value for name, value in element.items()}


def _font(properties: dict[str, str]) -> TextRun:
    is_raised = re.match(r"super|[1-9]", properties.get("text-position", "")) is not None
    return TextRun("", is_raised, properties.get("text-line-through-style", "none") != "none")


def _repeated(elements: Iterator[Any], count: str) -> Iterator[tuple[range, Any]]:
    start = 0
    for element in elements:
        end = start + int(_attributes(element).get(count, 1))
        yield range(start, end), element
        start = end


def _sheet_overrides(table: Any, fonts: dict[str, TextRun]) -> Overrides:
    overrides: Overrides = {}
    formulas: Overrides = {}
    for rows, row in _repeated(table.iter("{*}table-row"), "number-rows-repeated"):
        for columns, cell in _repeated(row.iterchildren("{*}*"), "number-columns-repeated"):
            stated = _attributes(cell)
            if not stated.keys() & {"value-type", "formula"}:
                continue
            limits.check_shape(rows.stop, columns.stop)
            if override := _override(cell, stated, fonts):
                overrides |= dict.fromkeys(product(rows, columns), override)
            if "formula" in stated and stated.get("value-type") in (None, "float"):
                formulas |= dict.fromkeys(product(rows, columns), stated.get("value", ""))
    return overrides | uncalculated(formulas, never_opened=False)


def _override(cell: Any, stated: dict[str, str], fonts: dict[str, TextRun]) -> str | None:
    if fonts.get(stated.get("style-name", ""), _PLAIN).is_struck_out:
        return STRUCK
    if stated.get("value-type") == "percentage":
        return PERCENT
    if stated.get("value-type") == "error":
        return "#ERROR!"
    return formatted_text(run for line in cell.iterchildren("{*}p") for run in _runs(line, fonts))


def _runs(line: Any, fonts: dict[str, TextRun]) -> Iterator[TextRun]:
    yield TextRun(line.text or "")
    for span in line.iterchildren("{*}*"):
        font = fonts.get(_attributes(span).get("style-name", ""), _PLAIN)
        yield font._replace(text="".join(span.itertext()) or " ")
        yield TextRun(span.tail or "")
    yield TextRun(" ")
