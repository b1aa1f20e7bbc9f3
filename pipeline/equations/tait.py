"""The Tait equation for density, in the forms of three papers.

T is in K, p and B in MPa, ρ in kg/m³, κT in 1/GPa and αp in 1/K. In every form the density at
0.1 MPa is ρ0(T) = a1 + a2·T + a3·T², and L = ln((B + p) / (B + 0.1)).
"""

import numpy as np

from pipeline.equations.arrays import Array
from pipeline.equations.polynomials import polynomial_expansivity, quadratic

REFERENCE_MPA = 0.1
"""The papers' reference pressure: 1 bar, not one atmosphere."""
TYPICAL_C = 0.0894
"""Tait's C is near this for most liquids."""


def tait(
    temperature: Array,
    pressure: Array,
    a1: Array,
    a2: Array,
    a3: Array,
    c: Array,
    b1: Array,
    b2: Array,
) -> Array:
    """ρ = ρ0 / (1 − c·L), with B = b1 + b2/T.

    Gardas et al. (2007), eqs 1 to 3 and Tables 3 and 4; [C2mim][NTf2] measures 1547.1:

    >>> round(tait(293.15, 30, 1965.889, -1.8568, 1.2170e-3, 0.4799, -292.041, 3.9216e5))
    1547
    """
    return quadratic(temperature, a1, a2, a3) / (1 - c * _log(pressure, b1 + b2 / temperature))


def tait_compressibility(temperature: Array, pressure: Array, *parameters: Array) -> Array:
    """κT = c / ((B + p)(1 − c·L)), with the parameters of `tait`.

    Gardas et al. (2007), eq 7; the largest value of [C2mim][NTf2] is 0.680:

    >>> parameters = 1965.889, -1.8568, 1.2170e-3, 0.4799, -292.041, 3.9216e5
    >>> print(f"{tait_compressibility(393.15, 0.1, *parameters):.3f}")
    0.680
    """
    c, b1, b2 = parameters[3:]
    return _compressibility(pressure, c, b1 + b2 / temperature)


def tait_expansivity(temperature: Array, pressure: Array, *parameters: Array) -> Array:
    """αp = −ρ0′/ρ0 + c·B′(p − 0.1) / ((1 − c·L)(B + 0.1)(B + p)), with those of `tait`.

    Gardas et al. (2007), eq 9; the smallest value of [C2mim][NTf2] is 0.560e-3:

    >>> parameters = 1965.889, -1.8568, 1.2170e-3, 0.4799, -292.041, 3.9216e5
    >>> print(f"{1e3 * tait_expansivity(393.15, 30, *parameters):.3f}")
    0.560
    """
    a1, a2, a3, c, b1, b2 = parameters
    shift = _expansivity_shift(pressure, c, b1 + b2 / temperature, -b2 / temperature**2)
    return polynomial_expansivity(temperature, a1, a2, a3) + shift


def tait_tome(
    temperature: Array,
    pressure: Array,
    a1: Array,
    a2: Array,
    a3: Array,
    c: Array,
    b1: Array,
    b2: Array,
    b3: Array,
) -> Array:
    """ρ = ρ0 / (1 − c·L), with B = b1 + b2·T + b3·T².

    Tomé et al. (2011), eqs 1 to 3 and Tables 3 and 4; [P66614][Cl] measures 892.0:

    >>> parameters = 1076.483, -0.66212, 1.1712e-4, 0.07646, 408.34, -1.2181, 9.8188e-4
    >>> print(f"{tait_tome(333.15, 45, *parameters):.1f}")
    892.0
    """
    b = quadratic(temperature, b1, b2, b3)
    return quadratic(temperature, a1, a2, a3) / (1 - c * _log(pressure, b))


def tait_tome_compressibility(temperature: Array, pressure: Array, *parameters: Array) -> Array:
    """κT, with the parameters of `tait_tome`.

    Tomé et al. (2011), eq 7; the smallest value of [P66614][Cl] is 0.42:

    >>> parameters = 1076.483, -0.66212, 1.1712e-4, 0.07646, 408.34, -1.2181, 9.8188e-4
    >>> print(f"{tait_tome_compressibility(283.15, 45, *parameters):.2f}")
    0.42
    """
    return _compressibility(pressure, parameters[3], quadratic(temperature, *parameters[4:]))


def tait_tome_expansivity(temperature: Array, pressure: Array, *parameters: Array) -> Array:
    """αp, with the parameters of `tait_tome`.

    Tomé et al. (2011), eq 9; the largest value of [P66614][Cl] is 0.67e-3:

    >>> parameters = 1076.483, -0.66212, 1.1712e-4, 0.07646, 408.34, -1.2181, 9.8188e-4
    >>> print(f"{1e3 * tait_tome_expansivity(333.15, 0.1, *parameters):.2f}")
    0.67
    """
    a1, a2, a3, c, b1, b2, b3 = parameters
    b = quadratic(temperature, b1, b2, b3)
    shift = _expansivity_shift(pressure, c, b, b2 + 2 * b3 * temperature)
    return polynomial_expansivity(temperature, a1, a2, a3) + shift


def tait_isotherm(pressure: Array, rho0: Array, a: Array, b: Array) -> Array:
    """1/ρ = 1/ρ0 + a·L along one isotherm, with a in m³/kg and B = b.

    Gomes de Azevedo et al. (2005), eq 7 and Table 12; [C6mim][NTf2] measures 1400.64:

    >>> print(f"{tait_isotherm(44.17, 1370.81, -5.385e-5, 131.79):.0f}")
    1401
    """
    return 1 / (1 / rho0 + a * _log(pressure, b))


def tait_isotherm_compressibility(pressure: Array, rho0: Array, a: Array, b: Array) -> Array:
    """κT = −ρ·a / (B + p).

    Gomes de Azevedo et al. (2005), eq 8; Table 14 has 0.5613, from the global fit:

    >>> print(f"{tait_isotherm_compressibility(0.1, 1370.81, -5.385e-5, 131.79):.2f}")
    0.56
    """
    return -1e3 * tait_isotherm(pressure, rho0, a, b) * a / (b + pressure)


def tait_azevedo(temperature: Array, pressure: Array, *parameters: Array) -> Array:
    """`tait_isotherm` with ρ0, a and B quadratic in T: a1, a2, a3, c1, c2, c3, b1, b2, b3.

    Gomes de Azevedo et al. (2005), footnote of Table 12, with b1 corrected and the measured ρ0;
    [C6mim][NTf2] measures 1384.98:

    >>> a, b = (4.42535e-3, -2.79754e-5, 4.34582e-8), (-1.26727e4, 80.6157, -0.126389)
    >>> round(tait_azevedo(298.15, 19.75, 1370.81, 0, 0, *a, *b))
    1385
    """
    return tait_isotherm(pressure, *_isotherm_parameters(temperature, parameters))


def tait_azevedo_compressibility(temperature: Array, pressure: Array, *parameters: Array) -> Array:
    """κT, with the parameters of `tait_azevedo`.

    Gomes de Azevedo et al. (2005); Table 14 has 0.3939:

    >>> a, b = (4.42535e-3, -2.79754e-5, 4.34582e-8), (-1.26727e4, 80.6157, -0.126389)
    >>> print(f"{tait_azevedo_compressibility(298.15, 59.59, 1370.81, 0, 0, *a, *b):.3f}")
    0.394
    """
    return tait_isotherm_compressibility(pressure, *_isotherm_parameters(temperature, parameters))


def _isotherm_parameters(temperature: Array, parameters: tuple[Array, ...]) -> list[Array]:
    return [quadratic(temperature, *parameters[first : first + 3]) for first in (0, 3, 6)]


def _log(pressure: Array, b: Array) -> Array:
    # Two logarithms, so that a negative B gives NaN and not the equation's other branch.
    return np.log(b + pressure) - np.log(b + REFERENCE_MPA)


def _compressibility(pressure: Array, c: Array, b: Array) -> Array:
    return 1e3 * c / ((b + pressure) * (1 - c * _log(pressure, b)))


def _expansivity_shift(pressure: Array, c: Array, b: Array, b_slope: Array) -> Array:
    compression = (1 - c * _log(pressure, b)) * (b + REFERENCE_MPA) * (b + pressure)
    return c * b_slope * (pressure - REFERENCE_MPA) / compression
