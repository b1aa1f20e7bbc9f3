"""The smooth surface in temperature and pressure on which sources are compared and pooled.

    ln value = Σ c_ij · x^i · q^j

x is temperature, in units of 100 K from 298.15 K; for transport properties it is bent so that a
straight line in x is a Vogel-Fulcher-Tammann equation. q = ln(1 + (p − p°)/B) is Tait's measure of
pressure. Beyond the measured temperatures the surface continues along a straight line in x.
warehouse/sql/40_surfaces.sql holds the same equations for SQL, and defines where a surface gives
no value.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from schemas.conditions import ATMOSPHERIC_MPA, ROOM_K, STANDARD_PRESSURE_MPA
from schemas.shared_constants import (
    CONFIDENCE_STEPS,
    RANGE_MARGIN_K,
    RANGE_PRESSURE_FACTOR,
    TEMPERATURE_SCALE_K,
)

Floats = NDArray[np.float64]
Surface = Mapping[str, Any]
"""Columns of `recommended_surfaces` or `source_surfaces`: one row's numbers, or arrays."""

POWERS = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (3, 0), (2, 1), (1, 2))
"""The powers of x and q in each term, in order of importance."""
TERMS = tuple(f"c{i}{j}" for i, j in POWERS)
KNOTS = tuple(f"g{step}" for step in range(CONFIDENCE_STEPS + 1))
"""The columns of `confidence_widths` that hold g at evenly spaced temperatures."""


def reduced_temperature(temperature_k: ArrayLike, bend_per_k: ArrayLike) -> Floats:
    """x = ΔT / (100 K · (1 + bend · ΔT)), with ΔT = T − 298.15 K.

    >>> float(reduced_temperature(398.15, 0.01))
    0.5
    """
    above = np.asarray(temperature_k, dtype=float) - ROOM_K
    return above / (TEMPERATURE_SCALE_K * (1 + np.asarray(bend_per_k) * above))


def one_atmosphere(pressure_mpa: ArrayLike) -> Floats:
    """The pressures, with every atmospheric one replaced by the standard pressure."""
    pressure = np.asarray(pressure_mpa, dtype=float)
    atmospheric = (pressure >= ATMOSPHERIC_MPA[0]) & (pressure <= ATMOSPHERIC_MPA[1])
    return np.where(atmospheric, STANDARD_PRESSURE_MPA, pressure)


def reduced_pressure(pressure_mpa: ArrayLike, scale_mpa: ArrayLike) -> Floats:
    """q = ln(1 + (p − p°) / B), which is 0 at any atmospheric pressure.

    >>> float(reduced_pressure(0.1, 200))
    0.0
    """
    return np.log1p((one_atmosphere(pressure_mpa) - STANDARD_PRESSURE_MPA) / np.asarray(scale_mpa))


def basis(x: Floats, q: Floats) -> Floats:
    """The terms x^i · q^j, along a new last axis."""
    of_x, of_q = (np.ones_like(x), x, x * x, x * x * x), (np.ones_like(q), q, q * q)
    return np.stack([of_x[i] * of_q[j] for i, j in POWERS], axis=-1)


def basis_slope(x: Floats) -> Floats:
    """The derivative of each term by x, at atmospheric pressure."""
    return np.stack([i * x ** max(i - 1, 0) * (j == 0) for i, j in POWERS], axis=-1)


def surface_value(surface: Surface, temperature_k: ArrayLike, pressure_mpa: ArrayLike) -> Floats:
    """The value of a surface, in its property's unit."""
    return np.exp(surface_logarithm(surface, temperature_k, pressure_mpa))


def surface_logarithm(
    surface: Surface, temperature_k: ArrayLike, pressure_mpa: ArrayLike
) -> Floats:
    x = reduced_temperature(temperature_k, surface["bend_per_k"])
    q = reduced_pressure(pressure_mpa, surface["pressure_scale_mpa"])
    inside = _clip(x, surface, "temperature")
    terms = basis(inside, q)
    slope = np.where(x < inside, surface["slope_below"], surface["slope_above"])
    polynomial = sum(np.asarray(surface[name]) * terms[..., i] for i, name in enumerate(TERMS))
    return polynomial + slope * (x - inside)


def covers(
    surface: Surface, temperature_k: ArrayLike, pressure_mpa: ArrayLike
) -> NDArray[np.bool_]:
    """Whether each state lies inside the measured range."""
    temperature = np.asarray(temperature_k, dtype=float)
    compressed = np.asarray(pressure_mpa) > ATMOSPHERIC_MPA[1]
    pressure = np.where(compressed, pressure_mpa, STANDARD_PRESSURE_MPA)
    low, high = (
        np.where(
            compressed, np.asarray(surface[f"compressed_{end}"]), surface[f"temperature_{end}"]
        )
        for end in ("min_k", "max_k")
    )
    return (
        (temperature >= low - RANGE_MARGIN_K)
        & (temperature <= high + RANGE_MARGIN_K)
        & (pressure * RANGE_PRESSURE_FACTOR >= surface["pressure_min_mpa"])
        & (
            ~compressed
            | (pressure <= np.multiply(surface["pressure_max_mpa"], RANGE_PRESSURE_FACTOR))
        )
    )


def half_width(surface: Surface, temperature_k: ArrayLike, pressure_mpa: ArrayLike) -> Floats:
    """h of a recommended surface: 95 % of independent measurements lie in value · exp(±h)."""
    x = reduced_temperature(temperature_k, surface["bend_per_k"])
    centre = reduced_temperature(surface["temperature_centre_k"], surface["bend_per_k"])
    q = reduced_pressure(pressure_mpa, surface["pressure_scale_mpa"])
    within = np.hypot(
        surface["width"],
        np.hypot(surface["width_per_x"] * (x - centre), surface["width_per_q"] * q),
    )
    return within + _widening(surface, x, q)


def confidence_half_width(
    surface: Surface, temperature_k: ArrayLike, pressure_mpa: ArrayLike
) -> Floats:
    """g: the true value lies in value · exp(±g), with 95 % confidence.

    `surface` has the columns of `recommended_surfaces` and of `confidence_widths`.
    """
    x = reduced_temperature(temperature_k, surface["bend_per_k"])
    q = reduced_pressure(pressure_mpa, surface["pressure_scale_mpa"])
    low, high = surface["temperature_min_k"], surface["temperature_max_k"]
    span = np.where(high > low, high - low, 1)
    step = CONFIDENCE_STEPS * (np.clip(temperature_k, low, high) - low) / span
    local = sum(surface[name] * np.maximum(1 - np.abs(step - i), 0) for i, name in enumerate(KNOTS))
    return np.hypot(local, surface["g_per_q"] * q) + _widening(surface, x, q)


def _widening(surface: Surface, x: Floats, q: Floats) -> Floats:
    """What either half-width gains beyond the measured range."""
    lowest, highest = (
        reduced_pressure(surface[f"pressure_{end}_mpa"], surface["pressure_scale_mpa"])
        for end in ("min", "max")
    )
    beyond_x = np.abs(x - _clip(x, surface, "temperature"))
    beyond_q = np.abs(q - np.clip(q, lowest, highest))
    beyond_q = beyond_q + np.abs(q * (x - _clip(x, surface, "compressed")))
    return surface["widening_per_x"] * beyond_x + surface["widening_per_q"] * beyond_q


def _clip(x: Floats, surface: Surface, span: str) -> Floats:
    low, high = (
        reduced_temperature(surface[f"{span}_{end}_k"], surface["bend_per_k"])
        for end in ("min", "max")
    )
    return np.clip(x, low, high)
