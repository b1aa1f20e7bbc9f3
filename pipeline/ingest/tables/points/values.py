"""One value and its uncertainty, from their cells."""

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.tables.headers.labels import Label, read_label
from pipeline.ingest.tables.headers.measures import (
    PropertyUnit,
    property_unit,
    resolve_power,
    uncertainty_scale,
)
from pipeline.ingest.tables.headers.terms import Term
from pipeline.ingest.tables.headers.vocabulary import NOT_THE_LIQUID, qualifiers
from pipeline.ingest.tables.numbers import (
    FOOTNOTE_MARK,
    UNCALCULATED,
    Number,
    NumberError,
    not_a_number,
    parse_number,
    suffix_of,
)
from pipeline.ingest.tables.points.states import column_decimal_mark
from pipeline.ingest.tables.rows import is_number

_PHASE_CELL_CHARACTERS = 40  # `solid` in a longer cell is part of a remark.
_NO_VALUE = [
    (re.compile(pattern), reason, fault)
    for pattern, reason, fault in (
        (r"(?i)n[dm]$", "not determined", False),
        (r"[<>≤≥] ?[\d.,]", "a bound, not a measured value", False),
        (r"[(\[][\d.,e-]+[)\]]$", "a value in brackets, as for one that was not measured", False),
        (UNCALCULATED, "a formula that was never calculated; open the workbook and save it", True),
        (r"#[A-Z#]", "a spreadsheet's error; correct it or leave the cell empty", True),
        (
            r"\d{4}-\d\d-\d\d|\d\d?[./]\d\d?[./]\d{4}|\d\d?[-. ]+[A-Z][a-zä]{2}$",
            "a date, perhaps made of a number by the spreadsheet; type the number again",
            True,
        ),
    )
]


@dataclass(frozen=True)
class UncertaintyCells:
    """Where the uncertainties of a column of values are, or the one that holds for all."""

    term: Term
    cells: list[str] | str


def read_value(cell: str, mark: str | None) -> Number:
    try:
        number = parse_number(cell, mark)
        if number.suffix and not is_number(cell):
            raise not_a_number(cell)
        return number
    except NumberError as error:
        if len(cell) < _PHASE_CELL_CHARACTERS and qualifiers(cell).get("phase") == "other":
            raise RejectedInput(NOT_THE_LIQUID, cell) from error
        for pattern, reason, fault in _NO_VALUE:
            if pattern.match(cell):
                raise RejectedInput(reason, cell, fault=fault) from error
        raise RejectedInput(str(error), cell, fault=True) from error


def footnote_mark(suffix: str) -> str | None:
    match = FOOTNOTE_MARK.fullmatch(suffix)
    return match[1] if match else None


def row_term(term: Term, named: Label, unit: str | None) -> Term:
    """The column's term, with the quantity that the row names and the unit that it gives."""
    if term.name == "value":
        if not named.text:
            raise RejectedInput("the value's property is not named; state it", fault=True)
        quantity = named.term("quantity")
        if quantity is None or named.rest:
            raise RejectedInput("not read: the row names nothing that ionbase holds", named.text)
        term = replace(term, name=quantity.name) if term.unit else quantity
    if unit is None:
        return term
    label = read_label(f"value ({unit.strip('[]')})")
    own = label.terms[0] if label.terms and not label.rest else Term("quantity", unit=unit)
    return replace(own, name=term.name)


def resolve_property_unit(term: Term, cells: Iterable[str], mark: str | None) -> PropertyUnit:
    if term.ambiguous_power:
        values = []
        for cell in cells:
            with suppress(NumberError):
                values.append(parse_number(cell, mark or ".").value)
        term = resolve_power(term, values)
    return property_unit(term)


def values_decimal_mark(term: Term, cells: list[str], mark: str | None) -> str | None:
    def is_possible(values: list[float]) -> bool:
        try:
            return bool(term.ambiguous_power) or property_unit(term).is_possible(values)
        except RejectedInput:
            return True

    return column_decimal_mark(cells, mark, is_possible)


def read_uncertainty(
    candidates: list[UncertaintyCells], row: int, value: Number, of: PropertyUnit, mark: str | None
) -> tuple[float | None, float | None]:
    """The uncertainty in the value's unit, and its coverage factor.

    The cell's own comes first, then a column's, then a footnote's.
    """
    if value.uncertainty is not None:
        return value.uncertainty, None
    for candidate in candidates:
        cell = candidate.cells if isinstance(candidate.cells, str) else candidate.cells[row]
        if not cell:
            continue
        term = candidate.term
        try:
            number = parse_number(
                cell if suffix_of(cell) is not None else cell.lstrip("±+/-<≤ "), mark
            )
        except NumberError as error:
            raise RejectedInput(f"the uncertainty {error}", cell, fault=True) from error
        if number.suffix == "%":
            term = replace(term, relative=True, unit="%")
        elif number.suffix and not footnote_mark(number.suffix):
            term = replace(term, unit=number.suffix, power=0)
        if (scale := uncertainty_scale(term, of)) is None:
            continue
        if term.relative and number.value * scale >= 1 and term.unit is None:
            raise RejectedInput(
                "a relative uncertainty of 1 or more is probably in per cent; add % to its header",
                cell,
                fault=True,
            )
        uncertainty = number.value * scale * (abs(value.value) if term.relative else 1)
        return float(f"{uncertainty:.10g}"), term.coverage
    return None, None


def read_coverage(cell: str) -> float | None:
    if cell and not re.fullmatch(r"[1-9]\d?([.,]\d+)?", cell):
        raise RejectedInput("the coverage factor is impossible; correct the cell", cell, fault=True)
    return float(cell.replace(",", ".")) if cell else None
