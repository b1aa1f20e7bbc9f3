"""The measured liquids that lie far from their cross-validated prediction."""

import numpy as np

from pipeline.analysis.prediction.intervals import PredictedValues
from pipeline.analysis.prediction.training import scores
from pipeline.analysis.prediction.training.data import TrainingSet
from pipeline.equations.surface import surface_value
from schemas.conditions import STANDARD_PRESSURE_MPA

_ANOMALY_HALF_WIDTHS = 2
"""One liquid in twenty lies outside its interval by design, so an anomaly must lie further out."""


def anomalies_pct(training: TrainingSet, held_out: PredictedValues) -> dict[int, float]:
    """By row: 100 (recommended / predicted − 1), over the temperatures of the scored points."""
    points = training.points
    among = scores.scored(points) & np.isfinite(held_out.value)
    rows, temperature = points.row[among], points.temperature_k[among]
    surfaces = {name: column[rows] for name, column in training.surfaces.items()}
    pressure = np.full(len(rows), STANDARD_PRESSURE_MPA)
    recommended = surface_value(surfaces, temperature, pressure)
    ratios = np.array([recommended, held_out.low[among], held_out.high[among]])
    counts = np.maximum(np.bincount(rows), 1)
    found, low, high = (
        np.bincount(rows, logarithm) / counts
        for logarithm in np.log(ratios / held_out.value[among])
    )
    far = np.flatnonzero(
        (found < _ANOMALY_HALF_WIDTHS * low) | (found > _ANOMALY_HALF_WIDTHS * high)
    )
    return dict(
        zip(
            far.tolist(),
            (100 * np.expm1(found[far])).round(scores.PCT_DECIMALS).tolist(),
            strict=True,
        )
    )
