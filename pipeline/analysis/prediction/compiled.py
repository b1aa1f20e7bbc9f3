"""The answer for a liquid that has compiled values: its own curve, continued by the model's."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from pipeline.analysis.prediction.applicability import EXTRAPOLATION_K, LOW_PRESSURE_MPA
from pipeline.analysis.prediction.curves import LOWEST_TEMPERATURE_K, curve_of
from pipeline.analysis.prediction.intervals import PredictedValues, logarithmic_interval
from pipeline.analysis.prediction.salts import Floats
from pipeline.equations.surface import TERMS, basis, reduced_pressure, reduced_temperature
from schemas.conditions import SAME_TEMPERATURE_K

COEFFICIENTS = TERMS[:6]
"""Those of a surface that is quadratic in its reduced temperature and pressure."""

_EXTRAPOLATION_ERROR = 0.5
"""The half-width of the change beyond the liquid's own values, as a share of that change."""


def design_matrix(property_: str, temperature_k: Floats, pressure_mpa: Floats) -> Floats:
    """What multiplies each of `COEFFICIENTS` in the logarithm of the value."""
    prior = curve_of(property_).prior
    x = reduced_temperature(temperature_k, prior.bend_per_k)
    return basis(x, reduced_pressure(pressure_mpa, prior.pressure_scale_mpa))[
        :, : len(COEFFICIENTS)
    ]


class OwnCurves:
    """Rows of `compiled_curves`, one for each state that is asked for."""

    def __init__(self, property_: str, curves: Sequence[Mapping[str, Any]]) -> None:
        self.property_ = property_
        names = (*COEFFICIENTS, "width", *(f"temperature_{end}_k" for end in ("min", "max")))
        names += ("pressure_min_mpa", "pressure_max_mpa")
        self.columns = {name: np.array([row[name] for row in curves], float) for name in names}

    def nearest_state(self, temperature_k: Floats, pressure_mpa: Floats) -> tuple[Floats, Floats]:
        """Inside each curve's range. A transition's curve has none, and holds at any."""
        of = self.columns
        return (
            np.fmin(np.fmax(temperature_k, of["temperature_min_k"]), of["temperature_max_k"]),
            pressure_mpa.clip(of["pressure_min_mpa"], of["pressure_max_mpa"]),
        )

    def values(
        self, temperature_k: Floats, pressure_mpa: Floats, change: Floats
    ) -> PredictedValues:
        """`change` is the model's ln(value / value at `nearest_state`), or NaN.

        Without it, the curve itself is continued a short way.
        """
        temperature, pressure = self.nearest_state(temperature_k, pressure_mpa)
        inside = self._logarithm(temperature, pressure)
        lowest = np.minimum(temperature - SAME_TEMPERATURE_K, LOWEST_TEMPERATURE_K)
        is_near = (
            (abs(temperature_k - temperature) <= EXTRAPOLATION_K)
            & (temperature_k >= lowest)
            & (abs(pressure_mpa - pressure) <= LOW_PRESSURE_MPA)
        )
        continued = self._logarithm(np.where(is_near, temperature_k, np.nan), pressure) - inside
        change = np.where(np.isnan(change), continued, change)
        half = np.hypot(self.columns["width"], _EXTRAPOLATION_ERROR * change)
        return logarithmic_interval(self.property_, np.exp(inside + change), half)

    def _logarithm(self, temperature_k: Floats, pressure_mpa: Floats) -> Floats:
        coefficients = np.column_stack([self.columns[name] for name in COEFFICIENTS])
        return (design_matrix(self.property_, temperature_k, pressure_mpa) * coefficients).sum(
            axis=1
        )
