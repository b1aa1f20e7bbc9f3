"""How far a fit can be trusted."""

import numpy as np

from pipeline.analysis.bounds import bounds_notes
from pipeline.analysis.fits.model import Model, Solution, columns
from pipeline.analysis.fits.series import SeriesStack
from pipeline.analysis.fits.uncertainty import coverage_factor, propagate
from pipeline.equations.arrays import Array
from schemas.properties import PROPERTIES

_MAX_RELATIVE_HALF_WIDTH = 0.5
"""A parameter with a wider 95 % interval is not known even to a factor of three."""
_CHECK_TEMPERATURES, _CHECK_PRESSURES = 9, 3
"""The grid on which a surface's uncertainty is checked. It includes the corners of the range."""
_SLOPE_ALLOWANCE_RMS = 6
"""Scatter can tilt a curve of few points by this many times its rms deviation, end to end."""


def fit_statuses(
    model: Model,
    property_name: str,
    stack: SeriesStack,
    solution: Solution,
    covariances: Array,
    rms_pct: Array,
) -> tuple[Array, Array]:
    """Each series' status and note. Later checks are more severe, and override earlier ones."""
    status = np.full(len(stack), "ok", dtype=object)
    note = np.full(len(stack), model.note, dtype=object)

    def mark(where: Array, label: str, reason: str | list[str]) -> None:
        status[where], note[where] = label, reason

    def mark_parameters(flags: Array, label: str, reason: str) -> None:
        where = flags.any(axis=1)
        names = [
            ", ".join(name for name, flag in zip(model.names, row, strict=False) if flag)
            for row in flags[where].tolist()
        ]
        mark(where, label, [reason.format(listed) for listed in names])

    mark(~solution.converged, "undetermined", "The parameters drift without improving the curve.")
    factor = coverage_factor(stack.used.sum(axis=1) - len(model.parameters))
    half_widths = factor[:, None] * np.sqrt(np.diagonal(covariances, axis1=1, axis2=2))
    undetermined = _undetermined(model, solution.parameters, half_widths)
    mark_parameters(undetermined, "undetermined", "The data do not determine {}.")
    singular = ~np.isfinite(half_widths).all(axis=1)
    mark(singular, "undetermined", "The data do not tell the parameters apart.")
    mark_parameters(solution.on_bound, "on_bound", "The search ended on the bound of {}.")
    broken = _bounds_notes(model, property_name, stack, solution, status == "ok", rms_pct)
    unphysical = broken.astype(bool)
    mark(unphysical, "unphysical", broken[unphysical].tolist())

    limit = PROPERTIES[property_name].poor_rms_pct
    if model.over == "surface":
        uncertain = _max_uncertainty_pct(model, stack, solution.parameters, covariances) > limit
        mark(
            uncertain, "poor", f"Away from the points, its range is uncertain by over {limit:g} %."
        )
    mark(rms_pct > limit, "poor", f"The curve misses the points by more than {limit:g} % rms.")
    failed = ~(np.isfinite(rms_pct) & np.isfinite(solution.parameters).all(axis=1))
    mark(_poles(model, stack, solution.parameters), "pole", "The equation is singular in range.")
    mark(failed, "failed", "No parameters were found that give a value at every point.")
    return status, note


def _undetermined(model: Model, parameters: Array, half_widths: Array) -> Array:
    sizes = np.abs(parameters[:, : len(model.parameters)])
    for index, parameter in enumerate(model.parameters):
        if parameter.reference_size != "itself":
            sizes[:, index] = parameter.reference_size or np.inf
    return half_widths > _MAX_RELATIVE_HALF_WIDTH * sizes


def _bounds_notes(
    model: Model,
    property_name: str,
    stack: SeriesStack,
    solution: Solution,
    determined: Array,
    rms_pct: Array,
) -> Array:
    """The physical bound that each fit breaks, if any.

    A fit with undetermined parameters is not blamed for them, nor for a slope that is scatter.
    """
    t, p = ((axis.min(axis=1), axis.max(axis=1)) for axis in (stack.temperature, stack.pressure))
    notes = bounds_notes(
        property_name,
        lambda *state: model.function(*model.state(*state), *columns(solution.parameters)),
        (t[0], t[0]) if model.over == "each_isotherm" else t,
        p if model.over in ("surface", "each_isotherm") else (p[0], p[0]),
        stack.molar_mass,
        allowance=np.where(determined, 0, _SLOPE_ALLOWANCE_RMS * rms_pct / 100),
    )
    for parameter, values in zip(model.parameters, solution.parameters.T, strict=False):
        if bound := parameter.physical:
            for i in np.flatnonzero(determined & ((values < bound.low) | (values > bound.high))):
                notes[i] = notes[i] or bound.note(values[i])
    return notes


def _max_uncertainty_pct(
    model: Model, stack: SeriesStack, parameters: Array, covariances: Array
) -> Array:
    """The surface's largest standard uncertainty in its range, whose corners may be unmeasured."""
    shares = np.meshgrid(
        np.linspace(0, 1, _CHECK_TEMPERATURES), np.linspace(0, 1, _CHECK_PRESSURES)
    )
    state = [
        axis.min(axis=1, keepdims=True) + np.ptp(axis, axis=1, keepdims=True) * share.ravel()
        for axis, share in zip((stack.temperature, stack.pressure), shares, strict=True)
    ]
    value, error = propagate(model.function, state, columns(parameters), covariances[:, None])
    return np.where(np.isfinite(value), 100 * error / np.abs(value), np.inf).max(axis=1)


def _poles(model: Model, stack: SeriesStack, parameters: Array) -> Array:
    if model.has_pole is None:
        return np.zeros(len(stack), bool)
    return np.array(
        [
            model.has_pole((t.min(), t.max()), (p.min(), p.max()), *row)
            for t, p, row in zip(stack.temperature, stack.pressure, parameters, strict=True)
        ]
    )
