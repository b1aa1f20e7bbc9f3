"""Offset and drifts of sets of points from reference surfaces."""

import numpy as np

from pipeline.analysis.consensus.model.data import LogPoints
from pipeline.analysis.consensus.model.grouped import (
    Indices,
    group_extreme,
    group_sum,
    join_indices,
    variance,
)
from pipeline.analysis.consensus.model.surfaces import SurfaceSet
from pipeline.equations.surface import (
    Floats,
    Surface,
    basis,
    covers,
    reduced_pressure,
    reduced_temperature,
    surface_logarithm,
)

MIN_DRIFT_SPAN_K, MIN_DRIFT_SPAN_MPA = 4.9, 1.0
"""A drift over a shorter span is mostly noise. 4.9 K allows for a rounded 5 K."""
_MAX_SQUARED_CORRELATION = 0.98
"""Above this, the drifts with temperature and with pressure cannot be separated."""
_MAX_LOG_RATIO = 50
"""Beyond any unit error; keeps a deviation from a surface through absurd points finite."""


def relative_deviation(
    y: Floats, surface: Surface, temperature_k: Floats, pressure_mpa: Floats
) -> Floats:
    """value / surface − 1, for points whose logarithms are y."""
    log_ratio = y - surface_logarithm(surface, temperature_k, pressure_mpa)
    return np.expm1(np.minimum(log_ratio, _MAX_LOG_RATIO))


def offsets(
    points: LogPoints, noise: Floats, owner: Indices, references: SurfaceSet, reference: Indices
) -> dict[str, Floats]:
    """The columns of `source_offsets` for each pair of an `owner` and a `reference`.

    `points.series` names each point's owner, and `noise` is each owner's scatter about its own
    curve. Pairs that do not overlap are left out; the column `pair` says which remain.
    """
    pair, point = join_indices(points.series, owner)
    surface = references.at(reference[pair])
    state = np.column_stack([points.temperature_k[point], points.pressure_mpa[point]])
    inside = covers(surface, *state.T)
    deviation = relative_deviation(points.y[point], surface, *state.T)[inside]
    terms = basis(
        reduced_temperature(state[:, 0], surface["bend_per_k"]),
        reduced_pressure(state[:, 1], surface["pressure_scale_mpa"]),
    )[inside]
    state = state[inside]
    pairs, starts, group, counts = np.unique(
        pair[inside], return_index=True, return_inverse=True, return_counts=True
    )

    means = np.add.reduceat(state, starts) / counts[:, None]
    centred = (state - means[group]) / 100
    inverse, determined = _inverse_moments(centred, group, starts)
    design = np.column_stack([np.ones(len(group)), centred])
    # Each of offset and drifts is a weighted sum of the deviations, and so are its errors.
    weights = np.column_stack([1 / counts[group], np.einsum("nij,nj->ni", inverse[group], centred)])
    estimate = np.add.reduceat(weights * deviation[:, None], starts)
    squares = group_sum(
        group, (deviation - np.sum(design * estimate[group], axis=1)) ** 2, len(pairs)
    )
    ratio = (1 + estimate[:, 0]) ** 2
    scatter = (squares + ratio * noise[owner[pairs]] ** 2) / (counts - determined.sum(axis=1))

    columns: dict[str, np.ndarray] = {"pair": pairs, "n_points": counts}
    columns |= {"temperature_mean_k": means[:, 0], "pressure_mean_mpa": means[:, 1]}
    covariance = references.covariance[reference[pairs]]
    names = ("offset{}_pct", "drift{}_pct_per_100k", "drift{}_pct_per_100mpa")
    for i, name in enumerate(names):
        own = scatter * group_sum(group, weights[:, i] ** 2, len(pairs))
        theirs = ratio * variance(np.add.reduceat(terms * weights[:, [i]], starts), covariance)
        percent = np.where(determined[:, i - 1], 100, np.nan) if i else 100
        columns[name.format("")] = percent * estimate[:, i]
        columns[name.format("_uncertainty")] = percent * np.sqrt(own + theirs)
    return columns


def _inverse_moments(centred: Floats, group: Indices, starts: Indices) -> tuple[Floats, np.ndarray]:
    """The inverse normal matrix of the two drifts, 0 for one that the points do not determine."""
    size = len(starts)
    spans = np.column_stack(
        [
            group_extreme(np.fmax, group, c, size) - group_extreme(np.fmin, group, c, size)
            for c in centred.T
        ]
    )
    determined = 100 * spans >= (MIN_DRIFT_SPAN_K, MIN_DRIFT_SPAN_MPA)
    moments = np.add.reduceat(centred[:, :, None] * centred[:, None, :], starts)
    # Along an isochore the two rise together, and only the drift with temperature is reported.
    determined[:, 1] &= ~determined[:, 0] | (
        moments[:, 0, 1] ** 2 < _MAX_SQUARED_CORRELATION * moments[:, 0, 0] * moments[:, 1, 1]
    )
    both = determined[:, :, None] & determined[:, None, :]
    return np.linalg.inv(np.where(both, moments, np.eye(2))) * both, determined
