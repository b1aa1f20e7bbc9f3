"""Water in a sample."""

from pipeline.equations.arrays import Array
from schemas.conditions import WATER_G_MOL


def water_mole_fraction(mass_fraction: Array, molar_mass: Array) -> Array:
    """x = (w/Mw) / (w/Mw + (1 − w)/M), with the dry liquid's molar mass in g/mol.

    Machanová et al. (2012), Table 1, water-saturated [N6222][NTf2]:

    >>> round(water_mole_fraction(7.45e-3, 466.51), 4)
    0.1627
    """
    water = mass_fraction / WATER_G_MOL
    return water / (water + (1 - mass_fraction) / molar_mass)


def dry_to_saturated_ratio(dry: Array, saturated: Array) -> Array:
    """R = η(dry) / η(water-saturated), at one temperature.

    Machanová et al. (2012), Table 8, [N6222][NTf2] at 293.25 K:

    >>> round(dry_to_saturated_ratio(234.5, 79.28), 1)
    3.0
    """
    return dry / saturated
