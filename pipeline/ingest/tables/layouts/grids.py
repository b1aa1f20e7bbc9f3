"""Grids, whose columns are headed by a state, a composition or a liquid."""

from dataclasses import replace

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.tables.columns.column import Column
from pipeline.ingest.tables.columns.header import ColumnHeader
from pipeline.ingest.tables.declared import IGNORE
from pipeline.ingest.tables.headers.composition import MixtureCell
from pipeline.ingest.tables.headers.context import named_quantity
from pipeline.ingest.tables.headers.labels import Label, read_label
from pipeline.ingest.tables.headers.terms import Term
from pipeline.ingest.tables.headers.vocabulary import AXES, STATES, Attributes
from pipeline.ingest.tables.notation import state_scale
from pipeline.ingest.tables.numbers import NumberError, parse_number
from pipeline.ingest.tables.rows import is_number
from schemas.conditions import POSSIBLE_TEMPERATURE_K

_TIE_BREAK_ROWS = 0.1  # Of two labels equally far from a number, the one above it is nearer.
_UNNAMED_AXIS = (
    "nothing says what the numbers in the header are; write their unit after each, "
    "as in '298.15 K', or 'T / K' over them"
)


def read_grid(columns: list[Column], headers: list[ColumnHeader], context: list[Label]) -> None:
    """Such columns hold the quantity that the title or the corner names."""
    columns = [column for column in columns if column.role != IGNORE]
    _orient(columns, headers)
    _read_axes(columns, headers, context)
    numeric = [c for c in columns if c.role not in AXES and any(map(is_number, c.cells))]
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


def _orient(columns: list[Column], headers: list[ColumnHeader]) -> None:
    """`T/K \\ p/MPa` names the rows first, unless only the other order gives temperatures."""
    across = [cell for header in headers for cell in header.numbers().values()]
    for column in columns if across else ():
        labels = headers[column.index].labels()
        corner = labels[-1][0] if labels else Label()
        temperature, other = corner.term("temperature"), corner.term("pressure", "composition")
        if column.role in AXES and temperature and other:
            down, over = (_are_temperatures(temperature, each) for each in (column.cells, across))
            if down != over:
                column.term = temperature if down else other


def _are_temperatures(term: Term, cells: list[str]) -> bool:
    slope, offset = state_scale(term.role, term.unit or "") or (0, 0)
    low, high = POSSIBLE_TEMPERATURE_K
    try:
        values = [parse_number(cell.replace(",", "."), ".").value for cell in cells if cell]
    except NumberError:
        return False
    are_fractions = all(0 <= value <= 1 for value in values)
    return not are_fractions and all(low <= value * slope + offset <= high for value in values)


def _read_axes(columns: list[Column], headers: list[ColumnHeader], context: list[Label]) -> None:
    """Give each number in the header its meaning, from a label that no column has taken."""
    free = set(AXES) - {column.role for column in columns}
    unused = [
        (at, term)
        for header in headers
        for at, cell in header.own.items()
        for term in read_label(cell).terms
        if term.role in free
    ]
    titled = [t for label in context for t in label.terms if t.role in free and t.unit]
    for column in columns:
        header = headers[column.index]
        for at, number in header.numbers().items():
            below = header.own.get(at + 1, "").strip("()[]")
            by_distance = sorted(unused, key=lambda item: abs(item[0] - at + _TIE_BREAK_ROWS))
            terms = [
                *(Term(role, unit=below) for role in STATES if state_scale(role, below)),
                *(term for _, term in by_distance if term.unit or term.role == "composition"),
                *titled,
            ]
            if terms:
                column.attributes |= _coordinate(terms[0], number)
            elif any(column.cells):
                raise RejectedInput(_UNNAMED_AXIS, number, fault=True)


def _coordinate(axis: Term, number: str) -> Attributes:
    if axis.role == "composition":
        return {"mixture": True, "composition": MixtureCell(axis.role, axis.name, number)}
    return {axis.role: (number, axis.unit, axis.power)}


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
