"""The curve of each predicted property, physical whatever values its three terms take.

Each property has a scale y on which it is a straight line in a measure u of temperature:

    y = level + exp(temperature) · u

    density       ρ = M / (V · exp y), V the van der Waals volume    u = T − T°
    viscosity     η = η∞ · exp(exp y)                                u = ln((T° − T0) / (T − T0))
    conductivity  σ = σ∞ / exp(exp y)                                the same

With exp(temperature) = 1, the last two are the Vogel-Fulcher-Tammann equation. On this scale a
thicker liquid is also steeper and less certain, as real ones are. Pressure divides the density by
Tait's 1 − C ln(1 + (p − p°) / B), where B = exp(pressure) at T° and falls as the liquid expands.
"""

from dataclasses import dataclass

import numpy as np

from pipeline.analysis.prediction.salts import Floats
from schemas.conditions import STANDARD_PRESSURE_MPA

REFERENCE_K = 313.15
VOGEL_K = 165.0

_TAIT_C = 0.0894
# B goes as this power of the density. C times it is well below 1, so that compression never
# outweighs thermal expansion.
_STIFFENING = 6.0
_KG_M3_PER_DALTON_A3 = 1660.539


@dataclass(frozen=True)
class Volumetric:
    """Density. `packed` is the density that the van der Waals volume alone would give."""

    def abscissa(self, temperature_k: Floats) -> Floats:
        return temperature_k - REFERENCE_K

    def ordinate(self, value: Floats, packed: Floats) -> Floats:
        return np.log(packed / value)

    def value(self, y: Floats, packed: Floats) -> Floats:
        return packed * np.exp(-y)

    def sensitivity(self, y: Floats) -> Floats:
        """|d ln value / dy|."""
        return np.ones_like(y)


@dataclass(frozen=True)
class Activated:
    """A transport property, which tends to `limit` from above (sign 1) or below (−1) when hot."""

    limit: float
    sign: int

    def abscissa(self, temperature_k: Floats) -> Floats:
        return np.log((REFERENCE_K - VOGEL_K) / (temperature_k - VOGEL_K))

    def ordinate(self, value: Floats, packed: Floats) -> Floats:
        return np.log(np.maximum(self.sign * np.log(value / self.limit), 0.1))

    def value(self, y: Floats, packed: Floats) -> Floats:
        # The cap lies far beyond any possible value, and only prevents an overflow.
        return self.limit * np.exp(self.sign * np.exp(np.minimum(y, 6)))

    def sensitivity(self, y: Floats) -> Floats:
        return np.exp(y)


Curve = Volumetric | Activated
CURVES: dict[str, Curve] = {
    "density": Volumetric(),
    "viscosity": Activated(limit=1.5e-4, sign=1),
    "conductivity": Activated(limit=200.0, sign=-1),
}


def packed_density(molar_mass: Floats, volume_a3: Floats) -> Floats:
    return _KG_M3_PER_DALTON_A3 * molar_mass / volume_a3


def compression(pressure_term: Floats, expansion: Floats, pressure_mpa: Floats) -> Floats:
    """What pressure takes off the density's y, where `expansion` is what temperature has added."""
    modulus = np.exp(pressure_term - _STIFFENING * expansion)
    return -np.log1p(-_TAIT_C * np.log1p((pressure_mpa - STANDARD_PRESSURE_MPA) / modulus))


def pressure_term(compressed_by: Floats, expansion: Floats, pressure_mpa: Floats) -> Floats:
    """The inverse of `compression`."""
    ratio = np.expm1(-np.expm1(-compressed_by) / _TAIT_C)
    return np.log((pressure_mpa - STANDARD_PRESSURE_MPA) / ratio) + _STIFFENING * expansion
