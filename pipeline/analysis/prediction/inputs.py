"""From the tables to the evidence on each predicted property."""

from collections.abc import Iterator
from functools import cache

import polars as pl
import polars.selectors as cs

from pipeline.analysis.prediction.curves import CURVES, VOGEL_K
from pipeline.analysis.prediction.descriptors import describe
from pipeline.analysis.prediction.salts import Floats, is_simple_salt, pair_of
from pipeline.analysis.prediction.training.evidence import Evidence, Points, scrambled
from pipeline.chemistry.liquids import Liquid
from schemas.conditions import ATMOSPHERIC_MPA

MOST_LIQUIDS = 2000
"""Of one property. Time grows as the cube of this, both to train and to answer."""

_NEAR_ATMOSPHERIC_MPA = 10.0


def gather(
    liquids: pl.DataFrame, measurements: pl.DataFrame, recommended_surfaces: pl.DataFrame
) -> Iterator[Evidence]:
    """For each property that any liquid of known structure has."""
    every = (Liquid(**row) for row in liquids.iter_rows(named=True))
    salts = {liquid.liquid: liquid for liquid in every if is_simple_salt(liquid)}
    usable = recommended_surfaces.filter(
        pl.col("liquid").is_in(list(salts)),
        pl.col("pressure_min_mpa") <= _NEAR_ATMOSPHERIC_MPA,
        pl.col("temperature_max_k") > VOGEL_K + 60,
    ).join(liquids.select("liquid", "cation_smiles", "anion_smiles"), on="liquid")
    described = cache(describe)
    for property_ in CURVES:
        surfaces = _most_telling(usable.filter(property=property_))
        if surfaces.is_empty():
            continue
        chosen = [salts[label] for label in surfaces["liquid"]]
        measured = measurements.filter(property=property_)
        points, _ = points_of(measured, surfaces["liquid"], ATMOSPHERIC_MPA)
        yield Evidence(
            property_,
            chosen,
            {ion: described(ion) for liquid in chosen for ion in pair_of(liquid)},
            {column.name: column.to_numpy() for column in surfaces.select(cs.numeric())},
            points,
        )


def _most_telling(surfaces: pl.DataFrame) -> pl.DataFrame:
    """Where there are too many: each ion's best-measured liquid first, then its second, ..."""
    turns = (pl.int_range(pl.len()).over(ion) for ion in ("cation_smiles", "anion_smiles"))
    lots = pl.Series("lot", scrambled(surfaces["liquid"]), dtype=pl.Int64)
    return (
        surfaces.with_columns(lots)
        .sort(-pl.col("n_sources"), "lot", "liquid")
        .sort(pl.min_horizontal(turns), maintain_order=True)
        .head(MOST_LIQUIDS)
        .drop("lot")
        .sort("liquid")
    )


def points_of(
    measurements: pl.DataFrame, labels: pl.Series, between_mpa: tuple[float, float]
) -> tuple[Points, Floats]:
    """These liquids' comparable points, and their pressures. Each source has an equal share."""
    in_source = 1 / pl.len().over("liquid", "source")
    points = (
        measurements.filter("comparable", pl.col("pressure_mpa").is_between(*between_mpa))
        .join(labels.to_frame().with_row_index("row"), on="liquid")
        .sort("row", "measurement_id")
        .select(
            pl.col("row").cast(pl.Int64),
            "temperature_k",
            "value",
            share=in_source / pl.col("source").n_unique().over("liquid"),
            pressure="pressure_mpa",
        )
    )
    *columns, pressure = (column.to_numpy() for column in points)
    return Points(*columns), pressure
