"""What it takes to fit an equation: the definition from which all else follows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from pipeline.analysis.fits.series import Stack
from pipeline.equations.arrays import Array

Function = Callable[..., Array]

COMPLEX_STEP = 1e-60


@dataclass(frozen=True)
class Parameter:
    name: str
    unit: str
    """`{y}` stands for the property's unit."""
    bounds: tuple[float, float] = (-np.inf, np.inf)
    judged_against: float | Literal["itself"] | None = "itself"
    """It is undetermined when its 95 % interval reaches past half of this to either side.

    None for a coefficient that means nothing alone, such as a polynomial's value at 0 K.
    """


@dataclass(frozen=True)
class Quantity:
    """Something that follows from a fit."""

    name: str
    function: Function
    unit: str = ""


class Solution(NamedTuple):
    parameters: Array
    """One row a series: the fitted parameters, then the given ones."""
    on_bound: Array
    """Of each fitted parameter."""
    converged: Array


@dataclass(frozen=True)
class Model:
    name: str
    equation: str
    """For people: it is published with each fit."""
    function: Function
    """Of T on an isobar, p on an isotherm, or T and p; then the fitted and given parameters."""
    parameters: tuple[Parameter, ...]
    solve: Callable[["Model", Stack], Solution]
    over: Literal["isobar", "each_isobar", "each_isotherm", "surface"] = "isobar"
    """The points that one fit takes: one isobar of a data set, every one in turn, or all."""
    least_isotherms: int = 3
    """A surface needs so many temperatures under pressure."""
    logarithmic: bool = False
    """Least squares of ln y, not of y."""
    given: tuple[Parameter, ...] = ()
    """Set by the solver, not fitted. One named `molar_mass` restricts it to known structures."""
    derived_parameters: tuple[Quantity, ...] = ()
    """Functions of the parameters alone."""
    quantities: tuple[Quantity, ...] = ()
    """Functions of the same arguments as `function`."""
    penalty: Callable[[Stack], Array] | None = None
    """Weights w that add Σ (w·parameter)² to the sum of squares."""
    has_pole: Callable[..., bool] | None = None
    """Of the ranges of T and p, and the parameters."""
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

    def curve(self, stack: Stack, parameters: Array) -> Array:
        return self.function(*self.state(stack.temperature, stack.pressure), *columns(parameters))

    def residuals(self, stack: Stack, curve: Array) -> Array:
        misses = np.log(stack.value / curve) if self.logarithmic else stack.value - curve
        return misses * stack.used

    def jacobian(self, stack: Stack, parameters: Array, curve: Array) -> Array:
        """Of the curve, as the residuals see it; axes (series, parameter, point)."""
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
