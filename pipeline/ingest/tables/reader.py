"""A user's table, in whatever form it was saved."""

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.parsed import Options, Parsed
from pipeline.ingest.tables.cells import Sheet, read_sheet
from pipeline.ingest.tables.limits import TableError
from pipeline.ingest.tables.parse_result import ParseResult
from pipeline.ingest.tables.sheets import read_sheet_points
from pipeline.ingest.tables.workbooks.reader import read_parquet, read_workbook

_NO_TABLE = (
    "no table of a known property was found; it needs rows of numbers under headers "
    "such as 'T / K' and 'density / (kg/m³)'"
)


def read_table(content: bytes, file: str, options: Options) -> Parsed:
    """The points of delimited or space-aligned text, a workbook or a Parquet file."""
    result = ParseResult(file)
    try:
        sheets = _sheets(content, file)
    except TableError as error:
        result.reject(RejectedInput(error.reason, fault=True), error.row)
        return result.parsed(options)
    without = [sheet for sheet in sheets if not read_sheet_points(sheet, options, result)]
    result.sheet = None
    if len(without) == len(sheets) and not result.has_fault:
        result.reject(RejectedInput(_NO_TABLE, fault=True))
    else:
        for sheet in without if len(sheets) > 1 else ():
            result.sheet = sheet.name
            if any(map(any, sheet.rows)):
                result.reject(
                    RejectedInput("not read: the sheet holds no table of a known property")
                )
    return result.parsed(options)


def _sheets(content: bytes, file: str) -> list[Sheet]:
    if content.startswith(b"PAR1"):
        return [read_parquet(content)]
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return read_workbook(content)
    return [read_sheet(content, file)]
