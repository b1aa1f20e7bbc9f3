"""A smooth curve through each liquid's compiled values."""

from typing import Any

import numpy as np
import polars as pl

from pipeline.analysis.prediction.compiled import COEFFICIENTS, design_matrix
from pipeline.analysis.prediction.curves import REFERENCE_K, curve_of
from pipeline.analysis.prediction.salts import Floats
from pipeline.equations.scoring import NORMAL_95
from pipeline.equations.surface import one_atmosphere
from schemas.prediction import CompiledCurves
from schemas.transitions import TRANSITIONS

_PRIOR_SD_SHARES = (1.0, 1.0, 0.2, 0.3, 0.3)
"""Of the coefficients after the constant, as shares of the typical slope in T, p, T, p and p."""
_MIN_SLOPE = 0.05
"""Takes the place of a smaller typical slope in those priors."""
_SERIES_SHARE = 0.3
"""The scatter within one series of values, as a share of that between sources."""
_REWEIGHTINGS = 5
"""Of the Cauchy weights, which keep a misprinted value from bending the curve."""
_OUTLIER_SCATTERS = 3
"""The residual, in units of the scatter between sources, at which a value has half its weight."""
_WIDTH_SCATTERS = 3.5
"""The half-width for the difference of two sources, in units of one's typical scatter: √2 times
2.5, since the tails are heavy. Used until enough cited liquids show it."""
_MIN_TRANSITION_WIDTH = 0.065
"""That of a lone cited melting point: water and crystal forms give transitions heavier tails."""
_MIN_LONE_SOURCES = 20


def fit_compiled(property_: str, values: pl.DataFrame, surfaces: pl.DataFrame) -> pl.DataFrame:
    """Rows of `compiled_curves`. Each is as uncertain as a lone source in `surfaces`."""
    lone = surfaces.filter(n_sources=1)["width"].to_numpy()
    least = _MIN_TRANSITION_WIDTH if property_ in TRANSITIONS else 0
    assumed = max(_WIDTH_SCATTERS * curve_of(property_).prior.scatter, least)
    width = np.median(lone) if len(lone) >= _MIN_LONE_SOURCES else assumed

    values = values.sort("liquid", "temperature_k", "pressure_mpa", "value")
    temperature = values["temperature_k"].fill_null(REFERENCE_K).to_numpy()
    pressure = one_atmosphere(values["pressure_mpa"].to_numpy())
    design, logarithm = design_matrix(property_, temperature, pressure), values["value"].log()
    ranges = (
        values.with_columns(pressure_mpa=pressure)
        .group_by("liquid", maintain_order=True)
        .agg(
            n_points=pl.len(),
            temperature_min_k=pl.col("temperature_k").min(),
            temperature_max_k=pl.col("temperature_k").max(),
            pressure_min_mpa=pl.col("pressure_mpa").min(),
            pressure_max_mpa=pl.col("pressure_mpa").max(),
        )
    )
    rows: list[dict[str, Any]] = []
    start = 0
    for row in ranges.iter_rows(named=True):
        own = slice(start, start := start + row["n_points"])
        coefficients, rms = _fit(property_, design[own], logarithm[own].to_numpy())
        row |= {"property": property_, "width": np.hypot(width, NORMAL_95 * rms)}
        rows.append(row | dict(zip(COEFFICIENTS, coefficients.tolist(), strict=True)))
    return CompiledCurves.from_rows(rows)


def _fit(property_: str, design: Floats, logarithm: Floats) -> tuple[Floats, float]:
    """Robust ridge regression towards the typical liquid's slopes, and the residuals' RMS."""
    prior = curve_of(property_).prior
    typical = np.array([0, prior.temperature_slope, prior.pressure_slope, 0, 0, 0])
    t, p = np.maximum(abs(typical[1:3]), _MIN_SLOPE)
    penalty = np.diag([0, *(prior.scatter / np.multiply(_PRIOR_SD_SHARES, [t, p, t, p, p])) ** 2])
    remainder = logarithm - design @ typical
    residual = remainder - np.median(remainder)
    for _ in range(_REWEIGHTINGS if len(remainder) > 1 else 1):
        scale = _OUTLIER_SCATTERS * max(prior.scatter, float(np.median(abs(residual))))
        weighted = design.T / (1 + (residual / scale) ** 2)
        solution = np.linalg.solve(
            weighted @ design + _SERIES_SHARE**2 * penalty, weighted @ remainder
        )
        residual = remainder - design @ solution
    return typical + solution, float(np.sqrt(np.mean(residual**2)))
