"""The 95 % confidence interval of a recommended value, from the sources near each temperature."""

from dataclasses import dataclass

import numpy as np

from pipeline.analysis.consensus.model.grouped import Indices, group_sum
from pipeline.analysis.consensus.model.hyperparameters import Hyperparameters
from pipeline.equations.surface import KNOTS, Floats, reduced_temperature, surface_logarithm

_SINGLE_SOURCE_FACTOR, _MANY_SOURCES_FACTOR = 12.0, 2.5
"""The half-width in standard errors: tails are heavy, and one source cannot reveal its own."""
_COMMON_ERROR = 0.4
"""The error that all sources may share, as a share of the usual scatter."""


@dataclass(frozen=True)
class Evidence:
    """Recommended surfaces, and a member for each of their sources, sorted by `group`."""

    surfaces: dict[str, Floats]
    members: dict[str, Floats]
    """Each source's own surface."""
    group: Indices
    """The row of `surfaces` that a member belongs to."""
    share: Floats
    """1 over the number of members that print the same numbers."""
    scatter: Floats
    """A member's expected scatter, in the logarithm."""


def confidence_widths(evidence: Evidence, hyperparameters: Hyperparameters) -> dict[str, Floats]:
    """The columns of `confidence_widths`."""
    surfaces, members, group = evidence.surfaces, evidence.members, evidence.group
    low, high = surfaces["temperature_min_k"], surfaces["temperature_max_k"]
    consensus = {name: values[group] for name, values in surfaces.items()}
    columns = {}
    for name, step in zip(KNOTS, np.linspace(0, 1, len(KNOTS)), strict=True):
        knot_k = (low + step * (high - low))[group]
        nearest_k = knot_k.clip(members["temperature_min_k"], members["temperature_max_k"])
        state = nearest_k, members["pressure_min_mpa"]
        residual = surface_logarithm(members, *state) - surface_logarithm(consensus, *state)
        x, nearest_x = (reduced_temperature(t, members["bend_per_k"]) for t in (knot_k, nearest_k))
        own = evidence.scatter**2 + (hyperparameters.spread[1] * (x - nearest_x)) ** 2
        precision = group_sum(group, evidence.share / (own + residual**2 / 2), len(low))
        count = np.maximum(group_sum(group, evidence.share * evidence.scatter**2 / own, 0), 1)
        factor = _MANY_SOURCES_FACTOR + (_SINGLE_SOURCE_FACTOR - _MANY_SOURCES_FACTOR) / count
        columns[name] = np.hypot(
            factor / np.sqrt(precision), _COMMON_ERROR * hyperparameters.scatter[0]
        )
    sources = group_sum(group, evidence.share, len(low))
    return columns | {"g_per_q": surfaces["width_per_q"] / np.sqrt(sources + 1)}
