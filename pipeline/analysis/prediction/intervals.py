"""From the terms of a curve to values with their intervals."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipeline.analysis.prediction.curves import CURVES, compression
from pipeline.analysis.prediction.salts import Floats, Rows
from schemas.properties import PROPERTIES


class PredictedValues(NamedTuple):
    """Values with their 95 % intervals; NaN where there is no answer."""

    value: Floats
    low: Floats
    high: Floats


class LiquidDetails(NamedTuple):
    """The parts of a prediction that do not depend on temperature and pressure."""

    method: str | None
    nearest: tuple[str, ...]
    refusal: str | None


@dataclass(frozen=True)
class CurveTerms:
    """The Gaussian process's posterior for the terms of the curve, one row a salt."""

    level: Floats
    level_variance: Floats
    temperature: Floats
    vdw_density: Floats
    pressure: Floats | None = None

    def take(self, rows: Rows) -> "CurveTerms":
        return CurveTerms(**{name: of[rows] for name, of in vars(self).items() if of is not None})


TermSettings = Mapping[str, Mapping[str, float]]
"""The settings of each term. The interval's half-width on the scale y is the square root of

    floor + factor · level_variance + (width · change of y with T)² + (the same for pressure)²
"""


def values_from_terms(
    property_: str,
    terms: CurveTerms,
    widths: TermSettings,
    temperature_k: Floats,
    pressure_mpa: Floats,
) -> PredictedValues:
    """One row of `terms` for each state."""
    curve = CURVES[property_]
    thermal = np.exp(terms.temperature) * curve.abscissa(temperature_k)
    y = terms.level + thermal
    half_width_squared = widths["level"]["floor"] + widths["level"]["factor"] * terms.level_variance
    half_width_squared = half_width_squared + (widths["temperature"]["width"] * thermal) ** 2
    if terms.pressure is not None:
        compressed = compression(terms.pressure, thermal, pressure_mpa)
        y = y - compressed
        half_width_squared = half_width_squared + (widths["pressure"]["width"] * compressed) ** 2
    ends = [
        curve.value(y + side * np.sqrt(half_width_squared), terms.vdw_density) for side in (-1, 1)
    ]
    return within_possible_range(
        property_, curve.value(y, terms.vdw_density), np.minimum(*ends), np.maximum(*ends)
    )


def within_possible_range(
    property_: str, value: Floats, low: Floats, high: Floats
) -> PredictedValues:
    """NaN for values outside the property's possible range; intervals are clipped to it."""
    lowest, highest = PROPERTIES[property_].possible
    inside = (lowest < value) & (value < highest)
    return PredictedValues(
        *(np.where(inside, x.clip(lowest, highest), np.nan) for x in (value, low, high))
    )
