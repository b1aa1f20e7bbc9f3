"""Each mixture's point against its pure components: the source's own, else the recommended."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from pipeline.analysis.mixtures.ends import PureEnd
from pipeline.analysis.mixtures.inputs import IS_MIXED, with_components
from pipeline.equations.mixtures import apparent_molar_volume, excess, molar_volume
from schemas.conditions import (
    ATMOSPHERIC_MPA,
    SAME_TEMPERATURE_K,
    SODIUM_D_NM,
    STANDARD_PRESSURE_MPA,
)

_MAX_GAP_K = 10.5
"""A nominal 10 K. Over wider gaps, interpolating a pure end errs by more than an excess volume."""

_PRESSURE = pl.col("pressure_mpa")
_NOMINAL = {
    "isobar": pl.when(_PRESSURE.is_between(*ATMOSPHERIC_MPA))
    .then(STANDARD_PRESSURE_MPA)
    .otherwise(_PRESSURE.round(1)),
    "line": pl.col("wavelength_nm").fill_null(SODIUM_D_NM).round(),
}
"""Points at one nominal pressure and wavelength belong together."""


def excess_points(
    measurements: pl.DataFrame,
    components: pl.DataFrame,
    pure_measurements: pl.DataFrame,
    ends: Mapping[str, PureEnd],
) -> pl.DataFrame:
    """The comparable mixtures among `measurements`, which are all of one property.

    `quantity` is the molar volume for a density and else the value; `pure_1` and `pure_2` are the
    same for the pure components.
    """
    points = with_components(measurements.filter("comparable"), components).with_columns(**_NOMINAL)
    x = pl.col("mole_fraction")
    own_ends = pl.concat(
        [
            points.filter(x == 1).with_columns(component="liquid"),
            points.filter(x == 0).with_columns(component="mixed_with"),
            pure_measurements.filter("comparable").with_columns(**_NOMINAL, component="liquid"),
        ],
        how="diagonal",
    )
    mixed = points.filter(IS_MIXED).sort("temperature_k", "measurement_id")
    for side, name in (("liquid", "pure_1"), ("mixed_with", "pure_2")):
        wanted = mixed.with_columns(component=side)
        own = _own_values(wanted, own_ends, "dataset_id").fill_null(
            _own_values(wanted, own_ends, "source")
        )
        recommended = _recommended_values(wanted, ends)
        origin = (
            pl.when(own.is_not_null())
            .then(pl.lit("own"))
            .when(recommended.is_not_null())
            .then(pl.lit("recommended"))
        )
        mixed = mixed.with_columns(
            own.fill_null(recommended).alias(name), origin.alias(f"{side}_end")
        )

    def quantity(fraction: pl.Expr | float, name: str) -> pl.Expr:
        volume = molar_volume(fraction, pl.col(name), pl.col("mass_1"), pl.col("mass_2"))
        return pl.when(property="density").then(volume).otherwise(name)

    y, pure_1, pure_2 = pl.col("quantity"), pl.col("pure_1"), pl.col("pure_2")
    return mixed.with_columns(
        quantity=quantity(x, "value"),
        pure_1=quantity(1.0, "pure_1"),
        pure_2=quantity(0.0, "pure_2"),
    ).with_columns(
        excess=excess(x, y, pure_1, pure_2),
        apparent_molar_volume=pl.when(property="density").then(apparent_molar_volume(x, y, pure_2)),
    )


def _own_values(wanted: pl.DataFrame, known: pl.DataFrame, within: str) -> pl.Series:
    """The pure `component` at each point's temperature, or interpolated between two near ones."""
    by, t = [within, "component", *_NOMINAL], pl.col("temperature_k")
    nodes = known.group_by(*by, t).agg(log=pl.col("value").log().median()).sort(t)
    found = wanted.select(*by, t)
    for side, strategy in (("below", "backward"), ("above", "forward")):
        found = found.join_asof(
            nodes.select(*by, t.alias(side), pl.col("log").alias(f"log_{side}")),
            left_on="temperature_k",
            right_on=side,
            by=by,
            strategy=strategy,  # type: ignore[arg-type]
            check_sortedness=False,
        )
    below, above, low, high = (pl.col(c) for c in ("below", "above", "log_below", "log_above"))
    log = (
        pl.when(t - below <= pl.min_horizontal(above - t, SAME_TEMPERATURE_K))
        .then(low)
        .when(above - t <= SAME_TEMPERATURE_K)
        .then(high)
        .when(above - below <= _MAX_GAP_K)
        .then(low + (high - low) * (t - below) / (above - below))
    )
    return found.select(log.exp()).to_series()


def _recommended_values(wanted: pl.DataFrame, ends: Mapping[str, PureEnd]) -> pl.Series:
    temperature, pressure = (wanted[name].to_numpy() for name in ("temperature_k", "pressure_mpa"))
    at_d_line = wanted.with_row_index().filter(pl.col("line") == round(SODIUM_D_NM))
    values = np.full(len(wanted), np.nan)
    for component, rows in at_d_line.group_by("component").agg("index").iter_rows():
        if end := ends.get(component):
            values[rows] = np.exp(end.measured(temperature[rows], pressure[rows]).logarithm)
    return pl.Series(values, nan_to_null=True)
