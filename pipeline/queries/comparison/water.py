"""Recognising a wet sample by the pattern of its offsets."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from pipeline.queries.comparison.result import SeriesResult
from schemas.compositions import WATER_STEP

_WATER_EFFECT = {"density": -1, "viscosity": -1, "conductivity": 1, "refractive_index": -1}
"""The sign of the change that a little water makes."""
_WATER_DENSITY = 1000.0
"""In kg/m³. Water does not lower the density of a liquid that is lighter than itself."""
_MIN_PROPERTIES = 2
"""An offset in one property has too many possible causes."""
_MAX_WATER = 0.05
"""By mass. A wetter sample would hardly pass for pure, and the effect is no longer linear."""
_MIN_SIGNIFICANCE = 2.0
"""A sensitivity must be this many standard uncertainties from zero to be divided by."""


def explaining_water(result: SeriesResult) -> float | None:
    """The mass fraction of water that would cause the series' offset, if any plausibly could."""
    found, effect = result.assessment, result.water_sensitivity
    if found is None or effect is None or found.outcome == "agrees":
        return None
    if abs(effect["change_pct"]) <= _MIN_SIGNIFICANCE * effect["change_uncertainty_pct"]:
        return None
    water = WATER_STEP * found.offset / math.log1p(effect["change_pct"] / 100)
    return water if 0 < water <= _MAX_WATER else None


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
