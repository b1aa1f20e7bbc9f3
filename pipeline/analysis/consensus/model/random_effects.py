"""The random-effects mean of several estimates."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from pipeline.analysis.consensus.model.grouped import Indices, Mask, group_sum
from pipeline.equations.surface import Floats

_TEST_QUANTILE = 0.975
"""A two-sided test at the 5 % level."""
_BISECTIONS = 50
"""Enough to reach the precision of a float."""
_MIN_VARIANCE = 1e-18
"""Keeps the weight of an exact estimate finite."""


@dataclass(frozen=True)
class RandomEffectsMean:
    """A row a group; NaN where it has fewer than two estimates."""

    mean: Floats
    uncertainty: Floats
    spread: Floats
    significant: Mask


def random_effects_mean(
    group: Indices, estimate: Floats, uncertainty: Floats, size: int
) -> RandomEffectsMean:
    """Paule and Mandel's mean and spread of each group, tested with Student's t. NaN is skipped."""
    known = ~np.isnan(estimate)
    group, estimate, own = group[known], estimate[known], uncertainty[known] ** 2 + _MIN_VARIANCE
    counts = np.bincount(group, minlength=size)
    freedom = np.where(counts > 1, counts - 1, np.nan)
    # The spread at which χ² equals its degrees of freedom, by bisection.
    low, high = np.zeros(size), np.sqrt(group_sum(group, estimate**2, size))
    for _ in range(_BISECTIONS):
        spread = (low + high) / 2
        weight = 1 / (own + spread[group] ** 2)
        precision = np.where(counts > 1, group_sum(group, weight, size), np.nan)
        mean = group_sum(group, weight * estimate, size) / precision
        wider = group_sum(group, weight * (estimate - mean[group]) ** 2, size) > freedom
        low, high = np.where(wider, spread, low), np.where(wider, high, spread)
    error = precision**-0.5
    significant = np.abs(mean) > stdtrit(freedom, _TEST_QUANTILE) * error
    return RandomEffectsMean(mean, error, np.where(counts > 1, low, np.nan), significant)
