"""The DIPPR equations that process simulators take, and their least-squares fits.

Each fit minimizes relative deviations, and uses the fewest terms that reach `tolerance`. It gives
the five coefficients A to E, of which those that it does not use are zero.
"""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial

from pipeline.equations.arrays import Array

Coefficients = tuple[float, float, float, float, float]

_EXPONENTS_101 = (1.0, 2.0, -3.0, -6.0, -10.0)
"""The negative ones follow a viscosity's steep rise towards the glass transition."""
_EXPONENTS_105 = np.linspace(0.05, 3, 60)
"""Molecular liquids have about 2/7; the nearly straight lines of ionic liquids need about 1."""


def dippr_100(temperature_k: Array, a: float, b: float, c: float, d: float, e: float) -> Array:
    """y = A + B·T + C·T² + D·T³ + E·T⁴.

    >>> float(dippr_100(10.0, 1, 2, 3, 0, 0))
    321.0
    """
    return np.polyval([e, d, c, b, a], temperature_k)


def dippr_101(temperature_k: Array, a: float, b: float, c: float, d: float, e: float) -> Array:
    """y = exp(A + B/T + C·ln T + D·T^E).

    >>> round(float(dippr_101(100.0, -1, 100, 1, 0, 0)), 9)
    100.0
    """
    return np.exp(a + b / temperature_k + c * np.log(temperature_k) + d * temperature_k**e)


def dippr_105(temperature_k: Array, a: float, b: float, c: float, d: float, e: float = 0) -> Array:
    """y = A / B^(1 + (1 − T/C)^D), Rackett's equation with a free exponent. E is not used.

    >>> float(dippr_105(750.0, 1, 0.25, 1000, 0.5))
    8.0
    """
    return a / b ** (1 + (1 - temperature_k / c) ** d)


EQUATIONS: dict[int, Callable[..., Array]] = {100: dippr_100, 101: dippr_101, 105: dippr_105}


class DipprFit(NamedTuple):
    equation: int
    coefficients: Coefficients
    max_deviation: float
    """The largest |fit / value − 1|."""


def fit_100(temperature_k: Array, values: Array, tolerance: float) -> DipprFit:
    def with_degree(degree: int) -> Coefficients:
        polynomial = Polynomial.fit(temperature_k, values, degree, w=1 / values)
        return _five(polynomial.convert().coef)

    return _simplest(100, map(with_degree, range(1, 5)), temperature_k, values, tolerance)


def fit_101(temperature_k: Array, values: Array, tolerance: float) -> DipprFit:
    terms = [np.ones_like(temperature_k), 1 / temperature_k, np.log(temperature_k)]
    target = np.log(values)

    def candidates() -> Iterable[Coefficients]:
        yield _five(_regress(terms[:2], target))
        yield _five(_regress(terms, target))
        for exponent in _EXPONENTS_101:
            yield _five([*_regress([*terms, temperature_k**exponent], target), exponent])

    return _simplest(101, candidates(), temperature_k, values, tolerance)


def fit_105(temperature_k: Array, values: Array, critical_temperature_k: float) -> DipprFit:
    """C is the critical temperature, as simulators expect. For each D, ln y is a straight line."""
    x = 1 + (1 - temperature_k / critical_temperature_k) ** _EXPONENTS_105[:, None]
    y = np.log(values)
    centred = x - x.mean(axis=1, keepdims=True)
    slope = centred @ y / (centred**2).sum(axis=1)
    best = np.abs(y - y.mean() - slope[:, None] * centred).max(axis=1).argmin()
    a, b = np.exp(y.mean() - slope[best] * x[best].mean()), np.exp(-slope[best])
    coefficients = _five([a, b, critical_temperature_k, round(_EXPONENTS_105[best], 2)])
    return _simplest(105, [coefficients], temperature_k, values, 0)


def _simplest(
    equation: int,
    candidates: Iterable[Coefficients],
    temperature_k: Array,
    values: Array,
    tolerance: float,
) -> DipprFit:
    """The first candidate within the tolerance, or else the closest."""
    fits = []
    for coefficients in candidates:
        deviations = EQUATIONS[equation](temperature_k, *coefficients) / values - 1
        fits.append(DipprFit(equation, coefficients, float(np.abs(deviations).max())))
        if fits[-1].max_deviation <= tolerance:
            break
    return min(fits, key=lambda fit: fit.max_deviation)


def _regress(terms: list[Array], target: Array) -> Array:
    design = np.column_stack(terms)
    scale = np.abs(design).max(axis=0)
    return np.linalg.lstsq(design / scale, target)[0] / scale


def _five(coefficients: Iterable[float]) -> Coefficients:
    a, b, c, d, e, *_ = *map(float, coefficients), 0.0, 0.0, 0.0, 0.0
    return a, b, c, d, e
