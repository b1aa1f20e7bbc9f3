"""The modified cell model, an equation of state for dense liquids."""

import numpy as np

from pipeline.equations.arrays import Array, newton_root

# The constants of the equation; see `cell`.
_CORE = 0.8909 * 1.07
_ATTRACTION = 1.2045
_REPULSION = 1.011
_MAX_COHESION = 0.6
"""The lattice term lowers the reduced pressure by less than this at any volume."""
_MAX_LIQUID_VOLUME = 2.0
"""A root at a larger reduced volume is a gas."""


def cell(temperature: Array, pressure: Array, p_star: Array, v_star: Array, t_star: Array) -> Array:
    """The liquid's density in kg/m³, or NaN where there is no liquid root.

    p̃Ṽ/T̃ = Ṽ^⅓ / (Ṽ^⅓ − 0.8909·1.07) − (2/T̃)(1.2045/Ṽ² − 1.011/Ṽ⁴), with p̃ = p/P* (MPa),
    Ṽ = 1/(ρV*) (V* in cm³/g) and T̃ = T/T* (K).

    Tomé et al. (2011), eq 13 as corrected and Table 6; [P66614][Cl] measures 900.8:

    >>> print(f"{cell(303.15, 30, 595.4, 0.9853, 5169):.0f}")
    901
    """
    t, p = temperature / t_star, pressure / p_star
    # The unknown is the cell's edge Ṽ^⅓. The start is denser than any root.
    gap = t / (p + _MAX_COHESION)
    edge = newton_root(_newton_step, _CORE + gap / (_CORE + gap) ** 2, t, p)
    volume = edge * edge * edge
    return np.where(np.real(volume) < _MAX_LIQUID_VOLUME, 1e3 / (v_star * volume), np.nan)


def _newton_step(edge: Array, t: Array, p: Array) -> Array:
    density = 1 / (edge * edge * edge)
    square = density * density
    thermal = t * density * edge / (edge - _CORE)
    attraction = 2 * _ATTRACTION * density * square
    repulsion = 2 * _REPULSION * density * square * square
    slope = (9 * attraction - 15 * repulsion - 2 * thermal) / edge - thermal / (edge - _CORE)
    return np.where(np.real(slope) < 0, (thermal - attraction + repulsion - p) / slope, np.nan)
