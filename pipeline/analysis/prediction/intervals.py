"""From the terms of a curve to values with their intervals."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipeline.analysis.prediction.curves import Curve, curve_of
from pipeline.analysis.prediction.salts import Floats, Rows
from pipeline.equations.scoring import NORMAL_95
from schemas.transitions import quantities

_MIN_CONFIDENCE_SHARE = 0.5
"""Of the interval's half-width. A workspace's sources may agree better than is typical, and then
the typical scatter must not be taken from it in full."""


class PredictedValues(NamedTuple):
    """Values with their 95 % intervals for an independent measurement; NaN without an answer."""

    value: Floats
    low: Floats
    high: Floats


class LiquidDetails(NamedTuple):
    """The parts of a prediction that do not depend on temperature and pressure."""

    method: str | None
    nearest: tuple[str, ...]
    refusal: str | None
    informed_by: tuple[str, ...] = ()


@dataclass(frozen=True)
class CurveTerms:
    """The posterior of the terms of the curve, one row a salt."""

    baseline: Floats
    level: Floats
    level_half_width: Floats
    temperature: Floats | None = None
    pressure: Floats | None = None

    def take(self, rows: Rows) -> "CurveTerms":
        return CurveTerms(**{name: of[rows] for name, of in vars(self).items() if of is not None})


TermSettings = Mapping[str, Mapping[str, float]]
"""The settings of each term. The interval's half-width on the scale y is the square root of

    floor + factor · the level's variance + (the error of the shift with T)² + (the same for p)²
"""


def level_half_width(level: Mapping[str, float], variance: Floats) -> Floats:
    return np.sqrt(level["floor"] + level["factor"] * variance)


def values_from_terms(
    property_: str,
    terms: CurveTerms,
    widths: TermSettings,
    temperature_k: Floats,
    pressure_mpa: Floats,
) -> PredictedValues:
    """One row of `terms` for each state."""
    curve = curve_of(property_)
    y, half = ordinates(curve, terms, widths, temperature_k, pressure_mpa)
    value, *ends = (curve.value(y + side * half, terms.baseline) for side in (0, -1, 1))
    return _within_possible_range(property_, value, np.minimum(*ends), np.maximum(*ends))


def ordinates(
    curve: Curve,
    terms: CurveTerms,
    widths: TermSettings,
    temperature_k: Floats,
    pressure_mpa: Floats,
) -> tuple[Floats, Floats]:
    """y, and the half-width of its interval."""
    if terms.temperature is None:
        return terms.level, terms.level_half_width
    # The width of a logarithmic term is a relative error, and that of any other an absolute one.
    thermal = curve.thermal_shift(terms.temperature, temperature_k)
    per_width = thermal if curve.is_logarithmic("temperature") else curve.abscissa(temperature_k)
    y = terms.level + thermal
    half = np.hypot(terms.level_half_width, widths["temperature"]["width"] * per_width)
    if terms.pressure is not None:
        shift, of_unit_term = (
            curve.pressure_shift(term, thermal, pressure_mpa)
            for term in (terms.pressure, np.ones(1))
        )
        per_width = shift if curve.is_logarithmic("pressure") else of_unit_term
        y, half = y + shift, np.hypot(half, widths["pressure"]["width"] * per_width)
    return y, half


def logarithmic_interval(property_: str, value: Floats, half: Floats) -> PredictedValues:
    """value · exp(±half)."""
    return _within_possible_range(property_, value, value * np.exp(-half), value * np.exp(half))


def confidence_interval(property_: str, predicted: PredictedValues) -> tuple[Floats, Floats]:
    """The interval of the value itself: without the typical error of a measurement."""
    measurement = NORMAL_95 * curve_of(property_).prior.scatter

    def narrowed(end: Floats) -> Floats:
        half = np.log(end / predicted.value)
        square = np.maximum(half**2 - measurement**2, (_MIN_CONFIDENCE_SHARE * half) ** 2)
        return predicted.value * np.exp(np.sign(half) * np.sqrt(square))

    return narrowed(predicted.low), narrowed(predicted.high)


def _within_possible_range(
    property_: str, value: Floats, low: Floats, high: Floats
) -> PredictedValues:
    """NaN for values outside the property's possible range; intervals are clipped to it."""
    lowest, highest = quantities()[property_].possible
    inside = (lowest < value) & (value < highest)
    return PredictedValues(
        *(np.where(inside, x.clip(lowest, highest), np.nan) for x in (value, low, high))
    )
