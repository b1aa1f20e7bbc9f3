"""The constants of 95 % intervals, and how good a set of them is."""

import numpy as np

from pipeline.equations.arrays import Array

COVERAGE = 0.95
"""The nominal coverage of every interval that ionbase states."""
NORMAL_95 = 1.96
"""Standard deviations in the half-width of a normal 95 % interval."""
MAD_TO_SD = 1.4826
"""Converts a median absolute deviation to a normal distribution's standard deviation."""


def interval_score(low: Array, high: Array, observed: Array, weights: Array | None = None) -> float:
    """The mean of  (high − low) + 2/α · distance of `observed` from the interval,  α = 0.05.

    It is a proper scoring rule: the true interval has the lowest expected score.
    Gneiting and Raftery (2007), J. Am. Stat. Assoc. 102, 359.

    >>> round(interval_score(np.array([-1.0]), np.array([1.0]), np.array([1.5])), 9)
    22.0
    """
    miss = np.maximum(low - observed, 0) + np.maximum(observed - high, 0)
    return float(np.average(high - low + 2 / (1 - COVERAGE) * miss, weights=weights))
