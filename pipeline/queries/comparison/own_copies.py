"""The table's own numbers among the literature's, under any key and however rounded.

Curation looks for copies within one source. Here all other sources are candidates, and careful
measurements agree to a last digit by chance, so a match has to be both exact and unlikely.
"""

from collections.abc import Sequence
from decimal import Decimal
from math import isclose
from statistics import median
from typing import NamedTuple

import polars as pl

from pipeline.curation.matching import (
    MIN_MATCHING_POINTS,
    Point,
    coarser_digit,
    is_rounding,
    is_truncation,
    match_points,
    match_states,
    mostly_match,
    points_by,
)
from schemas.properties import PROPERTIES

_NEAR_MISS_DIGITS = 3
"""A value that differs by at most this many units of its last digit was measured again."""
_NEAR_MISS_SHARE = 0.1
"""A copy has almost no such values."""
_MAX_CHANCE_MATCHES = 0.25
"""A match is certain if the expected number of chance matches is no more than this."""


class SourceMatch(NamedTuple):
    """A source that has the same numbers."""

    source: str
    certain: bool
    """False where so few digits agree that chance would explain it."""
    whole_series: bool
    """A whole series matches at the same states, which is reported even if it may be chance."""
    n_points: int


def find_matches(series: pl.DataFrame, literature: pl.DataFrame) -> list[SourceMatch]:
    """Among `literature`, the measurements of the same liquid and property."""
    if literature.is_empty():
        return []
    (ours,) = _points(series).values()
    candidates = _points(literature)
    scatter = PROPERTIES[series["property"][0]].prior.scatter
    matches = []
    for (source, _), theirs in candidates.items():
        pairs = _copied(ours, theirs)
        all_ours, all_theirs = (mostly_match(len(pairs), len(p)) for p in (ours, theirs))
        if all_ours or all_theirs:
            same_states = all_ours and all_theirs
            certain = len(candidates) * _chance(pairs, scatter, same_states) <= _MAX_CHANCE_MATCHES
            whole_series = same_states and len(pairs) >= MIN_MATCHING_POINTS
            matches.append(SourceMatch(source, certain, whole_series, len(pairs)))
    # Of a source's data sets the best match stands, as it is sorted last.
    return list({match.source: match for match in sorted(matches)}.values())


def _points(measurements: pl.DataFrame) -> dict[tuple[str, ...], list[Point]]:
    printed = [Decimal(text) for text in measurements["printed_value"]]
    shares = [10.0 ** int(number.as_tuple().exponent) / float(number) for number in printed]
    described = measurements.with_columns(
        last_digit=pl.col("value") * pl.Series(shares), converted=False, row=pl.int_range(pl.len())
    )
    return points_by(described, ["source", "dataset_id"])


def _copied(ours: list[Point], theirs: list[Point]) -> list[tuple[Point, Point]]:
    """The matching pairs, if one series is a copy of the other apart from a few misprints."""
    close = match_points(ours, theirs)
    pairs = max(
        (
            [pair for pair in close if shortened(*pair)]
            for shortened in (is_rounding, is_truncation)
        ),
        key=len,
    )
    if len(pairs) < min(MIN_MATCHING_POINTS, len(ours)):
        return []
    our_rest = set(ours).difference(one for one, _ in pairs)
    their_rest = set(theirs).difference(other for _, other in pairs)
    misses = match_states(sorted(our_rest), sorted(their_rest))
    near = sum(abs(a.value - b.value) <= _NEAR_MISS_DIGITS * coarser_digit(a, b) for a, b in misses)
    agreeing = mostly_match(len(pairs), len(pairs) + len(misses))
    return pairs if agreeing and near <= _NEAR_MISS_SHARE * len(pairs) else []


def _chance(pairs: Sequence[tuple[Point, Point]], scatter: float, same_states: bool) -> float:
    """Roughly, how often an independent source agrees as well.

    Its level must fall within a digit, and more points leave less room. The same choice of states
    and the very same digits each count as another such coincidence.
    """
    within_a_digit = median(coarser_digit(*pair) / pair[0].value for pair in pairs) / scatter
    identical = all(isclose(one.value, other.value) for one, other in pairs)
    coincidences = min(1 + same_states + identical, len(pairs))
    return within_a_digit**coincidences / len(pairs) ** 2
