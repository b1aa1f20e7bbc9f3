"""Leave-group-out cross-validation of a Gaussian model in closed form."""

import numpy as np
from scipy.linalg import LinAlgError, get_lapack_funcs

from pipeline.analysis.prediction.salts import Floats, Rows

_JITTERS = (0, 1e-5, 1e-3)
"""Relative additions to the diagonal, tried in turn. In single precision, nearly identical rows
can make the matrix indefinite."""


def inverse(covariance: Floats, noise: Floats) -> Floats:
    """The inverse of covariance + diag(noise), in the covariance's floating-point type."""
    factorize, invert = get_lapack_funcs(("potrf", "potri"), (covariance,))
    for jitter in _JITTERS:
        matrix = covariance.copy()
        matrix[np.diag_indices_from(matrix)] += noise + jitter * covariance.diagonal()
        factor, failed = factorize(matrix.T, overwrite_a=True)
        if not failed:
            triangle, _ = invert(factor, overwrite_c=True)
            whole = triangle.T + triangle
            np.fill_diagonal(whole, triangle.diagonal())
            return whole
    raise LinAlgError("The covariance is not positive definite.")


def members_of(groups: Rows) -> list[Rows]:
    """The rows of each group."""
    order = np.argsort(groups, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)


def leave_out(precision: Floats, observed: Floats, groups: Rows) -> tuple[Floats, Floats]:
    """The mean and variance of each observation, given only those of the other groups.

    With P the inverse covariance, a group's residuals are (P_gg)⁻¹ (P y)_g, and (P_gg)⁻¹ is their
    covariance.
    """
    weights = precision @ observed
    mean, variance = np.empty_like(observed), np.empty_like(observed)
    members = members_of(groups)
    for size in {len(rows) for rows in members}:
        rows = np.array([rows for rows in members if len(rows) == size])
        blocks = np.linalg.inv(precision[rows[:, :, None], rows[:, None, :]])
        mean[rows] = observed[rows] - np.einsum("gij,gj->gi", blocks, weights[rows])
        variance[rows] = np.einsum("gii->gi", blocks)
    return mean, variance
