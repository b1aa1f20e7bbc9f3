"""Recognising a wet sample by the pattern of its offsets."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from pipeline.queries.comparison.result import SeriesResult
from schemas.compositions import WATER_STEP

_WATER_EFFECT = {"density": -1, "viscosity": -1, "conductivity": 1, "refractive_index": -1}
"""The sign of the change that a little water makes."""
_WATER_DENSITY = 1000.0
"""In kg/m³. Water does not lower the density of a liquid that is lighter than itself."""
_MIN_ADDITIVE_DENSITY = 1200.0
"""For a lighter liquid, the excess volume can matter as much as the difference from water."""
_MIN_PROPERTIES = 2
"""An offset in one property has too many possible causes."""
_MAX_WATER = 0.05
"""By mass. A wetter sample would hardly pass for pure, and the effect is no longer linear."""
_MIN_SIGNIFICANCE = 2.0
"""A sensitivity must be this many standard uncertainties from zero to be divided by."""


def explaining_water(result: SeriesResult) -> float | None:
    """The mass fraction of water that would cause the series' offset, if any plausibly could."""
    found = result.assessment
    if found is None or found.outcome == "agrees" or not (slope := _slope(result)):
        return None
    water = found.offset / slope
    return water if 0 < water <= _MAX_WATER else None


def _slope(result: SeriesResult) -> float | None:
    """d ln(value)/dw in the mass fraction of water: as measured, or else from additive volumes."""
    if (effect := result.water_sensitivity) is not None:
        is_known = abs(effect["change_pct"]) > _MIN_SIGNIFICANCE * effect["change_uncertainty_pct"]
        return math.log1p(effect["change_pct"] / 100) / WATER_STEP if is_known else None
    if result.series["property"] != "density":
        return None
    density: float = median(result.points["value"])
    return 1 - density / _WATER_DENSITY if density >= _MIN_ADDITIVE_DENSITY else None


def with_signs_of_water(results: Sequence[SeriesResult]) -> list[SeriesResult]:
    """The results, with `signs_of_water` set on the series of each sample that looks wet."""
    samples = defaultdict(list)
    for result in results:
        samples[_sample(result)].append(result)
    signs = {sample: _signs_of_water(members) for sample, members in samples.items()}
    return [replace(result, signs_of_water=signs[_sample(result)]) for result in results]


def _sample(result: SeriesResult) -> tuple[object, ...]:
    return tuple(result.series[name] for name in ("source", "liquid", "sample", "water_saturated"))


def _signs_of_water(sample: Sequence[SeriesResult]) -> tuple[str, ...]:
    """`density is low` and the like, if a series disagrees as water would, and none otherwise."""
    signs, disagrees = {}, False
    for result in sample:
        name, found = result.series["property"], result.assessment
        light = name == "density" and (result.points["reference_value"] < _WATER_DENSITY).any()
        if found is None or name not in _WATER_EFFECT or light:
            continue
        if _WATER_EFFECT[name] * found.offset > found.confidence:
            signs[name] = f"{name.replace('_', ' ')} is {'high' if found.offset > 0 else 'low'}"
            disagrees |= result.verdict == "disagrees"
        elif result.verdict == "disagrees":
            return ()
    return tuple(signs.values()) if disagrees and len(signs) >= _MIN_PROPERTIES else ()
