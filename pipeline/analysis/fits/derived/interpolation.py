"""One source's value of a property at the temperature of another of its points."""

import polars as pl

from schemas.conditions import ATMOSPHERIC_MPA

_MAX_GAP_K = 25.5
"""A nominal 25 K. Over wider gaps, ln(viscosity) is too curved in 1/T to interpolate."""

atmospheric = pl.col("pressure_mpa").is_between(*ATMOSPHERIC_MPA)


def interpolated(
    points: pl.DataFrame, known: pl.DataFrame, name: str, by: list[str], tolerance_k: float
) -> pl.DataFrame:
    """Those of `points` at which `known` gives a value, with it in the column `name`.

    Between neighbours in one data set, ln(value) is taken as linear in 1/T; otherwise a point
    within `tolerance_k` is used unchanged. Of several data sets, the largest is used.
    """
    t = pl.col("temperature_k")
    nodes = (
        known.sort("value")
        .group_by(*by, pl.col("dataset_id").alias("known_set"), t)
        .agg(pl.col("value").log().mean().alias("log"))
        .sort(t)
    )
    sets = nodes.group_by(*by, "known_set").len("size")
    pairs = points.join(sets, on=by).sort(t)
    for side, strategy in (("below", "backward"), ("above", "forward")):
        pairs = pairs.join_asof(
            nodes.select(*by, "known_set", t.alias(side), pl.col("log").alias(f"log_{side}")),
            left_on="temperature_k",
            right_on=side,
            by=[*by, "known_set"],
            strategy=strategy,  # type: ignore[arg-type]
            check_sortedness=False,
        )
    below, above, low, high = (pl.col(c) for c in ("below", "above", "log_below", "log_above"))
    share = (1 / t - 1 / below) / (1 / above - 1 / below)
    log = (
        pl.when((above - below).is_between(0, _MAX_GAP_K, closed="right"))
        .then(low + share * (high - low))
        .when(t - below <= tolerance_k)
        .then(low)
        .when(above - t <= tolerance_k)
        .then(high)
    )
    return (
        pairs.with_columns(log.exp().alias(name))
        .drop_nulls(name)
        .sort("measurement_id", "size", "known_set", descending=[False, True, False])
        .unique("measurement_id", keep="first", maintain_order=True)
        .select(*points.columns, name)
    )
