"""Sums, quantiles and small linear systems, for many groups at once."""

import numpy as np
from numpy.typing import NDArray

from pipeline.equations.surface import Floats

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

_SUM_TOLERANCE = 1e-9
"""Allows for rounding in a cumulative sum of weights."""


def group_sum(group: Indices, values: Floats | Mask, size: int) -> Floats:
    return np.bincount(group, values, size).astype(float)


def group_extreme(which: np.ufunc, group: Indices, values: Floats, size: int) -> Floats:
    """`np.fmin` or `np.fmax` of each group. NaN is skipped, and stands for an empty group."""
    found = np.full(size, np.nan)
    which.at(found, group, values)
    return found


def group_quantile(
    group: Indices, values: Floats, weights: Floats, share: float, size: int
) -> Floats:
    """The least value of each group up to which lies `share` of its weight."""
    order = np.lexsort((values, group))
    group, values = group[order], values[order]
    shares = weights[order] / group_sum(group, weights[order], size)[group]
    cumulative = np.cumsum(shares)
    cumulative -= (cumulative - shares)[np.searchsorted(group, group)]
    return group_extreme(
        np.fmin, group, np.where(cumulative >= share - _SUM_TOLERANCE, values, np.nan), size
    )


def group_rank(group: Indices, key: Floats) -> Indices:
    """Each element's place in its group, from 0, by rising `key`; ties keep their order."""
    order = np.lexsort((key, group))
    places = np.empty(len(group), dtype=np.intp)
    places[order] = np.arange(len(group)) - np.searchsorted(group[order], group[order])
    return places


def join_indices(sorted_group: Indices, wanted: Indices) -> tuple[Indices, Indices]:
    """All pairs (i, j) for which `wanted[i] == sorted_group[j]`, in order."""
    first = np.searchsorted(sorted_group, wanted)
    counts = np.searchsorted(sorted_group, wanted, side="right") - first
    left = np.repeat(np.arange(len(wanted)), counts)
    return left, np.arange(counts.sum()) + (first - np.cumsum(counts) + counts)[left]


def dot(left: Floats, right: Floats) -> Floats:
    return np.einsum("...i,...i->...", left, right)


def variance(design: Floats, covariance: Floats) -> Floats:
    """The variance of `design · coefficients`."""
    return np.maximum(dot(np.einsum("...i,...ij->...j", design, covariance), design), 0)
