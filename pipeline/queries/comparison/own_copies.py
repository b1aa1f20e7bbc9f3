"""The table's own numbers among the literature's, under any key and however rounded."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import polars as pl

from pipeline.curation.matching import (
    Point,
    SeriesMatch,
    beyond_chance,
    last_digit,
    match_series,
    points_by,
)
from schemas.properties import PROPERTIES

Matches = dict[str, SeriesMatch | None]
"""For each source of a series' liquid and property, its best match with the series."""


def find_matches(series: pl.DataFrame, literature: pl.DataFrame) -> Matches:
    """Among `literature`, the measurements of the same liquid and property."""
    if literature.is_empty():
        return {}
    (ours,) = _points(series).values()
    prior = PROPERTIES[series["property"][0]].prior
    matches: Matches = {}
    for (source, _), theirs in _points(literature).items():
        found = filter(None, (matches.get(source), match_series(ours, theirs, prior)))
        matches[source] = min(found, key=lambda match: match.chance, default=None)
    return matches


def copied_sources(of_each_series: Sequence[Matches]) -> set[str]:
    """The sources that match a table beyond chance, taking all its series together."""
    n_compared = Counter(source for matches in of_each_series for source in matches)
    chances, n_candidates = defaultdict(list), Counter[str]()
    for matches in of_each_series:
        for source, match in matches.items():
            if match:
                chances[source].append(match.chance)
                n_candidates[source] = max(n_candidates[source], len(matches))
    return {s for s in chances if beyond_chance(chances[s], n_compared[s], n_candidates[s])}


def _points(measurements: pl.DataFrame) -> dict[tuple[str, ...], list[Point]]:
    printed = pl.col("printed_value").cast(pl.Float64, strict=False)
    number = pl.when(printed > 0).then(printed).otherwise("value")
    described = measurements.with_columns(
        last_digit=last_digit(number), converted=False, row=pl.int_range(pl.len())
    )
    return points_by(described, ["source", "dataset_id"])
