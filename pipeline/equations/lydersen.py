"""Critical properties by the modified Lydersen-Joback-Reid method, and the density they imply.

Valderrama and Robles (2007) Ind. Eng. Chem. Res. 46, 1338-1344. The examples are [C4mim][BF4] in
its Tables 2 and 3. No ionic liquid survives to its critical point: these are hypothetical values.
"""

from typing import NamedTuple

import numpy as np

from pipeline.equations.arrays import Array
from schemas.conditions import STANDARD_PRESSURE_MPA
from schemas.shared_constants import VALDERRAMA_EXPONENT, VALDERRAMA_FACTOR, VALDERRAMA_GAS_CONSTANT

_ANTOINE_C_K = 43
"""The paper's value for every liquid."""


class CriticalPoint(NamedTuple):
    boiling_temperature_k: float
    critical_temperature_k: float
    critical_pressure_mpa: float
    critical_volume_cm3_mol: float


def lydersen_joback_reid(
    molar_mass_g_mol: float, boiling: float, temperature: float, pressure: float, volume: float
) -> CriticalPoint:
    """Equations 7 to 10, from the sums of the groups' four increments.

    Tb = 198.2 + ΣΔTb; Tc = Tb / (0.5703 + 1.0121 ΣΔT − (ΣΔT)²);
    Pc / bar = M / (0.2573 + ΣΔP)²; Vc = 6.75 + ΣΔV.

    >>> [round(x, 1) for x in lydersen_joback_reid(226.02, 286.41, 0.2611, 3.0750, 665.23)]
    [484.6, 632.3, 2.0, 672.0]
    """
    boiling_k = 198.2 + boiling
    return CriticalPoint(
        boiling_k,
        boiling_k / (0.5703 + 1.0121 * temperature - temperature**2),
        molar_mass_g_mol / (0.2573 + pressure) ** 2 / 10,
        6.75 + volume,
    )


def acentric_factor(point: CriticalPoint) -> float:
    """Equation 14: Antoine's equation with C = 43 K, through the boiling and critical points.

    >>> round(acentric_factor(CriticalPoint(484.6, 632.3, 2.04, 672.0)), 2)
    0.85
    """
    boiling, critical, pressure, _ = point
    share = (critical - _ANTOINE_C_K) / (critical - boiling)
    decades = float(np.log10(pressure / STANDARD_PRESSURE_MPA))
    # The acentric factor is defined by the vapour pressure at 0.7 Tc.
    ratio = (boiling - _ANTOINE_C_K) / (0.7 * critical - _ANTOINE_C_K)
    return decades * (share * (ratio - 1) + 1) - 1


def spencer_danner(temperature_k: Array, molar_mass_g_mol: Array, point: CriticalPoint) -> Array:
    """Equation 11: the liquid's density in kg/m³ at atmospheric pressure; NaN above Tc.

    ρ = M Pc / (R Tc) · (0.3445 Pc Vc^1.0135 / (R Tc))^Ω,
    Ω = −(1 + (1 − T/Tc)^(2/7)) / (1 + (1 − Tb/Tc)^(2/7)).

    >>> round(float(spencer_danner(298.15, 226.0, CriticalPoint(484.6, 632.3, 2.036, 672.0))))
    1140
    """
    boiling, critical, pressure, volume = point
    ideal = pressure / (VALDERRAMA_GAS_CONSTANT * critical)
    with np.errstate(invalid="ignore"):
        distance = np.power(1 - temperature_k / critical, 2 / 7)
    exponent = -(1 + distance) / (1 + (1 - boiling / critical) ** (2 / 7))
    compressibility = VALDERRAMA_FACTOR * ideal * volume**VALDERRAMA_EXPONENT
    return 1000 * molar_mass_g_mol * ideal * compressibility**exponent
