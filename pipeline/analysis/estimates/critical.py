"""A liquid's critical point, with its groups counted from the structure."""

import csv
import math
from collections import Counter
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from pipeline.analysis.estimates.errors import NoEstimate
from pipeline.chemistry.groups import UncoveredAtom, count_groups
from pipeline.equations.lydersen import CriticalPoint, lydersen_joback_reid
from raw import RAW


class GroupIncrements(NamedTuple):
    """A group's pattern and increments; NaN is one that the method lacks."""

    smarts: str
    boiling: float
    temperature: float
    pressure: float
    volume: float


@cache
def group_table() -> dict[str, GroupIncrements]:
    increments = ("boiling_k", "temperature", "pressure", "volume_cm3_mol")
    with (RAW / "methods" / "valderrama2007.csv").open(encoding="utf-8") as file:
        return {
            row["group"]: GroupIncrements(
                row["smarts"], *(float(row[name] or "nan") for name in increments)
            )
            for row in csv.DictReader(file)
        }


@cache
def _ion_groups(smiles: str) -> Counter[str]:
    try:
        return count_groups(smiles, {name: group.smarts for name, group in group_table().items()})
    except UncoveredAtom as error:
        raise NoEstimate(str(error)) from error


def groups_of(smiles: str) -> Counter[str]:
    """The groups of a formula unit. Raises `NoEstimate` if an atom belongs to no group."""
    return sum((_ion_groups(ion) for ion in smiles.split(".")), Counter())


def increment_sums(groups: Mapping[str, int], table: Mapping[str, GroupIncrements]) -> list[float]:
    rows = [[count * x for x in table[name][1:]] for name, count in groups.items()]
    return [math.fsum(column) for column in zip(*rows, strict=True)]


def critical_point(groups: Mapping[str, int], molar_mass_g_mol: float) -> CriticalPoint:
    """Raises `NoEstimate` where an increment is lacking or the equations break down."""
    for name in groups:
        if math.isnan(group_table()[name].boiling):
            raise NoEstimate(f"The method gives the group {name} no boiling-point increment.")
    point = lydersen_joback_reid(molar_mass_g_mol, *increment_sums(groups, group_table()))
    if not 0 < point.boiling_temperature_k < point.critical_temperature_k:
        raise NoEstimate("The ions are too large: the critical temperature's equation breaks down.")
    return point
