"""How each column of a table was read, in words for the user."""

from collections.abc import Iterator

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.parsed import ColumnReading
from pipeline.ingest.tables.columns.column import Column, ColumnPlan, ValueColumn
from pipeline.ingest.tables.columns.plan import NO_HEADER
from pipeline.ingest.tables.declared import IGNORE
from pipeline.ingest.tables.headers.measures import UNKNOWN, property_unit
from pipeline.ingest.tables.headers.vocabulary import STATES
from pipeline.ingest.tables.parse_result import ParseResult
from pipeline.ingest.tables.rows import is_number
from schemas.transitions import quantities

_ROLES = {
    "smiles": "structure (SMILES or InChI)",
    "cation_smiles": "structure of the cation",
    "anion_smiles": "structure of the anion",
    "cas": "CAS number",
    "citation": "reference",
    "doi": "DOI",
    "water": "water content",
    "note": "comment",
    "coverage": "coverage factor",
    "composition": "composition of a mixture",
    "second_compound": "second compound of a mixture",
}


def describe_columns(columns: list[Column], plan: ColumnPlan, result: ParseResult) -> None:
    read = {column.index: meaning for column, meaning in _meanings(plan)}
    reasons = {
        column.index: cause.reason.removeprefix("not read: ").partition(";")[0]
        for column, cause in plan.unread
        if cause.reason not in (UNKNOWN, NO_HEADER)
    }
    for column in columns:
        unread = {IGNORE: "as --column says", "bookkeeping": "ionbase numbers its rows anew"}
        meaning = (
            read.get(column.index) or reasons.get(column.index) or unread.get(column.role or "")
        )
        result.describe(
            ColumnReading(
                column.index + 1,
                column.printed,
                meaning or "",
                column.index in read,
                _lacks_unit(column, plan) and bool(meaning),
                any(map(is_number, column.sample())),
                column.flag,
            )
        )


def _lacks_unit(column: Column, plan: ColumnPlan) -> bool:
    term = column.term
    if term is None or term.role not in ("quantity", *STATES) or "skip" in column.attributes:
        return False
    try:
        if term.role == "quantity":
            property_unit(term)
    except RejectedInput:
        return "unit" not in plan.roles
    return term.role in STATES and not term.unit


def _meanings(plan: ColumnPlan) -> Iterator[tuple[Column, str]]:
    """The columns that are read, each with its meaning and unit."""
    for column in (*plan.roles.values(), *plan.remarks, *plan.components):
        role, term = column.role or "", column.term
        unit = f" in {_scaled(term.unit, term.power)}" if term and term.unit else ""
        yield column, _ROLES.get(role, role.replace("_", " ")) + unit
    for values in plan.values:
        name, unit = _quantity(values)
        yield values.column, name + unit + _conditions(values.column)
        for column in values.uncertainties:
            kind = "relative " if column.term and column.term.relative else ""
            own = f" in {column.term.unit}" if column.term and column.term.unit else ""
            yield column, f"{kind}uncertainty of the {name}{own or ('' if kind else unit)}"


def _quantity(values: ValueColumn) -> tuple[str, str]:
    term = values.term
    try:
        found = property_unit(term)
    except RejectedInput:
        return term.name, " (no unit in the header)"
    name = quantities()[found.property].label
    if found.conversion().power < 0:
        name += ", from a volume"
    unit = "" if found.unit == "1" else f" in {found.unit}"
    return name, unit + (", times a power of ten" if term.ambiguous_power else "")


def _conditions(column: Column) -> str:
    liquid = column.attributes.get("liquid")
    states = (column.attributes[role] for role in STATES if role in column.attributes)
    return "".join([f" of {liquid}" if liquid else "", *(f" at {s[0]} {s[1]}" for s in states)])


def _scaled(unit: str, power: int) -> str:
    return f"1e{power} {unit}" if power else unit
