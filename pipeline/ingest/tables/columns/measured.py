"""Of several columns for one property, those that were measured here."""

import re

from pipeline.ingest.tables.columns.column import Column, ColumnPlan, ValueColumn
from pipeline.ingest.tables.headers.measures import PropertyUnit
from pipeline.ingest.tables.headers.vocabulary import MEASURED, STATES

QUOTED = "a value quoted from the literature; to take it in, give it a row with its reference"
_SUBJECT = ("liquid", "mixed_with", "composition", "citation", "water_saturated", *STATES)
_REFERENCES = ("source", "citation", "doi")
_THIS_WORK = re.compile(r"(?i)this (work|study)")
_MODEL_DIGITS = 10  # No instrument shows as many significant digits, but a program prints them.


def choose_values(
    candidates: list[tuple[ValueColumn, PropertyUnit | None]], plan: ColumnPlan
) -> None:
    """Skip the columns that were quoted, or calculated from another of the same table."""
    columns = [values.column for values, _ in candidates]
    if any(_THIS_WORK.search(column.title) for column in columns):
        for column in columns:
            if column.label and "citation" not in column.attributes:
                column.attributes["literature"] = True
    own = [item for item in candidates if "literature" not in item[0].column.attributes]
    if own and len(own) < len(candidates):
        for values, _ in candidates:
            if "literature" in values.column.attributes:
                plan.skip(values.column, QUOTED)
        for role in plan.roles.keys() & _REFERENCES:
            plan.skip(plan.roles.pop(role), "not read: it is that of the quoted values")
        candidates = own
    by_subject: dict[object, list[tuple[ValueColumn, PropertyUnit]]] = {}
    for values, found in candidates:
        if found is None:
            plan.values.append(values)
            continue
        subject = (values.column.attributes.get(key) for key in _SUBJECT)
        by_subject.setdefault((found.property, *subject), []).append((values, found))
    for group in by_subject.values():
        group = _without_models(group, plan)
        group.sort(key=_directness)
        first, first_unit = group[0]
        for values, found in group:
            attributes = values.column.attributes
            distinct = (attributes.get("sample"), values.column.label) != (
                first.column.attributes.get("sample"),
                first.column.label,
            )
            converted = found != first_unit and not distinct
            if converted or ("mean" in attributes and "mean" not in first.column.attributes):
                plan.skip(values.column, f"calculated from {first.column.printed!r}, not measured")
                continue
            if values.column.label and len({item[0].column.label for item in group}) > 1:
                attributes.setdefault("sample", values.column.label)
            plan.values.append(values)
    plan.values.sort(key=lambda values: values.column.index)


def _directness(item: tuple[ValueColumn, PropertyUnit]) -> tuple[bool, bool]:
    conversion = item[1].conversion()
    return conversion.power < 0 or bool(conversion.log_base), "mean" in item[0].column.attributes


def _without_models(
    group: list[tuple[ValueColumn, PropertyUnit]], plan: ColumnPlan
) -> list[tuple[ValueColumn, PropertyUnit]]:
    """Beside a column that is called measured, or has a measurement's digits, no other is."""
    for is_measured in (is_called_measured, _has_few_digits):
        measured = [item for item in group if is_measured(item[0].column)]
        for values, _ in group if measured else ():
            if not is_measured(values.column):
                beside = measured[0][0].column.printed
                plan.skip(values.column, f"not read: {beside!r} holds the measured values")
        group = measured or group
    return group


def is_called_measured(column: Column) -> bool:
    words = re.sub(r"_|(?<=[ρησκγ])", " ", column.printed)
    return column.is_declared or MEASURED.search(words) is not None


def _has_few_digits(column: Column) -> bool:
    digits = [len(re.sub(r"[eE].*|\D", "", cell).strip("0")) for cell in column.sample()]
    return sum(count >= _MODEL_DIGITS for count in digits) <= len(digits) / 2
