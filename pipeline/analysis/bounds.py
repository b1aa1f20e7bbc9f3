"""Checking curves against a property's physical bounds: the fits, and the recommended surfaces."""

from collections.abc import Callable

import numpy as np

from pipeline.equations.arrays import GAS_CONSTANT, Array
from schemas.bounds import Bound
from schemas.properties import PROPERTIES

_TEMPERATURES, _PRESSURES = 9, 3
"""The grid on which a curve is checked. It includes the corners of the range."""
_MIN_SPAN_K, _MIN_SPAN_MPA = 1.0, 1.0
"""A narrower range is one isotherm or isobar, and has no slope."""


def bounds_notes(
    property_name: str,
    curve: Callable[[Array, Array], Array],
    temperature_k: tuple[Array, Array],
    pressure_mpa: tuple[Array, Array],
    molar_mass: Array = np.nan,
    allowance: Array = 0.0,
) -> Array:
    """For each of n curves, a sentence on the first bound that it breaks in its range, or None.

    The ranges' ends, the molar masses in g/mol (NaN if unknown) and the allowances have one
    number a curve. `curve` takes temperatures and pressures with one row a curve. A slope passes
    if moving ln(value) by no more than `allowance` would bring it within its bound.
    """
    bounds = PROPERTIES[property_name].bounds
    t, p = np.broadcast_arrays(
        np.linspace(*np.atleast_1d(*temperature_k), _TEMPERATURES, axis=-1)[:, None, :],
        np.linspace(*np.atleast_1d(*pressure_mpa), _PRESSURES, axis=-1)[:, :, None],
    )
    notes = np.full(len(t), None, dtype=object)

    def check(bound: Bound, found: Array, broken: Array) -> None:
        excess = np.nan_to_num(_excess(bound, found))
        for i in np.flatnonzero(broken):
            notes[i] = notes[i] or bound.note(found[i].flat[excess[i].argmax()])

    def check_slope(bound: Bound, change: Array, step: Array, has_range: Array) -> None:
        slope = bound.sign * change / step
        misfit = (_excess(bound, slope) * np.abs(step)).sum(axis=2).max(axis=1)
        check(bound, slope, has_range & (misfit > allowance))

    with np.errstate(all="ignore"):
        value = curve(t.reshape(len(t), -1), p.reshape(len(t), -1)).reshape(t.shape)
        log_value = np.log(value)
        if bound := bounds.value:
            scaled = value / np.reshape(molar_mass, (-1, 1, 1)) if bounds.per_mass else value
            check(bound, scaled, (_excess(bound, scaled) > 0).any(axis=(1, 2)))
        if bound := bounds.temperature_slope:
            x = 1e3 / (GAS_CONSTANT * t) if PROPERTIES[property_name].prior.activated else t
            check_slope(bound, np.diff(log_value), np.diff(x), np.ptp(t, (1, 2)) >= _MIN_SPAN_K)
        if bound := bounds.pressure_slope:
            change, step_gpa = np.diff(log_value.mT), np.diff(p.mT) / 1e3
            check_slope(bound, change, step_gpa, np.ptp(p, (1, 2)) >= _MIN_SPAN_MPA)
    return notes


def _excess(bound: Bound, found: Array) -> Array:
    return np.abs(found - np.clip(found, bound.low, bound.high))
