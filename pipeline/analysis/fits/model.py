"""The definition of a model: its equation, parameters and solver."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from pipeline.analysis.fits.series import SeriesStack
from pipeline.equations.arrays import Array
from schemas.bounds import Bound

Function = Callable[..., Array]

COMPLEX_STEP = 1e-60
"""Complex-step differentiation subtracts nothing, so a tiny step is exact to rounding."""


@dataclass(frozen=True)
class Parameter:
    name: str
    unit: str
    """`{y}` stands for the property's unit."""
    bounds: tuple[float, float] = (-np.inf, np.inf)
    reference_size: float | Literal["itself"] | None = "itself"
    """The parameter is undetermined if the half-width of its 95 % interval exceeds half of this.

    None for a coefficient that means nothing alone, such as a polynomial's value at 0 K.
    """
    physical: Bound | None = None
    """A fit that determines the parameter, and puts it outside this, is unphysical."""


@dataclass(frozen=True)
class Quantity:
    """A quantity derived from a fit."""

    name: str
    function: Function
    unit: str = ""


class Solution(NamedTuple):
    parameters: Array
    """One row a series: the fitted parameters, then the given ones."""
    on_bound: Array
    """Whether each fitted parameter ended on a bound."""
    converged: Array


@dataclass(frozen=True)
class Model:
    name: str
    equation: str
    """The equation as text, published with each fit."""
    function: Function
    """Takes T on an isobar, p on an isotherm, or both; then the fitted and given parameters."""
    parameters: tuple[Parameter, ...]
    solve: Callable[["Model", SeriesStack], Solution]
    over: Literal["isobar", "each_isobar", "each_isotherm", "surface"] = "isobar"
    """The points that one fit takes: one isobar of a data set, every one in turn, or all."""
    min_isotherms: int = 3
    """The number of temperatures under pressure that a surface needs."""
    logarithmic: bool = False
    """Least squares of ln y, not of y."""
    given: tuple[Parameter, ...] = ()
    """Set by the solver, not fitted. One named `molar_mass` restricts it to known structures."""
    derived_parameters: tuple[Quantity, ...] = ()
    """Functions of the parameters alone."""
    quantities: tuple[Quantity, ...] = ()
    """Functions of the same arguments as `function`."""
    penalty: Callable[[SeriesStack], Array] | None = None
    """Weights w that add Σ (w·parameter)² to the sum of squares."""
    has_pole: Callable[..., bool] | None = None
    """Takes the ranges of T and p, and the parameters."""
    temperature_trend: Literal[-1, 1] | None = None
    """Where a model has two variants: whether this is for a property that falls or rises."""
    note: str | None = None

    @property
    def names(self) -> list[str]:
        return [parameter.name for parameter in (*self.parameters, *self.given)]

    def state(self, temperature: Array, pressure: Array) -> tuple[Array, ...]:
        """The leading arguments of this model's functions."""
        if self.over == "surface":
            return temperature, pressure
        return (pressure,) if self.over == "each_isotherm" else (temperature,)

    def curve(self, stack: SeriesStack, parameters: Array) -> Array:
        return self.function(*self.state(stack.temperature, stack.pressure), *columns(parameters))

    def residuals(self, stack: SeriesStack, curve: Array) -> Array:
        residuals = np.log(stack.value / curve) if self.logarithmic else stack.value - curve
        return residuals * stack.used

    def jacobian(self, stack: SeriesStack, parameters: Array, curve: Array) -> Array:
        """The Jacobian on the scale of the residuals, with the axes (series, parameter, point)."""
        state = self.state(stack.temperature, stack.pressure)
        slopes = gradient(self.function, state, columns(parameters), len(self.parameters))
        weight = stack.used / curve if self.logarithmic else stack.used
        return np.stack([slope * weight for slope in slopes], axis=1)


def columns(parameters: Array) -> list[Array]:
    """Each parameter as a column, to broadcast over the points of its series."""
    return list(parameters.T[:, :, None])


def gradient(
    function: Function, state: Sequence[Array], parameters: Sequence[Array], count: int
) -> list[Array]:
    """Derivatives by the first `count` parameters; a complex step makes them exact."""
    slopes = []
    for index in range(count):
        moved = list(parameters)
        moved[index] = moved[index] + 1j * COMPLEX_STEP
        slopes.append(np.imag(function(*state, *moved)) / COMPLEX_STEP)
    return slopes
