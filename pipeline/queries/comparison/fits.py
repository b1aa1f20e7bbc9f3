"""The fits of one series, and which of them to report."""

from dataclasses import asdict

import polars as pl

from pipeline.analysis.fits.catalog import MODELS
from pipeline.analysis.fits.job import fit_datasets
from pipeline.chemistry.liquids import Liquid
from pipeline.queries.comparison.result import Row
from schemas.curated import Datasets, Liquids, Measurements
from schemas.fits import CLOSE_FIT_STATUSES

_ORDER = [model.name for model in MODELS]
_UNDETERMINED_PENALTY = 3
"""The σ of a fit with undetermined parameters is multiplied by this when fits are ranked."""
_MIN_IMPROVEMENT = 2
"""A later model of the catalogue is preferred only if its σ is this many times smaller."""
_OF_THE_SERIES = ("dataset_id", "source", "liquid", "property", "wavelength_nm", "water_saturated")


def fit_series(points: pl.DataFrame, liquid: Liquid) -> tuple[list[Row], pl.DataFrame]:
    """All fits to the used points, the one to report first; and `points` with its `fitted`."""
    used = points.filter("used")
    tables = fit_datasets(
        Measurements.conform(used),
        Datasets.conform(used.head(1).with_columns(n_points=len(used))),
        Liquids.from_rows([asdict(liquid)]),
    )
    fits = tables["fits"].drop(_OF_THE_SERIES).to_dicts()
    fits.sort(key=lambda fit: (_ORDER.index(fit["model"]), fit["pressure_min_mpa"]))
    # No curve is truly closer than the values' rounding.
    best = _best(fits, rounding=used.select(pl.col("last_digit").median() / 12**0.5).item())
    fits.sort(key=lambda fit: fit is not best)
    residuals = tables["residuals"].filter(fit_id=best["fit_id"] if best else "")
    for fit in fits:
        parameters = tables["fit_parameters"].filter(fit_id=fit.pop("fit_id"))
        fit["parameters"] = parameters.drop("fit_id").to_dicts()
    fitted = residuals.select("measurement_id", "fitted")
    return fits, points.join(fitted, on="measurement_id", how="left", maintain_order="left")


def _best(fits: list[Row], rounding: float) -> Row | None:
    """Of the curves that hold for the most points, the first that no other clearly beats."""
    curves = [fit for fit in fits if fit["sigma"] is not None and fit["status"] != "pole"]
    curves = [fit for fit in curves if fit["status"] in CLOSE_FIT_STATUSES] or curves
    if not curves:
        return None
    most = max(fit["n_points"] for fit in curves)
    scored = [
        (max(fit["sigma"], rounding) * (1 if fit["status"] == "ok" else _UNDETERMINED_PENALTY), fit)
        for fit in curves
        if fit["n_points"] == most
    ]
    least = min(score for score, _ in scored)
    return next(fit for score, fit in scored if score <= _MIN_IMPROVEMENT * least)
