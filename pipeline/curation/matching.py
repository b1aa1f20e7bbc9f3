"""Whether two points, or two series, hold the same measurements.

All searches for duplicates match with these rules: `copies` and `misnamed` within one source, the
consensus's `reprints` between papers, and `own_copies` between a new table and the literature.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

import polars as pl

from schemas.conditions import ATMOSPHERIC_MPA, SAME_TEMPERATURE_K, STANDARD_PRESSURE_MPA
from schemas.shared_constants import SAME_WAVELENGTH_NM

MIN_MATCHING_POINTS = 3
"""Independent series often share one or two values by chance."""
_MIN_MATCHING_SHARE = 0.7
"""A copy may have some misprinted or revised points."""
# Pressures are printed to 0.1 MPa, or to three digits.
_SAME_PRESSURE_MPA = 0.051
_SAME_PRESSURE_SHARE = 0.005
# Just under one unit of the last digit, since digits are truncated as well as rounded.
_MAX_DIGIT_DIFFERENCE = 0.999
# Values that agree to this many digits differ only by the floating-point error of a conversion.
_EXACT_DIGITS = 9
# Every format keeps this many digits of a value, and this many decimals of a state.
_COMMON_DIGITS, _COMMON_DECIMALS = 4, 1
# `0.2` has one digit, but is hardly ever a copy of `0.29`.
_COARSEST_ROUNDING = 0.06
# A mole fraction of `0.1` is meant exactly: none is rounded to fewer than three decimals.
_COARSEST_FRACTION_ROUNDING = 6e-4
# A conversion by molar mass moves a copy by this much, as atomic weights differ.
_CONVERSION_SHARE = 1e-4


class Point(NamedTuple):
    value: float
    temperature_k: float
    """0 for a transition, whose value is the temperature."""
    pressure_mpa: float
    wavelength_nm: float
    """0 where none is stated."""
    last_digit: float
    """One unit in the last printed digit, in the unit of `value`."""
    converted: bool
    row: int
    mole_fraction: float = 1.0
    fraction_digit: float = 0.0
    """What one unit in the last printed digit of a mixture's composition changes it by."""

    @property
    def state(self) -> tuple[float, float, float, float]:
        return self.temperature_k, self.pressure_mpa, self.wavelength_nm, self.mole_fraction


def exact_key() -> list[pl.Expr]:
    """Columns on which points are equal if they are the same digit for digit."""
    value = pl.col("value").round_sig_figs(_EXACT_DIGITS)
    return [pl.col("temperature_k"), pl.col("pressure_mpa"), value]


def rounded_key() -> list[pl.Expr]:
    """Columns on which points are equal if they agree to the digits that all formats keep."""
    state = [pl.col(name).round(_COMMON_DECIMALS) for name in ("temperature_k", "pressure_mpa")]
    return [*state, pl.col("value").round_sig_figs(_COMMON_DIGITS)]


def mostly_match(n_matching: int, n_compared: int) -> bool:
    """Whether enough of the compared points match for their series to be one."""
    return n_matching >= _MIN_MATCHING_SHARE * n_compared


def points_by(points: pl.DataFrame, keys: list[str]) -> dict[tuple[Any, ...], list[Point]]:
    """The points of each group, in order of value."""
    pressure = pl.col("pressure_mpa")
    columns = points.with_columns(
        pl.when(pressure.is_between(*ATMOSPHERIC_MPA))
        .then(STANDARD_PRESSURE_MPA)
        .otherwise(pressure)
        .alias("pressure_mpa"),
        pl.col("temperature_k", "wavelength_nm").fill_null(0),
        *(pl.lit(x).alias(name) for name, x in Point._field_defaults.items() if name not in points),
    ).sort(Point._fields)
    groups = defaultdict(list)
    for key, row in zip(
        columns.select(keys).iter_rows(), columns.select(Point._fields).iter_rows(), strict=True
    ):
        groups[key].append(Point._make(row))
    return groups


def match_points(ours: Sequence[Point], theirs: Sequence[Point]) -> list[tuple[Point, Point]]:
    """Pairs, one to one, at the same state and with values that differ by rounding alone."""
    identical = defaultdict(list)
    for other in reversed(theirs):
        identical[other.value, other.state].append(other)
    pairs, unpaired = [], []
    for point in ours:
        if matches := identical.get((point.value, point.state)):
            pairs.append((point, matches.pop()))
        else:
            unpaired.append(point)
    free = sorted(other for matches in identical.values() for other in matches) if unpaired else []
    coarsest = max((other.last_digit for other in free), default=0)
    for point in unpaired:
        window = max(coarsest, point.last_digit) + _CONVERSION_SHARE * abs(point.value)
        first, last = (bisect_left(free, (point.value + shift,)) for shift in (-window, window))
        fitting = [o for o in free[first:last] if same_state(point, o) and _rounds_to(point, o)]
        if fitting:
            nearest = min(fitting, key=lambda other: _distance(point, other))
            free.remove(nearest)
            pairs.append((point, nearest))
    return pairs


def match_states(ours: Sequence[Point], theirs: Sequence[Point]) -> list[tuple[Point, Point]]:
    """Pairs, one to one, at the same state whatever their values."""
    free = sorted(theirs, key=_temperature)
    pairs = []
    for point in ours:
        first, last = (
            bisect_left(free, point.temperature_k + shift, key=_temperature)
            for shift in (-SAME_TEMPERATURE_K, SAME_TEMPERATURE_K)
        )
        found = next((i for i in range(first, last) if same_state(point, free[i])), None)
        if found is not None:
            pairs.append((point, free.pop(found)))
    return pairs


def same_state(one: Point, other: Point) -> bool:
    return (
        abs(one.temperature_k - other.temperature_k) <= SAME_TEMPERATURE_K
        and abs(one.pressure_mpa - other.pressure_mpa)
        <= max(_SAME_PRESSURE_MPA, _SAME_PRESSURE_SHARE * one.pressure_mpa)
        and (
            not (one.wavelength_nm and other.wavelength_nm)
            or abs(one.wavelength_nm - other.wavelength_nm) <= SAME_WAVELENGTH_NM
        )
        and (one.mole_fraction == other.mole_fraction or _same_composition(one, other))
    )


def _same_composition(one: Point, other: Point) -> bool:
    x = one.mole_fraction
    rounding = min((one.fraction_digit + other.fraction_digit) / 2, _COARSEST_FRACTION_ROUNDING)
    allowed = min(rounding, _COARSEST_ROUNDING * min(x, 1 - x)) + _CONVERSION_SHARE * x * (1 - x)
    return abs(x - other.mole_fraction) <= allowed


def coarser_digit(one: Point, other: Point) -> float:
    return max(one.last_digit, other.last_digit)


def is_rounding(one: Point, other: Point) -> bool:
    """Whether both values of a matched pair can be roundings of one number."""
    return abs(one.value - other.value) <= 0.5 * (one.last_digit + other.last_digit)


def is_truncation(one: Point, other: Point) -> bool:
    """Whether the coarser value of a matched pair can be the finer one with digits cut off."""
    fine, coarse = sorted((one, other), key=lambda point: point.last_digit)
    return fine.value >= coarse.value * (1 - 10.0**-_EXACT_DIGITS)


def _rounds_to(one: Point, other: Point) -> bool:
    digit = _MAX_DIGIT_DIFFERENCE * coarser_digit(one, other)
    slack = _CONVERSION_SHARE * abs(one.value) if one.converted or other.converted else 0
    return abs(one.value - other.value) <= min(digit, _COARSEST_ROUNDING * abs(one.value)) + slack


def _distance(one: Point, other: Point) -> tuple[float, ...]:
    return (
        abs(one.temperature_k - other.temperature_k),
        abs(one.pressure_mpa - other.pressure_mpa),
        abs(one.value - other.value),
    )


def _temperature(point: Point) -> float:
    return point.temperature_k
