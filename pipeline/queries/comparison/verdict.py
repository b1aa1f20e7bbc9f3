"""Whether a series agrees with a consensus, from the consensus's own row alone.

It disagrees if it lies further off than both sides' uncertainties allow. It agrees only if the
comparison also rules out a large error, as in an equivalence test. Anything else is undecided.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import polars as pl

from pipeline.equations.arrays import Array
from pipeline.equations.surface import (
    Surface,
    confidence_half_width,
    covers,
    half_width,
    surface_logarithm,
)
from schemas.properties import PROPERTIES

Outcome = Literal["agrees", "disagrees", "undecided"]

_COVERAGE_FACTOR = 2
"""From a standard uncertainty to about 95 %."""
_MARGIN_SCATTERS = 4
"""Agreement must rule out an error of this many times the usual scatter between sources."""


@dataclass(frozen=True)
class Assessment:
    """Means over the points in the consensus's range, in ln(value). Half-widths are for 95 %."""

    n_points: int
    offset: float
    distance: float
    """The mean absolute deviation, so that a drift about a zero offset counts too."""
    confidence: float
    trusted_scatter: float
    stated_uncertainty: float
    """0 if none is stated."""
    tolerance: float
    margin: float

    @property
    def outcome(self) -> Outcome:
        if self.distance > self.tolerance:
            return "disagrees"
        return "agrees" if self.distance + self.confidence <= self.margin else "undecided"


def verdict_of(found: Assessment | None, may_be_circular: bool) -> Outcome:
    """Agreement with a consensus that may consist largely of the table itself proves nothing."""
    if found is None or (may_be_circular and found.outcome == "agrees"):
        return "undecided"
    return found.outcome


def assess(surface: Surface, points: pl.DataFrame) -> Assessment | None:
    """None if no point lies in range.

    `surface` is a row of `recommended_surfaces` with `confidence_widths`. `points` have columns of
    `measurements`, and `last_digit`.
    """
    inside = points.filter(covers(surface, *_state(points)))
    if inside.is_empty():
        return None
    state, value = _state(inside), inside["value"].to_numpy()
    deviation = np.log(value) - surface_logarithm(surface, *state)
    confidence = confidence_half_width(surface, *state)
    scatter = _COVERAGE_FACTOR * trusted_scatter(surface, *state)
    stated = inside.select(expanded_uncertainty().fill_null(0)).to_series().to_numpy() / value
    rounding = inside["last_digit"].to_numpy() / value / 2
    # A stated uncertainty is often the instrument's alone, so it can only widen the tolerance.
    own = np.max([scatter, np.log1p(stated), rounding], axis=0)
    return Assessment(
        n_points=len(inside),
        offset=deviation.mean(),
        distance=np.abs(deviation).mean(),
        confidence=confidence.mean(),
        trusted_scatter=scatter.mean(),
        stated_uncertainty=np.log1p(stated).mean(),
        tolerance=np.hypot(confidence, own).mean(),
        margin=agreement_margin(surface["property"]),
    )


def agreement_margin(property_name: str) -> float:
    """The largest error, in ln(value), that a table may have if it is said to agree."""
    return np.log1p(_MARGIN_SCATTERS * PROPERTIES[property_name].prior.scatter)


def trusted_scatter(surface: Surface, temperature_k: Array, pressure_mpa: Array) -> Array:
    """The standard deviation, in ln(value), of the sources that carry the surface's weight.

    The mean of n such sources has the surface's standard uncertainty. Away from the centre of the
    data they spread as the prediction interval does.
    """
    at_centre = surface["uncertainty_pct"] / 100 * np.sqrt(surface["n_sources"])
    return at_centre * half_width(surface, temperature_k, pressure_mpa) / surface["width"]


def expanded_uncertainty() -> pl.Expr:
    """A point's stated uncertainty for 95 %. Without a coverage factor it is taken to be that."""
    factor = pl.col("coverage_factor").fill_null(_COVERAGE_FACTOR)
    return pl.col("uncertainty") * _COVERAGE_FACTOR / factor


def _state(points: pl.DataFrame) -> tuple[Array, Array]:
    return points["temperature_k"].to_numpy(), points["pressure_mpa"].to_numpy()
