"""Errors, coverage and interval scores, with each liquid counted once."""

import numpy as np
from scipy.special import stdtrit

from pipeline.analysis.prediction.intervals import PredictedValues
from pipeline.analysis.prediction.salts import Floats
from pipeline.analysis.prediction.training.data import Mask, ScoringPoints
from pipeline.equations.scoring import COVERAGE, interval_score
from schemas.conditions import SCORED_K

PCT_DECIMALS = 4
"""Percentages are rounded, so that their last bits do not vary by machine."""
_MIN_LIQUIDS_FOR_QUANTILE = 40
"""With fewer, under two liquids are expected outside the interval: too few to locate its ends."""


def scored(points: ScoringPoints) -> Mask:
    return (SCORED_K[0] <= points.temperature_k) & (points.temperature_k <= SCORED_K[1])


def point_weights(points: ScoringPoints, among: Mask) -> Floats:
    """The weights of these points, renormalised to sum to 1 for each liquid."""
    row, weight = points.row[among], points.weight[among]
    return weight / np.bincount(row, weight)[row]


def upper_quantile(values: Floats, weights: Floats) -> float:
    return float(np.quantile(values, COVERAGE, weights=weights, method="inverted_cdf"))


def conformal_quantile(values: Floats, weights: Floats) -> float:
    """The bound that holds for 95 % of new liquids. Each liquid's weights sum to 1."""
    level = min(COVERAGE * (1 + 1 / weights.sum()), 1)
    return float(np.quantile(values, level, weights=weights, method="inverted_cdf"))


def constant_width(errors: Floats, weights: Floats) -> float:
    """The half-width that holds 95 % of new errors. Each liquid's weights sum to 1."""
    liquids = round(weights.sum())
    width = upper_quantile(abs(errors), weights)
    if liquids >= _MIN_LIQUIDS_FOR_QUANTILE:
        return width
    # A small sample's quantile underestimates the tail, so Student's t gives a lower bound.
    rms = np.sqrt(np.average(errors**2, weights=weights))
    return max(width, float(stdtrit(liquids, (1 + COVERAGE) / 2) * rms))


def liquid_errors(points: ScoringPoints, value: Floats, among: Mask) -> Floats:
    """The mean of |ln(value / measured)| over these points, for each liquid that has any."""
    errors = abs(np.log(value[among] / points.value[among]))
    row = np.unique(points.row[among], return_inverse=True)[1]
    return np.bincount(row, errors * point_weights(points, among)).astype(float)


def accuracy(
    points: ScoringPoints,
    scored_mask: Mask,
    predicted: PredictedValues,
    gaussian_process: PredictedValues | None,
) -> dict[str, float]:
    """The statistics of a row of `prediction_accuracy`."""
    answered = scored_mask & np.isfinite(predicted.value)
    liquids = len(np.unique(points.row[scored_mask]))
    errors = liquid_errors(points, predicted.value, answered)
    statistics = {"answered_pct": len(errors) / liquids}
    if len(errors):
        statistics |= {"median_error_pct": np.median(errors), "mean_error_pct": errors.mean()}
    if (
        gaussian_process is not None
        and (both := answered & np.isfinite(gaussian_process.value)).any()
    ):
        statistics["gaussian_process_error_pct"] = np.median(
            liquid_errors(points, gaussian_process.value, both)
        )
    if (bounded := answered & np.isfinite(predicted.low)).any():
        weights = point_weights(points, bounded)
        value, low, high, observed = (np.log(x[bounded]) for x in (*predicted, points.value))
        width = upper_quantile(abs(value - observed), weights)
        statistics |= {
            "coverage_pct": np.average((low <= observed) & (observed <= high), weights=weights),
            "interval_score_pct": interval_score(low, high, observed, weights),
            "constant_score_pct": interval_score(value - width, value + width, observed, weights),
        }
    return {"n_liquids": liquids} | {
        name: round(100 * x, PCT_DECIMALS) for name, x in statistics.items()
    }
