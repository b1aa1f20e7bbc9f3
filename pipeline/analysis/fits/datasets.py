"""Every model fitted to every data set, as tables."""

import numpy as np
import polars as pl

from pipeline.analysis.fits.catalog import models_for
from pipeline.analysis.fits.fit import STATISTICS, FitResults, fit_many
from pipeline.analysis.fits.model import Model, Parameter, Quantity
from pipeline.analysis.fits.selection import select, usable_points
from pipeline.analysis.fits.uncertainty import propagate
from pipeline.equations.arrays import Array
from schemas.base import Tables
from schemas.fits import FitCovariances, FitParameters, Fits, Residuals
from schemas.properties import PROPERTIES

BATCH_POINTS = 30_000
"""Points per batch: enough to vectorise well, and few enough to keep the arrays small."""
FIT_TABLES = Fits, FitParameters, FitCovariances, Residuals


def fit_tables(measurements: pl.DataFrame, datasets: pl.DataFrame, liquids: pl.DataFrame) -> Tables:
    points = usable_points(measurements, datasets, liquids)
    batch = pl.col("index").min().over("series") // BATCH_POINTS
    batches = points.with_row_index().with_columns(batch=batch).partition_by("batch")
    tables = _joined([_fit_batch(batch) for batch in batches])
    return {name: frame.sort("fit_id", maintain_order=True) for name, frame in tables.items()}


def _fit_batch(points: pl.DataFrame) -> Tables:
    return _joined(
        [
            _fit_model(model, property_name, *select(model, part))
            for (property_name,), part in points.group_by("property", maintain_order=True)
            for model in models_for(property_name)
        ]
    )


def _joined(parts: list[Tables]) -> Tables:
    return {
        table.table(): pl.concat([table.from_rows(), *(part[table.table()] for part in parts)])
        for table in FIT_TABLES
    }


def _fit_model(
    model: Model, property_name: str, fits: pl.DataFrame, points: pl.DataFrame
) -> Tables:
    results = fit_many(
        model,
        property_name,
        *(points[name].to_numpy() for name in ("temperature_k", "pressure_mpa", "value")),
        *(fits[name].to_numpy() for name in ("n_points", "molar_mass_g_mol", "enough")),
    )
    fits = fits.with_columns(
        *(_numbers(v).alias(n) for n, v in zip(STATISTICS, results.statistics.T, strict=True)),
        model=pl.lit(model.name),
        equation=pl.lit(model.equation),
        status=pl.Series(results.status.tolist(), dtype=pl.String),
        note=pl.when("enough")
        .then(pl.Series(results.note.tolist(), dtype=pl.String))
        .otherwise("shortfall"),
    )
    residual = pl.col("value") - pl.col("fitted")
    residuals = (
        points.with_columns(fitted=_numbers(results.fitted))
        .drop_nulls("fitted")
        .with_columns(residual=residual, deviation_pct=100 * residual / pl.col("value"))
    )
    frames = (
        fits,
        _parameters(model, PROPERTIES[property_name].unit, fits["fit_id"], results),
        _covariances(model, fits["fit_id"], results),
        residuals,
    )
    return {t.table(): t.conform(frame) for t, frame in zip(FIT_TABLES, frames, strict=True)}


def _parameters(model: Model, unit: str, fit_ids: pl.Series, results: FitResults) -> pl.DataFrame:
    values, k = list(results.parameters.T), len(model.parameters)
    errors = list(np.sqrt(np.diagonal(results.covariance, axis1=1, axis2=2)).T)
    errors += [np.full(len(fit_ids), np.nan)] * len(model.given)
    roles = ["fitted"] * k + ["given"] * len(model.given)
    for derived in model.derived_parameters:
        with np.errstate(all="ignore"):
            value, error = propagate(derived.function, (), results.parameters.T, results.covariance)
        values.append(value)
        errors.append(error)
        roles.append("derived")
    listed: list[Parameter | Quantity] = [
        *model.parameters,
        *model.given,
        *model.derived_parameters,
    ]
    labels = pl.DataFrame(
        {
            "parameter": [one.name for one in listed],
            "unit": [one.unit.format(y=unit) for one in listed],
            "role": roles,
        }
    )
    return _long(fit_ids, labels, value=np.array(values).T, standard_error=np.array(errors).T)


def _covariances(model: Model, fit_ids: pl.Series, results: FitResults) -> pl.DataFrame:
    names = [parameter.name for parameter in model.parameters]
    pairs = [(first, second) for first in names for second in names]
    labels = pl.DataFrame(pairs, schema=["parameter", "other_parameter"], orient="row")
    return _long(fit_ids, labels, covariance=results.covariance)


def _long(fit_ids: pl.Series, labels: pl.DataFrame, **numbers: Array) -> pl.DataFrame:
    """A row for each fit and label at which the first of `numbers` is known."""
    fit, label = np.divmod(np.arange(len(fit_ids) * len(labels)), len(labels))
    columns = {name: _numbers(values.ravel()) for name, values in numbers.items()}
    return labels[label].with_columns(fit_ids[fit], **columns).drop_nulls(next(iter(numbers)))


def _numbers(values: Array) -> pl.Series:
    return pl.Series(np.where(np.isfinite(values), values, np.nan), nan_to_null=True)
