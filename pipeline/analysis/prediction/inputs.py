"""The training data of each predicted property, selected from the tables."""

from collections.abc import Iterator
from functools import cache

import polars as pl
import polars.selectors as cs

from pipeline.analysis.prediction.curves import CURVES, LOWEST_TEMPERATURE_K
from pipeline.analysis.prediction.descriptors import describe
from pipeline.analysis.prediction.salts import Floats, is_simple_salt, pair_of
from pipeline.analysis.prediction.training.data import ScoringPoints, TrainingSet, stable_hashes
from pipeline.chemistry.liquids import Liquid
from schemas.conditions import ATMOSPHERIC_MPA

MAX_LIQUIDS = 2000
"""Per property. The time to train and to predict grows as the cube of this."""

_NEAR_ATMOSPHERIC_MPA = 10.0
"""A surface that starts at or below this pressure is extrapolated to one atmosphere."""


def training_sets_of(
    liquids: pl.DataFrame, measurements: pl.DataFrame, recommended_surfaces: pl.DataFrame
) -> Iterator[TrainingSet]:
    """One training set for each property that was measured on a liquid of known structure."""
    every = (Liquid(**row) for row in liquids.iter_rows(named=True))
    salts = {liquid.liquid: liquid for liquid in every if is_simple_salt(liquid)}
    usable = recommended_surfaces.filter(
        pl.col("liquid").is_in(list(salts)),
        pl.col("pressure_min_mpa") <= _NEAR_ATMOSPHERIC_MPA,
        pl.col("temperature_max_k") > LOWEST_TEMPERATURE_K,
    ).join(liquids.select("liquid", "cation_smiles", "anion_smiles"), on="liquid")
    described = cache(describe)
    for property_ in CURVES:
        surfaces = _subsample(usable.filter(property=property_))
        if surfaces.is_empty():
            continue
        chosen = [salts[label] for label in surfaces["liquid"]]
        measured = measurements.filter(property=property_)
        points, _ = points_of(measured, surfaces["liquid"], ATMOSPHERIC_MPA)
        yield TrainingSet(
            property_,
            chosen,
            {ion: described(ion) for liquid in chosen for ion in pair_of(liquid)},
            {column.name: column.to_numpy() for column in surfaces.select(cs.numeric())},
            points,
        )


def _subsample(surfaces: pl.DataFrame) -> pl.DataFrame:
    """At most `MAX_LIQUIDS`: each ion's best-measured liquid first, then its second, and so on."""
    ranks = (pl.int_range(pl.len()).over(ion) for ion in ("cation_smiles", "anion_smiles"))
    tie_breaks = pl.Series("tie_break", stable_hashes(surfaces["liquid"]), dtype=pl.Int64)
    return (
        surfaces.with_columns(tie_breaks)
        .sort(-pl.col("n_sources"), "tie_break", "liquid")
        .sort(pl.min_horizontal(ranks), maintain_order=True)
        .head(MAX_LIQUIDS)
        .drop("tie_break")
        .sort("liquid")
    )


def points_of(
    measurements: pl.DataFrame, labels: pl.Series, between_mpa: tuple[float, float]
) -> tuple[ScoringPoints, Floats]:
    """These liquids' comparable points, and their pressures. Sources have equal weight."""
    in_source = 1 / pl.len().over("liquid", "source")
    points = (
        measurements.filter("comparable", pl.col("pressure_mpa").is_between(*between_mpa))
        .join(labels.to_frame().with_row_index("row"), on="liquid")
        .sort("row", "measurement_id")
        .select(
            pl.col("row").cast(pl.Int64),
            "temperature_k",
            "value",
            weight=in_source / pl.col("source").n_unique().over("liquid"),
            pressure="pressure_mpa",
        )
    )
    *columns, pressure = (column.to_numpy() for column in points)
    return ScoringPoints(*columns), pressure
