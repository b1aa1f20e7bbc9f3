"""Volumes, compressibilities, expansivities and heat capacities from the fits."""

import polars as pl

from pipeline.analysis.fits.catalog import model_named
from pipeline.analysis.fits.derived.acoustic import acoustic_results
from pipeline.analysis.fits.derived.derivatives import derivatives
from pipeline.analysis.fits.stored import StoredFits
from schemas.base import Tables
from schemas.derived import AcousticDeviations, AcousticIntegrations, DerivedProperties
from schemas.fits import CLOSE_FIT_STATUSES

_PREFERRED = ("tait", "quadratic", "linear", "log_linear", "tait_isotherm", "sanchez_lacombe")
"""Of the fits that give one quantity at one state of a data set, the first is published."""
DERIVED_TABLES = DerivedProperties, AcousticIntegrations, AcousticDeviations


def derived_tables(
    fits: pl.DataFrame,
    fit_parameters: pl.DataFrame,
    fit_covariances: pl.DataFrame,
    residuals: pl.DataFrame,
    liquids: pl.DataFrame,
    printed_parameters: pl.DataFrame,
) -> Tables:
    close = (
        fits.filter(pl.col("status").is_in(CLOSE_FIT_STATUSES))
        .join(liquids.select("liquid", "molar_mass_g_mol"), on="liquid", how="left")
        .sort("fit_id")
    )
    stored = StoredFits(close, fit_parameters, fit_covariances, residuals)
    parts = [{"derived_properties": _direct(stored)}, *acoustic_results(stored, printed_parameters)]
    tables = {}
    for table in DERIVED_TABLES:
        name = table.table()
        frames = [table.from_rows(), *(part[name] for part in parts if name in part)]
        tables[name] = pl.concat(frames).sort(table.to_schema().unique)
    return tables


def _direct(stored: StoredFits) -> pl.DataFrame:
    model, status = pl.col("model"), pl.col("status")
    chosen = stored.fits.filter(
        pl.col("property") == "density",
        # A curvature that the data do not determine would only tilt αp(T).
        (model != "quadratic") | status.is_in(["ok", "unphysical"]),
        model.is_in(["tait", "sanchez_lacombe"]) | ~(model == "tait").any().over("dataset_id"),
    )
    rows = pl.concat(
        derivatives(model_named(name, "density"), chosen, stored) for name in _PREFERRED
    )
    return rows.unique(["dataset_id", "temperature_k", "pressure_mpa", "quantity"], keep="first")
