"""Each source's liquids on the Walden plot."""

import polars as pl

from pipeline.analysis.fits.derived.interpolation import atmospheric, interpolated
from pipeline.equations.walden import fluidity, molar_conductivity, walden_class, walden_distance
from schemas.base import Tables
from schemas.conditions import SAME_TEMPERATURE_K
from schemas.derived import WaldenFits, WaldenPoints

_DENSITY_EXTRAPOLATION_K = 5.5
"""Density changes by under 0.4 % over this, far less than conductivities are uncertain."""
_MIN_SPAN_K = 10.0
"""Over a shorter range, the fluidity changes too little to give a slope."""
_SAMPLE = ["source", "liquid"]


def walden_tables(measurements: pl.DataFrame, liquids: pl.DataFrame) -> Tables:
    dry = measurements.filter("comparable", atmospheric)
    masses = liquids.select("liquid", "molar_mass_g_mol").drop_nulls()
    points = dry.filter(property="conductivity").join(masses, on="liquid")
    for name, tolerance in (
        ("viscosity", SAME_TEMPERATURE_K),
        ("density", _DENSITY_EXTRAPOLATION_K),
    ):
        points = interpolated(points, dry.filter(property=name), name, _SAMPLE, tolerance)
    points = points.sort(*_SAMPLE, "temperature_k", "measurement_id")
    molar = molar_conductivity(points["value"], points["density"], points["molar_mass_g_mol"])
    fluid = fluidity(points["viscosity"])
    points = points.with_columns(
        molar_conductivity_s_cm2_mol=molar,
        fluidity_per_poise=fluid,
        distance=walden_distance(molar.to_numpy(), fluid.to_numpy()),
    )
    return {
        "walden_points": WaldenPoints.conform(points),
        "walden_fits": WaldenFits.conform(_lines(points)),
    }


def _lines(points: pl.DataFrame) -> pl.DataFrame:
    t, n = pl.col("temperature_k"), pl.len()
    x, y = (pl.col(c).log10() for c in ("fluidity_per_poise", "molar_conductivity_s_cm2_mol"))
    x, y = x - x.mean(), y - y.mean()
    slope = (x * y).sum() / (x * x).sum()
    error = (((y - slope * x) ** 2).sum() / (n - 2.0) / (x * x).sum()).sqrt()
    sloped = (n >= 3) & (t.max() - t.min() >= _MIN_SPAN_K) & (x.max() > x.min())
    lines = points.group_by(_SAMPLE, maintain_order=True).agg(
        pl.col("distance").mean(),
        n_points=n,
        temperature_min_k=t.min(),
        temperature_max_k=t.max(),
        slope=pl.when(sloped).then(slope),
        slope_uncertainty=pl.when(sloped).then(error),
    )
    return lines.with_columns(walden_class=pl.Series(walden_class(lines["distance"].to_numpy())))
