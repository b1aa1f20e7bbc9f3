"""Each training liquid against its cross-validated prediction."""

from typing import NamedTuple

import numpy as np

from pipeline.analysis.prediction.curves import LOWEST_TEMPERATURE_K
from pipeline.analysis.prediction.intervals import (
    confidence_interval,
    values_from_terms,
)
from pipeline.analysis.prediction.salts import Floats
from pipeline.analysis.prediction.training.calibration import held_out_terms
from pipeline.analysis.prediction.training.data import TrainingSet
from pipeline.analysis.prediction.training.model import TrainedPredictor
from pipeline.equations.scoring import NORMAL_95
from schemas.conditions import STANDARD_PRESSURE_MPA

_ANOMALY_HALF_WIDTHS = 2
"""One liquid in twenty lies outside its interval by design, so an anomaly must lie further out."""


class HeldOutResiduals(NamedTuple):
    """One row a liquid, at the middle of its temperatures. NaN without a possible prediction."""

    temperature_k: Floats
    residual: Floats
    """ln(its value / the prediction)."""
    predicted_sd: Floats
    reach: Floats
    """How far the logarithm of the interval reaches on the residual's side."""

    @property
    def anomaly_pct(self) -> Floats:
        """NaN but for the liquids that lie far outside their interval."""
        is_far = abs(self.residual) > _ANOMALY_HALF_WIDTHS * self.reach
        return np.where(is_far, 100 * np.expm1(self.residual), np.nan)


def residuals_of(training: TrainingSet, model: TrainedPredictor) -> HeldOutResiduals:
    settings = {term: trained.settings for term, trained in model.terms.items()}
    temperature = np.maximum(training.grid_k.mean(axis=0), LOWEST_TEMPERATURE_K)
    predicted = values_from_terms(
        training.property_,
        held_out_terms(training, model.terms, "liquid", settings["level"]),
        settings,
        temperature,
        np.array(STANDARD_PRESSURE_MPA),
    )
    residual = np.log(training.recommended(temperature, STANDARD_PRESSURE_MPA) / predicted.value)
    low, high = confidence_interval(training.property_, predicted)
    return HeldOutResiduals(
        temperature,
        residual,
        np.log(high / low) / (2 * NORMAL_95),
        abs(np.log(np.where(residual > 0, predicted.high, predicted.low) / predicted.value)),
    )
