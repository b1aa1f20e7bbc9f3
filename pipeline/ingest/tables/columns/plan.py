"""Which columns of a table are read, and as what."""

import re
from dataclasses import replace

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.tables.columns.column import Column, ColumnPlan, ValueColumn
from pipeline.ingest.tables.columns.measured import choose_values
from pipeline.ingest.tables.declared import IGNORE
from pipeline.ingest.tables.doubt.columns import doubtful_columns
from pipeline.ingest.tables.headers import composition
from pipeline.ingest.tables.headers.measures import (
    KINEMATIC,
    UNCLEAR_LOGARITHM,
    UNKNOWN,
    PropertyUnit,
    property_unit,
    uncertainty_scale,
)
from pipeline.ingest.tables.headers.terms import Term, is_unit
from pipeline.ingest.tables.headers.vocabulary import STATES
from pipeline.ingest.tables.notation import state_scale
from pipeline.ingest.tables.numbers import suffix_of
from pipeline.ingest.tables.rows import is_number
from schemas.properties import PROPERTIES

NO_HEADER = "not read: no header"
_SPELT_OUT = ("kappa", "gamma", "sigma", "mu", "lambda", "eta")
_MAX_PLACEHOLDERS = 2  # Such as -1 and -999 stand for a missing value.
_OTHER_STATE = re.compile(
    r"(?i)melt|glass|fus|onset|decomp|boil|crit|room|ambient|vapou?r|drop|\^|^[mgdbc0]$|^10+\b"
    r"|dry|stor|synth|react|anneal|flash|freez|crystall|transition|degrad|^-"
)
_OWN_PRESSURE = re.compile(
    r"(?i)\d*|system|applied|total|hydrostatic|operating|working|corrected|test|process|vessel"
)
_SATURATION = re.compile(r"(?i)(?<![a-z])sat")
_REPLICATE = re.compile(r"[1-9]|[b-h]")


def make_plan(columns: list[Column], *, states_temperature: bool = False) -> ColumnPlan:
    plan = ColumnPlan()
    candidates: list[tuple[ValueColumn, PropertyUnit | None]] = []
    for column in sorted(columns, key=_preference):
        if column.role == "quantity" and _is_uncertainty(column, candidates):
            term = column.term or Term("")
            coverage = 1.0 if column.title.startswith("u") else None
            column.term = replace(term, role="uncertainty", name="", coverage=coverage)
        try:
            if column.role == "quantity":
                candidates.append(_values(column, columns))
            elif column.role != "uncertainty":
                _assign_role(column, plan)
        except RejectedInput as cause:
            plan.unread.append((column, cause))
    choose_values(candidates, plan)
    for position, column in enumerate(columns):
        if column.role == "uncertainty":
            _bind_uncertainty(column, columns[:position], plan)
    doubtful = doubtful_columns(columns, plan, states_temperature) if plan.values else ()
    for column, reason in list(doubtful):
        plan.unread = [each for each in plan.unread if each[0] is not column]
        plan.unread.append((column, RejectedInput(reason, fault=True)))
        plan.is_refused = True
    return plan


def _preference(column: Column) -> tuple[bool, bool, bool, int]:
    """Sort key: of two columns in one role the declared one comes first, then the surer one."""
    term = column.term
    if term is None or term.role not in STATES:
        # Quantities keep their order, which tells an uncertainty from a speed of sound.
        return column.role == "quantity" or not column.is_declared, False, False, column.index
    is_clear = term.name and term.unit and any(column.cells)
    doubtful = bool(column.rest or re.search("(?i)set|ref", column.title) or not is_clear)
    return (
        not column.is_declared,
        doubtful,
        (term.unit or "").upper() not in ("K", "MPA"),
        column.index,
    )


def _is_uncertainty(column: Column, before: list[tuple[ValueColumn, PropertyUnit | None]]) -> bool:
    """`u` and `σ` are a speed and a conductivity only if they have such a unit."""
    term = column.term
    if not before or not term or term.logarithm or term.name not in ("u", "σ", "sigma"):
        return False
    last = before[-1][1]
    if term.unit is None:
        return term.name == "u"
    if term.unit == "%":
        column.term = replace(term, relative=True)
        return True
    if last is None or uncertainty_scale(replace(term, name=""), last) is None:
        return False
    previous = before[-1][0]
    numbered = term.name == previous.term.name and _REPLICATE.fullmatch(column.rest)
    title = previous.column.title
    same_header = title[:1] == column.title[:1] or title.endswith(f" {column.title}")
    return not (numbered or same_header) and column.attributes == previous.column.attributes


def _values(column: Column, columns: list[Column]) -> tuple[ValueColumn, PropertyUnit | None]:
    term = column.term or Term("")
    if "skip" in column.attributes:
        raise RejectedInput(column.attributes["skip"])
    if _REPLICATE.fullmatch(column.rest) and not column.title.startswith("1/"):
        column.label = column.label or column.rest.strip("bcdefgh")
    elif column.rest.lower().startswith("kin"):
        raise RejectedInput(KINEMATIC)
    elif column.rest:
        clear = term.unit and len(term.name) > 1
        raise RejectedInput(
            f"not read: it is unclear what {column.rest!r} means" if clear else UNKNOWN
        )
    if term.logarithm and not term.unit:
        raise RejectedInput(UNCLEAR_LOGARITHM if len(term.name) > 1 else UNKNOWN)
    if not term.unit and _may_be_descriptor(column, term, columns):
        raise RejectedInput(UNKNOWN)
    # A value's unit may be in its cell or its row, so a header without one is checked later.
    if not term.unit or term.name == "value":
        return ValueColumn(column, term), None
    found = property_unit(term)
    _refuse_negative(column, found)
    return ValueColumn(column, term), found


def _may_be_descriptor(column: Column, term: Term, columns: list[Column]) -> bool:
    """Without a unit `d` may be anything, and so may `Kappa2` beside a quantity that has one."""
    suffixes = filter(None, map(suffix_of, column.sample()))
    if any(each.role == "unit" for each in columns) or any(map(is_unit, suffixes)):
        return False
    if term.name == "n":
        return all(cell.isdigit() for cell in filter(is_number, column.cells))
    has_other = any(each.role == "quantity" and each.term and each.term.unit for each in columns)
    return not column.is_declared and (term.is_letter or (term.name in _SPELT_OUT and has_other))


def _refuse_negative(column: Column, found: PropertyUnit) -> None:
    """The other values of such a column may well be possible, and are just as wrong."""
    negative = {cell for cell in column.cells if cell[:1] in "-−" and is_number(cell)}
    is_positive = found.property in PROPERTIES and not found.conversion().log_base
    if is_positive and len(negative) > _MAX_PLACEHOLDERS:
        raise RejectedInput(
            "the column has negative values; if it holds logarithms, say so, "
            "as in 'log10(σ / S·m⁻¹)'",
            fault=True,
        )


def _assign_role(column: Column, plan: ColumnPlan) -> None:
    term = column.term
    if term is None:
        if re.match(r"[?\ufffd]+ ?[/(\[]", column.title):
            raise RejectedInput(
                "the header's symbol was lost on saving; save the file as 'CSV UTF-8' or xlsx",
                fault=True,
            )
        raise RejectedInput(column.attributes.get("skip", UNKNOWN if column.title else NO_HEADER))
    if term.role in ("bookkeeping", IGNORE):
        return
    if term.role in ("note", *composition.ROLES):
        (plan.remarks if term.role == "note" else plan.components).append(column)
        return
    if term.role in STATES:
        unknown_unit = term.unit and not state_scale(term.role, term.unit)
        if _OTHER_STATE.search(column.rest) or ("skip" in column.attributes and column.rest):
            raise RejectedInput(UNKNOWN)
        if (unknown_unit and term.name == "t") or (column.rest and not term.unit):
            raise RejectedInput(UNKNOWN)
        is_other = not _OWN_PRESSURE.fullmatch(column.rest) or _SATURATION.search(column.title)
        if term.role == "pressure" and is_other:
            raise RejectedInput(UNKNOWN)
    if term.role in plan.roles:
        raise RejectedInput(f"not read: {plan.roles[term.role].printed!r} is read in its place")
    plan.roles[term.role] = column


def _bind_uncertainty(column: Column, left: list[Column], plan: ColumnPlan) -> None:
    """Attach it to the column before it, or to the nearest that fits its quantity or unit."""
    column.term = term = plan.of_transitions(column.term or Term(""))
    neighbour = next((each for each in reversed(left) if each.role != "uncertainty"), None)
    specific = bool(term.name or (term.unit and not term.relative))
    by_distance = sorted(
        plan.values,
        key=lambda values: (
            values.column.index > column.index,
            abs(values.column.index - column.index),
        ),
    )
    beside_number = neighbour is not None and neighbour.role in (None, "quantity", *STATES)
    for values in by_distance if "skip" not in column.attributes else ():
        if (
            values.column is not neighbour
            and not specific
            and (beside_number or len(by_distance) > 1)
        ):
            continue
        try:
            fits = uncertainty_scale(term, property_unit(values.term)) is not None
        except RejectedInput:  # Its quantity or its unit comes with each row.
            fits = term.name not in STATES["temperature"] + STATES["pressure"]
        if fits:
            values.uncertainties.append(column)
            return
    plan.skip(column, "not read: it is not the uncertainty of a property that is read")
