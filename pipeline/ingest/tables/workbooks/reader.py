"""The cells of a workbook's sheets."""

import io
import zipfile
import zlib

import fastexcel
import polars as pl
from lxml import etree

from pipeline.ingest.tables import limits
from pipeline.ingest.tables.cells import Sheet, clean
from pipeline.ingest.tables.limits import TableError
from pipeline.ingest.tables.numbers import StoredNumber, StruckOut
from pipeline.ingest.tables.workbooks import ods, xls, xlsx
from pipeline.ingest.tables.workbooks.formatting import PERCENT, STRUCK, Overrides

_UNREADABLE = "the workbook is damaged or protected by a password; save it again as xlsx or CSV"


def read_workbook(content: bytes) -> list[Sheet]:
    try:
        overrides = _overrides(content)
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


def _sheet(reader: fastexcel.ExcelReader, name: str, overrides: Overrides) -> Sheet:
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
        if override == STRUCK:
            override = StruckOut(cell)
        elif override == PERCENT:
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


def _overrides(content: bytes) -> dict[str, Overrides]:
    if not content.startswith(b"PK"):
        return xls.cell_overrides(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
        limits.check(unpacked, limits.MAX_BYTES, "bytes when unpacked")
        if "xl/workbook.xml" in archive.namelist():
            return xlsx.cell_overrides(archive)
        return ods.cell_overrides(archive) if "content.xml" in archive.namelist() else {}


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
