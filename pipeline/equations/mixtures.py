"""Compositions, excess volumes and the Redlich-Kister equation of a binary mixture.

x is the mole fraction of component 1. Molar masses are in g/mol, densities in kg/m³ and molar
volumes in cm³/mol.
"""

from collections.abc import Sequence

import numpy as np

from pipeline.equations.arrays import Array
from schemas.conditions import ZERO_CELSIUS_K


def mole_fraction(mass_fraction: Array, molar_mass_1: Array, molar_mass_2: Array) -> Array:
    """x = (w/M₁) / (w/M₁ + (1 − w)/M₂).

    >>> round(mole_fraction(0.5, 180.0, 20.0), 9)
    0.1
    """
    return reweighted_fraction(mass_fraction, molar_mass_2 / molar_mass_1)


def mass_fraction(mole_fraction: Array, molar_mass_1: Array, molar_mass_2: Array) -> Array:
    """w = x·M₁ / (x·M₁ + (1 − x)·M₂).

    >>> round(mass_fraction(0.1, 180.0, 20.0), 9)
    0.5
    """
    return reweighted_fraction(mole_fraction, molar_mass_1 / molar_mass_2)


def reweighted_fraction(fraction: Array, ratio: Array) -> Array:
    """z = r·x / (r·x + 1 − x): the fraction when a unit of component 1 counts r times."""
    return ratio * fraction / (ratio * fraction + (1 - fraction))


def molality(x: Array, molar_mass_2: Array) -> Array:
    """m = x / ((1 − x)·M₂), in mol of component 1 per kg of component 2.

    >>> round(molality(0.1, 20.0), 3)
    5.556
    """
    return 1000 * x / ((1 - x) * molar_mass_2)


def molar_volume(x: Array, density: Array, molar_mass_1: Array, molar_mass_2: Array) -> Array:
    """V = (x·M₁ + (1 − x)·M₂) / ρ."""
    return 1000 * (x * molar_mass_1 + (1 - x) * molar_mass_2) / density


def excess(x: Array, value: Array, pure_1: Array, pure_2: Array) -> Array:
    """y − x·y₁ − (1 − x)·y₂: the excess molar volume, or the deviation of another property.

    >>> volume = molar_volume(0.25, 1000.0, 200.0, 20.0)
    >>> round(excess(0.25, volume, 160.0, 20.0), 9)
    10.0
    """
    return value - x * pure_1 - (1 - x) * pure_2


def apparent_molar_volume(x: Array, volume: Array, volume_2: Array) -> Array:
    """Vφ = (V − (1 − x)·V₂) / x: the volume left for component 1 if component 2 keeps its own.

    >>> round(apparent_molar_volume(0.01, 19.7, 18.0), 6)
    188.0
    """
    return (volume - (1 - x) * volume_2) / x


def redlich_kister(x: Array, coefficients: Sequence[Array]) -> Array:
    """yᴱ = x·(1 − x) · Σ Aₖ·(2x − 1)ᵏ.

    Redlich and Kister (1948), Ind. Eng. Chem. 40, 345.

    >>> round(redlich_kister(0.75, [-4.0, 2.0]), 9)
    -0.5625
    """
    return x * (1 - x) * sum(a * (2 * x - 1) ** k for k, a in enumerate(coefficients))


def partial_molar_excess(x: Array, coefficients: Sequence[Array]) -> tuple[Array, Array]:
    """Of both components: yᴱ + (1 − x)·dyᴱ/dx and yᴱ − x·dyᴱ/dx, for `redlich_kister`.

    At infinite dilution these are Σ (−1)ᵏ·Aₖ and Σ Aₖ.

    >>> partial_molar_excess(0.0, [-4.0, 1.0])[0], partial_molar_excess(1.0, [-4.0, 1.0])[1]
    (-5.0, -3.0)
    """
    series = sum(a * (2 * x - 1) ** k for k, a in enumerate(coefficients))
    slope = sum(2 * k * a * (2 * x - 1) ** (k - 1) for k, a in enumerate(coefficients) if k)
    return (1 - x) ** 2 * (series + x * slope), x**2 * (series - (1 - x) * slope)


KELL_RANGE_K = (ZERO_CELSIUS_K, ZERO_CELSIUS_K + 100)


def kell_water_density(temperature_k: Array) -> Array:
    """The density of air-free water at atmospheric pressure, good to 0.01 kg/m³.

    Kell (1975), J. Chem. Eng. Data 20, 97. Its temperatures are on the scale of 1968.

    >>> round(float(kell_water_density(298.15)), 2)
    997.04
    """
    t = 1.00024 * (np.asarray(temperature_k) - ZERO_CELSIUS_K)
    terms = (999.83952, 16.945176, -7.9870401e-3, -46.170461e-6, 105.56302e-9, -280.54253e-12)
    return np.polynomial.polynomial.polyval(t, terms) / (1 + 16.879850e-3 * t)
