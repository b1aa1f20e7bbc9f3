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
        if declared := re.fullmatch(r'"?sep=([^\w"])"?\W*', lines[0], re.IGNORECASE):
            separator, lines[0] = declared[1], ""
        else:
            separator = _separator(lines)
        rows = split_aligned(lines) if separator == " " else _split(lines, separator)
        limits.check_shape(len(rows), max(map(len, rows)))
    except TableError as error:
        raise TableError(error.reason, error.row, file) from error
    return Sheet(rows, separator=separator)


def _separator(lines: list[str]) -> str:
    """The separator that isolates a number in most lines, allowing for decimal commas."""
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
    spaced = sum(sum(suffix_of(word) == "" for word in line.split()) > 1 for line in sample)
    most = max(*counts.values(), spaced)
    if not most:
        return next((s for s in _SEPARATORS if sample and s in sample[0]), " ")
    return next((s for s in _SEPARATORS if counts[s] > most / 2), " ")


def _has_decimal_commas(line: str) -> bool:
    words = line.split()
    numbers = [word for word in words if suffix_of(word) == ""]
    others = (word for word in words if word not in numbers and not word.startswith("["))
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
            if reader.line_num > len(rows) + 1 and any(map(spans_data_rows.search, record)):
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
        return [_rejoin_names(row, line) for row, line in zip(rows, lines, strict=False)]
    return _without_padding_tabs(rows) if separator == "\t" else rows


def _rejoin_names(row: list[str], line: str) -> list[str]:
    """Rejoin an unquoted `[P6,6,6,14]` or `N,N-dimethyl` that was split at its commas."""
    if '"' in line or not _MAY_HAVE_COMMA_IN_NAME.search(line):
        return row
    whole = _COMMA_IN_NAME.sub(lambda name: name[0].replace(",", "\0"), line)
    return [clean(cell.replace("\0", ",")) for cell in whole.split(",")]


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
