"""Where a system was measured, and how far a state lies from there.

Compositions are compared by the mean of mole and mass fraction. Either alone would hide a wide gap
at one end, since an ionic liquid is up to 40 times heavier than its solvent.
"""

from typing import NamedTuple

import numpy as np

from pipeline.equations.arrays import Array
from pipeline.equations.mixtures import reweighted_fraction
from pipeline.equations.surface import one_atmosphere
from schemas.shared_constants import RANGE_MARGIN_K, RANGE_PRESSURE_FACTOR

MAX_BEYOND_K, MAX_BEYOND_MPA = 25.0, 20.0
"""Less than for a pure ionic liquid, since a solvent may boil or freeze, or separate from it."""
MAX_GAP = 0.25
"""A wider span without points may hide a miscibility gap. Steps of 0.1 in either fraction pass."""
_MARGIN = 0.005
"""A range is this much wider than its points, so that it holds their nominal compositions."""


class MeasuredRange(NamedTuple):
    mole_fraction_min: float
    mole_fraction_max: float
    temperature_min_k: float
    temperature_max_k: float
    pressure_min_mpa: float
    pressure_max_mpa: float


class Surroundings(NamedTuple):
    """For each state, the nearest measured mole fractions on both sides; NaN if there is none."""

    below: Array
    above: Array
    distance: Array
    """To the nearer of them that is a mixture, in the mean fraction; infinite without one.

    A pure component can close a gap, but says nothing of the mixtures beside it.
    """
    covered: Array


def mean_fraction(x: Array, mass_ratio: float) -> Array:
    return (x + reweighted_fraction(x, mass_ratio)) / 2


def measured_ranges(x: Array, t: Array, p: Array, mass_ratio: float) -> list[MeasuredRange]:
    """One source's points as ranges without a gap; those under pressure have their own."""
    p = one_atmosphere(p)
    ranges = _runs(x, t, p, mass_ratio) if np.ptp(p) == 0 else []
    if not ranges:
        lowest = p == p.min()
        ranges = _runs(x[lowest], t[lowest], p[lowest], mass_ratio) + [
            run._replace(pressure_min_mpa=float(p.min()))
            for run in _runs(x[~lowest], t[~lowest], p[~lowest], mass_ratio)
        ]
    return ranges


def without_nested(ranges: list[MeasuredRange]) -> Array:
    """As sorted rows, leaving out each range that lies within another."""
    rows = np.array(sorted(set(ranges)))
    low, high = rows[:, ::2], rows[:, 1::2]
    within = ((low[:, None] >= low) & (high[:, None] <= high)).all(axis=2)
    return rows[within.sum(axis=1) == 1]


def surroundings(
    ranges: Array, mass_ratio: float, state: tuple[Array, Array, Array], margin: tuple[float, float]
) -> Surroundings:
    """Among the ranges that reach within `margin`, in K and MPa, of each state (x, T, p)."""
    x, t, p = (axis[:, None] for axis in (state[0], state[1], one_atmosphere(state[2])))
    x_min, x_max, t_min, t_max, p_min, p_max = ranges.T
    near = (
        (t >= t_min - RANGE_MARGIN_K - margin[0])
        & (t <= t_max + RANGE_MARGIN_K + margin[0])
        & (p * RANGE_PRESSURE_FACTOR >= p_min - margin[1])
        & (p <= p_max * RANGE_PRESSURE_FACTOR + margin[1])
    )
    below = np.fmax.reduce(np.where(near & (x_min <= x), np.minimum(x_max, x), np.nan), axis=1)
    above = np.fmin.reduce(np.where(near & (x_max >= x), np.maximum(x_min, x), np.nan), axis=1)
    low, at, high = (mean_fraction(each, mass_ratio) for each in (below, state[0], above))
    sides = np.where(low > 0, at - low, np.nan), np.where(high < 1, high - at, np.nan)
    distance = np.nan_to_num(np.fmin(*sides), nan=np.inf)
    return Surroundings(below, above, distance, (high - low <= MAX_GAP) | (distance <= _MARGIN))


def covers(ranges: Array, mass_ratio: float, state: tuple[Array, Array, Array]) -> Array:
    return surroundings(ranges, mass_ratio, state, (0, 0)).covered


def _runs(x: Array, t: Array, p: Array, mass_ratio: float) -> list[MeasuredRange]:
    order = np.argsort(x, kind="stable")
    x, t, p = x[order], t[order], p[order]
    starts = np.flatnonzero(np.diff(mean_fraction(x, mass_ratio), prepend=-1) > MAX_GAP)
    bounds = [end.reduceat(axis, starts) for axis in (x, t, p) for end in (np.minimum, np.maximum)]
    return [MeasuredRange(*row) for row in np.column_stack(bounds).tolist()]
