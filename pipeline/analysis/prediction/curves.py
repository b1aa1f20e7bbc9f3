"""The curve of each predicted property, derived from the property's definition.

Each property has a scale y on which it is a straight line in a measure u of temperature:

    y = level + slope · u + shift(p)

    most properties   y = ± ln(value / baseline)                 u = T − T°
    refractive index  the same for (n² − 1) / (n² + 2)           the same
    viscosity         y = ln ln(η / η∞)                          u = ln((T° − T0) / (T − T0))
    conductivity      y = ln ln(σ∞ / σ)                          the same
    a transition      y = ln(temperature)                        none

Where the definition says that the property is monotonic, the slope is exp(term), so that no
prediction can have the wrong sign. With a slope of 1 the transport curves are the
Vogel-Fulcher-Tammann equation; on their scale a more viscous liquid also has a steeper curve and a
wider interval. The shift is proportional to Tait's q = ln(1 + (p − p°) / B), with a typical B.
For density it is Tait's equation itself, in which B = exp(term) at T° and falls with expansion.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from pipeline.analysis.prediction.physics import BASELINES, FormulaUnit
from pipeline.analysis.prediction.salts import Floats
from pipeline.equations.surface import reduced_pressure, reduced_temperature
from pipeline.equations.tait import TYPICAL_C
from schemas.conditions import ROOM_K, STANDARD_PRESSURE_MPA
from schemas.property_definition import PropertyPrior
from schemas.shared_constants import TEMPERATURE_SCALE_K
from schemas.transitions import Transition, quantities

REFERENCE_K = 313.15
"""T°: near the middle of the measured temperatures, so that level and slope correlate little."""
VOGEL_K = 165.0
"""T0: a typical Vogel temperature of ionic liquids, used for all of them."""
LOWEST_TEMPERATURE_K = VOGEL_K + 60
"""Nothing is predicted below this, because u diverges at T0."""

_MIN_LOG_RATIO = 0.1
"""Keeps the double logarithm finite for a value near or beyond the high-temperature limit."""
_MAX_ORDINATE = 6
"""Far beyond any possible value; it only prevents an overflow."""
_MAX_LORENTZ_LORENZ = 0.99
"""The refractive index diverges at 1."""
# B goes as this power of the density. C times it is well below 1, so that compression never
# outweighs thermal expansion.
_MODULUS_EXPONENT = 6.0
_STEP = 1e-6
"""Of y, in a numerical derivative."""


@dataclass(frozen=True)
class Curve:
    """A property whose logarithm is about linear in T. A transition is one without a slope."""

    prior: PropertyPrior
    baseline_name: str = "constant"

    @property
    def direction(self) -> int:
        """1 if the value rises with y, and −1 if it falls."""
        return -1 if self.prior.temperature_slope < 0 else 1

    def baseline(self, salt: FormulaUnit) -> Floats:
        return BASELINES[self.baseline_name](salt)

    def abscissa(self, temperature_k: Floats) -> Floats:
        x, origin = (
            reduced_temperature(t, self.prior.bend_per_k) for t in (temperature_k, REFERENCE_K)
        )
        return TEMPERATURE_SCALE_K * (x - origin)

    def ordinate(self, value: Floats, baseline: Floats) -> Floats:
        return self.direction * np.log(value / baseline)

    def value(self, y: Floats, baseline: Floats) -> Floats:
        return baseline * np.exp(self.direction * y)

    def sensitivity(self, y: Floats, baseline: Floats) -> Floats:
        """|d ln value / dy|."""
        rise = abs(np.log(self.value(y + _STEP, baseline) / self.value(y, baseline)))
        return np.maximum(rise / _STEP, _STEP)

    def is_logarithmic(self, term: str) -> bool:
        """Whether the term is the logarithm of a slope whose sign is known."""
        slope = self.prior.pressure_slope if term == "pressure" else self.prior.temperature_slope
        return self.prior.monotonic and slope != 0

    def thermal_shift(self, term: Floats, temperature_k: Floats) -> Floats:
        slope = np.exp(term) if self.is_logarithmic("temperature") else term
        return slope * self.abscissa(temperature_k)

    def temperature_term(self, slope: Floats) -> Floats:
        """NaN for a slope of the wrong sign."""
        return _log_of_positive(slope) if self.is_logarithmic("temperature") else slope

    def pressure_shift(self, term: Floats, thermal_shift: Floats, pressure_mpa: Floats) -> Floats:
        slope = self._pressure_sign * np.exp(term) if self.is_logarithmic("pressure") else term
        return slope * reduced_pressure(pressure_mpa, self.prior.pressure_scale_mpa)

    def pressure_term(self, shift: Floats, thermal_shift: Floats, pressure_mpa: Floats) -> Floats:
        """The inverse of `pressure_shift`; NaN for a shift of the wrong sign."""
        slope = shift / reduced_pressure(pressure_mpa, self.prior.pressure_scale_mpa)
        is_signed = self.is_logarithmic("pressure")
        return _log_of_positive(self._pressure_sign * slope) if is_signed else slope

    def typical_slope(self) -> float:
        """dy/du of the typical liquid that the definition describes."""
        temperature = np.array([ROOM_K, REFERENCE_K])
        x = reduced_temperature(temperature, self.prior.bend_per_k)
        value = self.prior.typical_value * np.exp(self.prior.temperature_slope * x)
        rise = np.diff(self.ordinate(value, np.ones(1))) / np.diff(self.abscissa(temperature))
        return float(rise[0])

    @property
    def _pressure_sign(self) -> int:
        return self.direction * int(np.sign(self.prior.pressure_slope))


class DensityCurve(Curve):
    def pressure_shift(self, term: Floats, thermal_shift: Floats, pressure_mpa: Floats) -> Floats:
        modulus = np.exp(term - _MODULUS_EXPONENT * thermal_shift)
        return np.log1p(-TYPICAL_C * np.log1p((pressure_mpa - STANDARD_PRESSURE_MPA) / modulus))

    def pressure_term(self, shift: Floats, thermal_shift: Floats, pressure_mpa: Floats) -> Floats:
        ratio = np.expm1(-np.expm1(shift) / TYPICAL_C)
        log_excess = _log_of_positive(pressure_mpa - STANDARD_PRESSURE_MPA)
        return log_excess - _log_of_positive(ratio) + _MODULUS_EXPONENT * thermal_shift


class RefractionCurve(Curve):
    def ordinate(self, value: Floats, baseline: Floats) -> Floats:
        return super().ordinate((value**2 - 1) / (value**2 + 2), baseline)

    def value(self, y: Floats, baseline: Floats) -> Floats:
        ratio = np.minimum(super().value(y, baseline), _MAX_LORENTZ_LORENZ)
        return np.sqrt((1 + 2 * ratio) / (1 - ratio))


@dataclass(frozen=True)
class TransportCurve(Curve):
    """A transport property, which tends to `limit` as T rises."""

    limit: float = 1.0

    @property
    def direction(self) -> int:
        return -super().direction

    def abscissa(self, temperature_k: Floats) -> Floats:
        return np.log((REFERENCE_K - VOGEL_K) / (temperature_k - VOGEL_K))

    def ordinate(self, value: Floats, baseline: Floats) -> Floats:
        return np.log(np.maximum(self.direction * np.log(value / self.limit), _MIN_LOG_RATIO))

    def value(self, y: Floats, baseline: Floats) -> Floats:
        return self.limit * np.exp(self.direction * np.exp(np.minimum(y, _MAX_ORDINATE)))


_CURVE_OF_BASELINE = {"van_der_waals_density": DensityCurve, "molar_refraction": RefractionCurve}


@cache
def curve_of(name: str) -> Curve:
    """The curve of a property or a transition."""
    definition = quantities()[name]
    if isinstance(definition, Transition):
        flat = PropertyPrior(
            scatter=definition.scatter,
            typical_value=ROOM_K,
            between_liquid_sd=1,
            temperature_slope=0,
            pressure_slope=0,
        )
        return Curve(flat)
    start = definition.prediction
    if start.high_temperature_limit is not None:
        return TransportCurve(definition.prior, limit=start.high_temperature_limit)
    return _CURVE_OF_BASELINE.get(start.baseline, Curve)(definition.prior, start.baseline)


def _log_of_positive(values: Floats) -> Floats:
    return np.log(np.where(values > 0, values, np.nan))
