"""A data set as a few opinions: its level, its slopes, its curvature.

The terms of the surface are made orthogonal over each data set's own points. Least squares on the
opinions is then least squares on the points, but each opinion can carry the error that its points
share, which no number of points averages away. A term that the points do not span gives none.
"""

from dataclasses import dataclass

import numpy as np

from pipeline.analysis.consensus.model.groups import Indices, total
from pipeline.equations.surface import POWERS, Floats
from schemas.properties import PropertyPrior


@dataclass(frozen=True)
class Opinions:
    """Statements `contrast · coefficients = value`, sorted by series; a series' level is first."""

    series: Indices
    term: Indices
    contrast: Floats
    value: Floats
    noise: Floats
    """Variance from the scatter of the series' own points."""


def form_opinions(
    series: Indices, terms: Floats, y: Floats, form: PropertyPrior
) -> tuple[Opinions, Floats]:
    """The opinions, and the standard deviation of each series' points about its own curve."""
    size, width = series[-1] + 1, len(POWERS)
    counts = np.bincount(series)
    left = np.vstack([terms.T, y])
    factor = np.zeros((size, width, width + 1))
    for i in range(width):
        length = np.sqrt(total(series, left[i] ** 2, size) / counts)
        spanned = length > 1e-7
        unit = left[i] * (spanned / np.maximum(length, 1e-7))[series]
        for j in range(i, width + 1):
            factor[:, i, j] = total(series, unit * left[j], size) / counts
            left[j] -= unit * factor[series, i, j]
    owner, term = np.nonzero(np.diagonal(factor, axis1=1, axis2=2))
    # One imagined residual of a usual size keeps a short series from seeming exact.
    freedom = counts - np.bincount(owner)
    squares = total(series, left[-1] ** 2, size) + (form.scatter / 4) ** 2
    noise = squares / (freedom + 1)
    rows = factor[owner, term]
    opinions = Opinions(owner, term, rows[:, :-1], rows[:, -1], (noise / counts)[owner])
    return opinions, np.sqrt(noise)
