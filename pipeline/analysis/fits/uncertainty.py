"""The covariance of fitted parameters, and of what follows from them."""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from pipeline.analysis.fits.model import COMPLEX_STEP, Function, Model, gradient
from pipeline.analysis.fits.series import SeriesStack
from pipeline.equations.arrays import Array
from pipeline.equations.scoring import COVERAGE

_MAX_CONDITION_NUMBER = 1e7
"""Past this, rounding in a stored covariance matrix swamps what is propagated from it."""
_MAX_DIGITS = 6
"""Values with more significant digits count as unrounded."""
_INTEGER_TOLERANCE = 1e-4
"""Allows for floating-point error when a value is tested for being a multiple of a step."""


def covariance(model: Model, stack: SeriesStack, parameters: Array, curve: Array) -> Array:
    """s²·(JᵀJ)⁻¹ for each series; NaN where the data leave some direction free."""
    k = len(model.parameters)
    jacobian = model.jacobian(stack, parameters, curve)
    if model.penalty:
        jacobian = np.concatenate([jacobian, model.penalty(stack)[:, :, None] * np.eye(k)], axis=2)
    scale = np.sqrt(np.vecdot(jacobian, jacobian))
    unit = np.nan_to_num(jacobian / scale[:, :, None], posinf=0, neginf=0)
    _, singular, directions = np.linalg.svd(np.linalg.qr(unit.mT, mode="r"))
    singular = np.where(singular * _MAX_CONDITION_NUMBER > singular[:, :1], singular, np.nan)
    factor = directions / singular[:, :, None] / scale[:, None, :]

    residuals = model.residuals(stack, curve)
    scatter = np.vecdot(residuals, residuals) / (stack.used.sum(axis=1) - k)
    # Rounded values can lie exactly on a curve, so the variance of rounding, step²/12, is a floor.
    step = _last_digit(stack.value)
    rounding = stack.mean(step / stack.value) if model.logarithmic else step
    return np.maximum(scatter, rounding[:, 0] ** 2 / 12)[:, None, None] * (factor.mT @ factor)


def propagate(
    function: Function, state: Sequence[Array], parameters: Sequence[Array], covariances: Array
) -> tuple[Array, Array]:
    """A function's values and standard uncertainties; `covariances` has the axes (..., k, k)."""
    slopes = np.stack(
        np.broadcast_arrays(*gradient(function, state, parameters, covariances.shape[-1])), axis=-1
    )
    variance = np.vecdot(slopes, np.matvec(covariances, slopes))
    return function(*state, *parameters), np.sqrt(variance)


def propagate_through(
    function: Function, parameters: Sequence[Array], covariances: Sequence[Array]
) -> tuple[Array, Array]:
    """Like `propagate`, for a function of several independent fits.

    The function takes one row of each fit's parameters per perturbation, and keeps that axis first.
    """
    counts = [len(matrix) for matrix in covariances]
    starts = np.cumsum([0, *counts])
    trials = [np.tile(values.astype(complex), (starts[-1], 1)) for values in parameters]
    for rows, start, count in zip(trials, starts, counts, strict=False):
        rows[start : start + count, :count] += 1j * COMPLEX_STEP * np.eye(count)
    computed = function(*trials)
    slopes = np.split(np.moveaxis(computed.imag / COMPLEX_STEP, 0, -1), starts[1:-1], axis=-1)
    variance = sum(np.vecdot(g @ matrix, g) for g, matrix in zip(slopes, covariances, strict=True))
    return computed[0].real, np.sqrt(variance)


def coverage_factor(degrees_of_freedom: Array) -> Array:
    """Student's factor from a standard error to the half-width of its 95 % interval."""
    distinct, index = np.unique(degrees_of_freedom, return_inverse=True)
    return stdtrit(distinct, (1 + COVERAGE) / 2)[index]


def _last_digit(values: Array) -> Array:
    """The largest power of ten that divides all of a row; zero past six significant digits."""
    step = 10.0 ** (np.floor(np.log10(values.min(axis=1, keepdims=True))) - (_MAX_DIGITS - 1))
    found = np.zeros_like(step)
    for _ in range(_MAX_DIGITS):
        digits = values / step
        whole = (np.abs(digits - np.rint(digits)) < _INTEGER_TOLERANCE).all(axis=1, keepdims=True)
        found, step = np.where(whole, step, found), step * 10
    return found
