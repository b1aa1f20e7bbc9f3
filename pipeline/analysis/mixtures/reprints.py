"""Tables of mixtures that were printed in several papers, and which count as one source."""

import numpy as np
import polars as pl

from pipeline.analysis.consensus.reprints import clusters, originals

_FRACTION_DIGIT = 1e-3
"""A reprint may round its mole fractions to this."""


def with_clusters(points: pl.DataFrame, sources: pl.DataFrame) -> pl.DataFrame:
    """One property's `points` with `cluster`: their source, or the one whose table it reprints.

    Pure ends are left out of the search, since many papers print the same value for water.
    """
    key = ["liquid", "mixed_with", "source"]
    mixed = points.filter(
        pl.col("mole_fraction").is_between(0, 1, closed="none"),
        pl.col("source").n_unique().over("liquid", "mixed_with") > 1,
    )
    if mixed.is_empty():
        return points.with_columns(cluster="source")
    # A cluster is named after its first series: the longest, or else the earliest.
    series = (
        mixed.group_by(key)
        .agg(n_points=pl.len().cast(pl.Int64))
        .join(sources.select("source", "authors", "year"), on="source", how="left")
        .sort(-pl.col("n_points"), "year", *key, nulls_last=True)
        .with_columns(series=pl.int_range(pl.len()))
    )
    system = pl.format("{} + {}", "liquid", "mixed_with").alias("liquid")
    numbered = mixed.join(series.select(*key, "series"), on=key)
    original = originals(
        numbered.with_columns(system, fraction_digit=_FRACTION_DIGIT), series.with_columns(system)
    )
    first = clusters(np.arange(len(series)), original)
    named = series.select(*key, cluster=pl.col("source").gather(first))
    return points.join(named, on=key, how="left", maintain_order="left").with_columns(
        pl.col("cluster").fill_null(pl.col("source"))
    )
