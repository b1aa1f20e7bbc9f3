"""What is expected of a system's surface, and of one source's errors, before any data are seen.

Every size is a multiple of one in the property's own prior, so a new property needs none here.
The multiples were chosen on the series that `benchmarks/mixtures.py` leaves out.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np

from pipeline.equations.arrays import Array
from pipeline.equations.mixture_surface import STATE_POWERS
from pipeline.equations.mixtures import reweighted_fraction
from schemas.properties import PROPERTIES

LIQUID_END, OTHER_END = 0, 1
"""The first two columns of `composition_basis`; the excess terms follow."""

# By the powers of x and q: how many excess terms there are, and the standard deviations of an end
# and of the first excess term, in units of the spread between liquids or of the typical slope.
_TERMS = {
    (0, 0): (9, 3.0, 0.06),
    (1, 0): (5, 0.6, 0.15),
    (2, 0): (3, 0.3, 0.08),
    (3, 0): (2, 0.2, 0.04),
    (0, 1): (3, 0.8, 0.3),
    (1, 1): (1, 0.5, 0.15),
    (0, 2): (1, 0.3, 0.1),
}
_MIN_SIGNAL = 9.0
"""No term is expected to be under this many errors of a source, so a lone source is followed."""
_EXCESS_DECAY = 0.35
"""Each further excess term is expected to be this share of the one before."""
_TWO_SALTS = 0.3
"""Two ionic liquids mix almost ideally: their excess terms are this share of the others."""
_N_SMOOTH_TERMS = 2
"""The excess terms beyond these share a variance factor of their own."""
NEARLY_IDEAL = ("density", "refractive_index")
"""Volumes and refractions add, so these stay within a few per cent of ideal mixing."""
_MAX_EXCESS_FACTOR = 3.0
"""However steep a series of theirs, the expected excess terms grow by no more than this."""

# A source's errors, in units of the usual scatter between sources of a pure liquid.
_LIQUID_ERROR = 1.5
_SOLVENT_ERROR = 0.2
"""Solvents come pure, and instruments are calibrated with them."""
_EXCESS_ERROR = 1.0
_RARE_EXCESS_ERROR = {"refractive_index": 5.0}
"""A few series of refractive indices are far off between their ends, as if a drop had evaporated.

This widens only the intervals: in the fit it would keep the surface from following sound series.
"""
_ERROR_DECAY = 0.6
_ERROR_BY_STATE_TERM = (1.0, 0.6, 0.4, 0.3, 3.0, 1.5, 1.5)
_NOISE = 0.25
"""Of a point about its source's own curve."""


@dataclass(frozen=True)
class TermPrior:
    """One entry for each coefficient of the surface."""

    composition: Array
    """Its column of `composition_basis`."""
    state: Array
    """Its column of `state_basis`."""
    mean: Array
    variance: Array
    blocks: Array
    max_factor: float
    source_variance: Array
    source_blocks: Array
    """A source's sample of either component, and the shape of its curve, can be wrong alone."""
    rare_variance: Array
    """Of errors that few sources have."""
    noise: float

    def is_level_of(self, end: int) -> Array:
        return (self.composition == end) & (self.state == 0)


@cache
def term_prior(property_name: str, *, both_ionic: bool, ends_only: bool = False) -> TermPrior:
    prior = PROPERTIES[property_name].prior
    composition, state = np.array(
        [
            (column, term)
            for term, powers in enumerate(STATE_POWERS)
            for column in range(2 + (0 if ends_only else _TERMS[powers][0]))
        ]
    ).T
    is_end, order = composition <= OTHER_END, np.maximum(composition - 2, 0)
    by_temperature = abs(prior.temperature_slope)
    by_pressure = abs(prior.pressure_slope) or by_temperature
    units = [
        by_pressure if j else by_temperature if i else prior.between_liquid_sd
        for i, j in STATE_POWERS
    ]
    sizes = np.array([_TERMS[powers][1:] for powers in STATE_POWERS]) * np.array(units)[:, None]
    if property_name not in NEARLY_IDEAL:
        # Its excess can be as large as the difference between two ionic liquids.
        sizes[0, 1] = prior.between_liquid_sd
    errors = prior.scatter * np.array(_ERROR_BY_STATE_TERM)
    sizes = np.maximum(sizes, _MIN_SIGNAL * errors[:, None])
    excess = sizes[state, 1] * _EXCESS_DECAY**order * (_TWO_SALTS if both_ionic else 1)
    size = np.where(is_end, sizes[state, 0], excess)
    typical = {
        (0, 0): np.log(prior.typical_value),
        (1, 0): prior.temperature_slope,
        (0, 1): prior.pressure_slope,
    }
    mean = is_end * np.array([typical.get(powers, 0.0) for powers in STATE_POWERS])[state]

    other_error = _LIQUID_ERROR if both_ionic else _SOLVENT_ERROR
    error = np.select(
        [composition == LIQUID_END, composition == OTHER_END],
        [_LIQUID_ERROR, other_error],
        _EXCESS_ERROR * _ERROR_DECAY**order,
    )
    smooth = ~is_end & (order < _N_SMOOTH_TERMS)
    return TermPrior(
        composition,
        state,
        mean,
        size**2,
        np.array(
            [smooth & (state == 0), ~is_end & ~smooth & (state == 0), ~is_end & (state > 0)], float
        ),
        _MAX_EXCESS_FACTOR**2 if property_name in NEARLY_IDEAL else np.inf,
        (error * errors[state]) ** 2,
        np.array([composition == LIQUID_END, composition == OTHER_END, ~is_end], float),
        (~is_end * _RARE_EXCESS_ERROR.get(property_name, 0) * error * errors[state]) ** 2,
        _NOISE * prior.scatter,
    )


def ideal_logarithm(
    property_name: str, x: Array, mass_ratio: float, first: float, second: float
) -> Array:
    """ln(value) of the ideal mixture, from the logarithms of the pure components' values."""
    w = reweighted_fraction(x, mass_ratio)
    if property_name == "density":
        return -np.log(w * np.exp(-first) + (1 - w) * np.exp(-second))
    if property_name == "heat_capacity":
        return np.log(x * np.exp(first) + (1 - x) * np.exp(second))
    return w * first + (1 - w) * second
