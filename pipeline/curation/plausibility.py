"""Rejecting physically impossible values. Their unit is usually wrong, but is never guessed."""

import polars as pl

from pipeline.curation.rejecting import reject
from schemas.compositions import POSSIBLE_IN_MIXTURES
from schemas.conditions import POSSIBLE_PRESSURE_MPA, POSSIBLE_TEMPERATURE_K
from schemas.readings import IS_TRANSITION
from schemas.transitions import quantities

_POSSIBLE_WAVELENGTH_NM = (150.0, 20000.0)
"""From the far ultraviolet to the mid infrared."""
_PURE = "an ionic liquid"
_REMEDY = "check the value and its unit"
_IMPOSSIBLE_SERIES_SHARE = 0.5
"""With this share of impossible points, the cause is the unit, not single typing errors."""


def refuse_impossible(
    points: pl.DataFrame, *, of_mixtures: bool = False
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The possible points, and the rejections of the others."""
    wider, subject = (POSSIBLE_IN_MIXTURES, "a mixture") if of_mixtures else ({}, _PURE)
    uncertainty = pl.col("uncertainty")
    reason = pl.coalesce(
        pl.when(pl.col("temperature_k").is_null() & ~IS_TRANSITION).then(
            pl.lit("the temperature is missing; correct the cell")
        ),
        _outside("temperature_k", "the temperature", POSSIBLE_TEMPERATURE_K, "K"),
        _outside("pressure_mpa", "the pressure", POSSIBLE_PRESSURE_MPA, "MPa"),
        _outside("wavelength_nm", "the wavelength", _POSSIBLE_WAVELENGTH_NM, "nm"),
        *(
            pl.when(pl.col("property") == p.name).then(
                _outside("value", f"the {p.label}", wider.get(p.name, p.possible), p.unit, subject)
            )
            for p in quantities().values()
        ),
        pl.when((uncertainty < 0) | ~uncertainty.is_finite()).then(
            pl.lit("the uncertainty is negative or not finite; correct the cell")
        ),
    )
    content = pl.concat_str(
        pl.format("{} {}", "printed_value", "printed_unit"),
        pl.format(" at {} K, {} MPa", "temperature_k", "pressure_mpa"),
        ignore_nulls=True,
    )
    # A unit error affects the whole series, including values that happen to look possible.
    refused = pl.col("reason").is_not_null()
    rejects_series = refused.mean().over("series") >= _IMPOSSIBLE_SERIES_SHARE
    checked = points.with_columns(reason=reason, content=content, fault=True).with_columns(
        pl.when(rejects_series).then(pl.col(name).filter(refused).first().over("series")).otherwise(name)
        .alias(name)
        for name in ("reason", "content")
    )  # fmt: skip
    possible, rejections = reject(checked, content=pl.col("content"))
    return possible.drop("content"), rejections


def _outside(
    column: str, what: str, bounds: tuple[float, float], unit: str, subject: str = _PURE
) -> pl.Expr:
    low, high = bounds
    span = f"{low:g} to {high:g}" + ("" if unit == "1" else f" {unit}")
    reason = f"{what} is impossible for {subject} ({span}); {_REMEDY}"
    return pl.when(~pl.col(column).is_between(low, high)).then(pl.lit(reason))
