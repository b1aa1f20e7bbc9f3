"""Reading the water content from the description of a sample."""

import re
from collections.abc import Sequence

from schemas.conditions import WATER_G_MOL

_MIN_CREDIBLE_PCT = 5e-4
"""Drying hardly reaches 5 ppm. Below it, NIST's "%" is mostly a fraction: 100 times too little."""

_AMOUNT = r"(?<![\w.,+-])(?P<amount>(?:\d+(?:\.\d+)?|\.\d+)(?:e[+-]?\d+)?)"
_UNIT = r"(?P<unit>ppm|mg/kg|(?:mass|wt\.?|weight|mole?) ?%)"
_WATER = r"(?:water|H2O|moisture)"
_STATEMENTS = [
    re.compile(pattern, re.IGNORECASE)
    for pattern in (
        rf"{_AMOUNT} ?water {_UNIT}",
        rf"{_AMOUNT} ?{_UNIT} (?:of )?{_WATER}(?! content| ?[:=<≤]| \d)",
        rf"(?<!\d ){_WATER}(?: content)?(?: (?:of|was|is|below|less than)| ?[:=<≤~])* ?"
        rf"{_AMOUNT} ?{_UNIT}",
    )
]
_SATURATED = re.compile(
    r"(?i)(?<!not )(?<!non-)\b((water|H2O)[- ](saturated|equilibrated)"
    r"(?! (\w+ )?(acetate|ether|solvent|butanol))"
    r"|(saturated|equilibrated) (with|in) (water|H2O))"
)


def water_mass_fraction(stages: Sequence[str], molar_mass_g_mol: float | None) -> float | None:
    """The water content at the last stage of purification that states one.

    Of several figures for one stage, such as before and after measuring, the largest holds.
    """
    for stage in reversed(stages):
        fractions = [
            _mass_fraction(float(match["amount"]), match["unit"].lower(), molar_mass_g_mol)
            for statement in _STATEMENTS
            for match in statement.finditer(stage)
        ]
        if fractions:
            return max((fraction for fraction in fractions if fraction is not None), default=None)
    return None


def is_water_saturated(description: str) -> bool:
    """True only if the source states it: a high water content does not show saturation."""
    return _SATURATED.search(description) is not None


def _mass_fraction(amount: float, unit: str, molar_mass_g_mol: float | None) -> float | None:
    fraction = amount / (100 if unit.endswith("%") else 1e6)
    if fraction > 1 or (unit.endswith("%") and amount < _MIN_CREDIBLE_PCT):
        return None
    if unit.startswith("mol"):
        if not molar_mass_g_mol:
            return None
        water = fraction * WATER_G_MOL
        fraction = water / (water + (1 - fraction) * molar_mass_g_mol)
    return float(f"{fraction:.6g}")
