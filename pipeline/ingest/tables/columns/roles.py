"""What each column holds, from the header cells over it."""

import re
from dataclasses import replace

from pipeline.ingest.tables.columns.column import Column
from pipeline.ingest.tables.columns.header import ColumnHeader, inherit_from_above
from pipeline.ingest.tables.columns.inferred_roles import infer_roles
from pipeline.ingest.tables.declared import IGNORE, DeclaredHeader
from pipeline.ingest.tables.headers.composition import WATER, names_composition
from pipeline.ingest.tables.headers.context import merged_attributes, with_unit
from pipeline.ingest.tables.headers.labels import MAX_LABEL_CHARACTERS, Label, read_label
from pipeline.ingest.tables.headers.terms import Term, is_unit
from pipeline.ingest.tables.headers.vocabulary import STATES
from pipeline.ingest.tables.mixtures.titles import names_second_compound
from pipeline.ingest.tables.notation import normalize, state_scale
from pipeline.ingest.tables.numbers import StruckOut, is_missing, suffix_of
from pipeline.ingest.tables.rows import Row, heading, is_number

STRUCK_OUT = "struck out in the workbook"


def read_columns(headers: list[ColumnHeader], data: list[Row]) -> list[Column]:
    cells = _by_column(data, len(headers))
    columns = [_column(index, header, cells[index]) for index, header in enumerate(headers)]
    infer_roles([column for column in columns if column.role != IGNORE])
    return columns


def in_context(columns: list[Column], context: list[Label]) -> list[Column]:
    """The columns that hold data, with the units that only a title or a footnote gives."""
    for column in columns:
        _read_as_amount(column)
        if column.term and column.role in ("quantity", *STATES):
            column.term = with_unit(column.term, context)
    return [c for c in columns if any(c.cells) or c.is_declared or (c.role in STATES and c.title)]


def _read_as_amount(column: Column) -> None:
    """Numbers under a compound's name, which no grid explains, are how much of it there is."""
    label = read_label(column.title)
    is_name = label.attributes.keys() == {"liquid"} and not (label.terms or label.rest)
    is_name = is_name or (column.term is None and names_second_compound(column.title))
    numbers = filter(is_number, column.sample())
    counts_groups = all(re.fullmatch(r"\d(\.0)?", cell) for cell in numbers)  # RDKit's `benzene`
    if column.term is None and is_name and not counts_groups:
        is_water = re.fullmatch(WATER, column.title, re.IGNORECASE)
        column.term, column.attributes = Term("water" if is_water else "composition"), {}


def _by_column(data: list[Row], width: int) -> list[list[str]]:
    padded = (row.cells + [""] * (width - len(row.cells)) for row in data)
    return [
        ["" if is_missing(cell) else cell for cell in cells] for cells in zip(*padded, strict=True)
    ]


def _column(index: int, header: ColumnHeader, cells: list[str]) -> Column:
    labels = header.labels()
    title = " ".join(header.own.values())
    column = Column(index, title, cells, None, merged_attributes(label for label, _ in labels))
    own_cells = header.own.values()
    column.printed = " ".join(getattr(cell, "printed", cell) for cell in own_cells).strip()
    if declared := next((cell for cell in own_cells if isinstance(cell, DeclaredHeader)), None):
        column.flag = declared.flag
        if declared == IGNORE:
            return replace(column, term=Term(IGNORE), attributes={})
        if re.search(r"(?i)\b(pure|neat)\b", declared):  # whatever the title speaks of
            column.attributes.setdefault("mixture", False)
    if any(isinstance(cell, StruckOut) for cell in (header.own | header.spanning).values()):
        column.attributes["skip"] = STRUCK_OUT
    if len(labels) > 1 and any(map(is_number, column.sample())):
        # Over numbers, ILThermo's `Liquid` or `Crystal` is their phase.
        labels = [each for each in labels if each[0].text.lower() not in ("liquid", "crystal")]
    in_grid = bool(header.numbers())
    for label, own in reversed(labels):
        # Over `298.15 K`, the word `temperature` labels the grid's axis and not this column.
        terms = [
            term
            for term in label.terms
            if term.role in ("quantity", "uncertainty")
            or (own and not in_grid and term.role not in column.attributes.keys() & STATES.keys())
        ]
        if column.term and len(terms) == 1 and (whole := inherit_from_above(column.term, terms[0])):
            column.term, column.rest = whole, f"{label.rest} {column.rest}".strip()
            continue
        if not terms or column.term:
            column.label = " ".join(filter(None, [label.rest, column.label]))
            continue
        column.term, column.rest = terms[0], label.rest
        if len(terms) > 2 and terms[0].role == "quantity":  # a corner: `ρ/(kg/m³), T/K \ p/MPa`
            column.term = terms[1]
    if column.term is None and read_label(title).is_unit:
        unit = normalize(title).strip("/()[] ")
        column.term = next((Term(r, unit=unit) for r in STATES if state_scale(r, unit)), None)
    if not in_grid and _is_composition(column, [label for label, _ in labels]):
        return replace(column, term=Term("composition"), attributes={}, rest="", label="")
    # `T / K` at the head of a column of names is the label of the numbers beside it.
    if column.role in STATES and all(suffix_of(cell) is None for cell in cells):
        named = (heading(cell).terms or read_label(cell).attributes for cell in column.sample())
        column.term = None if any(named) else column.term
    return column


def _is_composition(column: Column, labels: list[Label]) -> bool:
    """A long header, or one that names a compound, reads like a title until it heads numbers."""
    term = column.term
    if column.role in ("liquid", "cation", "anion"):  # `IL` under `Mole fraction`
        return any(label.term("composition") for label in labels)
    is_symbol = term and term.role in ("quantity", *STATES) and len(term.name) == 1
    is_open = term is None or (is_symbol and not (term.unit and is_unit(term.unit)))
    words = normalize(column.title[:MAX_LABEL_CHARACTERS]).replace("_", " ")
    return bool(is_open and "=" not in words and names_composition(words))
