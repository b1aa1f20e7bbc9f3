"""The random-effects mean of several estimates, without those that depart from the rest."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from pipeline.analysis.consensus.model.grouped import Indices, Mask, group_quantile, group_sum
from pipeline.equations.scoring import MAD_TO_SD
from pipeline.equations.surface import Floats

_TEST_QUANTILE = 0.975
"""A two-sided test at the 5 % level."""
_BISECTIONS = 50
"""Enough to reach the precision of a float."""
_MIN_VARIANCE = 1e-18
"""Keeps the weight of an exact estimate finite."""
_OUTLIER_QUANTILE, _MAD_LOST_FREEDOM = 0.999, 3
"""The median distance of few estimates is a poor scale, so the limit is Student's t on n − 3."""
_OUTLIER_UNCERTAINTIES = 3.5
"""An outlier also lies this many of its own standard uncertainties from the median."""


@dataclass(frozen=True)
class RandomEffectsMean:
    """A row a group; NaN where it has fewer than two estimates."""

    mean: Floats
    uncertainty: Floats
    significant: Mask
    spread: Floats
    """Between all estimates, outliers included."""
    outlier: Mask
    """For each estimate: it departs from the rest of its group, and is not in the mean."""


def random_effects_mean(
    group: Indices, estimate: Floats, uncertainty: Floats, size: int
) -> RandomEffectsMean:
    """Each group's mean, tested with Student's t, and its spread. NaN is skipped."""
    outlier = _outliers(group, estimate, uncertainty, size)
    *_, spread = _paule_mandel(group, estimate, uncertainty, size)
    mean, error, freedom, _ = _paule_mandel(
        group, np.where(outlier, np.nan, estimate), uncertainty, size
    )
    significant = np.abs(mean) > stdtrit(freedom, _TEST_QUANTILE) * error
    return RandomEffectsMean(mean, error, significant, spread, outlier)


def _outliers(group: Indices, estimate: Floats, uncertainty: Floats, size: int) -> Mask:
    """Hampel's rule, allowing for each estimate's own uncertainty."""
    known = ~np.isnan(estimate)

    def median(values: Floats) -> Floats:
        lower, negated_upper = (
            group_quantile(group[known], sign * values[known], np.ones(known.sum()), 0.5, size)
            for sign in (1, -1)
        )
        return ((lower - negated_upper) / 2)[group]

    distance = np.abs(estimate - median(estimate))
    factor = stdtrit(group_sum(group, known, size) - _MAD_LOST_FREEDOM, _OUTLIER_QUANTILE)[group]
    return distance > np.hypot(
        factor * MAD_TO_SD * median(distance), _OUTLIER_UNCERTAINTIES * uncertainty
    )


def _paule_mandel(
    group: Indices, estimate: Floats, uncertainty: Floats, size: int
) -> tuple[Floats, Floats, Floats, Floats]:
    """The mean, its standard error and degrees of freedom, and the spread."""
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
    return mean, precision**-0.5, freedom, np.where(counts > 1, low, np.nan)
