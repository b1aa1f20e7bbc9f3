"""Leave-group-out cross-validation of a Gaussian model in closed form."""

import numpy as np
from scipy.linalg import LinAlgError, cho_solve, get_lapack_funcs

from pipeline.analysis.prediction.salts import Floats, Rows

_JITTERS = (0, 1e-5, 1e-3)
"""Relative additions to the diagonal, tried in turn. In single precision, nearly identical rows
can make the matrix indefinite."""


def cholesky(covariance: Floats, noise: Floats) -> Floats:
    """The upper factor of covariance + diag(noise), in the covariance's floating-point type."""
    (factorize,) = get_lapack_funcs(("potrf",), (covariance,))
    for jitter in _JITTERS:
        matrix = covariance.copy()
        matrix[np.diag_indices_from(matrix)] += noise + jitter * covariance.diagonal()
        factor, failed = factorize(matrix.T, overwrite_a=True)
        if not failed:
            return factor
    raise LinAlgError("The covariance is not positive definite.")


def solve(covariance: Floats, noise: Floats, observed: Floats) -> Floats:
    """`inverse` times `observed`, in a third of its time."""
    return cho_solve((cholesky(covariance, noise), False), observed, check_finite=False)


def inverse(covariance: Floats, noise: Floats) -> Floats:
    """The inverse of covariance + diag(noise)."""
    (invert,) = get_lapack_funcs(("potri",), (covariance,))
    triangle, _ = invert(cholesky(covariance, noise), overwrite_c=True)
    whole = triangle.T + triangle
    np.fill_diagonal(whole, triangle.diagonal())
    return whole


def inverse_diagonal(covariance: Floats, noise: Floats) -> Floats:
    """The diagonal of `inverse`, in two thirds of its time."""
    (invert,) = get_lapack_funcs(("trtri",), (covariance,))
    triangle, _ = invert(cholesky(covariance, noise), overwrite_c=True)
    return np.einsum("ij,ij->i", triangle, triangle)


def members_of(groups: Rows) -> list[Rows]:
    """The rows of each group."""
    order = np.argsort(groups, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)


def leave_out(precision: Floats, observed: Floats, groups: Rows) -> tuple[Floats, Floats]:
    """The mean and variance of each observation, given only those of the other groups.

    With P the inverse covariance, a group's residuals are (P_gg)⁻¹ (P y)_g, and (P_gg)⁻¹ is their
    covariance. `observed` may have a column for each of several quantities.
    """
    weights = precision @ observed
    mean, variance = np.empty_like(observed), np.empty(len(observed))
    order = np.argsort(groups, kind="stable")
    sizes = np.bincount(groups)[groups[order]]
    for size in np.unique(sizes):
        rows = order[sizes == size].reshape(-1, size)
        blocks = np.linalg.inv(precision[rows[:, :, None], rows[:, None, :]])
        mean[rows] = observed[rows] - np.einsum("gij,gj...->gi...", blocks, weights[rows])
        variance[rows] = np.einsum("gii->gi", blocks)
    return mean, variance
