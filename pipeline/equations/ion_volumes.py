"""Density as a sum of ion volumes. Molecular volumes are in Å³, effective ones in cm³/mol."""

from collections.abc import Sequence

import numpy as np
from numpy.polynomial import polynomial

from pipeline.equations.arrays import Array
from schemas.conditions import ROOM_K

CM3_MOL_PER_A3 = 0.602214076


def ye_shreeve(molar_mass_g_mol: Array, volume_a3: Array) -> Array:
    """ρ = M / (N V) in kg/m³, at 298.15 K and atmospheric pressure.

    [C2mim][NTf2] in Table 6 of Gardas et al. (2007) J. Chem. Eng. Data 52, 1881-1888:

    >>> round(ye_shreeve(391.32, 182 + 248), 1)
    1511.2
    """
    return 1000 * molar_mass_g_mol / (CM3_MOL_PER_A3 * volume_a3)


def gardas_coutinho(
    temperature_k: Array,
    pressure_mpa: Array,
    molar_mass_g_mol: Array,
    volume_a3: Array,
    coefficients: Sequence[float],
) -> Array:
    """ρ = M / (N V (a + b T + c p)) in kg/m³, with `coefficients` (a, b, c).

    Equation 15 of Tomé et al. (2011) J. Chem. Eng. Data 56, 2205-2217, whose Table 1 has 891.5 for
    [P66614][Cl] at 303.15 K and 10 MPa:

    >>> round(float(gardas_coutinho(303.15, 10, 519.32, 947 + 24, (0.8005, 6.652e-4, -5.919e-4))))
    891
    """
    a, b, c = coefficients
    expansion = a + b * temperature_k + c * pressure_mpa
    return ye_shreeve(molar_mass_g_mol, volume_a3) / expansion


def fit_molecular_volume(
    temperature_k: Array,
    pressure_mpa: Array,
    density: Array,
    molar_mass_g_mol: float,
    coefficients: Sequence[float],
) -> float:
    """The V of `gardas_coutinho` with the least squared error in density (Tomé's equation 16).

    Density is linear in 1/V, so there is a closed form. A new ion gets V less its partner's volume.
    """
    per_volume = gardas_coutinho(temperature_k, pressure_mpa, molar_mass_g_mol, 1, coefficients)
    return float(np.sum(per_volume**2) / np.sum(per_volume * density))


def effective_volume(temperature_k: Array, coefficients: Array) -> Array:
    """V* = Σ Cᵢ (T − 298.15 K)^i: Jacquemin's extension of Rebelo and Esperança's ion volumes.

    Equation 7 of Machanová et al. (2012) J. Chem. Eng. Data 57, 2227-2235. With its Table 4 for
    [N12222] and [NTf2], the molar volume at 353.15 K in its Table 2:

    >>> ions = np.add([305.822, 0.2050, 5.594e-5], [157.597, 0.1043, 5.052e-5])
    >>> round(float(effective_volume(353.15, ions)), 1)
    480.8
    """
    shifted = temperature_k - ROOM_K
    return polynomial.polyval(shifted, coefficients)


def fit_effective_volume(
    temperature_k: Array,
    volume: Array,
    series: Array,
    degree: int,
) -> Array:
    """The coefficients of `effective_volume` from one or more series, numbered from 0.

    The shape is fitted within the series, so that the offset between two laboratories does not bias
    the slope, and the level is their median. For one series this is plain least squares.
    """
    sizes = np.bincount(series)
    powers = np.vander(temperature_k - ROOM_K, degree + 1, increasing=True)[:, 1:]
    columns = np.column_stack([volume, powers])
    means = np.column_stack([np.bincount(series, column) / sizes for column in columns.T])
    within = columns - means[series]
    shape = np.linalg.lstsq(within[:, 1:], within[:, 0])[0]
    return np.array([median_of_series(means[:, 0] - means[:, 1:] @ shape, sizes), *shape])


def median_of_series(values: Array, sizes: Array) -> float:
    """The median of one value a series, each weighted by the root of its number of points."""
    order = np.argsort(values)
    weight = np.sqrt(sizes)[order].cumsum()
    return float(values[order[weight.searchsorted(weight[-1] / 2)]])


def fit_homologous_series(carbons: Array, coefficients: Array) -> Array:
    """The rows D and E of Cᵢ = Dᵢ + n Eᵢ, from one row of C for each chain length n.

    E is the volume of a CH2 group (Machanová's equation 9). Table 5 from Table 4:

    >>> c0 = [204.312, 220.266, 238.151, 272.096, 305.822, 339.126]
    >>> fit_homologous_series([6, 7, 8, 10, 12, 14], c0).round(2).tolist()
    [102.56, 16.92]
    """
    return polynomial.polyfit(carbons, coefficients, 1)
