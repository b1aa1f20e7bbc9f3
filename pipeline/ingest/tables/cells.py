"""From a text file to its cells."""

import csv
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from pipeline.ingest.tables import limits
from pipeline.ingest.tables.aligned import split_aligned
from pipeline.ingest.tables.encoding import decode
from pipeline.ingest.tables.limits import TableError
from pipeline.ingest.tables.numbers import decimal_mark, suffix_of

_SEPARATORS = "\t;|,"
# The separator is detected on a sample: the top of the file, and evenly spaced lines below it.
_TOP_LINES = 20
_SAMPLE_LINES = 300
_SAMPLE_LINE_CHARACTERS = 2000
# Spreadsheet escapes: `'=x` keeps text from being a formula, and `="1.0"` keeps a number's format.
_ESCAPED = re.compile(r"""^(?:'([-=+@].*)|="(.*)")$""", re.DOTALL)
_MAY_HAVE_COMMA_IN_NAME = re.compile(r",(?<=[\dN'],)(?:\d+\w*\]|[\dN]'*-)")
_COMMA_IN_NAME = re.compile(
    r"\[[A-Za-z]{1,4} ?\d+(?:,\d+)+\w*\]|(?:[a-z)]-\d|\bN'?)(?:,[\dN]'*)+-(?=[a-z(])"
    r"|^\d(?:,\d'?)+-(?=(?:di|tri|tetra|bis)[^,]*,*$)"
)
_BRACKETED = re.compile(r"\[[^\[\]]*\]")
_QUOTED_HEADERS = re.compile(r'"[^"]*"([ \t,;])(?:"[^"]*"\1)*"[^"]*"')
_EMPHASIS = re.compile(r"</?(?:b|i|em|strong)>|^\*\*(?=.+\*\*$)|(?<=\D)\*\*$")


class Sheet(NamedTuple):
    """The cells of a text file, or of one sheet of a workbook. Row n is `rows[n - 1]`."""

    rows: list[list[str]]
    name: str | None = None
    separator: str | None = None

    def decimal_mark(self) -> str | None:
        """The decimal mark that the numbers use; a point if commas only separate cells."""
        if self.separator == "," and not any(
            "," in cell and suffix_of(cell) is not None for row in self.rows for cell in row
        ):
            return "."
        return decimal_mark(self.rows)


def read_sheet(content: bytes, file: str) -> Sheet:
    """The trimmed cells of a delimited or space-aligned text file, one list a line."""
    try:
        limits.check(len(content), limits.MAX_BYTES, "bytes")
        text = decode(content)
        limits.check(text.count("\n"), limits.MAX_ROWS, "rows")
        lines = ["" if line.startswith("```") else line for line in text.rstrip("\n").split("\n")]
        if rows := _with_row_names(lines):
            limits.check_shape(len(rows), len(rows[0]))
            return Sheet(rows)
        if declared := re.fullmatch(r'"?sep=([^\w"])"?\W*', lines[0], re.IGNORECASE):
            separator, lines[0] = declared[1], ""
        else:
            separator = _separator(lines)
        rows = split_aligned(lines) if separator == " " else _split(lines, separator)
        limits.check_shape(len(rows), max(map(len, rows)))
    except TableError as error:
        raise TableError(error.reason, error.row, file) from error
    return Sheet(rows, separator=separator)


def _records(lines: list[str], separator: str) -> list[list[str]]:
    """What a standard parser makes of the lines; nothing if they are not valid."""
    try:
        return list(filter(None, csv.reader(lines, delimiter=separator, strict=True)))
    except csv.Error:
        return []


def _with_row_names(lines: list[str]) -> list[list[str]]:
    """R quotes its headers and its rows' names, and writes no header over the names."""
    header = _QUOTED_HEADERS.fullmatch(lines[0])
    if not header or not all(line.startswith('"') for line in lines):
        return []
    names, *rows = _records(lines, header[1]) or [[]]
    if {len(row) for row in rows} != {len(names) + 1}:
        return []
    return [list(map(clean, row)) for row in (["", *names], *rows)]


def _separator(lines: list[str]) -> str:
    """The separator that makes a valid CSV, else the one that isolates a number in most lines."""
    step = 1 + len(lines) // _SAMPLE_LINES
    sample = [
        line[:_SAMPLE_LINE_CHARACTERS]
        for line in lines[:_TOP_LINES] + lines[_TOP_LINES::step]
        if line.strip()
    ]

    def lines_with_number(separator: str) -> int:
        rows = (line.split(separator) for line in sample if separator in line)
        if separator == ",":
            rows = (row for row in rows if not _has_decimal_commas(",".join(row)))
        return sum(any(suffix_of(cell.strip(' "')) is not None for cell in row) for row in rows)

    counts = {separator: lines_with_number(separator) for separator in _SEPARATORS}
    for separator in filter(counts.get, _SEPARATORS):
        records = _records(lines, separator)
        if len(set(map(len, records))) == 1 and len(records[0]) > 1:
            return separator
    spaced = sum(sum(suffix_of(word) == "" for word in line.split()) > 1 for line in sample)
    most = max(*counts.values(), spaced)
    if not most:
        return next((s for s in _SEPARATORS if sample and s in sample[0]), " ")
    return next((s for s in _SEPARATORS if counts[s] > most / 2), " ")


def _has_decimal_commas(line: str) -> bool:
    words = line.split()
    numbers = [word for word in words if suffix_of(word) == ""]
    others = (_BRACKETED.sub("[]", word) for word in words if word not in numbers)
    return len(numbers) > 1 and not any(re.search(r",$|^,|,[\d.]+(,|$)", word) for word in others)


def _split(lines: list[str], separator: str) -> list[list[str]]:
    rows: list[list[str]] = []
    spans_data_rows = re.compile(rf"\n.*\d{re.escape(separator)} ?\d")
    too_long = (
        f"a cell has more than {limits.MAX_CELL_CHARACTERS:,} characters; "
        "shorten it, or close its quotation mark"
    )
    reader = csv.reader((line + "\n" for line in lines), delimiter=separator, skipinitialspace=True)
    try:
        for record in reader:
            if reader.line_num > len(rows) + 1 and any(
                cell.count(separator) >= len(record) - 1 and spans_data_rows.search(cell)
                for cell in record
            ):
                raise TableError("a quotation mark is not closed; remove it", len(rows) + 1)
            if max(map(len, record), default=0) > limits.MAX_CELL_CHARACTERS:
                raise TableError(too_long, len(rows) + 1)
            if len(record) > limits.MAX_COLUMNS or len(record) * len(rows) > limits.MAX_CELLS:
                limits.check_shape(len(rows), len(record))
            rows.append(list(map(clean, record)))
            while len(rows) < reader.line_num:  # A quoted cell has run over several lines.
                rows.append([])
    except csv.Error as error:
        raise TableError(too_long, len(rows) + 1) from error
    if separator == ",":
        return _with_unquoted_names(rows, lines)
    return _without_padding_tabs(rows) if separator == "\t" else rows


def _with_unquoted_names(rows: list[list[str]], lines: list[str]) -> list[list[str]]:
    """Keep `[P6,6,6,14]` or `N,N-dimethyl` whole in a heading, or in a row that it makes too long.

    A row of data with the right number of cells is never changed.
    """
    whole = {
        index: [clean(cell.replace("\0", ",")) for cell in masked.split(",")]
        for index, line in enumerate(lines)
        if '"' not in line and rows[index] and _MAY_HAVE_COMMA_IN_NAME.search(line)
        if (masked := _COMMA_IN_NAME.sub(lambda name: name[0].replace(",", "\0"), line)) != line
    }
    width = max((len(row) for index, row in enumerate(rows) if index not in whole), default=0)
    for index, cells in whole.items():
        is_text = all(suffix_of(cell) is None for cell in cells)
        is_heading = is_text and (len(rows[index]) != width or sum(map(bool, cells)) == 1)
        if is_heading or len(cells) <= width < len(rows[index]):
            rows[index] = cells
    return rows


def _without_padding_tabs(rows: list[list[str]]) -> list[list[str]]:
    """Columns that were lined up by eye have runs of tabs, and no empty cell."""
    table = [row for row in rows if len(row) - row.count("") > 1]
    filled = {len(row) - row.count("") for row in table}
    if len(filled) == 1 and len(set(map(len, table))) > 1 and all(row[0] for row in table):
        return [list(filter(None, row)) for row in rows]
    return rows


@lru_cache(maxsize=65_536)
def clean(cell: str) -> str:
    """The cell on one line, without padding, emphasis or a spreadsheet escape."""
    if "<" in cell or "&" in cell or "**" in cell:
        cell = _EMPHASIS.sub("", cell.replace("&nbsp;", " ").strip())
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell)
    cell = " ".join(cell.split())
    return _ESCAPED.sub(r"\1\2", cell) if cell.startswith(("'", "=")) else cell
