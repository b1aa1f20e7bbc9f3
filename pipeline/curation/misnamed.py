"""Identifies a series under a garbled name by its values, if another route names it properly."""

import polars as pl

from pipeline.curation.matching import MIN_MATCHING_POINTS, rounded_key
from pipeline.curation.routes import with_routes


def adopt_structures(points: pl.DataFrame, liquids: pl.DataFrame) -> pl.DataFrame:
    """Move each series without a structure to the one liquid that has the same points."""
    no_structure = pl.col("liquid").is_in(
        liquids.filter(pl.col("smiles").is_null())["liquid"].implode()
    )
    numbers = pl.concat_str(rounded_key(), separator=" ", ignore_nulls=True)
    series = (
        with_routes(points)
        .filter(no_structure.any().over("source", "property"))
        .group_by("series", "source", "property", "liquid", "route")
        .agg(numbers=numbers.sort().str.join(";"), n_points=pl.len())
        .filter(pl.col("n_points") >= MIN_MATCHING_POINTS)
    )
    matches = series.filter(no_structure).join(
        series.filter(~no_structure), on=["source", "property", "numbers"]
    )
    adopted = (
        matches.filter(pl.col("route") != pl.col("route_right"))
        .select("series", liquid="liquid_right")
        .unique()
        .filter(pl.col("series").is_unique())
    )
    return points.update(adopted, on="series")
