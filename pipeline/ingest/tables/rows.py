"""A sheet's rows, the tables that they form, and what kind of cell each holds."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from pipeline.ingest.tables.headers.labels import Label, read_label
from pipeline.ingest.tables.headers.vocabulary import STATES
from pipeline.ingest.tables.mixtures.titles import is_only_composition
from pipeline.ingest.tables.notation import STATE_UNITS, normalize
from pipeline.ingest.tables.numbers import FOOTNOTE_MARK, is_missing, suffix_of

_STATE_UNIT = re.compile("|".join(STATE_UNITS.values()), re.IGNORECASE)
_MAY_BE_HEADING = re.compile(
    r"[^\[]{1,12}$|.{1,50}[/(\[,\\]|(?i:temp|press|ionic liq|wavel|conc|mole |mass |weight )"
)
TITLE_WORDS = 6  # Text of this many words is a title, not a header cell.
MAX_KEY_VALUE_CELLS = 3  # key, value and unit


class Row(NamedTuple):
    number: int
    cells: list[str]

    def filled(self) -> list[int]:
        return [index for index, cell in enumerate(self.cells) if not is_missing(cell)]

    def text(self) -> str:
        return " ".join(self.cells[index] for index in self.filled())

    def at(self, index: int) -> str:
        cell = self.cells[index] if index < len(self.cells) else ""
        return "" if is_missing(cell) else cell

    def has_number(self) -> bool:
        return any(map(is_number, self.cells))


@dataclass
class PrintedTable:
    titles: list[Row]
    head: list[Row]
    body: list[Row]
    """Rows of data, and the sub-headings between them."""
    notes: list[Row] = field(default_factory=list)


@lru_cache(maxsize=65_536)
def is_number(cell: str) -> bool:
    """Whether the cell is a number. `298.15 K` is not, since such cells head a grid's columns."""
    suffix = suffix_of(cell)
    if not suffix:
        return suffix is not None
    if re.match(r"10\^|10-\d", normalize(cell)):  # the unit `10⁻³ Pa·s`
        return False
    if FOOTNOTE_MARK.fullmatch(suffix) or re.match(r"\[\d", suffix):
        return True
    return not _STATE_UNIT.match(normalize(suffix)) and read_label(suffix).is_unit


def heading(cell: str) -> Label:
    """The cell's label if it names a column, else an empty one. Quick on cells that do not."""
    if not _MAY_BE_HEADING.match(cell) or is_number(cell) or cell.startswith("["):
        return Label()
    label = read_label(cell)
    return label if label.is_heading else Label()


def names_quantity(cell: str) -> bool:
    """Whether a cell among the data is a quantity's name and nothing else, unlike `C8H15N2`."""
    label = heading(cell)
    term = label.term("quantity")
    return term is not None and not label.rest and (bool(term.unit) or not term.is_letter)


def as_caption(row: Row) -> Row:
    """The row in one cell, if it is a key with its value or a title that commas have split."""
    if row.has_number() and len(row.cells) - row.cells.count("") > MAX_KEY_VALUE_CELLS:
        return row
    cells = [row.cells[index] for index in row.filled()]
    text = len(cells) > 1 and (_key_with_value(*cells) or _split_title(row, cells))
    return Row(row.number, [text]) if text else row


def _key_with_value(key: str, value: str, *unit: str) -> str | None:
    """`Liquid | [C4mim][BF4]` or `p / MPa | 10`."""
    if unit and not (len(unit) == 1 and is_number(value) and _is_unit_of_value(unit[0])):
        return None
    stated = " ".join([value, *unit])
    if key.endswith((":", "=")) and not heading(value).terms:
        return f"{key} {stated}"
    terms = heading(key).terms
    role = terms[0].role if len(terms) == 1 else None  # Two make the corner of a grid.
    if role in STATES and is_number(value):
        return f"{key} = {stated}"
    if role in STATES and suffix_of(value) is not None:
        return value if role in read_label(value).attributes else None
    if role in (None, *STATES, "quantity", "uncertainty"):
        return None
    label = read_label(value)
    is_header = label.is_heading or (label.is_unit and not is_number(value))
    return None if is_header or label.attributes.keys() & STATES.keys() else f"{key}: {stated}"


def _split_title(row: Row, cells: list[str]) -> str | None:
    """A sentence, or a text on a mixture, from the margin on and without a column's name."""
    is_text = row.cells[: len(cells)] == cells and not row.has_number()
    if not is_text or any(map(_names_column, cells[1:])):
        return None
    text = re.sub(r"(?<=\d), (?=\d)", ",", ", ".join(cells))  # `1,2-ethanediol`
    is_sentence = len(cells[0].split()) >= TITLE_WORDS and len(cells) <= MAX_KEY_VALUE_CELLS
    if is_sentence and not heading(cells[0]).terms:
        return text
    first = read_label(cells[0])
    heads_column = (first.is_heading and not first.attributes) or is_only_composition(cells[0])
    return text if "mixture" in read_label(text).attributes and not heads_column else None


def _names_column(cell: str) -> bool:
    """`Density of [C4mim][BF4]`, without a unit, may as well be a part of a title."""
    label = heading(cell)
    return any(term.unit or "liquid" not in label.attributes for term in label.terms)


def _is_unit_of_value(cell: str) -> bool:
    return not is_number(cell) and (read_label(cell).is_unit or cell.lower() in ("ppm", "wt%"))
