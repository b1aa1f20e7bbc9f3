"""Learning how another property of a liquid informs the predicted one; see `informant`."""

import numpy as np

from pipeline.analysis.prediction.applicability import MIN_LIQUIDS
from pipeline.analysis.prediction.intervals import level_half_width
from pipeline.analysis.prediction.kernel import Kernel
from pipeline.analysis.prediction.salts import Floats
from pipeline.analysis.prediction.training.algebra import inverse, leave_out
from pipeline.analysis.prediction.training.data import TrainingSet, targets_of
from pipeline.analysis.prediction.training.regression import TrainedTerm
from pipeline.equations.scoring import COVERAGE

_MIN_T_STATISTIC = 1.645
"""An informant must lower the cross-validated errors significantly: one-sided, at 5 %."""
_MIN_RESIDUAL = 1e-9
"""Prevents a division by zero."""


def learn_informant(
    training: TrainingSet, level: TrainedTerm, informant: TrainingSet
) -> TrainedTerm | None:
    """The term that predicts the informant's level, or None if it does not measurably help."""
    levels = dict(zip(informant.pairs, targets_of(informant)["level"].value, strict=True))
    rows = np.flatnonzero([pair in levels for pair in training.pairs])
    half = training.half[rows]
    if len(rows) < MIN_LIQUIDS or half.all() or not half.any():
        return None
    observed = np.array([levels[training.pairs[row]] for row in rows])
    centre, salts = float(np.median(observed)), training.salts.take(rows)
    precision = inverse(Kernel(salts, salts).covariance(level.settings), level.noise[rows])
    predicted, _ = leave_out(precision, observed - centre, training.splits["liquid"][rows])
    residual = observed - centre - predicted
    limit = float(np.quantile(abs(residual), COVERAGE))

    # Errors are in the logarithm of the value, as they are scored.
    mean, variance = level.held_out["liquid"]
    scale = training.curve.sensitivity(mean, training.baseline)[rows]
    error, signal = (level.observed - mean)[rows] * scale, residual.clip(-limit, limit) * scale
    slopes = [_median_slope(signal[among], error[among]) for among in (~half, half)]
    informed_error = error - np.where(half, *slopes) * signal
    gain = abs(error) - abs(informed_error)
    if gain.mean() <= _MIN_T_STATISTIC * gain.std() / np.sqrt(len(rows)):
        return None
    width = level_half_width(level.settings, variance)[rows] * scale
    settings = {
        "mean": centre,
        "slope": _median_slope(signal, error),
        "limit": limit,
        "width_ratio": float(abs(informed_error / width).mean() / abs(error / width).mean()),
    }
    weights = precision @ (observed - centre)
    return TrainedTerm(settings, rows, observed, weights, level.noise[rows], {})


def _median_slope(x: Floats, y: Floats) -> float:
    """Of the line through the origin with the least absolute deviations."""
    x = np.where(abs(x) > _MIN_RESIDUAL, x, _MIN_RESIDUAL)
    return float(np.quantile(y / x, 0.5, weights=abs(x), method="inverted_cdf"))
