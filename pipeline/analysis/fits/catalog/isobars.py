"""Models in temperature alone."""

from functools import partial

import numpy as np

from pipeline.analysis.fits.model import Model, Parameter, Quantity, Solution
from pipeline.analysis.fits.series import SeriesStack
from pipeline.analysis.fits.solvers import regress, straight_line, unbounded, variable_projection
from pipeline.equations import polynomials, transport
from pipeline.equations.arrays import GAS_CONSTANT
from schemas.bounds import Bound

T0_MARGIN_K = 10.0
"""VFT's t0 lies between 0 K and this far below the coldest point, so that its pole stays clear."""
_VFT_B = Bound("VFT parameter b", 200, 5000, "K")
"""With t0 near 170 K, a strength b/t0 of 1.2 to 30: wider than from fragile to strong liquids."""


def _solve_linear(_: Model, stack: SeriesStack) -> Solution:
    return unbounded(*straight_line(stack, stack.temperature, stack.value))


def _solve_quadratic(_: Model, stack: SeriesStack) -> Solution:
    return unbounded(*regress(stack, stack.value, [stack.temperature**i for i in range(3)]))


def _solve_log_linear(_: Model, stack: SeriesStack) -> Solution:
    return unbounded(*straight_line(stack, stack.temperature, np.log(stack.value)))


def _solve_arrhenius(sign: int, _: Model, stack: SeriesStack) -> Solution:
    x = sign * 1e3 / (GAS_CONSTANT * stack.temperature)
    log_a, energy = straight_line(stack, x, np.log(stack.value))
    return unbounded(np.exp(log_a), energy)


def _solve_vft(sign: int, _: Model, stack: SeriesStack) -> Solution:
    temperature, target = stack.temperature, np.log(stack.value)
    highest = temperature.min(axis=1, keepdims=True) - T0_MARGIN_K
    t0, on_bound = variable_projection(stack, target, lambda t0: 1 / (temperature - t0), 0, highest)
    log_a, b = straight_line(stack, sign / (temperature - t0), target)
    solution = unbounded(np.exp(log_a), b, t0)
    solution.on_bound[:, 2] = on_bound
    return solution


_INTERCEPT = Parameter("a", "{y}", reference_size=None)
_EXPANSIVITY = Quantity("isobaric_expansivity", polynomials.polynomial_expansivity)

LINEAR = Model(
    name="linear",
    equation="y = a + b·T",
    function=polynomials.linear,
    parameters=(_INTERCEPT, Parameter("b", "{y}/K")),
    solve=_solve_linear,
    quantities=(_EXPANSIVITY,),
)

QUADRATIC = Model(
    name="quadratic",
    equation="y = a + b·T + c·T²",
    function=polynomials.quadratic,
    parameters=(_INTERCEPT, Parameter("b", "{y}/K", reference_size=None), Parameter("c", "{y}/K²")),
    solve=_solve_quadratic,
    quantities=(_EXPANSIVITY,),
)

LOG_LINEAR = Model(
    name="log_linear",
    equation="ln y = a + b·T",
    function=polynomials.log_linear,
    parameters=(Parameter("a", "1", reference_size=None), Parameter("b", "1/K")),
    solve=_solve_log_linear,
    over="each_isobar",
    logarithmic=True,
    quantities=(Quantity("isobaric_expansivity", lambda temperature, a, b: 0 * temperature - b),),
)

_vft = partial(
    Model,
    name="vft",
    parameters=(_INTERCEPT, Parameter("b", "K", physical=_VFT_B), Parameter("t0", "K")),
    logarithmic=True,
)
VFT_VISCOSITY = _vft(
    temperature_trend=-1,
    equation="y = a·exp(b/(T − t0))",
    function=transport.vft_viscosity,
    solve=partial(_solve_vft, 1),
)
VFT_CONDUCTIVITY = _vft(
    temperature_trend=1,
    equation="y = a·exp(−b/(T − t0))",
    function=transport.vft_conductivity,
    solve=partial(_solve_vft, -1),
)

_arrhenius = partial(
    Model,
    name="arrhenius",
    parameters=(_INTERCEPT, Parameter("energy", "kJ/mol")),
    logarithmic=True,
)
ARRHENIUS_VISCOSITY = _arrhenius(
    temperature_trend=-1,
    equation="y = a·exp(energy/(R·T))",
    function=transport.arrhenius_viscosity,
    solve=partial(_solve_arrhenius, 1),
)
ARRHENIUS_CONDUCTIVITY = _arrhenius(
    temperature_trend=1,
    equation="y = a·exp(−energy/(R·T))",
    function=transport.arrhenius_conductivity,
    solve=partial(_solve_arrhenius, -1),
)
