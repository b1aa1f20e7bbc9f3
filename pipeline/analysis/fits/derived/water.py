"""Each sample's mole fraction of water, and the effect of saturation on a property."""

import polars as pl

from pipeline.analysis.fits.derived.interpolation import atmospheric, interpolated
from pipeline.equations.water import dry_to_saturated_ratio, water_mole_fraction
from schemas.base import Tables
from schemas.conditions import SAME_TEMPERATURE_K
from schemas.derived import WaterContents, WaterEffects


def water_tables(
    measurements: pl.DataFrame, datasets: pl.DataFrame, liquids: pl.DataFrame
) -> Tables:
    fraction = water_mole_fraction(pl.col("water_mass_fraction"), pl.col("molar_mass_g_mol"))
    contents = (
        datasets.join(liquids.select("liquid", "molar_mass_g_mol"), on="liquid")
        .with_columns(water_mole_fraction=fraction)
        .drop_nulls("water_mole_fraction")
        .sort("dataset_id")
    )
    # A data set of refractive indices may hold many wavelengths.
    wavelength = pl.col("wavelength_nm").fill_null(0)
    points = measurements.filter(atmospheric, pl.col("flag").is_null()).with_columns(wavelength)
    measured = datasets.filter(kind="measured")
    saturated = points.filter("water_saturated").join(measured, on="dataset_id", how="semi")
    sample = ["source", "liquid", "property", "wavelength_nm"]
    dry = points.filter("comparable").join(saturated, on=sample, how="semi")
    effects = (
        interpolated(saturated, dry, "dry", sample, SAME_TEMPERATURE_K)
        .with_columns(
            saturated="value", ratio=dry_to_saturated_ratio(pl.col("dry"), pl.col("value"))
        )
        .sort("dataset_id", "temperature_k", "measurement_id")
    )
    return {
        "water_contents": WaterContents.conform(contents),
        "water_effects": WaterEffects.conform(effects),
    }
