"""The jobs that fit equations to data sets, and derive further quantities from them."""

import polars as pl

from pipeline.analysis.fits.datasets import FIT_TABLES, fit_tables
from pipeline.analysis.fits.derived.properties import DERIVED_TABLES, derived_tables
from pipeline.analysis.fits.derived.walden import walden_tables
from pipeline.analysis.fits.derived.water import water_tables
from pipeline.analysis.jobs import job
from schemas.base import Tables
from schemas.derived import WaldenFits, WaldenPoints, WaterContents, WaterEffects


@job(*FIT_TABLES, by_property=True)
def fit_datasets(
    measurements: pl.DataFrame, datasets: pl.DataFrame, liquids: pl.DataFrame
) -> Tables:
    """Fit each of a property's models to every data set that has enough points for it."""
    return fit_tables(measurements, datasets, liquids)


@job(*DERIVED_TABLES)
def derive_properties(
    fits: pl.DataFrame,
    fit_parameters: pl.DataFrame,
    fit_covariances: pl.DataFrame,
    residuals: pl.DataFrame,
    liquids: pl.DataFrame,
    printed_parameters: pl.DataFrame,
) -> Tables:
    """Volumes, compressibilities, expansivities and heat capacities from the fits."""
    return derived_tables(
        fits, fit_parameters, fit_covariances, residuals, liquids, printed_parameters
    )


@job(WaldenPoints, WaldenFits)
def walden_analysis(measurements: pl.DataFrame, liquids: pl.DataFrame) -> Tables:
    """Place each source's liquids on the Walden plot."""
    return walden_tables(measurements, liquids)


@job(WaterContents, WaterEffects)
def water_analysis(
    measurements: pl.DataFrame, datasets: pl.DataFrame, liquids: pl.DataFrame
) -> Tables:
    """Each sample's mole fraction of water, and the effect of saturation on a property."""
    return water_tables(measurements, datasets, liquids)
