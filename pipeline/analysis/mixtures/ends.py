"""The recommended values of the pure components, at which a mixture's surface ends."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeline.analysis.mixtures.ranges import MeasuredRange
from pipeline.analysis.mixtures.surface import LogEstimate
from pipeline.equations.arrays import Array
from pipeline.equations.mixture_surface import STATE_TERMS, state_basis
from pipeline.equations.mixtures import KELL_RANGE_K, kell_water_density
from pipeline.equations.surface import (
    confidence_half_width,
    covers,
    half_width,
    one_atmosphere,
    reduced_pressure,
    reduced_temperature,
    surface_value,
)
from schemas.compositions import WATER
from schemas.conditions import STANDARD_PRESSURE_MPA
from schemas.properties import PROPERTIES
from schemas.shared_constants import MAX_EXTRAPOLATION_K, MAX_EXTRAPOLATION_MPA

_KELL_WIDTH = 1e-5
"""The 95 % half-width of Kell's equation, in the logarithm."""
_RANGE_COLUMNS = MeasuredRange._fields[2:]

Row = Mapping[str, Any]


@dataclass(frozen=True)
class PureEnd:
    """One property of one component. It may have a surface, a reference equation, or both."""

    property: str
    ionic: bool
    surface: Row | None
    """A row of `recommended_surfaces` with its confidence widths, or of `solvent_surfaces`."""
    is_water_density: bool = False

    def span(self) -> tuple[float, ...]:
        """The lowest and highest temperature and pressure at which it is known."""
        if self.surface is None:
            return (*KELL_RANGE_K, STANDARD_PRESSURE_MPA, STANDARD_PRESSURE_MPA)
        t_min, t_max, *pressures = (self.surface[name] for name in _RANGE_COLUMNS)
        if self.is_water_density:
            t_min, t_max = min(t_min, KELL_RANGE_K[0]), max(t_max, KELL_RANGE_K[1])
        return t_min, t_max, *one_atmosphere(pressures).tolist()

    def measured(self, temperature: Array, pressure: Array) -> LogEstimate:
        """NaN outside the range in which the component was measured."""
        found = np.full((3, len(temperature)), np.nan)
        if self.surface is not None:
            inside = covers(self.surface, temperature, pressure)
            found[:, inside] = self._on_surface(temperature[inside], pressure[inside])
        if self.is_water_density:
            ambient = (one_atmosphere(pressure) == STANDARD_PRESSURE_MPA) & (
                np.clip(temperature, *KELL_RANGE_K) == temperature
            )
            found[0, ambient] = np.log(kell_water_density(temperature[ambient]))
            found[1:, ambient] = _KELL_WIDTH
        return LogEstimate(*found)

    def to_meet(self, temperature: Array, pressure: Array) -> LogEstimate | None:
        """What `get` gives for a pure ionic liquid; NaN where it is too far from its data."""
        if not self.ionic:
            return None
        t_min, t_max, p_min, p_max = self.span()
        near = (np.abs(np.clip(temperature, t_min, t_max) - temperature) <= MAX_EXTRAPOLATION_K) & (
            np.abs(np.clip(pressure, p_min, p_max) - pressure) <= MAX_EXTRAPOLATION_MPA
        )
        return LogEstimate(*np.where(near, self._on_surface(temperature, pressure), np.nan))

    def _on_surface(self, temperature: Array, pressure: Array) -> Array:
        row = self.surface or {}
        if self.ionic:
            confidence = confidence_half_width(row, temperature, pressure)
            width = np.maximum(half_width(row, temperature, pressure), confidence)
            return np.array([np.log(surface_value(row, temperature, pressure)), confidence, width])
        prior = PROPERTIES[self.property].prior
        terms = state_basis(
            reduced_temperature(temperature, prior.bend_per_k),
            reduced_pressure(pressure, prior.pressure_scale_mpa),
        )
        width = np.full(len(temperature), row["confidence_width"])
        return np.array([terms @ [row[name] for name in STATE_TERMS], width, width])


def pure_ends(
    property_name: str, liquids: Iterable[Row], solvents: Iterable[Row]
) -> dict[str, PureEnd]:
    """By the component's label, from one property's rows of both kinds of surface."""
    ends = {row["liquid"]: PureEnd(property_name, True, row) for row in liquids}
    ends |= {row["solvent"]: PureEnd(property_name, False, row) for row in solvents}
    if property_name == "density":
        pooled = ends[WATER].surface if WATER in ends else None
        ends[WATER] = PureEnd(property_name, False, pooled, is_water_density=True)
    return ends
