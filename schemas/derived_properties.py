"""The properties that `get` and `screen` derive from the recommended ones. Light to import."""

from collections.abc import Mapping
from dataclasses import dataclass

from schemas.errors import IonbaseError
from schemas.properties import words
from schemas.transitions import find_quantity, quantities


@dataclass(frozen=True, kw_only=True)
class DerivedProperty:
    """factor · M^molar_mass_power · Π property^power, with M in g/mol.

    With `slope`, it is the factor times that derivative of the one property's logarithm.
    """

    unit: str
    powers: Mapping[str, int]
    factor: float = 1
    molar_mass_power: int = 0
    slope: str | None = None
    """`temperature` or `pressure`."""
    spellings: tuple[str, ...] = ()


DERIVED_PROPERTIES = {
    "molar_volume": DerivedProperty(
        unit="cm³/mol", powers={"density": -1}, factor=1e3, molar_mass_power=1
    ),
    "isobaric_expansivity": DerivedProperty(
        unit="1/K",
        powers={"density": 1},
        factor=-1,
        slope="temperature",
        spellings=("expansivity", "thermal expansivity", "thermal expansion coefficient"),
    ),
    "isothermal_compressibility": DerivedProperty(
        unit="1/GPa",
        powers={"density": 1},
        factor=1e3,
        slope="pressure",
        spellings=("compressibility",),
    ),
    "kinematic_viscosity": DerivedProperty(unit="m²/s", powers={"viscosity": 1, "density": -1}),
    "molar_conductivity": DerivedProperty(
        unit="S·m²/mol", powers={"conductivity": 1, "density": -1}, factor=1e-3, molar_mass_power=1
    ),
    "prandtl_number": DerivedProperty(
        unit="1",
        powers={"heat_capacity": 1, "viscosity": 1, "thermal_conductivity": -1},
        factor=1e3,
        molar_mass_power=-1,
        spellings=("prandtl",),
    ),
}


def find_any_quantity(text: str) -> str:
    """A property, a transition or a derived property, by any of its spellings."""
    for name, each in DERIVED_PROPERTIES.items():
        if words(text) in map(words, (name, *each.spellings)):
            return name
    try:
        return find_quantity(text)
    except IonbaseError as error:
        raise IonbaseError(f"{error} Derived are {', '.join(DERIVED_PROPERTIES)}.") from error


def unit_of(name: str) -> str:
    return (DERIVED_PROPERTIES.get(name) or quantities()[name]).unit


def inputs_of(name: str) -> list[str]:
    """The properties or the transition that a quantity rests on."""
    return list(DERIVED_PROPERTIES[name].powers) if name in DERIVED_PROPERTIES else [name]
