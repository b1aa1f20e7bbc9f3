"""From a pool to the columns of its surfaces."""

from dataclasses import dataclass

import numpy as np

from pipeline.analysis.consensus.model.evidence import Evidence
from pipeline.analysis.consensus.model.groups import Indices, dot, extreme, total
from pipeline.analysis.consensus.model.hyperparameters import Hyperparameters
from pipeline.analysis.consensus.model.pooling import Panels, Pool, by_group, least_squares
from pipeline.equations.surface import POWERS, TERMS, Floats, basis_slope, reduced_temperature

CURVATURE = POWERS.index((2, 0))
STRIDE = 0.3
"""A usual extrapolation, in x. The line beyond the data is the typical curve's chord over it."""


@dataclass(frozen=True)
class Surfaces:
    """A row a panel."""

    columns: dict[str, Floats]
    covariance: Floats

    def at(self, rows: Indices) -> dict[str, Floats]:
        return {name: values[rows] for name, values in self.columns.items()}


def surfaces_of(evidence: Evidence, pooled: Pool, figures: Hyperparameters) -> Surfaces:
    """Each panel's surface, over the range of the series that were not set aside."""
    heard = Panels(pooled.panels.panel[~pooled.aside], pooled.panels.series[~pooled.aside])
    return Surfaces(_columns(evidence, heard, pooled.coefficients, figures), pooled.covariance)


def source_surfaces(evidence: Evidence, figures: Hyperparameters) -> Surfaces:
    """A surface for each voice: least squares, with room for its data sets to differ a little."""
    several = np.bincount(evidence.voice)[evidence.voice] > 1
    panels = by_group(evidence.voice)
    coefficients, covariance = least_squares(
        evidence, panels, figures, np.where(several, 0.25, 0.0)
    )
    return Surfaces(_columns(evidence, panels, coefficients, figures), covariance)


def _columns(
    evidence: Evidence, panels: Panels, coefficients: Floats, figures: Hyperparameters
) -> dict[str, Floats]:
    form, size, panel, series = evidence.form, panels.size, panels.panel, panels.series
    columns = {
        name: extreme(np.fmin if "_min_" in name else np.fmax, panel, values[series], size)
        for name, values in evidence.ranges.items()
    }
    for end, side, direction in (("min", "below", -1), ("max", "above", 1)):
        edge, compressed = columns[f"temperature_{end}_k"], columns[f"compressed_{end}_k"]
        columns[f"compressed_{end}_k"] = np.where(np.isnan(compressed), edge, compressed)
        x = reduced_temperature(edge, form.bend_per_k)
        slope = dot(basis_slope(x), coefficients)
        slope += direction * STRIDE * figures.typical[CURVATURE]
        if form.monotonic:  # the extrapolation keeps the physical sign, whatever the last points
            slope = form.temperature_slope * np.maximum(slope / form.temperature_slope, 0.2)
        columns[f"slope_{side}"] = slope
    columns |= dict(zip(TERMS, coefficients.T, strict=True))
    columns["n_points"] = total(
        panel, np.bincount(evidence.points.series)[series].astype(float), size
    )
    columns["bend_per_k"] = np.full(size, form.bend_per_k)
    columns["pressure_scale_mpa"] = np.full(size, float(form.pressure_scale_mpa))
    return columns
