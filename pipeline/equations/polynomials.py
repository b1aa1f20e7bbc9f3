"""A property along one isobar. Temperatures are in K; the unit is that of the coefficients."""

import numpy as np

from pipeline.equations.arrays import Array


def linear(temperature: Array, a: Array, b: Array) -> Array:
    """y = a + b·T.

    Machanová et al. (2012), eq 2 and Table 3; [N14222][NTf2] measures 1.16897 g/cm³:

    >>> round(linear(293.15, 1.39472, -7.705e-4), 3)
    1.169
    """
    return a + b * temperature


def quadratic(temperature: Array, a: Array, b: Array, c: Array) -> Array:
    """y = a + b·T + c·T².

    Gomes de Azevedo et al. (2005), Table 4; Table 9 has Cp = 1.293 kJ/(kg·K):

    >>> round(quadratic(298.15, 2.39992e3, -7.68270, 1.33104e-2))
    1293
    """
    return a + (b + c * temperature) * temperature


def log_linear(temperature: Array, a: Array, b: Array) -> Array:
    """ln y = a + b·T. For a density, αp = −b at every temperature.

    Gomes de Azevedo et al. (2005), Table 13; [C6mim][NTf2] measures 1370.81 kg/m³:

    >>> round(log_linear(298.15, 7.4257, -6.7918e-4))
    1371
    """
    return np.exp(a + b * temperature)


def polynomial_expansivity(temperature: Array, a: Array, b: Array, c: Array = 0.0) -> Array:
    """αp = −(b + 2c·T) / ρ in 1/K, of a linear or quadratic density.

    Machanová et al. (2012), eq 10 and Table 6, [N14222][NTf2]:

    >>> round(1e4 * polynomial_expansivity(293.15, 1.39472, -7.705e-4), 2)
    6.59
    """
    return -(b + 2 * c * temperature) / quadratic(temperature, a, b, c)
