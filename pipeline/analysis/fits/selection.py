"""Which points of a data set each fit takes."""

import polars as pl

from pipeline.analysis.fits.model import Model
from schemas.conditions import ATMOSPHERIC_MPA

LEVEL_WIDTH = 0.4
"""Readings within this many K, or MPa, of the lowest form one isotherm, or one isobar.

It allows for the drift of a set point during a run, so it is wider than a rounding tolerance.
"""
COMPRESSED_MPA = 1.5
"""A point this far above its data set's lowest pressure counts as measured under pressure."""
_FULL_ISOBAR = 4
"""The number of temperatures that suffices for every model in T alone."""
_MIN_ISOBARS = 3
"""A surface needs this many pressures to determine its curvature in p."""

_T, _P = pl.col("temperature_k"), pl.col("pressure_mpa")


def usable_points(
    measurements: pl.DataFrame, datasets: pl.DataFrame, liquids: pl.DataFrame
) -> pl.DataFrame:
    """The measured, unflagged points, in a fixed order.

    `series` numbers each data set, or each of its wavelengths; `isotherm` and `isobar` hold the
    lowest temperature and pressure of the point's level.
    """
    measured = datasets.filter(pl.col("kind") == "measured")
    series = ["property", "dataset_id", "wavelength_nm"]
    points = (
        measurements.filter(pl.col("flag").is_null())
        .join(measured, on="dataset_id", how="semi")
        .select(*series, "measurement_id", "source", "liquid", "water_saturated", _T, _P, "value")
        .join(liquids.select("liquid", "molar_mass_g_mol"), on="liquid", how="left")
        .sort(*series, _P)
        .with_columns(series=pl.struct(series).rle_id())
    )
    points = points.with_columns(isobar=_levels(points, "pressure_mpa", ATMOSPHERIC_MPA[1]))
    points = points.sort("series", _T, _P, "value", "measurement_id")
    points = points.with_columns(
        isotherm=_levels(points, "temperature_k"),
        compressed=(_P - _P.min().over("series")) >= COMPRESSED_MPA,
    )
    # Models in T alone take the lowest full isobar or, failing that, the fullest.
    base = (
        points.group_by("series", "isobar")
        .agg(fullness=pl.col("isotherm").n_unique().clip(upper_bound=_FULL_ISOBAR))
        .sort("series", "fullness", "isobar", descending=[False, True, False])
        .unique("series", keep="first")
        .select("series", base_isobar="isobar")
    )
    return points.join(base, on="series", maintain_order="left")


def select(model: Model, points: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The model's fits among these points of one property, and their points, fit after fit.

    A fit with too few points is kept, with `enough` false, so that `fits` can say what is missing.
    """
    k = len(model.parameters)
    if "molar_mass" in model.names:
        points = points.drop_nulls("molar_mass_g_mol")
    if model.over in ("surface", "each_isotherm"):
        points = points.filter(pl.col("compressed").any().over("series"))
    if model.over == "isobar":
        points = points.filter(pl.col("isobar") == pl.col("base_isobar"))
    level = {"each_isobar": pl.col("isobar"), "each_isotherm": pl.col("isotherm")}
    points = points.with_columns(level=level.get(model.over, pl.lit(0.0)))
    points = points.sort("series", "level", maintain_order=True)

    n_isotherms, n_isobars = pl.col("isotherm").n_unique(), pl.col("isobar").n_unique()
    if model.over == "surface":
        under_pressure = pl.col("isotherm").filter("compressed").n_unique()
        spread = (under_pressure >= model.min_isotherms) & (n_isobars >= _MIN_ISOBARS)
        need = f"{_MIN_ISOBARS} pressures and {model.min_isotherms} temperatures under pressure"
    elif model.over == "each_isotherm":
        spread, need = n_isobars >= k, f"{k} pressures"
    else:
        spread, need = n_isotherms >= k, f"{k} temperatures on one isobar"

    shared = "dataset_id", "source", "liquid", "property", "wavelength_nm", "water_saturated"
    fits = points.group_by("series", "level", maintain_order=True).agg(
        pl.col(*shared, "molar_mass_g_mol", "base_isobar").first(),
        n_points=pl.len().cast(pl.Int64),
        enough=spread & (pl.len() > k),
        temperature_min_k=_T.min(),
        temperature_max_k=_T.max(),
        pressure_min_mpa=_P.min(),
        pressure_max_mpa=_P.max(),
    )
    if model.over == "each_isobar":
        fits = fits.filter(pl.col("enough") | (pl.col("level") == pl.col("base_isobar")))
    if model.over == "each_isotherm":
        fits = fits.filter("enough")
    fits = fits.with_columns(
        fit_id=_fit_id(model), shortfall=pl.lit(f"It needs {k + 1} points, at {need}.")
    )
    keys = fits.select("series", "level", "fit_id")
    return fits, points.join(keys, on=["series", "level"], maintain_order="left")


def _fit_id(model: Model) -> pl.Expr:
    parts = [pl.col("dataset_id"), pl.lit(model.name), pl.format("{}nm", "wavelength_nm")]
    if model.over.startswith("each"):
        parts.append(pl.format("{}MPa" if model.over == "each_isobar" else "{}K", "level"))
    return pl.concat_str(parts, separator="/", ignore_nulls=True)


def _levels(points: pl.DataFrame, name: str, boundary: float = 0.0) -> pl.Series:
    """Group each series' sorted readings into levels, none of which spans `boundary`."""
    levels, current, lowest = [], None, 0.0
    for series, reading in zip(points["series"].to_list(), points[name].to_list(), strict=True):
        if series != current or reading - lowest > LEVEL_WIDTH or lowest <= boundary < reading:
            current, lowest = series, reading
        levels.append(lowest)
    return pl.Series(levels, dtype=pl.Float64)
