"""What the figures of the recommended surfaces need besides the surfaces themselves."""

import polars as pl

from pipeline.equations.surface import Floats, covers, surface_value
from schemas.base import Tables
from schemas.conditions import ATMOSPHERIC_MPA, ROOM_K, STANDARD_PRESSURE_MPA

_KEYS = ["liquid", "property"]
_MAX_ISOTHERMS = 8  # More would crowd the figure.
_MIN_PRESSURES = 3  # Fewer show no curvature.
_T, _P = pl.col("temperature_k"), pl.col("pressure_mpa")


def molar_volumes(surfaces: pl.DataFrame, liquids: pl.DataFrame) -> pl.DataFrame:
    """The density surfaces that cover 298.15 K and 1 atm, with their `molar_volume` there."""
    densities = surfaces.filter(property="density").join(
        liquids.select("liquid", "molar_mass_g_mol"), on="liquid", maintain_order="left"
    )
    state = _arrays(densities), ROOM_K, STANDARD_PRESSURE_MPA
    volume = 1000 * pl.col("molar_mass_g_mol") / pl.Series(surface_value(*state))
    return densities.with_columns(molar_volume=volume.round(2)).filter(covers(*state))


def isotherms(tables: Tables) -> pl.DataFrame:
    """The best measured isotherms, spread over the temperatures, with their `highest` pressure."""
    included = tables["recommended_points"].filter(pl.col("status") != "set_aside")
    return (
        tables["measurements"]
        .filter(ATMOSPHERIC_MPA[1] < _P)
        .join(included, on="measurement_id", how="semi")
        .group_by(*_KEYS, kelvin=_T.round())
        .agg(_T.median().round(2), n_pressures=_P.n_unique(), highest=_P.max())
        .filter(pl.col("n_pressures") >= _MIN_PRESSURES)
        .with_columns(part=((_T.rank("dense") - 1) * _MAX_ISOTHERMS // pl.len()).over(_KEYS))
        .sort("n_pressures", _T, descending=[True, False])
        .unique([*_KEYS, "part"], keep="first")
        .sort(*_KEYS, _T)
        .select(*_KEYS, _T, "highest")
    )


def _arrays(frame: pl.DataFrame) -> dict[str, Floats]:
    return {column.name: column.to_numpy() for column in frame.select(pl.col(pl.Float64))}
