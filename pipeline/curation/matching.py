"""Whether two points, or two series, hold the same measurements.

All searches for duplicates match with these rules: `copies` and `misnamed` within one source, the
consensus's `reprints` between papers, and `own_copies` between a new table and the literature.
Careful measurements agree to a last digit by chance, so between sources a match must be improbable.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from math import comb, erf, exp, log, prod, sqrt
from statistics import harmonic_mean
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from pipeline.equations.arrays import Array
from schemas.conditions import ATMOSPHERIC_MPA, SAME_TEMPERATURE_K, STANDARD_PRESSURE_MPA
from schemas.property_definition import PropertyPrior
from schemas.shared_constants import SAME_WAVELENGTH_NM

MIN_MATCHING_POINTS = 3
"""Independent series often share one or two values by chance."""
MAX_DIGIT_DIFFERENCE = 0.999
"""Just under one unit of the last digit, since digits are truncated as well as rounded."""
_MIN_MATCHING_SHARE = 0.7
"""A copy may have some misprinted or revised points."""
# Pressures are printed to 0.1 MPa, or to three digits.
_SAME_PRESSURE_MPA = 0.051
_SAME_PRESSURE_SHARE = 0.005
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

_LEVEL_SD, _DRIFT_SD, _NOISE_SD = 0.5, 0.05, 0.02
"""How two careful, independent series differ: in level, from end to end, and from point to point.

They are multiples of the scatter between all sources, and small, so as not to understate chance.
"""
_ACTIVATED_DRIFT_SD = 0.2
"""Water and errors of temperature move a transport property much more when it is cold."""
_RARE_LEVEL_SD, _RARE_DRIFT_SD = 3.0, 1.0
"""The same for a liquid that has only one or two sources, which scatter more."""
_SAME_STATES_CHANCE, _SUBSET_STATES_CHANCE, _SAME_DIGITS_CHANCE = 0.1, 0.3, 0.3
"""How often independent series have the same states, one's among the other's, or equal digits."""
_UNINFORMATIVE_CHANCE, _THIRD_DIGIT = 0.25, 0.01
"""Those coincidences add nothing to values that match this often, or that have only two digits."""
_MAX_CHANCE_MATCHES = 0.05
"""A match is beyond chance if all the candidates together would give no more than this many."""
_MAX_COMBINED_MATCHES = 10
"""Further matching series of two sources change nothing."""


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


class SeriesMatch(NamedTuple):
    """Two series that have the same values at most of the states that they share."""

    n_points: int
    chance: float
    """Roughly, the probability that an independent series matches as well."""
    most_of_one: bool
    most_of_both: bool


def last_digit(printed: pl.Expr) -> pl.Expr:
    """One unit of the last nonzero digit of the `printed` number, in the unit of `value`."""
    decimals = pl.sum_horizontal(
        (printed.round_sig_figs(n) / printed - 1).abs() > 10.0**-_EXACT_DIGITS
        for n in range(1, _EXACT_DIGITS)
    )
    return 10.0 ** (printed.log10().floor() - decimals) * pl.col("value") / printed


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
        *(
            pl.col(name).fill_null(x) if name in points else pl.lit(x).alias(name)
            for name, x in Point._field_defaults.items()
        ),
    )
    columns = columns.select(dict.fromkeys([*keys, *Point._fields]).keys()).sort(Point._fields)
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
        # One round value can make the window wide, so the cheapest test comes first.
        fitting = [
            other
            for other in free[first:last]
            if abs(other.temperature_k - point.temperature_k) <= SAME_TEMPERATURE_K
            and same_state(point, other)
            and _rounds_to(point, other)
        ]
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


def match_series(
    ours: Sequence[Point], theirs: Sequence[Point], prior: PropertyPrior
) -> SeriesMatch | None:
    """Whether two sources' series could be one, rounded or cut off, and with a few misprints."""
    close = match_points(ours, theirs)
    pairs = max(
        ([pair for pair in close if test(*pair)] for test in (_is_rounding, _is_truncation)),
        key=len,
    )
    n = len(pairs)
    if n < min(MIN_MATCHING_POINTS, len(ours)):
        return None
    our_rest = set(ours).difference(one for one, _ in pairs)
    their_rest = set(theirs).difference(other for _, other in pairs)
    n_compared = n + len(match_states(sorted(our_rest), sorted(their_rest)))
    if not mostly_match(n, n_compared):
        return None
    chance = _chance_of_values(pairs, n_compared, prior)
    shorter, longer = sorted((len(ours), len(theirs)))
    precise = any(_coarser_digit(*pair) <= _THIRD_DIGIT * pair[0].value for pair in pairs)
    if precise and n >= MIN_MATCHING_POINTS and chance < _UNINFORMATIVE_CHANCE:
        if n_compared == shorter:
            chance *= _SAME_STATES_CHANCE if shorter == longer else _SUBSET_STATES_CHANCE
        if all(abs(one.value / other.value - 1) < 10.0**-_EXACT_DIGITS for one, other in pairs):
            chance *= _SAME_DIGITS_CHANCE
    return SeriesMatch(n, chance, mostly_match(n, shorter), mostly_match(n, longer))


def beyond_chance(chances: Sequence[float], n_compared: int, n_candidates: int) -> bool:
    """Whether two sources share their data, given the `chances` of their matching series.

    They were compared on `n_compared` series, and `n_candidates` others could have matched instead.
    """
    ordered = sorted(chances)[:_MAX_COMBINED_MATCHES]
    return any(
        n_candidates * comb(max(n_compared, k), k) * prod(ordered[:k]) <= _MAX_CHANCE_MATCHES
        for k in range(1, len(ordered) + 1)
    )


def chance_of_following(
    temperature_k: Array, deviation: Array, digit: Array, prior: PropertyPrior, same_range: bool
) -> float:
    """Roughly, the probability that an independent series lies as close to a surface.

    `deviation` is in ln(value), and `digit` is each point's last digit as a share of its value.
    The level and the slope must both agree, and neither is known better than rounding allows.
    """
    rounding = digit.mean() / sqrt(12 * len(digit))
    chance = _within(2 * max(abs(deviation.mean()), rounding), _RARE_LEVEL_SD, prior)
    if len(set(temperature_k)) < MIN_MATCHING_POINTS:
        return chance
    drift = abs(np.polyfit(temperature_k, deviation, 1)[0]) * np.ptp(temperature_k)
    chance *= _within(2 * max(drift, 3 * rounding), _RARE_DRIFT_SD, prior)
    return chance * (_SAME_STATES_CHANCE if same_range else 1)


def _within(window: float, sd: float, prior: PropertyPrior) -> float:
    """The chance that a difference of `sd` times the scatter falls in a window about zero."""
    return erf(window / (2 * sqrt(2) * sd * prior.scatter))


def _chance_of_values(
    pairs: Sequence[tuple[Point, Point]], n_compared: int, prior: PropertyPrior
) -> float:
    """The level must agree, then the slope, and then the noise of each further point.

    Of smooth series that lie a share s of a digit apart, the share 1 − s of the values match. So k
    matches of n leave the level a window of 2 (n − k + 1) / (n + 1) digits. The difference from end
    to end has three times that room, as most points lie nearer the middle.
    """
    n = len(pairs)
    digit = harmonic_mean([_coarser_digit(*pair) / pair[0].value for pair in pairs])
    window = 2 * digit * (n_compared - n + 1) / (n_compared + 1)
    drift_sd = _ACTIVATED_DRIFT_SD if prior.activated else _DRIFT_SD
    slope = _within(3 * window, drift_sd, prior) if n > 1 else 1
    log_noise = log(comb(n_compared, n)) + max(n - 2, 0) * log(_within(digit, _NOISE_SD, prior))
    return _within(window, _LEVEL_SD, prior) * slope * exp(min(log_noise, 0))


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


def _coarser_digit(one: Point, other: Point) -> float:
    return max(one.last_digit, other.last_digit)


def _is_rounding(one: Point, other: Point) -> bool:
    """Whether both values of a matched pair can be roundings of one number."""
    return abs(one.value - other.value) <= 0.5 * (one.last_digit + other.last_digit)


def _is_truncation(one: Point, other: Point) -> bool:
    """Whether the coarser value of a matched pair can be the finer one with digits cut off."""
    fine, coarse = sorted((one, other), key=lambda point: point.last_digit)
    return fine.value >= coarse.value * (1 - 10.0**-_EXACT_DIGITS)


def _rounds_to(one: Point, other: Point) -> bool:
    digit = MAX_DIGIT_DIFFERENCE * _coarser_digit(one, other)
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
