"""The curve of each predicted property. It is monotonic for any values of its three terms.

Each property has a scale y on which it is a straight line in a measure u of temperature:

    y = level + exp(temperature) · u

    density       ρ = M / (V · exp y), V the van der Waals volume    u = T − T°
    viscosity     η = η∞ · exp(exp y)                                u = ln((T° − T0) / (T − T0))
    conductivity  σ = σ∞ / exp(exp y)                                the same

With exp(temperature) = 1, the last two are the Vogel-Fulcher-Tammann equation. On this scale a
more viscous liquid also has a steeper curve and a wider interval. Pressure divides the density by
Tait's 1 − C ln(1 + (p − p°) / B), where B = exp(pressure) at T° and falls as the liquid expands.
"""

from dataclasses import dataclass

import numpy as np

from pipeline.analysis.prediction.salts import Floats
from pipeline.equations.tait import TYPICAL_C
from schemas.conditions import STANDARD_PRESSURE_MPA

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

# B goes as this power of the density. C times it is well below 1, so that compression never
# outweighs thermal expansion.
_MODULUS_EXPONENT = 6.0
_KG_M3_PER_DALTON_A3 = 1660.539


@dataclass(frozen=True)
class DensityCurve:
    """Density. `vdw_density` is the density that the van der Waals volume alone would give."""

    def abscissa(self, temperature_k: Floats) -> Floats:
        return temperature_k - REFERENCE_K

    def ordinate(self, value: Floats, vdw_density: Floats) -> Floats:
        return np.log(vdw_density / value)

    def value(self, y: Floats, vdw_density: Floats) -> Floats:
        return vdw_density * np.exp(-y)

    def sensitivity(self, y: Floats) -> Floats:
        """|d ln value / dy|."""
        return np.ones_like(y)


@dataclass(frozen=True)
class TransportCurve:
    """A transport property. As T rises it tends to `limit`, from above (sign 1) or below (−1)."""

    limit: float
    sign: int

    def abscissa(self, temperature_k: Floats) -> Floats:
        return np.log((REFERENCE_K - VOGEL_K) / (temperature_k - VOGEL_K))

    def ordinate(self, value: Floats, vdw_density: Floats) -> Floats:
        return np.log(np.maximum(self.sign * np.log(value / self.limit), _MIN_LOG_RATIO))

    def value(self, y: Floats, vdw_density: Floats) -> Floats:
        return self.limit * np.exp(self.sign * np.exp(np.minimum(y, _MAX_ORDINATE)))

    def sensitivity(self, y: Floats) -> Floats:
        return np.exp(y)


Curve = DensityCurve | TransportCurve
# The limits are the typical prefactors of the VFT equation, in Pa·s and S/m.
CURVES: dict[str, Curve] = {
    "density": DensityCurve(),
    "viscosity": TransportCurve(limit=1.5e-4, sign=1),
    "conductivity": TransportCurve(limit=200.0, sign=-1),
}


def van_der_waals_density(molar_mass: Floats, volume_a3: Floats) -> Floats:
    return _KG_M3_PER_DALTON_A3 * molar_mass / volume_a3


def compression(pressure_term: Floats, expansion: Floats, pressure_mpa: Floats) -> Floats:
    """The decrease of the density's y with pressure; `expansion` is its thermal increase."""
    modulus = np.exp(pressure_term - _MODULUS_EXPONENT * expansion)
    return -np.log1p(-TYPICAL_C * np.log1p((pressure_mpa - STANDARD_PRESSURE_MPA) / modulus))


def pressure_term(compressed_by: Floats, expansion: Floats, pressure_mpa: Floats) -> Floats:
    """The inverse of `compression`."""
    ratio = np.expm1(-np.expm1(-compressed_by) / TYPICAL_C)
    return np.log((pressure_mpa - STANDARD_PRESSURE_MPA) / ratio) + _MODULUS_EXPONENT * expansion
