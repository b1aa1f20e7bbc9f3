"""What each column holds, from the header cells over it."""

import re
from dataclasses import replace

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.tables.column import Column
from pipeline.ingest.tables.composition import WATER, names_composition
from pipeline.ingest.tables.context import merged_attributes, named_quantity, with_unit
from pipeline.ingest.tables.declared import IGNORE, DeclaredHeader
from pipeline.ingest.tables.inferred_roles import infer_roles
from pipeline.ingest.tables.labels import MAX_LABEL_CHARACTERS, Label, read_label
from pipeline.ingest.tables.layout import Row, heading, is_number
from pipeline.ingest.tables.multi_row_headers import (
    ColumnHeader,
    column_headers,
    inherit_from_above,
)
from pipeline.ingest.tables.notation import normalize, state_scale
from pipeline.ingest.tables.numbers import (
    NumberError,
    StruckOut,
    is_missing,
    parse_number,
    suffix_of,
)
from pipeline.ingest.tables.terms import Term, is_unit
from pipeline.ingest.tables.vocabulary import STATES
from schemas.conditions import POSSIBLE_TEMPERATURE_K

_TIE_BREAK_ROWS = 0.1  # Of two labels equally far from a number, the one above it is nearer.
STRUCK_OUT = "struck out in the workbook"


def read_columns(
    head: list[Row], data: list[Row], context: list[Label], is_plain: bool
) -> list[Column]:
    """The columns that hold data."""
    headers = column_headers(head, max(len(row.cells) for row in head + data))
    if is_plain:
        headers = [ColumnHeader(header.own, {}) for header in headers]
    cells = _by_column(data, len(headers))
    columns = [_column(index, header, cells[index]) for index, header in enumerate(headers)]
    wanted = [column for column in columns if column.role != IGNORE]
    infer_roles(wanted)
    if not is_plain:
        _read_grid(wanted, headers, context)
    for column in wanted:
        _read_as_amount(column)
        if column.term and column.role in ("quantity", *STATES):
            column.term = with_unit(column.term, context)
    return [c for c in columns if any(c.cells) or c.is_declared or (c.role in STATES and c.title)]


def _read_as_amount(column: Column) -> None:
    """Numbers under a compound's name, which no grid explains, are how much of it there is."""
    label = read_label(column.title)
    is_name = label.attributes.keys() == {"liquid"} and not (label.terms or label.rest)
    numbers = filter(is_number, column.sample())
    counts_groups = all(re.fullmatch(r"\d(\.0)?", cell) for cell in numbers)  # RDKit's `benzene`
    if column.term is None and is_name and not counts_groups:
        is_water = re.fullmatch(WATER, column.title, re.IGNORECASE)
        column.term, column.attributes = Term("water" if is_water else "composition"), {}


def _read_grid(columns: list[Column], headers: list[ColumnHeader], context: list[Label]) -> None:
    """Columns that are headed by a state or a liquid hold the quantity of the title or corner."""
    _orient_grid(columns, headers)
    _read_axes(columns, headers, context)
    numeric = [c for c in columns if c.role not in STATES and any(map(is_number, c.cells))]
    first = numeric[0].index if numeric else 0
    corner = [label for header in headers[:first] for label, _ in header.labels() if not label.rest]
    by_row = any(column.role == "property" for column in columns)
    quantity = Term("quantity", "value") if by_row else named_quantity([*context, *corner])
    has_liquids = _assign_liquids(columns, numeric, quantity is not None)
    for column in numeric:
        if quantity:
            _inherit_quantity(column, quantity, has_liquids)
        if has_liquids and column.label:
            column.attributes.setdefault("liquid", column.label)


def _by_column(data: list[Row], width: int) -> list[list[str]]:
    padded = (row.cells + [""] * (width - len(row.cells)) for row in data)
    return [
        ["" if is_missing(cell) else cell for cell in cells] for cells in zip(*padded, strict=True)
    ]


def _assign_liquids(columns: list[Column], numeric: list[Column], has_quantity: bool) -> bool:
    """Whether the columns are headed by liquids. A name over the temperatures heads them all."""
    named = {column.attributes["liquid"] for column in columns if "liquid" in column.attributes}
    if len(named) == 1 and not any("liquid" in each.attributes or each.label for each in numeric):
        for column in numeric:
            column.attributes["liquid"] = next(iter(named))
    # If the title names the quantity, headers that are all unknown must name the liquids.
    unknown = all(each.label and not (each.term or each.attributes) for each in numeric)
    known = any("liquid" in column.attributes for column in numeric)
    return known or (has_quantity and unknown and len(numeric) > 1)


def _inherit_quantity(column: Column, quantity: Term, has_liquids: bool) -> None:
    """A column whose header names no quantity inherits the title's."""
    term = column.term
    if term is None and read_label(column.title).is_unit and not column.attributes:
        term = read_label(f"value ({column.title.strip('[]/')})").terms[0]
    if term and term.name == "value":
        column.term = replace(term, name=quantity.name) if term.unit else quantity
    elif term is None and (
        column.attributes or (column.title and (has_liquids or not column.label))
    ):
        column.term = quantity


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
    if _is_composition(column, [label for label, _ in labels]):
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


def _orient_grid(columns: list[Column], headers: list[ColumnHeader]) -> None:
    """`T/K \\ p/MPa` names the rows first, unless only the other order gives temperatures."""
    across = [cell for header in headers for cell in header.numbers().values()]
    for column in columns if across else ():
        labels = headers[column.index].labels()
        corner = labels[-1][0] if labels else Label()
        temperature, pressure = corner.term("temperature"), corner.term("pressure")
        if column.role in STATES and temperature and pressure:
            down, over = (_are_temperatures(temperature, each) for each in (column.cells, across))
            if down != over:
                column.term = temperature if down else pressure


def _are_temperatures(term: Term, cells: list[str]) -> bool:
    slope, offset = state_scale(term.role, term.unit or "") or (0, 0)
    low, high = POSSIBLE_TEMPERATURE_K
    try:
        values = [parse_number(cell.replace(",", "."), ".").value for cell in cells if cell]
    except NumberError:
        return False
    return all(low <= value * slope + offset <= high for value in values)


def _read_axes(columns: list[Column], headers: list[ColumnHeader], context: list[Label]) -> None:
    """Give each number in the header its meaning, from a label that no column has taken."""
    taken = {column.role for column in columns}
    unused = [
        (at, term)
        for header in headers
        for at, cell in header.own.items()
        for term in read_label(cell).terms
        if term.role in STATES and term.role not in taken
    ]
    titled = [
        t for label in context for t in label.terms if t.role in STATES and t.role not in taken
    ]
    for column in columns:
        for at, number in headers[column.index].numbers().items():
            terms = [
                term
                for _, term in sorted(unused, key=lambda item: abs(item[0] - at + _TIE_BREAK_ROWS))
            ]
            below = headers[column.index].own.get(at + 1, "").strip("()[]")
            terms[:0] = [Term(role, unit=below) for role in STATES if state_scale(role, below)]
            term = next((term for term in terms + titled if term.unit), None)
            if term is None:
                if not any(column.cells):
                    continue
                raise RejectedInput(
                    "nothing says what the numbers in the header are; write their unit after each, "
                    "as in '298.15 K', or 'T / K' over them",
                    number,
                    fault=True,
                )
            column.attributes[term.role] = (number, term.unit, term.power)
