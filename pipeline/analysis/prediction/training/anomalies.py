"""The measured liquids that lie far from what all the others suggest for their structure."""

import numpy as np

from pipeline.analysis.prediction.forecast import Forecast
from pipeline.analysis.prediction.training import scores
from pipeline.analysis.prediction.training.evidence import Evidence
from pipeline.equations.surface import surface_value
from schemas.conditions import STANDARD_PRESSURE_MPA

_HALF_WIDTHS = 2
"""One liquid in twenty lies outside its interval by design, and is no anomaly."""


def anomalies_pct(evidence: Evidence, left_out: Forecast) -> dict[int, float]:
    """By row: 100 (recommended / predicted − 1), over the temperatures of the scored points."""
    points = evidence.points
    among = scores.scored(points) & np.isfinite(left_out.value)
    rows, temperature = points.row[among], points.temperature_k[among]
    surfaces = {name: column[rows] for name, column in evidence.surfaces.items()}
    pressure = np.full(len(rows), STANDARD_PRESSURE_MPA)
    recommended = surface_value(surfaces, temperature, pressure)
    ratios = np.array([recommended, left_out.low[among], left_out.high[among]])
    counts = np.maximum(np.bincount(rows), 1)
    found, low, high = (
        np.bincount(rows, logarithm) / counts
        for logarithm in np.log(ratios / left_out.value[among])
    )
    far = np.flatnonzero((found < _HALF_WIDTHS * low) | (found > _HALF_WIDTHS * high))
    return dict(zip(far.tolist(), (100 * np.expm1(found[far])).round(4).tolist(), strict=True))
