"""What differs between the published tables and the next ones."""

import numpy as np
import polars as pl

from pipeline.equations.surface import surface_value
from schemas.base import Tables
from schemas.conditions import ATMOSPHERIC_MPA, STANDARD_PRESSURE_MPA
from schemas.curated import Measurements
from schemas.provenance import Rejections
from schemas.recommended import RecommendedSurfaces
from schemas.runs import MOVED_PCT, RunChanges

COMPARED = (Measurements, Rejections, RecommendedSurfaces)

_SERIES = ["source", "liquid", "property"]
# Not the id: it is a point's rank in its data set, and shifts when another is inserted.
_POINT = [*_SERIES, "temperature_k", "pressure_mpa", "wavelength_nm", "value"]
_FAULT = ["file", "table_name", "content", "reason"]
_STEPS = np.linspace(0, 1, 5)
"""Where in its range of temperature a surface is compared."""


def changes_between(old: Tables, new: Tables) -> pl.DataFrame:
    """Rows of `run_changes`, without the run's number."""
    parts = [
        _points_only_in(new["measurements"], old["measurements"], "added"),
        _points_only_in(old["measurements"], new["measurements"], "removed"),
        _new_faults(old["rejections"], new["rejections"]),
        _moves(old["recommended_surfaces"], new["recommended_surfaces"]),
    ]
    return pl.concat([RunChanges.from_rows().drop("run_id"), *parts], how="diagonal_relaxed")


def _only_in(these: pl.DataFrame, those: pl.DataFrame, key: list[str]) -> pl.DataFrame:
    """The rows of `these` that `those` lacks; a repeated row counts each time."""
    repeat = pl.int_range(pl.len()).over(key).alias("repeat")
    return these.with_columns(repeat).join(
        those.select(*key, repeat),
        on=[*key, "repeat"],
        how="anti",
        nulls_equal=True,
        maintain_order="left",
    )


def _points_only_in(these: pl.DataFrame, those: pl.DataFrame, change: str) -> pl.DataFrame:
    counts = _only_in(these, those, _POINT).group_by(_SERIES).agg(n_points=pl.len())
    return counts.with_columns(change=pl.lit(change)).sort(_SERIES)


def _new_faults(old: pl.DataFrame, new: pl.DataFrame) -> pl.DataFrame:
    faults = _only_in(new.filter("fault"), old.filter("fault"), _FAULT)
    counted = pl.when(pl.col("n_points").count() > 0).then(pl.col("n_points").sum())
    return (
        faults.group_by("file")
        .agg(pl.col("reason").first(), n_points=counted)
        .with_columns(change=pl.lit("rejected"))
        .sort("file")
    )


def _moves(old: pl.DataFrame, new: pl.DataFrame) -> pl.DataFrame:
    """Each surface where it moved most within its old range, on which users may have relied."""
    key = ["liquid", "property"]
    old = old.join(new, on=key, how="semi").sort(key)
    new = new.join(old, on=key, how="semi").sort(key)
    was, now = _as_columns(old), _as_columns(new)
    lowest = _across(was["temperature_min_k"], was["temperature_max_k"])
    highest = _across(was["compressed_min_k"], was["compressed_max_k"])
    temperature_k = np.hstack([lowest, highest]).round(2)
    ends = np.hstack([was["pressure_min_mpa"], was["pressure_max_mpa"]])
    ends = np.where(ends <= ATMOSPHERIC_MPA[1], STANDARD_PRESSURE_MPA, ends)
    pressure_mpa = ends.repeat(len(_STEPS), axis=1)
    before = surface_value(was, temperature_k, pressure_mpa)
    after = surface_value(now, temperature_k, pressure_mpa)
    change_pct = 100 * (after / before - 1)
    most = np.arange(old.height), np.abs(change_pct).argmax(axis=1)
    return (
        old.select(key)
        .with_columns(
            change=pl.lit("moved"),
            temperature_k=temperature_k[most],
            pressure_mpa=pressure_mpa[most],
            old=before[most],
            new=after[most],
            change_pct=change_pct[most],
        )
        .filter(pl.col("change_pct").is_finite(), pl.col("change_pct").abs() >= MOVED_PCT)
    )


def _as_columns(surfaces: pl.DataFrame) -> dict[str, np.ndarray]:
    return {
        column.name: column.to_numpy()[:, None] for column in surfaces.select(pl.col(pl.Float64))
    }


def _across(low: np.ndarray, high: np.ndarray) -> np.ndarray:
    return low + (high - low) * _STEPS
