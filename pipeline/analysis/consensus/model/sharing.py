"""What several estimates share: a random-effects mean."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from pipeline.analysis.consensus.model.groups import Indices, Mask, total
from pipeline.equations.surface import Floats


@dataclass(frozen=True)
class Shared:
    """A row a group; NaN where it has fewer than two estimates."""

    mean: Floats
    uncertainty: Floats
    spread: Floats
    significant: Mask


def shared(group: Indices, estimate: Floats, uncertainty: Floats, size: int) -> Shared:
    """Paule and Mandel's mean and spread of each group, tested with Student's t. NaN is skipped."""
    known = ~np.isnan(estimate)
    group, estimate, own = group[known], estimate[known], uncertainty[known] ** 2 + 1e-18
    counts = np.bincount(group, minlength=size)
    freedom = np.where(counts > 1, counts - 1, np.nan)
    # The spread at which χ² equals its degrees of freedom, by bisection.
    low, high = np.zeros(size), np.sqrt(total(group, estimate**2, size))
    for _ in range(50):
        spread = (low + high) / 2
        weight = 1 / (own + spread[group] ** 2)
        precision = np.where(counts > 1, total(group, weight, size), np.nan)
        mean = total(group, weight * estimate, size) / precision
        wider = total(group, weight * (estimate - mean[group]) ** 2, size) > freedom
        low, high = np.where(wider, spread, low), np.where(wider, high, spread)
    error = precision**-0.5
    significant = np.abs(mean) > stdtrit(freedom, 0.975) * error
    return Shared(mean, error, np.where(counts > 1, low, np.nan), significant)
