"""Sums, quantiles and small linear systems, for many groups at once."""

import numpy as np
from numpy.typing import NDArray

from pipeline.equations.surface import Floats

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def total(group: Indices, values: Floats | Mask, size: int) -> Floats:
    return np.bincount(group, values, size).astype(float)


def extreme(which: np.ufunc, group: Indices, values: Floats, size: int) -> Floats:
    """`np.fmin` or `np.fmax` of each group. NaN is skipped, and stands for an empty group."""
    found = np.full(size, np.nan)
    which.at(found, group, values)
    return found


def quantile(group: Indices, values: Floats, weights: Floats, share: float, size: int) -> Floats:
    """The least value of each group up to which lies `share` of its weight."""
    order = np.lexsort((values, group))
    group, values = group[order], values[order]
    shares = weights[order] / total(group, weights[order], size)[group]
    reached = np.cumsum(shares)
    reached -= (reached - shares)[np.searchsorted(group, group)]
    return extreme(np.fmin, group, np.where(reached >= share - 1e-9, values, np.nan), size)


def rank(group: Indices, key: Floats) -> Indices:
    """Each element's place in its group, from 0, by rising `key`; ties keep their order."""
    order = np.lexsort((key, group))
    places = np.empty(len(group), dtype=np.intp)
    places[order] = np.arange(len(group)) - np.searchsorted(group[order], group[order])
    return places


def members(sorted_group: Indices, wanted: Indices) -> tuple[Indices, Indices]:
    """All pairs (i, j) for which `wanted[i] == sorted_group[j]`, in order."""
    first = np.searchsorted(sorted_group, wanted)
    counts = np.searchsorted(sorted_group, wanted, side="right") - first
    asker = np.repeat(np.arange(len(wanted)), counts)
    return asker, np.arange(counts.sum()) + (first - np.cumsum(counts) + counts)[asker]


def dot(left: Floats, right: Floats) -> Floats:
    return np.einsum("...i,...i->...", left, right)


def variance(contrast: Floats, covariance: Floats) -> Floats:
    """The variance of `contrast · coefficients`."""
    return np.maximum(dot(np.einsum("...i,...ij->...j", contrast, covariance), contrast), 0)
