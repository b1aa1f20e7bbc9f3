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


class Increments(NamedTuple):
    """An additive quantity. The values need only be rough, since the model corrects them."""

    atoms: Mapping[str, float]
    other_atom: float
    patterns: Mapping[Chem.Mol, float]
    ring: float = 0.0

    def total(self, ion: Chem.Mol, elements: Mapping[str, int]) -> float:
        atoms = sum(n * self.atoms.get(symbol, self.other_atom) for symbol, n in elements.items())
        groups = sum(x * len(ion.GetSubstructMatches(group)) for group, x in self.patterns.items())
        return atoms + groups + self.ring * ion.GetRingInfo().NumRings()


# The bonds of S=O and P=O count as single.
_DOUBLE, _AROMATIC, _TRIPLE, _SULFONYL, _FREE_ANION = map(
    Chem.MolFromSmarts, ("[#6,#7]=*", "*:*", "*#*", "[SX4]", "[Cl-,Br-,I-,S-]")
)
PARACHOR = Increments(
    {"H": 17.1, "B": 16.4, "C": 4.8, "N": 12.5, "O": 20.0, "F": 25.7}
    | {"Si": 25.0, "P": 37.7, "S": 48.2, "Cl": 54.3, "Br": 68.0, "I": 91.0},
    other_atom=50.0,
    patterns={_DOUBLE: 23.2, _AROMATIC: 11.6, _TRIPLE: 46.6},
    ring=7.0,
)
"""In (mN/m)^¼ · cm³/mol, after Sugden."""
REFRACTION = Increments(
    {"H": 1.1, "B": 2.5, "C": 2.42, "N": 2.6, "O": 1.65, "F": 1.1}
    | {"Si": 6.5, "P": 5.5, "S": 7.7, "Cl": 5.97, "Br": 8.87, "I": 13.9},
    other_atom=8.0,
    patterns={_DOUBLE: 1.73, _AROMATIC: 0.8, _TRIPLE: 1.4, _SULFONYL: -2.5, _FREE_ANION: 3.5},
)
"""Molar refraction in cm³/mol, after Eisenlohr. RDKit's increments are not made for ions."""


class FormulaUnit(NamedTuple):
    """Sums over the ions of a formula unit, one row a salt."""

    volume: Array
    """Van der Waals volume, in Å³."""
    mass: Array
    parachor: Array
    refraction: Array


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
