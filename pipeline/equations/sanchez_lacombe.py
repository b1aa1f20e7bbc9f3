"""The lattice-fluid equation of state of Sanchez and Lacombe.

T and T* are in K, p and P* in MPa, ρ and ρ* in kg/m³ and the molar mass in g/mol. The examples
are [P66614][Cl] in Tomé et al. (2011), eqs 11 and 12 and Table 5.
"""

import numpy as np

from pipeline.equations.arrays import GAS_CONSTANT, Array, newton_root


def sanchez_lacombe(
    temperature: Array,
    pressure: Array,
    p_star: Array,
    t_star: Array,
    rho_star: Array,
    molar_mass: Array,
) -> Array:
    """The liquid's density, or NaN where the equation has only a vapour root.

    ρ̃² + p̃ + T̃·(ln(1 − ρ̃) + (1 − 1/r)·ρ̃) = 0, with ρ̃ = ρ/ρ*, p̃ = p/P* and T̃ = T/T*.

    The printed parameters give the measured 886.5 within their average deviation of 0.48 %:

    >>> bool(abs(sanchez_lacombe(303.15, 0.1, 689.9, 497.1, 1004.8, 519.31) / 886.5 - 1) < 0.0048)
    True
    """
    t, p = temperature / t_star, pressure / p_star
    r = segment_number(p_star, t_star, rho_star, molar_mass)
    # In ln(1 − ρ̃) the equation is concave over the liquid branch, and this start is denser than
    # any root, so Newton's steps approach the densest root from one side.
    start = -(1 + p) / t - 1
    reduced = 1 - np.exp(newton_root(_newton_step, start, t, p, 1 - 1 / r))
    critical = 1 / (1 + np.sqrt(np.real(r)))
    return np.where(np.real(reduced) > critical, rho_star * reduced, np.nan)


def segment_number(p_star: Array, t_star: Array, rho_star: Array, molar_mass: Array) -> Array:
    """r = M·P* / (R·T*·ρ*).

    >>> round(segment_number(689.9, 497.1, 1004.8, 519.31), 1)
    86.3
    """
    return hard_core_volume(rho_star, molar_mass) / segment_volume(p_star, t_star)


def segment_energy(t_star: Array) -> Array:
    """ε* = R·T*, in J/mol.

    >>> round(segment_energy(497.1))
    4133
    """
    return GAS_CONSTANT * t_star


def segment_volume(p_star: Array, t_star: Array) -> Array:
    """v* = R·T* / P*, in cm³/mol.

    >>> round(segment_volume(689.9, 497.1), 2)
    5.99
    """
    return segment_energy(t_star) / p_star


def hard_core_volume(rho_star: Array, molar_mass: Array) -> Array:
    """v*·r = M / ρ*, in cm³/mol. The printed 516.9 is a product of rounded factors.

    >>> round(hard_core_volume(1004.8, 519.31))
    517
    """
    return 1e3 * molar_mass / rho_star


def free_volume(density: Array, rho_star: Array, molar_mass: Array) -> Array:
    """Vf = M/ρ − v*·r, in cm³/mol: 585.8 − 516.9 at 303.15 K and 0.1 MPa.

    >>> round(free_volume(886.5, 1004.8, 519.31))
    69
    """
    return 1e3 * molar_mass / density - hard_core_volume(rho_star, molar_mass)


def _newton_step(log_holes: Array, t: Array, p: Array, chain: Array) -> Array:
    holes = np.exp(log_holes)
    reduced = 1 - holes
    slope = t - holes * (2 * reduced + t * chain)
    residual = reduced * reduced + p + t * (log_holes + chain * reduced)
    return np.where(np.real(slope) > 0, residual / slope, np.nan)
