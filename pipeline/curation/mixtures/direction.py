"""Refusing a series whose ends show that its composition counts the other component."""

import polars as pl

from pipeline.chemistry.solvents import typical_values
from pipeline.curation.rejecting import reject
from schemas.conditions import ATMOSPHERIC_MPA, ROOM_K
from schemas.properties import PROPERTIES

_NEAR_ROOM_K = 25.0
"""Within this of room temperature, a pure compound is still recognised by its value."""
_RICH = 0.8
"""By moles and by mass. Such a mixture resembles its main component more than the other end."""
_POOR = 0.5
_RECOGNISED_SHARE = 0.25
"""Of the spread between ionic liquids, by which a pure end may miss; twice that at `_RICH`."""
_MAX_MISS_RATIO = 0.33
"""The wrong end must be several times nearer to the pure compound than the stated one is."""
_REVERSED = (
    "the values at the ends belong to the opposite components, so the composition is that of the "
    "other one; name the right component in its header"
)

_AMBIENT = (
    ((pl.col("temperature_k") - ROOM_K).abs() <= _NEAR_ROOM_K)
    & (pl.col("pressure_mpa") <= ATMOSPHERIC_MPA[1])
    # Conductivity peaks between the ends, and heat capacity may be per mass or per mole.
    & ~pl.col("property").is_in(["conductivity", "heat_capacity"])
)


def refuse_reversed(
    points: pl.DataFrame, pure_points: pl.DataFrame
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The other points, and the rejections. One end that is as stated clears a series."""
    known = _pure_values(pure_points)
    ambient = points.filter(_AMBIENT).sort((pl.col("temperature_k") - ROOM_K).abs(), "value")
    x, w = pl.col("mole_fraction"), pl.col("mass_fraction")
    ends = pl.concat(
        [_ends(ambient, "first", x, w), _ends(ambient, "mixed_with", 1 - x, 1 - w)]
    ).join(known, on=["component", "property"])
    stated, opposite = ((pl.col(end) / pl.col("pure")).log().abs() for end in ("rich", "poor"))
    spread = pl.col("property").replace_strict(
        {name: each.prior.between_liquid_sd for name, each in PROPERTIES.items()},
        return_dtype=pl.Float64,
    )
    purity = pl.col("purity")
    allowed = _RECOGNISED_SHARE * spread * (1 + (1 - purity) / (1 - _RICH))
    is_reversed = (purity >= _RICH) & (stated > allowed) & (opposite < _MAX_MISS_RATIO * stated)
    refused = is_reversed.any() & (opposite < stated).all()
    series = ends.group_by("series").agg(refused=refused).filter("refused")["series"]
    reason = pl.when(pl.col("series").is_in(series.implode())).then(pl.lit(_REVERSED))
    return reject(points.with_columns(reason=reason, fault=True), content=pl.col("liquid"))


def _pure_values(pure_points: pl.DataFrame) -> pl.DataFrame:
    liquids = (
        pure_points.filter(_AMBIENT)
        .group_by(pl.col("liquid").alias("component"), "property")
        .agg(pure=pl.col("value").median())
    )
    return pl.concat([liquids, pl.DataFrame(typical_values(), liquids.schema, orient="row")])


def _ends(points: pl.DataFrame, component: str, x: pl.Expr, w: pl.Expr) -> pl.DataFrame:
    """Each series' values where it is richest and poorest in one component, if it spans that."""
    value = pl.col("value")
    return (
        points.group_by("series", "property", component=component)
        .agg(
            rich=value.get(x.arg_max()),
            poor=value.get(x.arg_min()),
            purity=pl.min_horizontal(x, w).max(),
            spans=(x.max() > _POOR) & (x.min() < _POOR),
        )
        .filter("spans")
    )
