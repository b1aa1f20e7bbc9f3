"""Instruments' exports, in which each quantity has a temperature column of its own."""

from dataclasses import replace

from pipeline.ingest.tables.columns.column import Column
from pipeline.ingest.tables.headers.vocabulary import QUANTITIES


def by_temperature(columns: list[Column]) -> list[list[Column]]:
    """For each temperature the quantities measured at it, with the columns that all share."""
    temperatures = [column for column in columns if column.role == "temperature"]
    owned: dict[int, list[Column]] = {}
    values = [column for column in columns if column.role == "quantity"]
    for column in values:
        owners = [each for each in temperatures if _belongs_to(each, column)]
        if owner := min(owners, key=lambda each: abs(each.index - column.index), default=None):
            owned.setdefault(owner.index, []).append(column)
    if not owned:
        return [columns]
    taken = {*owned, *(column.index for group in owned.values() for column in group)}
    others = [column for column in columns if column.index not in taken]
    shared = [column for column in others if column.role not in ("temperature", "quantity")]
    groups = []
    for temperature in temperatures:
        if own := owned.get(temperature.index):
            # The words that pair them, such as the instrument's name, are now explained.
            words = set(temperature.rest.split())
            paired = [
                replace(each, rest=" ".join(w for w in each.rest.split() if w not in words))
                for each in (temperature, *own)
            ]
            groups.append(sorted(shared + paired, key=lambda column: column.index))
    return [*groups, others]


def _belongs_to(temperature: Column, values: Column) -> bool:
    """`Density Temperature` belongs to `Density`, and `Lovis Temperature` to `Lovis Viscosity`."""
    if not (temperature.term and values.term):
        return False
    if name := temperature.term.of_quantity:
        return not set(QUANTITIES[name]).isdisjoint(QUANTITIES.get(values.term.name, ()))
    words = set(temperature.rest.split())
    return bool(words) and words <= set(values.rest.split()) and temperature.rest[0].isalpha()
