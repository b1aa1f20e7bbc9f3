"""The Padé 3×3 surface for the speed of sound."""

import numpy as np

from pipeline.equations.arrays import Array
from pipeline.equations.polynomials import quadratic

POWERS = [(i, j) for i in range(3) for j in range(3)]
"""Of temperature and pressure, in the order of the coefficients."""

_SCREEN_POINTS = 201
"""Nodes on each axis: enough that the denominator changes little between them."""
_NEAR_ZERO = 0.01
"""A denominator that falls to this share of its largest value counts as a pole."""


def pade(temperature: Array, pressure: Array, *parameters: Array) -> Array:
    """u = Σ aij·θ^i·p^j / Σ bij·θ^i·p^j in m/s, with θ = T − t_ref in K, p in MPa and b00 = 1.

    The parameters are a00, a01, a02, a10 … a22, b01 … b22 and t_ref.

    Gomes de Azevedo et al. (2005), eq 1 and Table 2 transposed, with t_ref = 0;
    [C4mim][NTf2] measures 1437.55:

    >>> a = [1669.33, -0.457105, -5.41339e-2, -8.76289, 2.07932e-2, 3.52903e-4]
    >>> a += [9.53079e-3, -7.23757e-5, -5.75361e-7]
    >>> b = [-3.10366e-3, -2.59978e-5, -4.58017e-3, 2.94127e-5, 1.65030e-7]
    >>> b += [3.23167e-6, -6.75836e-8, -2.59119e-10]
    >>> abs(pade(283.15, 59.71, *a, *b, 0) / 1437.55 - 1) < 0.0005
    True
    >>> pade_has_pole((283.15, 323.15), (0.1, 150), *a, *b, 0)
    False
    >>> pade_has_pole((260, 323.15), (0.1, 150), *a, *b, 0)
    True
    """
    numerator = _biquadratic(temperature - parameters[17], pressure, parameters[:9])
    return numerator / pade_denominator(temperature, pressure, *parameters)


def pade_denominator(temperature: Array, pressure: Array, *parameters: Array) -> Array:
    """Σ bij·θ^i·p^j, with the parameters of `pade`."""
    return _biquadratic(temperature - parameters[17], pressure, (1.0, *parameters[9:17]))


def pade_has_pole(
    temperatures: tuple[float, float], pressures: tuple[float, float], *parameters: float
) -> bool:
    """Whether the denominator vanishes, or all but vanishes, within these ranges.

    Between the nodes of the screen a biquadratic dips by far less than the margin allowed here,
    so no pole is missed.
    """
    temperature = np.linspace(*temperatures, _SCREEN_POINTS)[:, None]
    values = pade_denominator(temperature, np.linspace(*pressures, _SCREEN_POINTS), *parameters)
    return not (values * np.sign(values[0, 0])).min() > _NEAR_ZERO * np.abs(values).max()


def _biquadratic(x: Array, y: Array, coefficients: tuple[Array, ...]) -> Array:
    return quadratic(x, *(quadratic(y, *coefficients[first : first + 3]) for first in (0, 3, 6)))
