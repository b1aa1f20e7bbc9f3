"""Data sets that were printed in several papers, and which therefore count as one source."""

from collections import defaultdict

import numpy as np
import polars as pl
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from pipeline.analysis.consensus.model.grouped import Indices
from pipeline.curation.matching import (
    MAX_DIGIT_DIFFERENCE,
    MIN_MATCHING_POINTS,
    SeriesMatch,
    beyond_chance,
    last_digit,
    match_series,
    points_by,
)
from schemas.properties import PROPERTIES


def originals(points: pl.DataFrame, series: pl.DataFrame) -> Indices:
    """For each series of one property the one that it reprints, or itself.

    Two papers share their data if their series match beyond chance. With a common author it is
    enough that most of a series matches. The longer series is the original, or else the earlier.
    """
    ranked = series.sort(-pl.col("n_points"), "year", "series", nulls_last=True).select(
        "series", "source", "liquid", surnames=_surnames(), precedence=pl.int_range(pl.len())
    )
    described = ranked.sort("series").to_dicts()
    liquids_of, sources_of = defaultdict(set), defaultdict(set)
    for source, liquid in ranked.select("source", "liquid").iter_rows():
        liquids_of[source].add(liquid)
        sources_of[liquid].add(source)

    matches = _matches(points, ranked)
    chances: dict[frozenset[str], dict[str, float]] = defaultdict(dict)
    for pair, match in matches.items():
        copy, first = (described[i] for i in pair)
        by_liquid = chances[frozenset((copy["source"], first["source"]))]
        by_liquid[copy["liquid"]] = min(match.chance, by_liquid.get(copy["liquid"], 1))

    original = np.arange(len(series))
    for pair, match in matches.items():  # The first in precedence comes last, and stands.
        copy, first = (described[i] for i in pair)
        common_author = set(copy["surnames"] or ()) & set(first["surnames"] or ())
        if (common_author and match.most_of_one) or beyond_chance(
            list(chances[frozenset((copy["source"], first["source"]))].values()),
            n_compared=len(liquids_of[copy["source"]] & liquids_of[first["source"]]),
            n_candidates=1 if common_author else len(sources_of[copy["liquid"]]) - 1,
        ):
            original[copy["series"]] = first["series"]
    return original


def _surnames() -> pl.Expr:
    # A short reference lists no authors, but its key starts with the first one.
    from_key = pl.when(pl.col("year").is_not_null()).then(pl.col("source").str.extract("^([a-z]+)"))
    names = pl.coalesce("authors", from_key).str.to_lowercase().str.split("; ")
    return names.list.eval(pl.element().str.extract(r"([^\s,]+)(?:,|$)")).list.drop_nulls()


def _matches(points: pl.DataFrame, ranked: pl.DataFrame) -> dict[tuple[int, int], SeriesMatch]:
    """By the later series and the earlier one, in falling order of the earlier one's precedence."""
    prior = PROPERTIES[points["property"][0]].prior
    shared = points.filter(pl.col("source").n_unique().over("liquid") > 1)
    shared = shared.with_columns(last_digit=last_digit(pl.col("value")))
    pairs = _candidate_pairs(shared.join(ranked.select("series", "precedence"), on="series"))
    involved = shared.filter(pl.col("series").is_in([i for pair in pairs for i in pair]))
    members = points_by(
        involved.with_row_index("row").with_columns(wavelength_nm=0.0, converted=False), ["series"]
    )
    return {
        (copy, first): match
        for copy, first in pairs
        if (match := match_series(members[copy,], members[first,], prior))
    }


def _candidate_pairs(points: pl.DataFrame) -> list[tuple[int, int]]:
    """A quick screen: pairs of series that agree within a digit at most of their common states."""
    state = pl.col("temperature_k", "pressure_mpa").round()
    composition = pl.col("^mole_fraction$").round(2)  # Only mixtures have one.
    states = points.lazy().select(
        *("series", "precedence", "value", "last_digit"),
        source=pl.col("source").rank("dense"),
        state=pl.struct("liquid", state, composition).hash(),
    )
    apart = (pl.col("value") - pl.col("value_right")).abs()
    return (
        states.join(states, on="state")
        .filter(
            pl.col("precedence") > pl.col("precedence_right"),
            pl.col("source") != pl.col("source_right"),
        )
        .with_columns(close=apart < MAX_DIGIT_DIFFERENCE * pl.max_horizontal("^last_digit.*$"))
        .group_by("series", "series_right", "precedence_right", "state")
        .agg(pl.col("close").any())
        .group_by("series", "series_right", "precedence_right")
        .agg(pl.col("close").sum(), n_states=pl.len())
        .filter(pl.col("close") >= pl.max_horizontal(MIN_MATCHING_POINTS, pl.col("n_states") / 2))
        .sort("precedence_right", "series", descending=True)
        .select("series", "series_right")
        .collect()
        .rows()
    )


def clusters(source_group: Indices, original: Indices) -> Indices:
    """For each series its reprint cluster: the first source group that reprints link to its own."""
    size = source_group[-1] + 1
    ties = coo_array(
        (np.ones(len(source_group)), (source_group, source_group[original])), shape=(size, size)
    )
    component = connected_components(ties, directed=False)[1]
    return np.unique(component, return_index=True)[1][component][source_group]
