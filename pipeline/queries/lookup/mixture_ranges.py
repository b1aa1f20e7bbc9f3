"""Whether a mixture's value is measured, extrapolated or refused, and the words for why."""

import numpy as np

from pipeline.analysis.mixtures.priors import NEARLY_IDEAL
from pipeline.analysis.mixtures.ranges import (
    MAX_BEYOND_K,
    MAX_BEYOND_MPA,
    mean_fraction,
    surroundings,
)
from pipeline.analysis.mixtures.surface import LogEstimate, MixtureSurface, State
from schemas.conditions import ATMOSPHERIC_MPA
from schemas.properties import PROPERTIES

WIDE_GAP, MAX_INTO_WIDE_GAP = 0.6, 0.1
"""In the mean of mole and mass fraction. So wide a gap is seldom left in a miscible system."""
_MAX_END_SD = 4.0
"""How far from a typical ionic liquid a pure component can lie, in units of their spread."""
_MAY_SEPARATE = "the mixture may not be one liquid phase there (a miscibility gap, or a solid)"
_UNINFORMATIVE = "more uncertain here than ionic liquids differ from each other"

_Remark = tuple[str, str | None]


def remarks_on(
    surface: MixtureSurface, state: State, estimate: LogEstimate, *, is_reversed: bool = False
) -> list[_Remark]:
    """The basis and the reason for each state. `is_reversed`: the user counts `mixed_with`."""
    spread = PROPERTIES[surface.property].prior.between_liquid_sd
    remarks = _by_range(surface, state, is_reversed)
    for i, (basis, reason) in enumerate(remarks):
        if basis != "none" and not np.isfinite(estimate.logarithm[i]):
            remarks[i] = "none", "a pure solvent conducts only by its impurities"
        elif basis == "extrapolated" and estimate.width[i] > spread:
            remarks[i] = "none", f"{_UNINFORMATIVE}: {reason}"
    return remarks


def _by_range(surface: MixtureSurface, state: State, is_reversed: bool) -> list[_Remark]:
    near = surroundings(surface.ranges, surface.mass_ratio, state, (MAX_BEYOND_K, MAX_BEYOND_MPA))
    conditions = _conditions(surface.ranges)
    remarks: list[_Remark] = []
    for inside, below, above, distance, covered in zip(surface.covers(state), *near, strict=True):
        if inside:
            remarks.append(("measured", None))
        elif np.isnan(below) and np.isnan(above):
            limits = f"{MAX_BEYOND_K:g} K or {MAX_BEYOND_MPA:g} MPa"
            remarks.append(("none", f"more than {limits} outside the measured {conditions}"))
        elif covered:
            remark = (
                "this composition was measured only at other temperatures or pressures (the "
                f"system at {conditions}), and is not known to be one liquid phase here"
            )
            remarks.append(("extrapolated", remark))
        else:
            bounds = (1 - above, 1 - below) if is_reversed else (below, above)
            sides = np.array([np.nan_to_num(below, nan=0), np.nan_to_num(above, nan=1)])
            is_wide = np.ptp(mean_fraction(sides, surface.mass_ratio)) > WIDE_GAP
            allowed = MAX_INTO_WIDE_GAP if is_wide else WIDE_GAP / 2
            basis, remark = "extrapolated" if distance <= allowed else "none", _MAY_SEPARATE
            if basis != "none" and _has_impossible_end(surface):
                basis, remark = "none", "their trend leads to an impossible pure component"
            remarks.append((basis, f"{_unmeasured(*bounds)}; {remark}"))
    return remarks


def _has_impossible_end(surface: MixtureSurface) -> bool:
    """Where a pure component was never measured, a small error in a short series can imply one."""
    prior = PROPERTIES[surface.property].prior
    unmeasured = np.array([surface.ranges[:, 0].min() > 0, surface.ranges[:, 1].max() < 1])
    distances = np.abs(surface.isopleths[[0, -1], 0] - np.log(prior.typical_value))
    is_far = distances > _MAX_END_SD * prior.between_liquid_sd
    return surface.property in NEARLY_IDEAL and bool((is_far & unmeasured).any())


def _unmeasured(below: float, above: float) -> str:
    if np.isnan(above):
        return f"outside the measured compositions, which end at x = {below:.4g}"
    if np.isnan(below):
        return f"outside the measured compositions, which start at x = {above:.4g}"
    return f"outside the measured compositions, in a gap from x = {below:.4g} to {above:.4g}"


def _conditions(ranges: np.ndarray) -> str:
    (t_min, p_min), (t_max, p_max) = ranges[:, 2::2].min(axis=0), ranges[:, 3::2].max(axis=0)
    temperatures = f"{t_min:g} to {t_max:g} K" if t_max > t_min else f"{t_min:g} K"
    if p_min >= ATMOSPHERIC_MPA[0] and p_max <= ATMOSPHERIC_MPA[1]:
        return f"{temperatures} and atmospheric pressure"
    return f"{temperatures} and {p_min:.3g} to {p_max:.4g} MPa"
