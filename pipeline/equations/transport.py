"""Viscosity and conductivity along one isobar. The result has the unit of `a`.

The signs are such that `b` and `energy` are positive for both properties.
"""

import numpy as np

from pipeline.equations.arrays import GAS_CONSTANT, Array


def vft_viscosity(temperature: Array, a: Array, b: Array, t0: Array) -> Array:
    """η = a·exp(b / (T − t0)), with T, b and t0 in K (Vogel, Fulcher and Tammann).

    Machanová et al. (2012), eq 11 and Table 9; [N6222][NTf2] measures 31.82 mPa·s:

    >>> round(vft_viscosity(338.25, 16.0e-3, 1653, 121.1))
    32
    """
    return a * np.exp(b / (temperature - t0))


def vft_conductivity(temperature: Array, a: Array, b: Array, t0: Array) -> Array:
    """σ = a·exp(−b / (T − t0)), with T, b and t0 in K.

    Machanová et al. (2012), eq 12 and Table 11; [N6222][NTf2] measures 0.887 mS/cm:

    >>> print(f"{vft_conductivity(298.15, 348.05, 542.57, 207.21):.2f}")
    0.89
    """
    return vft_viscosity(temperature, a, -b, t0)


def arrhenius_viscosity(temperature: Array, a: Array, energy: Array) -> Array:
    """η = a·exp(E / RT), with the activation energy in kJ/mol.

    No paper prints one; E = RT multiplies `a` by e:

    >>> print(f"{arrhenius_viscosity(298.15, 1.0, 2.47896):.4f}")
    2.7183
    """
    return a * np.exp(1e3 * energy / (GAS_CONSTANT * temperature))


def arrhenius_conductivity(temperature: Array, a: Array, energy: Array) -> Array:
    """σ = a·exp(−E / RT), with the activation energy in kJ/mol.

    >>> print(f"{arrhenius_conductivity(298.15, 1.0, 2.47896):.4f}")
    0.3679
    """
    return arrhenius_viscosity(temperature, a, -energy)
