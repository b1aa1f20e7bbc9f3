"""Least squares for many series at once, with as many terms as an F-test finds significant."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.special import fdtrc

from pipeline.analysis.fits.series import padded_positions
from pipeline.equations.arrays import Array

SIGNIFICANCE = 0.05
_LOOK_AHEAD = 2
"""A symmetric curve needs no odd term, so two further terms are also tested together."""
_EXACT_SHARE = 1e-12
"""Residual squares below this share of the total are rounding error, which no term explains."""


class NestedFits(NamedTuple):
    """One row a series. Unused terms have a coefficient and covariances of zero."""

    n_terms: Array
    coefficients: Array
    covariances: Array
    sigma: Array


def fit_nested(
    terms: Callable[[Array], Array], y: Array, counts: Array, max_terms: Array
) -> NestedFits:
    """Fit consecutive series of `counts` points, each by at most its `max_terms` leading terms.

    `terms` gives the design at the points of those positions, with the terms along the last axis.
    Series with no term allowed are skipped.
    """
    n, k = len(counts), terms(np.zeros(0, int)).shape[-1]
    fits = NestedFits(np.zeros(n, int), np.zeros((n, k)), np.zeros((n, k, k)), np.zeros(n))
    for series, positions, used in padded_positions(counts, max_terms > 0):
        solved = _solve(
            terms(positions) * used[..., None],
            y[positions] * used,
            counts[series],
            max_terms[series],
        )
        for column, values in zip(fits, solved, strict=True):
            column[series] = values
    return fits


def _solve(design: Array, y: Array, counts: Array, max_terms: Array) -> NestedFits:
    q, r = np.linalg.qr(design)
    projections = np.vecmat(y, q)
    rest = y - np.matvec(q, projections)
    k = design.shape[2]
    # Column j holds the residual sum of squares with j + 1 terms.
    squares = projections**2 @ np.tri(k, k, -1) + np.vecdot(rest, rest)[:, None]
    floored = squares + _EXACT_SHARE * np.vecdot(y, y)[:, None] + np.finfo(float).tiny
    sizes = np.arange(1, k + 1)
    improvable = np.zeros(squares.shape, bool)
    for extra in range(1, min(_LOOK_AHEAD, k - 1) + 1):
        freedom = np.maximum(counts[:, None] - sizes[extra:], 1)
        f = (floored[:, :-extra] / floored[:, extra:] - 1) * freedom / extra
        allowed = sizes[extra:] <= max_terms[:, None]
        improvable[:, :-extra] |= allowed & (fdtrc(extra, freedom, np.maximum(f, 0)) < SIGNIFICANCE)
    n_terms = improvable.argmin(axis=1) + 1

    kept = sizes <= n_terms[:, None]
    both = kept[:, :, None] & kept[:, None, :]
    inverse = np.linalg.inv(np.where(both, r, np.eye(k))) * both
    variance = squares[np.arange(len(y)), n_terms - 1] / (counts - n_terms)
    covariances = variance[:, None, None] * (inverse @ inverse.mT)
    return NestedFits(n_terms, np.matvec(inverse, projections), covariances, np.sqrt(variance))
