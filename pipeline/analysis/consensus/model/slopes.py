"""The 95 % intervals of a surface's mean slopes with temperature and pressure."""

from dataclasses import dataclass

import numpy as np

from pipeline.analysis.consensus.model.confidence import ConfidenceCoefficients, Evidence
from pipeline.analysis.consensus.model.grouped import group_sum
from pipeline.analysis.consensus.model.hyperparameters import Hyperparameters
from pipeline.analysis.consensus.model.pooling import SHAPE_ERROR, STUDENT_DF
from pipeline.equations.surface import POWERS, Floats, reduced_pressure, reduced_temperature
from schemas.conditions import ATMOSPHERIC_MPA, ROOM_K
from schemas.shared_constants import TEMPERATURE_SCALE_K

_SPAN_PER_SD = np.sqrt(12)
"""Of evenly spaced points."""
_PRIOR_HALF_WIDTH = 3.0
"""In spreads between liquids, whose tails are heavy: the interval where no data fix a slope."""
_USUAL_SPAN_K, _USUAL_SPAN_MPA = 50, 50
"""The ranges that an independent source is taken to cover."""


@dataclass(frozen=True)
class _Slope:
    """The slope in x or in q. Half-widths are in its unit."""

    term: int
    factor: float
    hyperparameters: Hyperparameters

    def precision(self, span: Floats, scale: Floats | float, change: Floats | float) -> Floats:
        """Of a source's slope, given how far its deviation changes over its span."""
        scatter = self.hyperparameters.scatter
        expected = scale * np.hypot(
            scatter[self.term] * span, SHAPE_ERROR * scatter[0] * _SPAN_PER_SD
        )
        return span**2 / (expected**2 + change**2 / STUDENT_DF) / self.factor**2

    def confidence(self, evidence: Evidence, span: Floats, change: Floats) -> Floats:
        scale = evidence.scatter / self.hyperparameters.scatter[0]
        of_sources = group_sum(
            evidence.group, evidence.share * self.precision(span, scale, change), 0
        )
        prior = _PRIOR_HALF_WIDTH * self.hyperparameters.spread[self.term]
        return (of_sources + prior**-2) ** -0.5

    def prediction(self, confidence: Floats, usual_span: Floats) -> Floats:
        return np.hypot(confidence, self.precision(usual_span, 1.0, 0.0) ** -0.5)


def slope_half_widths(
    evidence: Evidence, factors: ConfidenceCoefficients, hyperparameters: Hyperparameters
) -> dict[str, Floats]:
    """The columns of `confidence_widths` on the slopes, and `g_per_q`."""
    surfaces, members = evidence.surfaces, evidence.members
    in_x = _Slope(POWERS.index((1, 0)), factors.temperature_slope, hyperparameters)
    in_q = _Slope(POWERS.index((0, 1)), factors.pressure_slope, hyperparameters)

    ends_k = np.array([members["temperature_min_k"], members["temperature_max_k"]])
    ends_mpa = np.array([members["pressure_min_mpa"], members["pressure_max_mpa"]])
    compressed_k = (members["compressed_min_k"] + members["compressed_max_k"]) / 2
    of_x = in_x.confidence(
        evidence,
        np.ptp(reduced_temperature(ends_k, members["bend_per_k"]), axis=0),
        np.ptp([evidence.deviation(t, ends_mpa[0]) for t in ends_k], axis=0),
    )
    of_q = in_q.confidence(
        evidence,
        np.ptp(reduced_pressure(ends_mpa, members["pressure_scale_mpa"]), axis=0),
        np.ptp([evidence.deviation(compressed_k, p) for p in ends_mpa], axis=0),
    )

    middle_k = (surfaces["temperature_min_k"] + surfaces["temperature_max_k"]) / 2
    middle_mpa = (surfaces["pressure_min_mpa"] + surfaces["pressure_max_mpa"]) / 2
    x_per_k = (1 + surfaces["bend_per_k"] * (middle_k - ROOM_K)) ** -2 / TEMPERATURE_SCALE_K
    q_per_mpa = 1 / (surfaces["pressure_scale_mpa"] + middle_mpa)
    return {
        # Without data under pressure, the widening beyond the data allows for this slope.
        "g_per_q": of_q * (surfaces["pressure_max_mpa"] > ATMOSPHERIC_MPA[1]),
        "temperature_slope_confidence": x_per_k * of_x,
        "temperature_slope_width": x_per_k * in_x.prediction(of_x, _USUAL_SPAN_K * x_per_k),
        "pressure_slope_confidence": q_per_mpa * of_q,
        "pressure_slope_width": q_per_mpa * in_q.prediction(of_q, _USUAL_SPAN_MPA * q_per_mpa),
    }
