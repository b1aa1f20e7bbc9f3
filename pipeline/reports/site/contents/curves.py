"""Surfaces evaluated for drawing, so that the browser needs no copy of their equations."""

import numpy as np
import polars as pl

from pipeline.equations.surface import (
    Floats,
    confidence_half_width,
    covers,
    half_width,
    surface_value,
)
from pipeline.reports.site.contents.packing import attach
from schemas.base import Tables
from schemas.conditions import ATMOSPHERIC_MPA, ROOM_K, STANDARD_PRESSURE_MPA

_KEYS = ["liquid", "property"]
_POINTS_PER_CURVE = 25  # enough for a smooth line
_MAX_ISOTHERMS = 8  # More would crowd the figure.
_MIN_PRESSURES = 3  # Fewer show no curvature.
_T, _P = pl.col("temperature_k"), pl.col("pressure_mpa")


def recommended(tables: Tables) -> pl.DataFrame:
    """Each surface, with one `typical` value, its atmospheric `isobar` and some `isotherms`."""
    surfaces = tables["recommended_surfaces"].join(
        tables["confidence_widths"], on=_KEYS, maintain_order="left"
    )
    shown = surfaces.select(
        *_KEYS, "n_sources", "note", "temperature_min_k", "temperature_max_k", "pressure_max_mpa"
    )
    for name, states in {
        "typical": _typical_states(surfaces),
        "isobar": _isobars(surfaces),
        "isotherms": _isotherms(tables).join(surfaces, on=_KEYS, maintain_order="left"),
    }.items():
        shown = attach(shown, _evaluate(states), _KEYS, name)
    return shown


def molar_volumes(surfaces: pl.DataFrame, liquids: pl.DataFrame) -> pl.DataFrame:
    """The density surfaces that cover 298.15 K and 1 atm, with their `molar_volume` there."""
    densities = surfaces.filter(property="density").join(
        liquids.select("liquid", "molar_mass_g_mol"), on="liquid", maintain_order="left"
    )
    state = _arrays(densities), ROOM_K, STANDARD_PRESSURE_MPA
    volume = 1000 * pl.col("molar_mass_g_mol") / pl.Series(surface_value(*state))
    return densities.with_columns(molar_volume=volume.round(2)).filter(covers(*state))


def _typical_states(surfaces: pl.DataFrame) -> pl.DataFrame:
    """The measured state nearest to 298.15 K and 1 atm."""
    return surfaces.with_columns(
        temperature_k=pl.lit(ROOM_K).clip("temperature_min_k", "temperature_max_k"),
        pressure_mpa=_lowest_pressure(),
    )


def _isobars(surfaces: pl.DataFrame) -> pl.DataFrame:
    atmospheric = surfaces.filter(pl.col("pressure_min_mpa") <= ATMOSPHERIC_MPA[1])
    low, high = pl.col("temperature_min_k"), pl.col("temperature_max_k")
    return (
        _stepped(atmospheric)
        .filter((high > low) | (pl.col("step") == 0))
        .with_columns(
            temperature_k=low + pl.col("step") * (high - low), pressure_mpa=STANDARD_PRESSURE_MPA
        )
    )


def _isotherms(tables: Tables) -> pl.DataFrame:
    """States along the best measured isotherms, spread over the temperatures."""
    included = tables["recommended_points"].filter(pl.col("status") != "set_aside")
    isotherms = (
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
        .join(tables["recommended_surfaces"], on=_KEYS, maintain_order="left")
    )
    low = _lowest_pressure()
    pressure = low + pl.col("step") * (pl.col("highest") - low)
    return _stepped(isotherms).select(*_KEYS, _T, pressure_mpa=pressure)


def _lowest_pressure() -> pl.Expr:
    lowest = pl.col("pressure_min_mpa")
    return pl.when(lowest > ATMOSPHERIC_MPA[1]).then(lowest).otherwise(STANDARD_PRESSURE_MPA)


def _stepped(frame: pl.DataFrame) -> pl.DataFrame:
    """Each row many times, with a `step` from 0 to 1."""
    steps = pl.DataFrame({"step": np.linspace(0, 1, _POINTS_PER_CURVE)})
    return frame.join(steps, how="cross", maintain_order="left_right")


def _evaluate(states: pl.DataFrame) -> pl.DataFrame:
    columns = _arrays(states)
    state = columns, columns["temperature_k"], columns["pressure_mpa"]
    confidence = confidence_half_width(*state)
    return states.select(
        *_KEYS,
        _T.round(3),
        _P.round(6),
        value=pl.lit(pl.Series(surface_value(*state))).round_sig_figs(7),
        half_width=pl.lit(pl.Series(np.maximum(half_width(*state), confidence))).round_sig_figs(4),
        confidence=pl.lit(pl.Series(confidence)).round_sig_figs(4),
    )


def _arrays(frame: pl.DataFrame) -> dict[str, Floats]:
    return {column.name: column.to_numpy() for column in frame.select(pl.col(pl.Float64))}
