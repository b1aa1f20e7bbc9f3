"""From a pooled fit to the columns of its surfaces."""

from dataclasses import dataclass

import numpy as np

from pipeline.analysis.consensus.model.data import PropertyData
from pipeline.analysis.consensus.model.grouped import Indices, dot, group_extreme, group_sum
from pipeline.analysis.consensus.model.hyperparameters import Hyperparameters
from pipeline.analysis.consensus.model.pooling import (
    PooledFit,
    PoolingGroups,
    groups_by,
    least_squares,
)
from pipeline.equations.surface import (
    POWERS,
    TERMS,
    Floats,
    basis_slope,
    reduced_temperature,
    surface_logarithm,
)

CURVATURE = POWERS.index((2, 0))
TYPICAL_EXTRAPOLATION = 0.3
"""A usual extrapolation, in x. The line beyond the data is the typical curve's chord over it."""
_MIN_SLOPE_SHARE = 0.2
"""An extrapolation keeps at least this share of the typical slope, and so its physical sign."""
_WITHIN_SOURCE_SCALE = 0.25
"""One source's series differ by about this share of the scatter between sources."""


@dataclass(frozen=True)
class SurfaceSet:
    """One row for each pooling group."""

    columns: dict[str, Floats]
    covariance: Floats

    def at(self, rows: Indices) -> dict[str, Floats]:
        return {name: values[rows] for name, values in self.columns.items()}


def surfaces_of(
    data: PropertyData, pooled: PooledFit, hyperparameters: Hyperparameters
) -> SurfaceSet:
    """Each group's surface, over the range of the series that were not set aside."""
    used = PoolingGroups(
        pooled.groups.group[~pooled.rejected], pooled.groups.series[~pooled.rejected]
    )
    return SurfaceSet(_columns(data, used, pooled.coefficients, hyperparameters), pooled.covariance)


def source_surfaces(data: PropertyData, hyperparameters: Hyperparameters) -> SurfaceSet:
    """A surface for each source group: least squares, allowing its series to differ a little."""
    several = np.bincount(data.source_group)[data.source_group] > 1
    groups = groups_by(data.source_group)
    coefficients, covariance = least_squares(
        data, groups, hyperparameters, np.where(several, _WITHIN_SOURCE_SCALE, 0.0)
    )
    columns, points = _columns(data, groups, coefficients, hyperparameters), data.points
    owner = data.source_group[points.series]
    fitted = surface_logarithm(
        SurfaceSet(columns, covariance).at(owner), points.temperature_k, points.pressure_mpa
    )
    squares = group_sum(owner, (points.y - fitted) ** 2, groups.size)
    columns["rms_residual_pct"] = 100 * np.sqrt(squares / columns["n_points"])
    return SurfaceSet(columns, covariance)


def _columns(
    data: PropertyData,
    groups: PoolingGroups,
    coefficients: Floats,
    hyperparameters: Hyperparameters,
) -> dict[str, Floats]:
    prior, size, group, series = data.prior, groups.size, groups.group, groups.series
    columns = {
        name: group_extreme(np.fmin if "_min_" in name else np.fmax, group, values[series], size)
        for name, values in data.ranges.items()
    }
    for end, side, direction in (("min", "below", -1), ("max", "above", 1)):
        edge, compressed = columns[f"temperature_{end}_k"], columns[f"compressed_{end}_k"]
        columns[f"compressed_{end}_k"] = np.where(np.isnan(compressed), edge, compressed)
        x = reduced_temperature(edge, prior.bend_per_k)
        slope = dot(basis_slope(x), coefficients)
        slope += direction * TYPICAL_EXTRAPOLATION * hyperparameters.typical[CURVATURE]
        if prior.monotonic:
            slope = prior.temperature_slope * np.maximum(
                slope / prior.temperature_slope, _MIN_SLOPE_SHARE
            )
        columns[f"slope_{side}"] = slope
    columns |= dict(zip(TERMS, coefficients.T, strict=True))
    columns["n_points"] = group_sum(
        group, np.bincount(data.points.series)[series].astype(float), size
    )
    columns["bend_per_k"] = np.full(size, prior.bend_per_k)
    columns["pressure_scale_mpa"] = np.full(size, float(prior.pressure_scale_mpa))
    return columns
