"""The atmospheric isobars from which an acoustic integration starts."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from pipeline.analysis.fits.catalog import model_named
from pipeline.analysis.fits.model import Model
from pipeline.analysis.fits.stored import StoredFits
from pipeline.equations.arrays import Array
from schemas.conditions import ATMOSPHERIC_MPA

_MIN_OVERLAP_K = 15.0
"""The integration differentiates ρ(T) twice, which a shorter range does not support."""
_POLYNOMIALS = ("linear", "quadratic")
_RANGE = "temperature_min_k", "temperature_max_k"


@dataclass(frozen=True)
class Isobar:
    source: str
    fit_id: str | None
    """None for a correlation that a paper prints."""
    model: Model
    parameters: Array
    covariance: Array
    overlap: tuple[float, float]


def best_isobar(
    property_name: str,
    sound: dict,
    within: tuple[float, float],
    stored: StoredFits,
    printed_parameters: pl.DataFrame,
) -> Isobar | None:
    """The isobar for the fit `sound`: from the same source if possible, then the longest overlap.

    Among equals a quadratic comes first, since the curvature of ρ(T) sets how Cp changes with
    pressure, and our fit before a printed one, since it has a covariance.
    """
    suitable = (
        (pl.col("liquid") == sound["liquid"])
        & (pl.col("property") == property_name)
        & pl.col("model").is_in(_POLYNOMIALS)
    )
    fitted = stored.fits.filter(
        suitable,
        pl.col("status") != "unphysical",
        pl.col("pressure_max_mpa") <= ATMOSPHERIC_MPA[1],
        pl.col("water_saturated") == sound["water_saturated"],
    )
    printed = printed_parameters.filter(suitable, not sound["water_saturated"])
    candidates = pl.concat(
        [
            fitted.select("source", "model", *_RANGE, "fit_id", "n_points"),
            printed.select("source", "model", *_RANGE).drop_nulls().unique(),
        ],
        how="diagonal",
    ).with_columns(
        low=pl.col(_RANGE[0]).clip(lower_bound=within[0]),
        high=pl.col(_RANGE[1]).clip(upper_bound=within[1]),
    )
    overlap = pl.col("high") - pl.col("low")
    ranked = candidates.filter(overlap >= _MIN_OVERLAP_K).sort(
        pl.col("source") != sound["source"],
        -overlap.round(),
        pl.col("model") != "quadratic",
        -pl.col("n_points"),
        "fit_id",
        "source",
        nulls_last=True,
    )
    if ranked.is_empty():
        return None
    best = ranked.row(0, named=True)
    model = model_named(best["model"], property_name)
    if best["fit_id"]:
        (parameters,), (covariance,) = stored.arrays(model, pl.Series([best["fit_id"]]))
    else:
        rows = printed.filter(source=best["source"], model=best["model"])
        values = dict(rows.select("parameter", "value").iter_rows())
        parameters = np.array([values[name] for name in model.names])
        covariance = np.zeros((len(parameters),) * 2)
    overlap_k = best["low"], best["high"]
    return Isobar(best["source"], best["fit_id"], model, parameters, covariance, overlap_k)
