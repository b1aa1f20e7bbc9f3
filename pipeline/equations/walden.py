"""The Walden plot: how much of the ions' mobility carries charge.

The examples are [N6222][NTf2] at 298.15 K in Machanová et al. (2012), who plot these quantities
and print only the class: σ = 0.0887 S/m, η = 0.1875 Pa·s, ρ = 1289.4 kg/m³, M = 466.51 g/mol.
"""

import numpy as np

from pipeline.equations.arrays import Array

CLASSES = ("superionic", "good", "poor")
_CLASS_LIMITS = (-0.1, 1.0)
"""Above the KCl line by more than measurements scatter; below a tenth of its conductivity."""


def molar_conductivity(conductivity: Array, density: Array, molar_mass: Array) -> Array:
    """Λ = σ·M/ρ in S·cm²/mol, from S/m, kg/m³ and g/mol.

    >>> round(molar_conductivity(0.0887, 1289.4, 466.51), 3)
    0.321
    """
    return 10 * conductivity * molar_mass / density


def fluidity(viscosity: Array) -> Array:
    """φ = 1/η in 1/P, from Pa·s.

    >>> round(fluidity(0.1875), 3)
    0.533
    """
    return 0.1 / viscosity


def walden_distance(molar_conductivity: Array, fluidity: Array) -> Array:
    """ΔW = log10(φ·P) − log10(Λ·mol/(S·cm²)): decades below the line of dilute aqueous KCl.

    >>> print(f"{walden_distance(0.321, 0.533):.2f}")
    0.22
    """
    return np.log10(fluidity / molar_conductivity)


def walden_class(distance: Array) -> Array:
    """`superionic` below ΔW = −0.1, `poor` from ΔW = 1, and `good` between.

    >>> print(walden_class(0.22))
    good
    """
    return np.array(CLASSES)[np.digitize(distance, _CLASS_LIMITS)]
