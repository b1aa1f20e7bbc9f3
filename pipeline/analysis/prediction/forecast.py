"""From the terms of a curve to values with their intervals."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipeline.analysis.prediction.curves import CURVES, compression
from pipeline.analysis.prediction.salts import Floats, Rows
from schemas.properties import PROPERTIES


class Forecast(NamedTuple):
    """Values with their 95 % intervals; NaN where there is no answer."""

    value: Floats
    low: Floats
    high: Floats


class Word(NamedTuple):
    """What a model says of a liquid, whatever the state."""

    method: str | None
    nearest: tuple[str, ...]
    refusal: str | None


@dataclass(frozen=True)
class Terms:
    """What the Gaussian process says of some salts."""

    level: Floats
    level_variance: Floats
    temperature: Floats
    packed: Floats
    pressure: Floats | None = None

    def take(self, rows: Rows) -> "Terms":
        return Terms(**{name: of[rows] for name, of in vars(self).items() if of is not None})


Widths = Mapping[str, Mapping[str, float]]
"""The settings of each term. Half of the interval, on the scale y, is the root of

    floor + factor · level_variance + (width · what temperature adds)² + (the same for pressure)²
"""


def forecast(
    property_: str, terms: Terms, widths: Widths, temperature_k: Floats, pressure_mpa: Floats
) -> Forecast:
    """One row of `terms` for each state."""
    curve = CURVES[property_]
    added = np.exp(terms.temperature) * curve.abscissa(temperature_k)
    y = terms.level + added
    square = widths["level"]["floor"] + widths["level"]["factor"] * terms.level_variance
    square = square + (widths["temperature"]["width"] * added) ** 2
    if terms.pressure is not None:
        removed = compression(terms.pressure, added, pressure_mpa)
        y = y - removed
        square = square + (widths["pressure"]["width"] * removed) ** 2
    ends = [curve.value(y + side * np.sqrt(square), terms.packed) for side in (-1, 1)]
    return possible(property_, curve.value(y, terms.packed), np.minimum(*ends), np.maximum(*ends))


def possible(property_: str, value: Floats, low: Floats, high: Floats) -> Forecast:
    """Without the values that no ionic liquid has, and with the intervals cut to the rest."""
    least, most = PROPERTIES[property_].possible
    inside = (least < value) & (value < most)
    return Forecast(*(np.where(inside, x.clip(least, most), np.nan) for x in (value, low, high)))
