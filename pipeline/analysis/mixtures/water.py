"""How much 0.1 % of water by mass moves each property of an ionic liquid."""

from typing import Any

import numpy as np
import polars as pl

from pipeline.analysis.mixtures.priors import NEARLY_IDEAL, OTHER_END
from pipeline.analysis.mixtures.surface import MixtureSurface
from pipeline.analysis.mixtures.system import SystemFit
from pipeline.equations.mixtures import reweighted_fraction
from schemas.compositions import WATER_STEP
from schemas.conditions import ATMOSPHERIC_MPA, ROOM_K, STANDARD_PRESSURE_MPA
from schemas.mixture_surfaces import WaterSensitivities
from schemas.properties import PROPERTIES

_NEAR_DRY = 0.1
"""Mixtures with at most this mass fraction of water show the slope at the dry end."""
_MAX_WATER = 0.5
"""Wetter mixtures give that slope only for a property that mixes nearly ideally."""
_MIN_COMPOSITIONS = 3
"""In one source. With fewer, the difference between two samples would pass for a slope."""
_MAX_EXCESS_SLOPE = 3.5
"""From ideal mixing, with the mass fraction, in units of the spread between liquids.

For a density, that allows water a partial molar volume of about 10 to 26 cm³/mol.
"""
_END_SLOPE_ERROR = 0.1
"""What a smooth surface misses of the slope at its end, in the units of `_MAX_EXCESS_SLOPE`.

For a density, that is 0.2 cm³/mol in water's partial molar volume, by which sources differ.
"""
_SATURATION_ERROR = 0.3
"""Relative, of a slope from two samples: the curve bends, and the water content is uncertain."""


def mixture_sensitivity(fit: SystemFit, surface: MixtureSurface) -> dict[str, Any] | None:
    """From the surface of a system with water; None if it gives no sound slope at the dry end.

    Each source's own offset is a random effect, so it does not enter the slope.
    """
    points = fit.points
    x, temperature, pressure = points.state
    water = 1 - reweighted_fraction(x, points.mass_ratio)
    ambient = (pressure <= ATMOSPHERIC_MPA[1]) & (x > 0)
    for span in points.spans:
        ambient[span] &= len(np.unique(x[span][ambient[span]])) >= _MIN_COMPOSITIONS
    ambient &= x < 1
    if not ambient.any():
        return None
    driest = water[ambient].min()
    near = temperature[ambient & (water <= max(driest, _NEAR_DRY))]
    at_k = float(np.clip(ROOM_K, near.min(), near.max()))
    w = np.array([1.0, 1 - WATER_STEP])
    state = (
        reweighted_fraction(w, 1 / points.mass_ratio),
        np.full(2, at_k),
        np.full(2, STANDARD_PRESSURE_MPA),
    )
    is_nearly_ideal = points.property in NEARLY_IDEAL
    reaches_dry = surface.covers(state)[0] and (is_nearly_ideal or driest <= _MAX_WATER)
    if driest > _NEAR_DRY and not reaches_dry:
        return None
    coefficients, covariance = fit.posterior.coefficients, fit.posterior.covariance
    (contrast,) = np.diff(fit.design(state), axis=0)
    excess = (coefficients - fit.posterior.prior_mean) * (fit.prior.composition > OTHER_END)
    scale = PROPERTIES[points.property].prior.between_liquid_sd * WATER_STEP
    if is_nearly_ideal and abs(contrast @ excess) > _MAX_EXCESS_SLOPE * scale:
        return None
    change = contrast @ coefficients + surface.per_mass_fraction * np.log(w[1])
    if "mol" in PROPERTIES[points.property].unit:
        # A wet sample passes for pure: its value per mass is multiplied by the salt's molar mass.
        change += np.log(w[1] / state[0][1])
    variance = contrast @ covariance @ contrast + (_END_SLOPE_ERROR * scale) ** 2
    return {
        "temperature_k": at_k,
        "change_pct": 100 * np.expm1(change),
        "change_uncertainty_pct": 100 * np.sqrt(variance),
        "basis": "measured" if driest <= _NEAR_DRY else "extrapolated",
    }


def with_saturated_samples(
    from_mixtures: pl.DataFrame, effects: pl.DataFrame, contents: pl.DataFrame
) -> pl.DataFrame:
    """Add the liquids that a source measured dry and saturated, unless mixtures say more."""
    water = pl.col("water_mass_fraction")
    dry = contents.filter(~pl.col("water_saturated")).group_by("source", "liquid")
    change = 100 * ((-pl.col("ratio").log() * WATER_STEP / pl.col("added")).exp() - 1)
    saturated = (
        effects.join(contents.select("dataset_id", water), on="dataset_id")
        .join(dry.agg(dry_water=water.min()), on=["source", "liquid"], how="left")
        .with_columns(added=water - pl.col("dry_water").fill_null(0))
        .filter(pl.col("added") >= WATER_STEP)
        .sort((pl.col("temperature_k") - ROOM_K).abs(), "measurement_id")
        .unique(["liquid", "property"], keep="first")
        .with_columns(
            change_pct=change,
            change_uncertainty_pct=_SATURATION_ERROR * change.abs(),
            basis=pl.lit("saturated"),
            sources="source",
        )
    )
    preference = pl.col("basis").cast(pl.Enum(["measured", "saturated", "extrapolated"]))
    return (
        pl.concat([from_mixtures, WaterSensitivities.conform(saturated)])
        .sort("liquid", "property", preference)
        .unique(["liquid", "property"], keep="first", maintain_order=True)
    )
