"""Models of density under pressure."""

import numpy as np

from pipeline.analysis.fits.model import Model, Parameter, Quantity, Solution
from pipeline.analysis.fits.series import SeriesStack
from pipeline.analysis.fits.solvers import (
    levenberg_marquardt,
    regress,
    straight_line,
    unbounded,
    variable_projection,
)
from pipeline.equations import sanchez_lacombe as lattice
from pipeline.equations import tait
from pipeline.equations.arrays import Array
from pipeline.equations.cell import cell

_TYPICAL_B_MPA = 200.0
"""A typical B of ionic liquids, as the initial guess."""
_ISOTHERM_B_MPA = (10.0, 1e4)
"""The bounds of B on one isotherm, over a decade to either side of the typical value."""
_POLE_SCREEN_POINTS = 51
"""Enough temperatures to find the minimum of a quadratic B(T)."""

# Initial guesses of p_star in MPa and t_star in K, near the fitted values of Tomé's liquids.
_LATTICE_START = 400.0, 600.0
_CELL_START = 600.0, 5200.0
_CLOSE_PACKED_RATIO = 1.1
"""The initial guess of rho_star over the liquid's density."""


def _initial_isobar(stack: SeriesStack) -> list[Array]:
    """a1, a2 and a3 of the density at 0.1 MPa, assuming a typical compressibility."""
    compression = tait.tait(1.0, stack.pressure, 1, 0, 0, tait.TYPICAL_C, _TYPICAL_B_MPA, 0)
    return regress(stack, stack.value / compression, [stack.temperature**i for i in range(3)])


def _start_tait(stack: SeriesStack) -> list[Array]:
    return [
        *_initial_isobar(stack),
        tait.TYPICAL_C,
        0,
        _TYPICAL_B_MPA * stack.mean(stack.temperature),
    ]


def _start_tome(stack: SeriesStack) -> list[Array]:
    return [*_initial_isobar(stack), tait.TYPICAL_C, _TYPICAL_B_MPA, 0, 0]


def _start_azevedo(stack: SeriesStack) -> list[Array]:
    return [
        *_initial_isobar(stack),
        -tait.TYPICAL_C / stack.mean(stack.value),
        0,
        0,
        _TYPICAL_B_MPA,
        0,
        0,
    ]


def _solve_isotherm(_: Model, stack: SeriesStack) -> Solution:
    def shape(log_b: Array) -> Array:
        return np.log1p(
            (stack.pressure - tait.REFERENCE_MPA) / (np.exp(log_b) + tait.REFERENCE_MPA)
        )

    volume = 1 / stack.value
    log_b, on_bound = variable_projection(stack, volume, shape, *np.log(_ISOTHERM_B_MPA))
    volume0, a = straight_line(stack, shape(log_b), volume)
    solution = unbounded(1 / volume0, a, np.exp(log_b))
    solution.on_bound[:, 2] = on_bound
    return solution


def _start_lattice(stack: SeriesStack) -> list[Array]:
    p_star, t_star = _LATTICE_START
    rho_star = _CLOSE_PACKED_RATIO * stack.mean(stack.value)
    state = stack.temperature, stack.pressure
    density = lattice.sanchez_lacombe(*state, p_star, t_star, rho_star, stack.molar_mass)
    return [p_star, t_star, rho_star * stack.mean(stack.value / density), stack.molar_mass]


def _start_cell(stack: SeriesStack) -> list[Array]:
    p_star, t_star = _CELL_START
    density = cell(stack.temperature, stack.pressure, p_star, 1.0, t_star)
    return [p_star, stack.mean(density / stack.value), t_star]


def _b_vanishes(temperatures: tuple[float, float], _: object, *parameters: float) -> bool:
    """Whether a quadratic B(T) dips to zero between the isotherms."""
    grid = np.linspace(*temperatures, _POLE_SCREEN_POINTS)
    return bool(np.polyval(parameters[:-4:-1], grid).min() <= 0)


def _quadratic_in_t(letter: str, unit: str, test_curvature: bool) -> tuple[Parameter, ...]:
    return (
        Parameter(f"{letter}1", unit, reference_size=None),
        Parameter(f"{letter}2", f"{unit}/K", reference_size=None),
        Parameter(f"{letter}3", f"{unit}/K²", reference_size="itself" if test_curvature else None),
    )


_ISOBAR = _quadratic_in_t("a", "{y}", test_curvature=False)
_B_OF_T = _quadratic_in_t("b", "MPa", test_curvature=True)
# The bounds lie far outside the physical values; they only stop a search that diverges.
_C = Parameter("c", "1", bounds=(0.01, 2.0), reference_size=tait.TYPICAL_C)
_P_STAR = Parameter("p_star", "MPa", bounds=(10, 1e4))
_TAIT = "y = (a1 + a2·T + a3·T²)/(1 − c·ln((B + p)/(B + 0.1)))"

TAIT = Model(
    name="tait",
    equation=f"{_TAIT}, B = b1 + b2/T",
    function=tait.tait,
    parameters=(
        *_ISOBAR,
        _C,
        Parameter("b1", "MPa", reference_size=None),
        Parameter("b2", "MPa·K"),
    ),
    solve=levenberg_marquardt(_start_tait),
    over="surface",
    quantities=(
        Quantity("isothermal_compressibility", tait.tait_compressibility),
        Quantity("isobaric_expansivity", tait.tait_expansivity),
    ),
)

TAIT_TOME = Model(
    name="tait_tome",
    equation=f"{_TAIT}, B = b1 + b2·T + b3·T²",
    function=tait.tait_tome,
    parameters=(*_ISOBAR, _C, *_B_OF_T),
    solve=levenberg_marquardt(_start_tome),
    over="surface",
    quantities=(
        Quantity("isothermal_compressibility", tait.tait_tome_compressibility),
        Quantity("isobaric_expansivity", tait.tait_tome_expansivity),
    ),
    has_pole=_b_vanishes,
)

TAIT_ISOTHERM = Model(
    name="tait_isotherm",
    equation="1/y = 1/rho0 + a·ln((b + p)/(b + 0.1))",
    function=tait.tait_isotherm,
    parameters=(Parameter("rho0", "{y}"), Parameter("a", "m³/kg"), Parameter("b", "MPa")),
    solve=_solve_isotherm,
    over="each_isotherm",
    quantities=(Quantity("isothermal_compressibility", tait.tait_isotherm_compressibility),),
)

TAIT_AZEVEDO = Model(
    name="tait_azevedo",
    equation="1/y = 1/(a1 + a2·T + a3·T²) + (c1 + c2·T + c3·T²)·ln((B + p)/(B + 0.1)), "
    "B = b1 + b2·T + b3·T²",
    function=tait.tait_azevedo,
    parameters=(*_ISOBAR, *_quadratic_in_t("c", "m³/kg", test_curvature=True), *_B_OF_T),
    solve=levenberg_marquardt(_start_azevedo),
    over="surface",
    quantities=(Quantity("isothermal_compressibility", tait.tait_azevedo_compressibility),),
    has_pole=_b_vanishes,
)


def _free_volume(temperature: Array, pressure: Array, *parameters: Array) -> Array:
    density = lattice.sanchez_lacombe(temperature, pressure, *parameters)
    return lattice.free_volume(density, *parameters[2:])


SANCHEZ_LACOMBE = Model(
    name="sanchez_lacombe",
    equation="x² + p/p_star + (T/t_star)·(ln(1 − x) + (1 − 1/r)·x) = 0, x = y/rho_star",
    function=lattice.sanchez_lacombe,
    parameters=(
        _P_STAR,
        Parameter("t_star", "K", bounds=(100, 5000)),
        Parameter("rho_star", "{y}"),
    ),
    given=(Parameter("molar_mass", "g/mol"),),
    solve=levenberg_marquardt(_start_lattice),
    over="surface",
    min_isotherms=2,
    derived_parameters=(
        Quantity("r", lattice.segment_number, "1"),
        Quantity("epsilon_star", lambda p, t, rho, m: lattice.segment_energy(t), "J/mol"),
        Quantity("v_star", lambda p, t, rho, m: lattice.segment_volume(p, t), "cm³/mol"),
        Quantity(
            "hard_core_volume", lambda p, t, rho, m: lattice.hard_core_volume(rho, m), "cm³/mol"
        ),
    ),
    quantities=(Quantity("free_volume", _free_volume),),
)

CELL = Model(
    name="cell",
    equation="v·p/p_star = (T/t_star)·∛v/(∛v − 0.8909·1.07) − 2·(1.2045/v² − 1.011/v⁴), "
    "v = 1000/(y·v_star)",
    function=cell,
    parameters=(_P_STAR, Parameter("v_star", "cm³/g"), Parameter("t_star", "K", bounds=(1e3, 5e4))),
    solve=levenberg_marquardt(_start_cell),
    over="surface",
    min_isotherms=2,
)
