"""From a printed unit to a property's own, through Pint."""

import math
import re
import threading
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import pint

from schemas.conditions import ZERO_CELSIUS_K
from schemas.errors import IonbaseError
from schemas.properties import PROPERTIES
from schemas.transitions import TRANSITIONS

LOGARITHM_BASES = {"ln": math.e, "log10": 10.0}


class UnitError(IonbaseError):
    """The text is no unit, or no unit of the property."""


@dataclass(frozen=True)
class Conversion:
    """value = factor · printed ** power · (molar mass in kg/mol) ** molar_mass_power + offset.

    Where the printed number is a logarithm, `log_base ** printed` takes its place.
    """

    factor: float
    power: int = 1
    molar_mass_power: int = 0
    offset: float = 0.0
    log_base: float | None = None


_TEMPERATURE_SCALES = {
    "K": Conversion(1.0),
    "°C": Conversion(1.0, offset=ZERO_CELSIUS_K),
    "°F": Conversion(5 / 9, offset=ZERO_CELSIUS_K - 32 * 5 / 9),
}


_REGISTRY_LOCK = threading.Lock()


def registry() -> pint.UnitRegistry:
    """The same one in all threads, since Pint cannot combine quantities of two registries."""
    with _REGISTRY_LOCK:
        return _registry()


@cache
def _registry() -> pint.UnitRegistry:
    return pint.UnitRegistry()


@cache
def conversion(property_name: str, unit: str) -> Conversion:
    """How values printed in `unit`, such as `1e-3 Pa*s` or `ln(mPa·s)`, convert."""
    if logarithm := re.fullmatch(r"(ln|log10)\((.+)\)", unit):
        linear = conversion(property_name, logarithm[2])
        return replace(linear, log_base=LOGARITHM_BASES[logarithm[1]])
    if property_name in TRANSITIONS:
        if unit not in _TEMPERATURE_SCALES:
            raise UnitError(f"{unit!r} is no unit of temperature; give K, °C or °F")
        return _TEMPERATURE_SCALES[unit]
    target = _quantity(PROPERTIES[property_name].unit)
    printed = _quantity(unit)
    for power, molar_mass_power in [(1, 0), *PROPERTIES[property_name].other_forms]:
        ratio = printed**power * _quantity("kg/mol") ** molar_mass_power / target
        if ratio.dimensionless:
            return Conversion(float(f"{ratio.to('').magnitude:.14g}"), power, molar_mass_power)
    raise UnitError(
        f"{unit!r} is no unit of {PROPERTIES[property_name].label}; "
        f"give one that converts to {PROPERTIES[property_name].unit}"
    )


def factor_between(unit: str, target: str) -> float:
    """What a value in `unit` is multiplied by to be in `target`."""
    ratio = _quantity(unit) / _quantity(target)
    if not ratio.dimensionless or not ratio.magnitude > 0:
        raise UnitError(f"{unit!r} does not convert to {target}")
    return float(f"{ratio.to('').magnitude:.14g}")


def _quantity(unit: str) -> Any:
    try:
        return registry().Quantity(registry().parse_expression(unit))
    except Exception as error:  # Pint's parser raises many kinds, some from the tokenizer.
        raise UnitError(f"{unit!r} is not a known unit") from error
