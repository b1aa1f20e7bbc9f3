"""Text whose columns are separated by spaces."""

import re
from typing import NamedTuple

from pipeline.ingest.tables.limits import MAX_COLUMNS, TableError, check
from pipeline.ingest.tables.numbers import is_missing, suffix_of

_MAX_WORDS_PER_CELL = 10  # on average; bounds the work on one line
_MAX_SUFFIX_CHARACTERS = 2  # a footnote mark or a short unit


class _TextSpan(NamedTuple):
    text: str
    start: int
    end: int


_WORD = re.compile(r'"[^"]*"|[^ ]+')
_STATE_WORD = re.compile(r"(?i)(t|p|temp\w*|press\w*)(\b|_)")
_JOINS_BOTH = {"±", "+/-", "×", "/", "=", "·", "\\", "at"}
_UNIT_WORD = re.compile(r"K|°[CF]|[kMG]?Pa|bar|atm|s|\(.*|\[[^\]]*\]|\S*[a-zK]\^?[-−⁻][1-3¹²³]\)?")


def split_aligned(lines: list[str]) -> list[list[str]]:
    """The cells of each line, each in the column under which it stands."""
    rows: list[list[str]] = []
    table: list[list[_TextSpan]] = []
    has_data = False
    for line in lines:
        line = re.sub(r"^#(?!\s*[\d.,]+\s+\d)", " ", line.expandtabs())
        words = [_TextSpan(word[0], *word.span()) for word in _WORD.finditer(line)]
        check(len(words), _MAX_WORDS_PER_CELL * MAX_COLUMNS, "words in a line")
        is_data = _is_data(words)
        if has_data and not is_data and _starts_table(words):
            rows += _align(table, len(rows) + 1)
            table, has_data = [], False
        table.append(words)
        has_data |= is_data
    return rows + _align(table, len(rows) + 1)


def _starts_table(words: list[_TextSpan]) -> bool:
    names_state = any(_STATE_WORD.match(word.text) for word in words)
    return names_state and len(words) > 1 and not any("=" in word.text for word in words)


def _is_number(cell: _TextSpan) -> bool:
    suffix = suffix_of(cell.text)
    return suffix is not None and len(suffix) <= _MAX_SUFFIX_CHARACTERS


def _is_data(words: list[_TextSpan]) -> bool:
    cells = _split_data(words)
    wide = _split_wide(words)
    return sum(map(_is_number, cells)) > max(1, len(cells) / 2 - 0.5) or (
        len(wide) > 1 and any(suffix_of(cell.text) == "" for cell in wide)
    )


def _merge(words: list[_TextSpan], joined: list[bool]) -> list[_TextSpan]:
    """Join each word that is marked to the one before it, if a single space separates them."""
    cells: list[_TextSpan] = []
    for word, joins in zip(words, joined, strict=True):
        if cells and joins and word.start - cells[-1].end == 1:
            cells[-1] = _TextSpan(f"{cells[-1].text} {word.text}", cells[-1].start, word.end)
        else:
            cells.append(word)
    return cells


def _split_wide(words: list[_TextSpan]) -> list[_TextSpan]:
    return _merge(words, [True] * len(words))


def _split_data(words: list[_TextSpan]) -> list[_TextSpan]:
    def joins(before: _TextSpan, word: _TextSpan) -> bool:
        if _JOINS_BOTH & {before.text, word.text} or word.text[0] in "±×":
            return True
        if _is_number(before):
            return word.text[0] != "[" and _UNIT_WORD.fullmatch(word.text) is not None
        return not (_is_number(word) or is_missing(word.text) or is_missing(before.text))

    return _merge(words, [i > 0 and joins(words[i - 1], word) for i, word in enumerate(words)])


def _parts(cell: _TextSpan, words: list[_TextSpan]) -> list[_TextSpan]:
    """Where wide gaps separate the columns, a single space may group the thousands of a number."""
    if _is_number(cell):
        return [cell]
    return _split_data([word for word in words if cell.start <= word.start < cell.end])


def _split_header(words: list[_TextSpan]) -> list[_TextSpan]:
    joined, depth, before = [], 0, ""
    for word in words:
        continues = "/" not in word.text.split("(")[0] and _UNIT_WORD.fullmatch(word.text)
        joined.append(bool(depth > 0 or _JOINS_BOTH & {before, word.text} or continues))
        depth += sum(map(word.text.count, "([")) - sum(map(word.text.count, ")]"))
        before = word.text
    return _merge(words, joined)


def _align(lines: list[list[_TextSpan]], first_row: int) -> list[list[str]]:
    is_data = [_is_data(words) for words in lines]
    cells = [_split_wide(words) for words in lines]
    data = [i for i, flag in enumerate(is_data) if flag]
    spaced = any(len(cells[i]) > 1 for i in data)
    heading = max((len(row) for row in cells[: data[0]]), default=0) if data else 0
    for i in data:
        if not spaced:
            cells[i] = _split_data(lines[i])
        elif len(cells[i]) != heading:
            cells[i] = [part for cell in cells[i] for part in _parts(cell, lines[i])]
    width = max((len(cells[i]) for i in data), default=0)
    for i, words in enumerate(lines):
        if not is_data[i] and len(cells[i]) < width:
            closed = [False, *(word.text[-1] not in ")]" for word in words[:-1])][: len(words)]
            splits = (_split_header(words), _merge(words, closed))
            is_header = (
                _starts_table(words) or len(cells[i]) > 1 or all(w.text[0] in "([" for w in words)
            )
            # Row names have no header. Only wide gaps can show which column lacks one.
            fitting = [s for n in (width, width - 1) for s in splits if is_header and len(s) == n]
            if fitting and len(fitting[0]) < width and not _heads_numbered_rows(lines, i, data[0]):
                continue
            if fitting and len(fitting[0]) < width and not spaced:
                raise TableError(
                    f"it has {width - 1} headers over {width} columns; give each column a header",
                    first_row + i,
                )
            cells[i] = fitting[0] if fitting else cells[i]
    width = max(width, heading)
    full = [i for i in data if len(cells[i]) == width] or [
        i for i, row in enumerate(cells) if len(row) == width
    ]
    columns = [
        (min(cell.start for cell in column), max(cell.end for cell in column))
        for column in zip(*(cells[i] for i in full), strict=True)
    ]
    rows = []
    for i, row in enumerate(cells):
        placed = [cell.text for cell in row]
        if data and row and len(row) < width:
            placed = _place(row, columns, strict=is_data[i]) if spaced or not is_data[i] else []
            if not placed:
                raise TableError(
                    f"it has {len(row)} of {width} cells, and their places do not show which are "
                    "empty; write - in each empty cell, or save the table as CSV",
                    first_row + i,
                )
        rows.append([re.sub(r'^"(.*)"$', r"\1", text) for text in placed])
    return rows


def _heads_numbered_rows(lines: list[list[_TextSpan]], index: int, first: int) -> bool:
    """Whether the line is the only one over data whose first cell may be a row's number."""
    above = [i for i in range(first) if lines[i]]
    return above == [index] and len(lines[index]) > 1 and lines[first][0].text.strip('"').isdigit()


def _place(row: list[_TextSpan], columns: list[tuple[int, int]], strict: bool) -> list[str]:
    """The cells under their columns; empty if `strict` and one stands under none or several."""
    placed = [""] * len(columns)
    for cell in row:
        overlaps = [min(cell.end, end) - max(cell.start, start) for start, end in columns]
        under = [i for i, overlap in enumerate(overlaps) if overlap > 0]
        index = under[0] if under else overlaps.index(max(overlaps))
        if strict and (len(under) != 1 or placed[index]):
            return []
        placed[index] = f"{placed[index]} {cell.text}".strip()
    return placed
