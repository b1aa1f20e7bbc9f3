"""The cells of a workbook's sheets."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

import fastexcel
import polars as pl
from lxml import etree

from pipeline.ingest.tables import limits
from pipeline.ingest.tables.cells import Sheet, clean
from pipeline.ingest.tables.limits import TableError
from pipeline.ingest.tables.numbers import UNCALCULATED, StoredNumber, StruckOut
from pipeline.ingest.tables.rich_text import TextRun, formatted_text

_UNREADABLE = "the workbook is damaged or protected by a password; save it again as xlsx or CSV"
_PERCENT_FORMATS = {"9", "10"}
_PERCENT, _STRUCK_OUT = "#PERCENT!", "#STRUCK-OUT!"
_CellPosition = tuple[int, int]


class _Formats(NamedTuple):
    """What the sheets of an xlsx file share."""

    styles: dict[str, str]
    """`_PERCENT` or `_STRUCK_OUT`, by style number."""
    texts: dict[str, str]
    """The shared strings that have superscripts or are struck out, by their number."""
    never_opened: bool
    """A program wrote the file, and left its formulas for a spreadsheet to calculate."""


def read_workbook(content: bytes) -> list[Sheet]:
    try:
        overrides = _inspect(content) if content.startswith(b"PK") else {}
        reader = fastexcel.read_excel(content)
        limits.check(len(reader.sheet_names), limits.MAX_SHEETS, "sheets")
        names = [name for name in reader.sheet_names if not overrides or name in overrides]
        return [_sheet(reader, name, overrides.get(name, {})) for name in names]
    except (
        fastexcel.FastExcelError,
        zipfile.BadZipFile,
        zlib.error,
        etree.XMLSyntaxError,
        EOFError,
        LookupError,
        RuntimeError,
        ValueError,
    ) as error:
        raise TableError(_UNREADABLE) from error


def _sheet(reader: fastexcel.ExcelReader, name: str, overrides: dict[_CellPosition, str]) -> Sheet:
    # As text, fastexcel rounds numbers to nine decimals; as numbers, it drops the text.
    texts = reader.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
    limits.check_shape(texts.height, texts.width)
    numbers = reader.load_sheet(name, header_row=None, skip_rows=0, dtypes="float")
    margin = [""] * (texts.selected_columns[0].absolute_index if texts.width else 0)
    pairs = zip(texts.to_polars().rows(), numbers.to_polars().rows(), strict=True)
    rows = [margin + list(map(_cell, *pair)) for pair in pairs]
    for (row, column), override in overrides.items():
        rows += ([] for _ in range(row + 1 - len(rows)))
        rows[row] += [""] * (column + 1 - len(rows[row]))
        cell = rows[row][column]
        if override == _STRUCK_OUT:
            override = StruckOut(cell)
        elif override == _PERCENT:
            override = (
                StoredNumber(f"{100 * float(cell):.12g}%")
                if isinstance(cell, StoredNumber)
                else cell
            )
        rows[row][column] = override
    return Sheet(rows, name)


def _cell(text: str | None, number: float | None) -> str:
    if text is None:
        return ""
    if number is None or text in ("true", "false"):
        return clean(text)
    # Fifteen digits are all that a spreadsheet shows; the rest is floating-point error.
    return StoredNumber(text if float(text) == number and len(text) < 16 else f"{number:.15g}")


def _inspect(content: bytes) -> dict[str, dict[_CellPosition, str]]:
    """By sheet, the cells that fastexcel would silently misread. Also checks the limits."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.check(unpacked, limits.MAX_BYTES, "bytes when unpacked")
        if "xl/workbook.xml" not in archive.namelist():
            return {}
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
        return {name: _cell_overrides(archive, part, formats) for name, part in parts.items()}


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
        str(index): _STRUCK_OUT if style.get("fontId") in struck else _PERCENT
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


def _cell_overrides(
    archive: zipfile.ZipFile, part: str, formats: _Formats
) -> dict[_CellPosition, str]:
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
    return overrides | dict.fromkeys(_uncalculated(formulas, formats.never_opened), UNCALCULATED)


def _override(cell: Any, formats: _Formats) -> str | None:
    style, kind = formats.styles.get(cell.get("s")), cell.get("t")
    if style == _STRUCK_OUT or kind in (None, "n"):
        return style
    if kind == "e":
        return cell.findtext("{*}v") or "#ERROR!"
    return formats.texts.get(cell.findtext("{*}v")) if kind == "s" else _formatted(cell)


def _uncalculated(results: dict[_CellPosition, str], never_opened: bool) -> list[_CellPosition]:
    """Programs that write formulas store no result, or 0 for each."""
    calculated = {column for (_, column), result in results.items() if result not in ("", "0")}
    doubts_zero = never_opened or (not calculated and len(results) > 1)
    return [
        at
        for at, result in results.items()
        if not result or (doubts_zero and at[1] not in calculated)
    ]


def read_parquet(content: bytes) -> Sheet:
    """The table with its column names as row 1."""
    try:
        scan = pl.scan_parquet(io.BytesIO(content))
        limits.check_shape(scan.select(pl.len()).collect().item(), len(scan.collect_schema()))
        frame = scan.collect()
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError) as error:
        raise TableError("the Parquet file is damaged; export it again") from error
    columns = [
        [
            ""
            if value is None
            else StoredNumber(value)
            if column.dtype.is_numeric()
            else clean(str(value))
            for value in (column.cast(pl.String) if column.dtype.is_float() else column)
        ]
        for column in frame
    ]
    return Sheet([list(map(clean, frame.columns)), *map(list, zip(*columns, strict=True))])
