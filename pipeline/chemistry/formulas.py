"""Molecular formulas, as counts of atoms."""

import re
from collections import Counter
from functools import cache

from rdkit import Chem

_TERM = re.compile(r"([A-Z][a-z]?)(\d{0,4})")
_LAWRENCIUM = 103
"""The atomic number of the last actinide; no heavier element forms a weighable compound."""
_MOLAR_MASS_DECIMALS = 3
"""The precision of the usual atomic weights."""


@cache
def atomic_weights() -> dict[str, float]:
    table = Chem.GetPeriodicTable()
    return {table.GetElementSymbol(z): table.GetAtomicWeight(z) for z in range(1, _LAWRENCIUM + 1)}


@cache
def _weights() -> dict[str, float]:
    """Of the elements, deuterium and tritium."""
    table = Chem.GetPeriodicTable()
    return atomic_weights() | {
        "D": table.GetMassForIsotope(1, 2),
        "T": table.GetMassForIsotope(1, 3),
    }


def atoms(formula: str) -> Counter[str]:
    """The atoms of a formula without brackets; a trailing charge is ignored."""
    counts: Counter[str] = Counter()
    for element, count in _TERM.findall(formula):
        counts[element] += int(count or 1)
    return counts


def hill(counts: Counter[str]) -> str:
    first = ("C", "H") if counts["C"] else ()
    order = [*first, *sorted(set(counts) - set(first))]
    return "".join(f"{e}{counts[e] if counts[e] > 1 else ''}" for e in order if counts[e])


def read_formula(text: str) -> str | None:
    """The formula in Hill order, or None if the text is not a plain formula."""
    text = re.sub(r"[ _{}]|[+-]?[·.](?=[A-Z])|[+-]$", "", text)
    if not text or _TERM.sub("", text):
        return None
    counts = atoms(text)
    return hill(counts) if counts.keys() <= _weights().keys() else None


def molar_mass(formula: str) -> float:
    return round(
        sum(_weights()[element] * n for element, n in atoms(formula).items()), _MOLAR_MASS_DECIMALS
    )
