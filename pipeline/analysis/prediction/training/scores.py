"""Errors, coverage and interval scores, with each liquid counted once."""

import numpy as np
from scipy.special import stdtrit

from pipeline.analysis.prediction.forecast import Forecast
from pipeline.analysis.prediction.salts import Floats
from pipeline.analysis.prediction.training.evidence import SCORED_K, Mask, Points

COVERAGE = 0.95


def scored(points: Points) -> Mask:
    return (SCORED_K[0] <= points.temperature_k) & (points.temperature_k <= SCORED_K[1])


def shares(points: Points, among: Mask) -> Floats:
    """The shares of these points, summing to 1 for each liquid again."""
    row, share = points.row[among], points.share[among]
    return share / np.bincount(row, share)[row]


def upper_quantile(values: Floats, weights: Floats) -> float:
    return float(np.quantile(values, COVERAGE, weights=weights, method="inverted_cdf"))


def constant_width(errors: Floats, weights: Floats) -> float:
    """Half of the interval that holds 95 % of new errors. Each liquid's weights sum to 1."""
    liquids = round(weights.sum())
    width = upper_quantile(abs(errors), weights)
    if liquids >= 40:
        return width
    # So few liquids have not shown their tail.
    rms = np.sqrt(np.average(errors**2, weights=weights))
    return max(width, float(stdtrit(liquids, (1 + COVERAGE) / 2) * rms))


def interval_score(low: Floats, high: Floats, observed: Floats, weights: Floats) -> float:
    """The width plus 40 times any miss. No forecaster gains by stating a false interval."""
    miss = np.maximum(low - observed, 0) + np.maximum(observed - high, 0)
    return float(np.average(high - low + 2 / (1 - COVERAGE) * miss, weights=weights))


def liquid_errors(points: Points, value: Floats, among: Mask) -> Floats:
    """The mean of |ln(value / measured)| over these points, for each liquid that has any."""
    errors = abs(np.log(value[among] / points.value[among]))
    row = np.unique(points.row[among], return_inverse=True)[1]
    return np.bincount(row, errors * shares(points, among)).astype(float)


def accuracy(
    points: Points, asked: Mask, forecast: Forecast, learned: Forecast | None
) -> dict[str, float]:
    """The figures of a row of `prediction_accuracy`; `learned` is the Gaussian process's."""
    answered = asked & np.isfinite(forecast.value)
    liquids = len(np.unique(points.row[asked]))
    errors = liquid_errors(points, forecast.value, answered)
    figures = {"answered_pct": len(errors) / liquids}
    if len(errors):
        figures |= {"median_error_pct": np.median(errors), "mean_error_pct": errors.mean()}
    if learned is not None and (both := answered & np.isfinite(learned.value)).any():
        figures["gaussian_process_error_pct"] = np.median(
            liquid_errors(points, learned.value, both)
        )
    if (bounded := answered & np.isfinite(forecast.low)).any():
        weights = shares(points, bounded)
        value, low, high, observed = (np.log(x[bounded]) for x in (*forecast, points.value))
        width = upper_quantile(abs(value - observed), weights)
        figures |= {
            "coverage_pct": np.average((low <= observed) & (observed <= high), weights=weights),
            "interval_score_pct": interval_score(low, high, observed, weights),
            "constant_score_pct": interval_score(value - width, value + width, observed, weights),
        }
    return {"n_liquids": liquids} | {name: round(100 * x, 4) for name, x in figures.items()}
