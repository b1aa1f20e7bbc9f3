"""The speed of sound under pressure.

Unconstrained, the Padé denominator puts poles between the isotherms to absorb their small offsets.
A ridge penalty prevents this: a term that changes the denominator by 25 % over the data's range
costs as much as one residual of the size of the scatter about a plain polynomial.
"""

import numpy as np

from pipeline.analysis.fits.model import Model, Parameter
from pipeline.analysis.fits.series import SeriesStack
from pipeline.analysis.fits.solvers import levenberg_marquardt, regress
from pipeline.equations.arrays import Array
from pipeline.equations.pade import POWERS, pade, pade_has_pole

_DENOMINATOR_CHANGE = 0.25
"""The relative change of the denominator that costs as much as one typical residual."""
_MIN_SCATTER = 1e-4
"""Relative to the value. It keeps the penalty in force where a polynomial fits exactly."""


def _reference_temperature(stack: SeriesStack) -> Array:
    """Centring the powers of T keeps the covariance matrix usable in double precision."""
    return np.round(stack.mean(stack.temperature))


def _terms(stack: SeriesStack) -> list[Array]:
    offset = stack.temperature - _reference_temperature(stack)
    return [offset**i * stack.pressure**j for i, j in POWERS]


def _start(stack: SeriesStack) -> list[Array]:
    return [*regress(stack, stack.value, _terms(stack)), *[0] * 8, _reference_temperature(stack)]


def _penalty(stack: SeriesStack) -> Array:
    terms = _terms(stack)
    polynomial = sum(map(np.multiply, regress(stack, stack.value, terms), terms))
    scatter = np.sqrt(stack.mean((stack.value - polynomial) ** 2))
    scatter = np.maximum(scatter, _MIN_SCATTER * stack.mean(stack.value))
    largest = np.stack([np.abs(term).max(axis=1) for term in terms[1:]], axis=1)
    weights = largest * scatter / _DENOMINATOR_CHANGE
    return np.hstack([np.zeros((len(stack), len(POWERS))), weights])


def _coefficient(letter: str, unit: str, i: int, j: int) -> Parameter:
    per = ("", "/K", "/K²")[i] + ("", "/MPa", "/MPa²")[j]
    return Parameter(f"{letter}{i}{j}", unit + per, reference_size=None)


PADE = Model(
    name="pade",
    equation="y = Σ aij·(T − t_ref)^i·p^j / Σ bij·(T − t_ref)^i·p^j, i and j from 0 to 2, b00 = 1",
    function=pade,
    parameters=(
        *(_coefficient("a", "{y}", i, j) for i, j in POWERS),
        *(_coefficient("b", "1", i, j) for i, j in POWERS[1:]),
    ),
    given=(Parameter("t_ref", "K"),),
    solve=levenberg_marquardt(_start),
    over="surface",
    penalty=_penalty,
    has_pole=pade_has_pole,
    note="The denominator is regularised; the data determine the surface, not each coefficient.",
)
