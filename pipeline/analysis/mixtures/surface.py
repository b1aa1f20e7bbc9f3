"""A system's recommended surface as it is stored, and its values. Light enough for `get`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from pipeline.analysis.mixtures.ranges import MeasuredRange, covers
from pipeline.equations.arrays import Array
from pipeline.equations.mixture_surface import (
    NODES,
    STATE_TERMS,
    node_weights,
    state_basis,
    state_basis_slope,
)
from pipeline.equations.mixtures import reweighted_fraction
from pipeline.equations.surface import reduced_pressure, reduced_temperature
from schemas.properties import PROPERTIES

WIDTHS = ("confidence_width", "width", "temperature_centre_k", "width_per_x", "width_per_q")
ISOPLETH_COLUMNS = (*STATE_TERMS, *WIDTHS)
SCALES = ("mass_ratio", "size_ratio", "per_mass_fraction")
"""These are the same on all isopleths of a system."""
_END_POWER = 8
"""A difference from the pure liquid fades with this power of its fraction: by half at 0.92."""
_WIDENING_SHARE = 0.3
"""Beyond the measured temperatures, the slope is uncertain by this share of a typical one."""
_LONE_SOURCE_WIDTHS = np.array([4.0, 6.0])
"""Both half-widths where one source has measured, in units of the scatter between sources."""

State = tuple[Array, Array, Array]
"""Mole fractions, temperatures in K and pressures in MPa."""


class LogEstimate(NamedTuple):
    """ln(value), and the half-widths of its two 95 % intervals; NaN where there is no value."""

    logarithm: Array
    confidence_width: Array
    width: Array


@dataclass(frozen=True)
class MixtureSurface:
    property: str
    mass_ratio: float
    size_ratio: float
    per_mass_fraction: bool
    isopleths: Array
    """A row for each of `NODES`, with the `ISOPLETH_COLUMNS`."""
    ranges: Array
    """A row for each `MeasuredRange`."""

    @classmethod
    def from_rows(
        cls,
        isopleths: Sequence[Mapping[str, Any]],
        ranges: Sequence[Mapping[str, Any]],
    ) -> Self:
        """From a system's rows of `mixture_isopleths` and `mixture_ranges`."""
        ordered = sorted(isopleths, key=lambda each: each["node"])
        first = ordered[0]
        return cls(
            first["property"],
            first["mass_ratio"],
            first["size_ratio"],
            first["per_mass_fraction"],
            np.array([[each[name] for name in ISOPLETH_COLUMNS] for each in ordered]),
            np.array([[each[name] for name in MeasuredRange._fields] for each in ranges]),
        )

    def covers(self, state: State) -> Array:
        return covers(self.ranges, self.mass_ratio, state)

    def estimate(
        self, state: State, liquid: LogEstimate | None = None, other: LogEstimate | None = None
    ) -> LogEstimate:
        """The values, which pass into the recommended pure `liquid` and `other` at their ends."""
        x, temperature, pressure = state
        z = reweighted_fraction(x, self.size_ratio)
        found, at_nodes = self._at(z, temperature, pressure)
        w = reweighted_fraction(x, self.mass_ratio)
        for pure, end, fraction in (
            (liquid, -1, np.minimum(x, w)),
            (other, 0, 1 - np.maximum(x, w)),
        ):
            if pure is not None:
                known = np.isfinite(pure.logarithm)
                share = fraction**_END_POWER * known
                target, *widths = np.where(known, pure, 0)
                found = LogEstimate(
                    found.logarithm + share * (target - at_nodes[:, end]),
                    *(
                        ours + share * (its - ours)
                        for ours, its in zip(found[1:], widths, strict=True)
                    ),
                )
        if not self.per_mass_fraction:
            return found
        return found._replace(logarithm=found.logarithm + np.log(np.where(w > 0, w, np.nan)))

    def _at(self, z: Array, temperature: Array, pressure: Array) -> tuple[LogEstimate, Array]:
        """The estimate, and the logarithm on every isopleth at the same temperature and pressure.

        Beyond the measured temperatures the surface continues along a straight line in x.
        """
        prior = PROPERTIES[self.property].prior
        x = reduced_temperature(temperature, prior.bend_per_k)
        q = reduced_pressure(pressure, prior.pressure_scale_mpa)
        span = self.ranges[:, 2].min(), self.ranges[:, 3].max()
        inside = np.clip(x, *reduced_temperature(span, prior.bend_per_k))
        terms = state_basis(inside, q)
        if (x != inside).any():
            terms += (x - inside)[:, None] * state_basis_slope(inside, q)
        at_nodes = terms @ self.isopleths[:, : len(STATE_TERMS)].T

        weights, widths = node_weights(z), self.isopleths[:, len(STATE_TERMS) :]
        *linear, centre, per_x, per_q = (np.interp(z, NODES, column) for column in widths.T)
        # A variance is nearly a polynomial in z, which dips between two nodes if a lone composition
        # was measured there. Its errors matter only where it is small, so there a line is kept.
        polynomial = np.sqrt(np.maximum(weights @ widths[:, :2] ** 2, 0)).T
        least = prior.scatter * _LONE_SOURCE_WIDTHS[:, None]
        confidence, width = np.minimum(linear, np.maximum(polynomial, least))
        growth = np.hypot(per_x * (x - reduced_temperature(centre, prior.bend_per_k)), per_q * q)
        widening = _WIDENING_SHARE * abs(prior.temperature_slope) * np.abs(x - inside)
        estimate = LogEstimate(
            np.vecdot(weights, at_nodes),
            np.hypot(confidence, growth) + widening,
            np.hypot(width, growth) + widening,
        )
        return estimate, at_nodes
