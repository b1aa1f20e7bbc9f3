"""Data sets that one group printed in several papers, and which therefore count as one source."""

import numpy as np
import polars as pl
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from pipeline.analysis.consensus.model.grouped import Indices
from pipeline.curation.matching import MIN_MATCHING_POINTS, exact_key

_MIN_REPRINTED_SHARE = 2 / 3
"""A later paper often adds a few new points to those that it reprints."""


def originals(points: pl.DataFrame, series: pl.DataFrame) -> Indices:
    """For each series the one that it reprints, or itself.

    A reprint has most of its points, digit for digit, from a paper with which it shares an author.
    The longer series counts as the original, or else the earlier.
    """
    # A short reference lists no authors, but its key starts with the first one.
    from_key = pl.when(pl.col("year").is_not_null()).then(pl.col("source").str.extract("^([a-z]+)"))
    surnames = pl.coalesce("authors", from_key).str.to_lowercase().str.split("; ")
    surnames = surnames.list.eval(pl.element().str.extract(r"([^\s,]+)(?:,|$)"))
    ranked = series.sort(-pl.col("n_points"), "year", "series", nulls_last=True).select(
        "series", "source", "n_points", surnames=surnames, precedence=pl.int_range(pl.len())
    )
    same = [pl.col("liquid"), *exact_key()]
    found = (
        points.join(ranked.select("series", "precedence"), on="series")
        .group_by("series", first=pl.col("precedence").min().over(same))
        .len()
        .join(ranked, on="series")
        .join(ranked, left_on="first", right_on="precedence")
        .filter(
            pl.col("source") != pl.col("source_right"),
            pl.col("len")
            >= pl.max_horizontal(MIN_MATCHING_POINTS, _MIN_REPRINTED_SHARE * pl.col("n_points")),
            pl.col("surnames").list.set_intersection("surnames_right").list.len() > 0,
        )
    )
    original = np.arange(len(series))
    original[found["series"].to_numpy()] = found["series_right"].to_numpy()
    return original


def clusters(source_group: Indices, original: Indices) -> Indices:
    """For each series its reprint cluster: the first source group that reprints link to its own."""
    size = source_group[-1] + 1
    ties = coo_array(
        (np.ones(len(source_group)), (source_group, source_group[original])), shape=(size, size)
    )
    component = connected_components(ties, directed=False)[1]
    return np.unique(component, return_index=True)[1][component][source_group]
