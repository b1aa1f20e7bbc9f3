"""Physical baselines: how a property scales with a salt's structure, up to a common factor.

The Gaussian process learns the logarithm of the ratio to the baseline. Each baseline takes the
molar volume as proportional to the van der Waals volume.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
from rdkit import Chem

from pipeline.equations.arrays import Array

_KG_M3_PER_DALTON_A3 = 1660.539

# Sugden's increments of the parachor, in (mN/m)^¼ · cm³/mol.
_ATOM_PARACHORS = {
    **{"H": 17.1, "B": 16.4, "C": 4.8, "N": 12.5, "O": 20.0, "F": 25.7},
    **{"Si": 25.0, "P": 37.7, "S": 48.2, "Cl": 54.3, "Br": 68.0, "I": 91.0},
}
_OTHER_ATOM_PARACHOR = 50.0
"""About that of the metals in his table."""
_RING_PARACHOR = 7.0
# An aromatic bond is half a double one. He counts those of S=O and P=O as single.
_BOND_PARACHORS = [
    (Chem.MolFromSmarts(smarts), increment)
    for smarts, increment in (("[#6,#7]=*", 23.2), ("*:*", 11.6), ("*#*", 46.6))
]


class FormulaUnit(NamedTuple):
    """Sums over the ions of a formula unit, one row a salt."""

    volume: Array
    """Van der Waals volume, in Å³."""
    mass: Array
    parachor: Array
    refraction: Array
    """Molar refraction from Wildman and Crippen's increments, in cm³/mol."""


def parachor(ion: Chem.Mol, elements: Mapping[str, int]) -> float:
    """From the ion's atoms, multiple bonds and rings."""
    atoms = sum(n * _ATOM_PARACHORS.get(name, _OTHER_ATOM_PARACHOR) for name, n in elements.items())
    bonds = sum(each * len(ion.GetSubstructMatches(bond)) for bond, each in _BOND_PARACHORS)
    return atoms + bonds + _RING_PARACHOR * ion.GetRingInfo().NumRings()


def _van_der_waals_density(salt: FormulaUnit) -> Array:
    return _KG_M3_PER_DALTON_A3 * salt.mass / salt.volume


BASELINES: dict[str, Callable[[FormulaUnit], Array]] = {
    "constant": lambda salt: np.ones_like(salt.volume),
    "van_der_waals_density": _van_der_waals_density,
    "van_der_waals_volume": lambda salt: salt.volume,
    # u = (ρ κ)^−½, and the compressibility κ varies less between liquids than the density.
    "newton_laplace": lambda salt: _van_der_waals_density(salt) ** -0.5,
    # Lorentz and Lorenz: (n² − 1) / (n² + 2) = R / V.
    "molar_refraction": lambda salt: salt.refraction / salt.volume,
    # Macleod and Sugden: γ = (P / V)⁴.
    "parachor": lambda salt: (salt.parachor / salt.volume) ** 4,
}
