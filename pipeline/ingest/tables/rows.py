"""A sheet's rows, the tables that they form, and what kind of cell each holds."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from pipeline.ingest.tables.labels import Label, read_label
from pipeline.ingest.tables.notation import STATE_UNITS, normalize
from pipeline.ingest.tables.numbers import FOOTNOTE_MARK, is_missing, suffix_of
from pipeline.ingest.tables.vocabulary import STATES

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
class Table:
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


def join_key_value(row: Row) -> Row:
    """Join a key and its value, such as `Liquid | [C4mim][BF4]` or `p / MPa | 10`, in one cell."""
    if len(row.cells) - row.cells.count("") > MAX_KEY_VALUE_CELLS:
        return row
    filled = row.filled()
    if len(filled) < 2:
        return row
    key, *values = (row.cells[index] for index in filled)
    is_sentence = len(key.split()) >= TITLE_WORDS and filled[-1] == len(values)
    if (
        is_sentence
        and not row.has_number()
        and not any(heading(cell).terms for cell in (key, *values))
    ):
        return Row(row.number, [", ".join([key, *values])])  # a title, split at its commas
    term = next(iter(heading(key).terms), None)
    if len(values) == 2 and not (is_number(values[0]) and _is_unit_of_value(values[1])):
        return row
    if key.endswith((":", "=")) and not heading(values[0]).terms:
        text = f"{key} {' '.join(values)}"
    elif term and term.role in STATES and suffix_of(values[0]) is not None:
        if not (is_number(values[0]) or term.role in read_label(values[0]).attributes):
            return row
        text = f"{key} = {' '.join(values)}" if is_number(values[0]) else values[0]
    elif term and term.role not in (*STATES, "quantity", "uncertainty"):
        value = read_label(values[0])
        is_unit = value.is_unit and not is_number(values[0])
        if value.is_heading or is_unit or (value.attributes.keys() & STATES.keys()):
            return row
        text = f"{key}: {' '.join(values)}"
    else:
        return row
    return Row(row.number, [text])


def _is_unit_of_value(cell: str) -> bool:
    return not is_number(cell) and (read_label(cell).is_unit or cell.lower() in ("ppm", "wt%"))
