"""The width of the interval, from the cross-validated errors."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from pipeline.analysis.prediction.intervals import CurveTerms, level_half_width, ordinates
from pipeline.analysis.prediction.salts import Floats
from pipeline.analysis.prediction.training import scores
from pipeline.analysis.prediction.training.data import Mask, TrainingSet
from pipeline.analysis.prediction.training.regression import TrainedTerm
from pipeline.equations.scoring import interval_score
from schemas.conditions import STANDARD_PRESSURE_MPA

_FLOORS = (0.0, 0.25, 0.5, 1.0, 2.0, 4.0)
"""The interval's floors to try, in units of the median liquid's variance."""
_SCORE_NOISE = 0.5
"""Over √liquids, about the relative standard error of a difference between two floors' scores.
Within it the larger floor is taken, since every measurement has an error of its own."""
_MIN_FLOOR = 1e-3
"""Added to each floor, so that a liquid with no posterior variance still has an interval."""
_MIN_VARIANCE = 1e-12
"""Prevents a division by zero."""
_MAX_SOURCE_SHARE = 0.02
"""The errors of one paper's liquids are not independent. With more weight than this, one wrong
paper could set the 95 % quantile of a small set of liquids."""


def held_out_terms(
    training: TrainingSet, terms: Mapping[str, TrainedTerm], split: str, level: Mapping[str, float]
) -> CurveTerms:
    """Each liquid's curve at atmospheric pressure, with its group left out."""
    mean, variance = terms["level"].held_out[split]
    temperature = terms["temperature"].held_out[split][0] if "temperature" in terms else None
    return CurveTerms(training.baseline, mean, level_half_width(level, variance), temperature)


def calibrate(
    training: TrainingSet, terms: Mapping[str, TrainedTerm], among: Mask
) -> dict[str, float]:
    """Of the intervals that hold 95 % of these held-out points, one with about the best score."""
    points, curve = training.points, training.curve
    among = among & scores.scored(points)
    rows = points.row[among]
    weights = scores.point_weights(points, among) * _source_weights(training)[rows]
    at = held_out_terms(training, terms, "liquid", {"floor": 0, "factor": 0}).take(rows)
    y, from_temperature = ordinates(
        curve,
        at,
        {term: trained.settings for term, trained in terms.items()},
        points.temperature_k[among],
        np.array(STANDARD_PRESSURE_MPA),
    )
    error = y - curve.ordinate(points.value[among], at.baseline)
    variance = terms["level"].held_out["liquid"][1][rows]
    typical = max(float(np.median(variance)), _MIN_VARIANCE)
    scale = curve.sensitivity(y, at.baseline)

    def interval(floor: float) -> dict[str, float]:
        floor = (floor + _MIN_FLOOR) * typical
        needed = (error**2 - from_temperature**2) / (variance + floor)
        factor = max(scores.conformal_quantile(needed, weights), 1.0)
        return {"floor": factor * floor, "factor": factor}

    def score(level: dict[str, float]) -> float:
        half = np.hypot(level_half_width(level, variance), from_temperature)
        return interval_score(-half * scale, half * scale, error * scale, weights)

    candidates = [interval(floor) for floor in _FLOORS]
    acceptable = min(map(score, candidates)) * (1 + _SCORE_NOISE / np.sqrt(weights.sum()))
    return [level for level in candidates if score(level) <= acceptable][-1]


def _source_weights(training: TrainingSet) -> Floats:
    """1 for each liquid, or less where one source supplies many. A majority's source is exempt."""
    total = len(training.liquids)
    most = max(_MAX_SOURCE_SHARE * total, 1)
    supplied = Counter(filter(None, training.lead_sources))
    counts = np.array([supplied[source] if source else 1 for source in training.lead_sources])
    return np.where(counts > total / 2, 1, np.minimum(most / counts, 1))
