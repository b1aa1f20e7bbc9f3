"""From a header's quantity and unit to a property and a unit that Pint reads."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.tables.headers.terms import Term
from pipeline.ingest.tables.headers.vocabulary import QUANTITIES, VOLUMES
from pipeline.ingest.tables.notation import spellings, state_scale
from pipeline.ingest.units import LOGARITHM_BASES, Conversion, UnitError, conversion
from schemas.properties import PROPERTIES
from schemas.transitions import TRANSITIONS, quantities

UNKNOWN = "not read: the header names nothing that ionbase holds"
UNCLEAR_LOGARITHM = (
    "not read: a logarithm needs its base and its unit, as in 'ln(η / mPa·s)' or 'log10(η / mPa·s)'"
)
KINEMATIC = PROPERTIES["viscosity"].lookalikes[0].description
_MOLAR_MASSES_KG_MOL = (0.06, 2.0)  # brackets those of ionic liquids
_MAX_EXPONENT = 100  # impossible for any property, yet no overflow
_MAX_SYMBOL_CHARACTERS = 5  # as in `sigma`; a message gives two meanings of a symbol
# Symbols that stand for other things too, and so count only with a unit that fits.
_SHARED_SYMBOLS = {"σ", "sigma", "κ", "kappa", "γ", "gamma", "μ", "mu", "λ", "lambda", "χ", "vm"}


class PropertyUnit(NamedTuple):
    property: str
    unit: str
    """With its power of ten, if any."""

    def conversion(self) -> Conversion:
        return conversion(self.property, self.unit)

    def is_possible(self, values: Iterable[float]) -> bool:
        """Whether most of the values could be an ionic liquid's."""
        low, high = quantities()[self.property].possible
        converter = self.conversion()
        values = [value + converter.offset / converter.factor for value in values]
        scales = [
            converter.factor * mass**converter.molar_mass_power for mass in _MOLAR_MASSES_KG_MOL
        ]
        if converter.log_base:
            values = (converter.log_base ** min(value, _MAX_EXPONENT) for value in values)
        raised = [value if converter.power == 1 else 1 / value for value in values if value > 0]
        possible = [min(scales) * x <= high and max(scales) * x >= low for x in raised]
        return sum(possible) > len(possible) / 2


@lru_cache(maxsize=1024)
def property_unit(term: Term) -> PropertyUnit:
    """What a quantity's column holds. Raises where that is unclear or out of scope."""
    if term.name in TRANSITIONS:
        return _transition_unit(term)
    if term.logarithm:
        return _logarithmic_unit(term)
    names = QUANTITIES.get(term.name, ())
    spelt = ["1"] if term.unit in (None, "1", "nD") else list(spellings(term.unit or ""))
    for name in names:
        for unit in spelt:
            found = PropertyUnit(name, f"1e{term.power} {unit}" if term.power else unit)
            try:
                is_volume = found.conversion().power == -1
            except UnitError:
                continue
            if is_volume == (term.name in PROPERTIES[name].reciprocal_spellings):
                return found
    for name in names:
        for lookalike in PROPERTIES[name].lookalikes:
            if not set(lookalike.units).isdisjoint(spelt):
                raise RejectedInput(lookalike.description)
    if not names or term.is_letter or (term.unit and term.name in _SHARED_SYMBOLS):
        raise RejectedInput(UNKNOWN)
    known = PROPERTIES[names[0]]
    what = " or ".join(
        name.replace("_", " ")
        for name in names[: 2 if len(term.name) <= _MAX_SYMBOL_CHARACTERS else 1]
    )
    example = "Vm / (cm³/mol)" if term.name in VOLUMES else f"{known.symbol} / ({known.unit})"
    cause = f"{term.unit!r} is no unit of {what}" if term.unit else f"the {what} has no unit"
    raise RejectedInput(f"{cause}; write the unit in the header, as in {example!r}", fault=True)


def _transition_unit(term: Term) -> PropertyUnit:
    scale = state_scale("temperature", term.unit or "")
    if scale is None or term.power:
        known = TRANSITIONS[term.name]
        cause = (
            f"{term.unit!r} is no unit of temperature"
            if term.unit
            else f"the {known.label} has no unit"
        )
        raise RejectedInput(
            f"{cause}; write the unit in the header, as in '{known.symbol} / K'", fault=True
        )
    slope, offset = scale
    return PropertyUnit(term.name, "K" if not offset else "°C" if slope == 1 else "°F")


def _logarithmic_unit(term: Term) -> PropertyUnit:
    """An unclear logarithm is no fault, since it mostly stands beside the values themselves."""
    with suppress(RejectedInput):
        linear = property_unit(replace(term, logarithm=""))
        if term.logarithm in LOGARITHM_BASES and not term.ambiguous_power:
            return PropertyUnit(linear.property, f"{term.logarithm}({linear.unit})")
    raise RejectedInput(UNCLEAR_LOGARITHM)


def resolve_power(term: Term, values: list[float]) -> Term:
    """Resolve the power of ten of `ρ×10³ (kg/m³)`, which authors use in both senses."""
    readings = [
        replace(term, power=term.power + sign * term.ambiguous_power, ambiguous_power=0)
        for sign in (-1, 1)
    ]
    possible = [reading for reading in readings if property_unit(reading).is_possible(values)]
    # `η·10³/(Pa·s)` is plain quantity calculus; its misuse has the other sign.
    if len(possible) < 2 or (term.divided and term.ambiguous_power > 0):
        return (possible or readings)[0]
    units = " or ".join(repr(property_unit(reading).unit) for reading in readings)
    raise RejectedInput(
        f"the power of ten may make the unit {units}; put it inside the unit, "
        f"as in '/ ({property_unit(readings[0]).unit})'",
        fault=True,
    )


@lru_cache(maxsize=1024)
def uncertainty_scale(term: Term, of: PropertyUnit) -> float | None:
    """The factor that converts an uncertainty to the unit of its value, or to a fraction of it.

    None if it cannot be an uncertainty of this value.
    """
    if term.name not in ("", "value") and of.property not in QUANTITIES.get(term.name, ()):
        return None
    if term.ambiguous_power or (of.conversion().log_base and (term.relative or term.name)):
        return None
    if term.relative and of.conversion().offset:
        return None  # A share of a Celsius temperature means nothing.
    if term.unit and of.property in TRANSITIONS and not term.relative:
        scale = state_scale("temperature", term.unit)
        return scale and 10.0**term.power * scale[0] / of.conversion().factor
    if term.relative:
        return 0.01 if term.unit == "%" else 10.0**term.power
    if term.unit is None or term.unit == of.unit == "1":
        return 10.0**term.power
    target = of.conversion()
    for unit in spellings(term.unit):
        try:
            own = conversion(of.property, unit)
        except UnitError:
            continue
        if replace(own, factor=1) == replace(target, factor=1):
            return 10.0**term.power * (own.factor / target.factor) ** own.power
    return None
