"""The covariance of fitted parameters, and of what follows from them."""

from collections.abc import Sequence

import numpy as np
from scipy.special import stdtrit

from pipeline.analysis.fits.model import COMPLEX_STEP, Function, Model, gradient
from pipeline.analysis.fits.series import Stack
from pipeline.equations.arrays import Array

_WORST_CONDITION = 1e7
"""Past this, rounding in a stored covariance matrix swamps what is propagated from it."""


def covariance(model: Model, stack: Stack, parameters: Array, curve: Array) -> Array:
    """s²·(JᵀJ)⁻¹ for each series; NaN where the data leave some direction free."""
    k = len(model.parameters)
    jacobian = model.jacobian(stack, parameters, curve)
    if model.penalty:
        jacobian = np.concatenate([jacobian, model.penalty(stack)[:, :, None] * np.eye(k)], axis=2)
    scale = np.sqrt(np.vecdot(jacobian, jacobian))
    unit = np.nan_to_num(jacobian / scale[:, :, None], posinf=0, neginf=0)
    _, singular, directions = np.linalg.svd(np.linalg.qr(unit.mT, mode="r"))
    singular = np.where(singular * _WORST_CONDITION > singular[:, :1], singular, np.nan)
    factor = directions / singular[:, :, None] / scale[:, None, :]

    misses = model.residuals(stack, curve)
    scatter = np.vecdot(misses, misses) / (stack.used.sum(axis=1) - k)
    # A few rounded values can lie exactly on a curve, and are no more certain for that.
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
    """The same for a function of several independent fits.

    It takes each fit's parameters as rows of trials, and gives its values with the trials first.
    """
    counts = [len(matrix) for matrix in covariances]
    starts = np.cumsum([0, *counts])
    trials = [np.tile(values.astype(complex), (starts[-1], 1)) for values in parameters]
    for rows, start, count in zip(trials, starts, counts, strict=False):
        rows[start : start + count, :count] += 1j * COMPLEX_STEP * np.eye(count)
    made = function(*trials)
    slopes = np.split(np.moveaxis(made.imag / COMPLEX_STEP, 0, -1), starts[1:-1], axis=-1)
    variance = sum(np.vecdot(g @ matrix, g) for g, matrix in zip(slopes, covariances, strict=True))
    return made[0].real, np.sqrt(variance)


def coverage_factor(freedom: Array) -> Array:
    """Student's factor from a standard error to the half-width of its 95 % interval."""
    distinct, index = np.unique(freedom, return_inverse=True)
    return stdtrit(distinct, 0.975)[index]


def _last_digit(values: Array) -> Array:
    """The largest power of ten that divides all of a row; zero past six significant digits."""
    step = 10.0 ** (np.floor(np.log10(values.min(axis=1, keepdims=True))) - 5)
    found = np.zeros_like(step)
    for _ in range(6):
        digits = values / step
        whole = (np.abs(digits - np.rint(digits)) < 1e-4).all(axis=1, keepdims=True)
        found, step = np.where(whole, step, found), step * 10
    return found
