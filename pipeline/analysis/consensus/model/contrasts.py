"""A series as a few orthogonal contrasts: its level, its slopes and its curvature.

The terms of the surface are orthogonalised over each series' own points (Gram-Schmidt). Least
squares on the contrasts then equals least squares on the points, but each contrast can carry the
systematic error that its points share. A term that the points do not span gives no contrast.
"""

from dataclasses import dataclass

import numpy as np

from pipeline.analysis.consensus.model.grouped import Indices, group_sum
from pipeline.equations.surface import POWERS, Floats
from schemas.properties import PropertyPrior

_MIN_TERM_NORM = 1e-7
"""A smaller remainder after orthogonalisation is rounding error: the term is not spanned."""
_PRIOR_NOISE_SHARE = 1 / 4
"""The usual noise within a series, as a share of the scatter between sources."""


@dataclass(frozen=True)
class Contrasts:
    """Equations `design · coefficients = value`, sorted by series; a series' level is first."""

    series: Indices
    term: Indices
    design: Floats
    value: Floats
    noise: Floats
    """Variance from the scatter of the series' own points."""


def orthogonal_contrasts(
    series: Indices, terms: Floats, y: Floats, prior: PropertyPrior
) -> tuple[Contrasts, Floats]:
    """The contrasts, and the standard deviation of each series' points about its own curve."""
    size, width = series[-1] + 1, len(POWERS)
    counts = np.bincount(series)
    left = np.vstack([terms.T, y])
    factor = np.zeros((size, width, width + 1))
    for i in range(width):
        length = np.sqrt(group_sum(series, left[i] ** 2, size) / counts)
        spanned = length > _MIN_TERM_NORM
        unit = left[i] * (spanned / np.maximum(length, _MIN_TERM_NORM))[series]
        for j in range(i, width + 1):
            factor[:, i, j] = group_sum(series, unit * left[j], size) / counts
            left[j] -= unit * factor[series, i, j]
    owner, term = np.nonzero(np.diagonal(factor, axis1=1, axis2=2))
    # One pseudo-residual of the usual size keeps a short series' variance above zero.
    freedom = counts - np.bincount(owner)
    squares = group_sum(series, left[-1] ** 2, size) + (prior.scatter * _PRIOR_NOISE_SHARE) ** 2
    noise = squares / (freedom + 1)
    rows = factor[owner, term]
    contrasts = Contrasts(owner, term, rows[:, :-1], rows[:, -1], (noise / counts)[owner])
    return contrasts, np.sqrt(noise)
