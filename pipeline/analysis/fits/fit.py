"""Fit a model to one series or to many, and evaluate a stored fit."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pipeline.analysis.fits.catalog import model_named
from pipeline.analysis.fits.model import Model
from pipeline.analysis.fits.series import SeriesStack, padded_positions
from pipeline.analysis.fits.status import fit_statuses
from pipeline.analysis.fits.uncertainty import covariance
from pipeline.equations.arrays import Array
from schemas.conditions import STANDARD_PRESSURE_MPA

STATISTICS = ("sigma", "aad_pct", "rms_pct", "bias_pct", "max_deviation_pct")


@dataclass(frozen=True)
class FitResults:
    """The fits of one model, one row a series. Missing numbers are NaN."""

    status: Array
    note: Array
    parameters: Array
    covariance: Array
    statistics: Array
    """A column for each of `STATISTICS`."""
    fitted: Array
    """One value a point."""


@dataclass(frozen=True)
class Fit:
    """One fit, as the tables `fits` and `fit_parameters` describe it."""

    status: str
    note: str | None
    parameters: dict[str, float]
    standard_errors: dict[str, float]
    covariance: Array
    statistics: dict[str, float]
    fitted: Array


def fit_one(
    model_name: str,
    property_name: str,
    temperature: Array,
    value: Array,
    pressure: Array = STANDARD_PRESSURE_MPA,
    molar_mass: float = np.nan,
) -> Fit:
    """Fit all of these points, which must suit the model: an isobar, an isotherm or a surface."""
    model = model_named(model_name, property_name)
    t, p, y = np.array(np.broadcast_arrays(temperature, pressure, value), float)
    computed = fit_many(
        model, property_name, t, p, y, np.array([len(y)]), np.array([molar_mass], float)
    )
    errors = np.sqrt(np.diagonal(computed.covariance[0]))
    return Fit(
        computed.status[0],
        computed.note[0],
        dict(zip(model.names, computed.parameters[0].tolist(), strict=True)),
        dict(zip(model.names, errors.tolist(), strict=False)),
        computed.covariance[0],
        dict(zip(STATISTICS, computed.statistics[0].tolist(), strict=True)),
        computed.fitted,
    )


def evaluate(
    model_name: str,
    property_name: str,
    parameters: Mapping[str, float],
    temperature: Array,
    pressure: Array = STANDARD_PRESSURE_MPA,
) -> Array:
    """A fit's curve, from its rows of `fit_parameters` by name."""
    model = model_named(model_name, property_name)
    state = model.state(*np.broadcast_arrays(temperature, pressure))
    return model.function(*state, *(parameters[name] for name in model.names))


def fit_many(
    model: Model,
    property_name: str,
    temperature: Array,
    pressure: Array,
    value: Array,
    counts: Array,
    molar_mass: Array,
    enough: Array = True,
) -> FitResults:
    """Fit consecutive series of `counts` points. Those where `enough` is false are skipped."""
    n, k = len(counts), len(model.parameters)
    results = FitResults(
        status=np.full(n, "too_few_points", dtype=object),
        note=np.full(n, None, dtype=object),
        parameters=np.full((n, len(model.names)), np.nan),
        covariance=np.full((n, k, k), np.nan),
        statistics=np.full((n, len(STATISTICS)), np.nan),
        fitted=np.full(len(value), np.nan),
    )
    wanted = enough & (counts > k)
    for series, positions, used in padded_positions(counts, wanted):
        points = temperature[positions], pressure[positions], value[positions]
        stack = SeriesStack(*points, used, molar_mass[series, None])
        with np.errstate(all="ignore"):
            _fit_stack(model, property_name, stack, results, series, positions)
    failed = results.status == "failed"
    for numbers in (results.parameters, results.covariance, results.statistics):
        numbers[failed] = np.nan
    results.fitted[np.repeat(failed, counts)] = np.nan
    return results


def _fit_stack(
    model: Model,
    property_name: str,
    stack: SeriesStack,
    into: FitResults,
    series: Array,
    positions: Array,
) -> None:
    try:
        solution = model.solve(model, stack)
        curve = model.curve(stack, solution.parameters)
        covariances = covariance(model, stack, solution.parameters, curve)
    except np.linalg.LinAlgError as error:
        # One bad matrix fails the whole stack, so bisect the stack to isolate it.
        if len(stack) == 1:
            into.status[series], into.note[series] = "failed", f"{error}."
            return
        for half in np.array_split(np.arange(len(stack)), 2):
            _fit_stack(model, property_name, stack.rows(half), into, series[half], positions[half])
        return
    statistics = _statistics(stack, curve, len(model.parameters))
    rms_pct = statistics[:, STATISTICS.index("rms_pct")]
    into.status[series], into.note[series] = fit_statuses(
        model, property_name, stack, solution, covariances, rms_pct
    )
    into.parameters[series], into.covariance[series] = solution.parameters, covariances
    into.statistics[series], into.fitted[positions] = statistics, curve


def _statistics(stack: SeriesStack, curve: Array, k: int) -> Array:
    residuals = stack.value - curve
    pct = 100 * residuals / stack.value
    n = stack.used.sum(axis=1, keepdims=True)
    return np.hstack(
        [
            np.sqrt(stack.mean(residuals**2) * n / (n - k)),
            stack.mean(np.abs(pct)),
            np.sqrt(stack.mean(pct**2)),
            stack.mean(pct),
            np.abs(pct).max(axis=1, keepdims=True),
        ]
    )
