"""Thermodynamic surfaces from the speed of sound and one isobar each of ρ and Cp."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pipeline.equations.arrays import Array

_MAX_STEP_MPA = 5.0
"""Small against a liquid's bulk modulus of some 2 GPa, so the Runge-Kutta error is negligible."""


class AcousticSurfaces(NamedTuple):
    """Each has the axes (pressure, ..., temperature)."""

    density: Array
    """kg/m³"""
    isentropic_compressibility: Array
    """1/GPa"""
    isothermal_compressibility: Array
    """1/GPa"""
    isobaric_expansivity: Array
    """1/K"""
    thermal_pressure_coefficient: Array
    """MPa/K"""
    isobaric_heat_capacity: Array
    """J/(kg·K)"""
    isochoric_heat_capacity: Array
    """J/(kg·K)"""


def acoustic_integration(
    temperature: Array,
    pressure: Array,
    speed_of_sound: Callable[[Array, float], Array],
    density: Array,
    heat_capacity: Array,
) -> AcousticSurfaces:
    """Integrate (∂ρ/∂p)T = 1/u² + T·αp²/Cp and (∂Cp/∂p)T = −(T/ρ)(αp² + (∂αp/∂T)p).

    `temperature` (K, about 1 K apart) and `pressure` (MPa, rising) are the grid. `density` (kg/m³)
    and `heat_capacity` (J/(kg·K)) hold at its first pressure, and may have leading axes.
    `speed_of_sound(T, p)` is in m/s. Each Runge-Kutta stage takes αp from a least-squares
    quadratic through ρ(T), which keeps the integration stable.

    Gomes de Azevedo et al. (2005), eqs 2 to 6; at 298.15 K and 0.1 MPa, where eq 1 has u = 1227.64,
    Tables 5 to 10 have κS 0.4617, κT 0.5268, γV 1.208 and Cv 1.133:

    >>> t = np.linspace(298.15, 323.15, 26)
    >>> rho, cp = 1597.20 - 0.159362*t - 1.26695e-3*t**2, 2399.92 - 7.68270*t + 1.33104e-2*t**2
    >>> s = acoustic_integration(t, [0.1], lambda t, p: 1227.64, rho, cp)
    >>> print(*(f"{quantity[0, 0]:.4g}" for quantity in (s[1], s[2], s[4], s[6])))
    0.4617 0.5268 1.208 1133
    """
    offset = temperature - temperature.mean()
    projection = np.linalg.pinv(np.vander(offset, 3, increasing=True)).T

    def expansivity(rho: Array) -> tuple[Array, Array]:
        a, b, c = np.split(rho @ projection, 3, axis=-1)
        smooth = a + (b + c * offset) * offset
        alpha = -(b + 2 * c * offset) / smooth
        return alpha, alpha * alpha - 2 * c / smooth

    def slopes(p: float, state: Array) -> Array:
        rho, cp = state
        alpha, alpha_slope = expansivity(rho)
        rho_slope = speed_of_sound(temperature, p) ** -2.0 + temperature * alpha * alpha / cp
        return 1e6 * np.stack([rho_slope, -temperature / rho * (alpha * alpha + alpha_slope)])

    speeds = [speed_of_sound(temperature, p) + 0 * density for p in pressure]
    states = [np.stack(np.broadcast_arrays(density, heat_capacity, speeds[0])[:2])]
    for low, high in pairwise(pressure):
        states.append(_runge_kutta(slopes, states[-1], low, high))

    rho, cp = np.stack(states, axis=1)
    alpha = expansivity(rho)[0]
    kappa_s = 1 / (rho * np.stack(speeds) ** 2)
    kappa_t = kappa_s + temperature * alpha * alpha / (rho * cp)
    gamma = 1e-6 * alpha / kappa_t
    return AcousticSurfaces(
        rho, 1e9 * kappa_s, 1e9 * kappa_t, alpha, gamma, cp, cp * kappa_s / kappa_t
    )


def _runge_kutta(
    slopes: Callable[[float, Array], Array], state: Array, low: float, high: float
) -> Array:
    steps = int(np.ceil((high - low) / _MAX_STEP_MPA))
    h = (high - low) / steps
    for p in low + h * np.arange(steps):
        k1 = slopes(p, state)
        k2 = slopes(p + h / 2, state + h / 2 * k1)
        k3 = slopes(p + h / 2, state + h / 2 * k2)
        k4 = slopes(p + h, state + h * k3)
        state = state + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
    return state
