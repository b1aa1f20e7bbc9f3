"""Flagging a density or refractive index that no mixture of its two components could have."""

import polars as pl

from pipeline.curation.mixtures.direction import AMBIENT, pure_values

_MAX_DEVIATION = {"density": 0.12, "refractive_index": 0.04}
"""Of the logarithm. Several times what excess volumes and 25 K of temperature can make."""
_FLAG = "far from anything that mixing its pure components can give"


def flag_far_from_ideal(points: pl.DataFrame, pure_points: pl.DataFrame) -> pl.DataFrame:
    """Only points near room conditions, of components whose own values are known, can be judged."""
    ambient = points.filter(AMBIENT, pl.col("property").is_in(list(_MAX_DEVIATION)))
    solvents = (
        ambient.filter(mole_fraction=0)
        .group_by(pl.col("mixed_with").alias("component"), "property")
        .agg(pure=pl.col("value").median())
    )
    known = pl.concat([pure_values(pure_points), solvents]).unique(
        ["component", "property"], keep="first", maintain_order=True
    )
    for side, name in (("first", "pure_1"), ("mixed_with", "pure_2")):
        ambient = ambient.join(
            known.rename({"component": side, "pure": name}), on=[side, "property"]
        )
    first, second, value, w = map(pl.col, ("pure_1", "pure_2", "value", "mass_fraction"))
    expected = (
        pl.when(property="density")
        .then(1 / (w / first + (1 - w) / second))
        .otherwise(value.clip(pl.min_horizontal(first, second), pl.max_horizontal(first, second)))
    )
    limit = pl.col("property").replace_strict(_MAX_DEVIATION, return_dtype=pl.Float64)
    far = ambient.filter((value / expected).log().abs() > limit)["row"].implode()
    return points.with_columns(
        flag=pl.coalesce("flag", pl.when(pl.col("row").is_in(far)).then(pl.lit(_FLAG)))
    )
