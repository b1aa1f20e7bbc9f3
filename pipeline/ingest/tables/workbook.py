"""The cells of a workbook's sheets."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any

import fastexcel
import polars as pl
from lxml import etree

from pipeline.ingest.tables import limits
from pipeline.ingest.tables.cells import Sheet, clean
from pipeline.ingest.tables.limits import TableError
from pipeline.ingest.tables.numbers import StoredNumber

UNCALCULATED = "#FORMULA-WITHOUT-VALUE!"
_UNREADABLE = "the workbook is damaged or protected by a password; save it again as xlsx or CSV"
_PERCENT_FORMATS = {"9", "10"}
_CellPosition = tuple[int, int]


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
        if override == "%":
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
        percent = _percent_styles(archive)
        return {name: _cell_overrides(archive, part, percent) for name, part in parts.items()}


def _elements(archive: zipfile.ZipFile, part: str, *tags: str) -> Iterator[Any]:
    with archive.open(part) as file:
        wanted = [f"{{*}}{tag}" for tag in tags]
        for _, element in etree.iterparse(file, tag=wanted, resolve_entities=False):
            yield element
            element.clear()


def _percent_styles(archive: zipfile.ZipFile) -> set[str]:
    if "xl/styles.xml" not in archive.namelist():
        return set()
    formats = _PERCENT_FORMATS | {
        each.get("numFmtId")
        for each in _elements(archive, "xl/styles.xml", "numFmt")
        if "%" in re.sub(r'"[^"]*"|\\.', "", each.get("formatCode", ""))
    }
    return {
        str(index)
        for styles in _elements(archive, "xl/styles.xml", "cellXfs")
        for index, style in enumerate(styles)
        if style.get("numFmtId") in formats
    }


def _cell_overrides(
    archive: zipfile.ZipFile, part: str, percent: set[str]
) -> dict[_CellPosition, str]:
    overrides = {}
    height = width = 0
    for row in _elements(archive, part, "row"):
        for cell in row:
            place = re.fullmatch(r"([A-Z]{1,3})(\d{1,9})", cell.get("r", ""))
            if not place or len(cell) == 0:
                continue
            column = sum(26**i * (ord(letter) - 64) for i, letter in enumerate(place[1][::-1]))
            height, width = max(height, int(place[2])), max(width, column)
            at = int(place[2]) - 1, column - 1
            if cell.get("t") == "e":
                overrides[at] = cell.findtext("{*}v") or "#ERROR!"
            elif (
                cell[0].tag.endswith("}f") and cell.get("t") != "str" and not cell.findtext("{*}v")
            ):
                overrides[at] = UNCALCULATED
            elif cell.get("s") in percent:
                overrides[at] = "%"
        limits.check_shape(height, width)
    return overrides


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
    return Sheet([frame.columns, *map(list, zip(*columns, strict=True))])
