"""The cells of an xlsx file that fastexcel would silently misread."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple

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

_PERCENT_FORMATS = {"9", "10"}


class _Formats(NamedTuple):
    """What the sheets of an xlsx file share."""

    styles: dict[str, str]
    """`PERCENT` or `STRUCK`, by style number."""
    texts: dict[str, str]
    """The shared strings that have superscripts or are struck out, by their number."""
    never_opened: bool
    """A program wrote the file, and left its formulas for a spreadsheet to calculate."""


def cell_overrides(archive: zipfile.ZipFile) -> dict[str, Overrides]:
    """By sheet; also checks the limits before a sheet is laid out."""
    targets = {
        link.get("Id"): posixpath.join("/xl", link.get("Target", "")).lstrip("/")
        for link in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
        if link.get("Type", "").endswith("/worksheet")
    }
    parts = {
        sheet.get("name"): targets[value]
        for sheet in _elements(archive, "xl/workbook.xml", "sheet")
        for key, value in sheet.items()
        if key.endswith("}id") and value in targets
    }
    limits.check(len(parts), limits.MAX_SHEETS, "sheets")
    settings = _elements(archive, "xl/workbook.xml", "calcPr")
    never_opened = any(each.get("fullCalcOnLoad") in ("1", "true") for each in settings)
    formats = _Formats(_styles(archive), _formatted_strings(archive), never_opened)
    return {name: _sheet_overrides(archive, part, formats) for name, part in parts.items()}


def _elements(archive: zipfile.ZipFile, part: str, *tags: str) -> Iterator[Any]:
    if part not in archive.namelist():
        return
    with archive.open(part) as file:
        wanted = [f"{{*}}{tag}" for tag in tags]
        for _, element in etree.iterparse(file, tag=wanted, resolve_entities=False):
            yield element
            element.clear()


def _styles(archive: zipfile.ZipFile) -> dict[str, str]:
    percent = _PERCENT_FORMATS | {
        each.get("numFmtId")
        for each in _elements(archive, "xl/styles.xml", "numFmt")
        if "%" in re.sub(r'"[^"]*"|\\.', "", each.get("formatCode", ""))
    }
    struck = {
        str(index)
        for fonts in _elements(archive, "xl/styles.xml", "fonts")
        for index, font in enumerate(fonts)
        if _is_struck(font)
    }
    return {
        str(index): STRUCK if style.get("fontId") in struck else PERCENT
        for styles in _elements(archive, "xl/styles.xml", "cellXfs")
        for index, style in enumerate(styles)
        if style.get("fontId") in struck or style.get("numFmtId") in percent
    }


def _is_struck(font: Any) -> bool:
    return any(each.get("val") not in ("0", "false") for each in font.iter("{*}strike"))


def _formatted_strings(archive: zipfile.ZipFile) -> dict[str, str]:
    strings = enumerate(map(_formatted, _elements(archive, "xl/sharedStrings.xml", "si")))
    return {str(index): text for index, text in strings if text}


def _formatted(string: Any) -> str | None:
    return formatted_text(
        TextRun(
            run.findtext("{*}t") or "",
            any(each.get("val") == "superscript" for each in run.iter("{*}vertAlign")),
            _is_struck(run),
        )
        for run in string.iter("{*}r")
    )


def _sheet_overrides(archive: zipfile.ZipFile, part: str, formats: _Formats) -> Overrides:
    overrides, formulas = {}, {}
    height = width = 0
    for row in _elements(archive, part, "row"):
        for cell in row:
            place = re.fullmatch(r"([A-Z]{1,3})(\d{1,9})", cell.get("r", ""))
            if not place or len(cell) == 0:
                continue
            column = sum(26**i * (ord(letter) - 64) for i, letter in enumerate(place[1][::-1]))
            height, width = max(height, int(place[2])), max(width, column)
            at = int(place[2]) - 1, column - 1
            if override := _override(cell, formats):
                overrides[at] = override
            if cell[0].tag.endswith("}f") and cell.get("t") != "str":
                formulas[at] = cell.findtext("{*}v") or ""
        limits.check_shape(height, width)
    return overrides | uncalculated(formulas, formats.never_opened)


def _override(cell: Any, formats: _Formats) -> str | None:
    style, kind = formats.styles.get(cell.get("s")), cell.get("t")
    if style == STRUCK or kind in (None, "n"):
        return style
    if kind == "e":
        return cell.findtext("{*}v") or "#ERROR!"
    return formats.texts.get(cell.findtext("{*}v")) if kind == "s" else _formatted(cell)
