"""Refusing a series whose ends show that its composition counts the other component."""

import polars as pl

from pipeline.chemistry.solvents import typical_values
from pipeline.curation.rejecting import reject
from pipeline.curation.wide_frames import with_looked_up
from pipeline.equations.mixtures import mass_fraction, mole_fraction
from schemas.compositions import MASS_FRACTION, MOLE_FRACTION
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
    "the values fit the pure components only if the composition is that of the other component; "
    "name the right one in its header"
)

_AMBIENT = (
    ((pl.col("temperature_k") - ROOM_K).abs() <= _NEAR_ROOM_K)
    & (pl.col("pressure_mpa") <= ATMOSPHERIC_MPA[1])
    & (pl.col("property") != "conductivity")  # It peaks between the ends.
)
_SPREAD = pl.col("property").replace_strict(
    {name: each.prior.between_liquid_sd for name, each in PROPERTIES.items()},
    default=None,
    return_dtype=pl.Float64,
)


def refuse_reversed(
    points: pl.DataFrame, pure_points: pl.DataFrame
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The other points, and the rejections."""
    known = pure_values(pure_points)
    ambient = ambient_points(points).sort((pl.col("temperature_k") - ROOM_K).abs(), "value")
    series = pl.concat([_by_their_ends(ambient, known), _by_ideal_mixing(ambient, known)])
    reason = pl.when(pl.col("series").is_in(series.implode())).then(pl.lit(_REVERSED))
    return reject(points.with_columns(reason=reason, fault=True), content=pl.col("liquid"))


def ambient_points(points: pl.DataFrame) -> pl.DataFrame:
    """Those near room conditions, with only the columns by which their values are judged."""
    return points.select(
        *("row", "series", "first", "mixed_with", "mass_1", "mass_2", "property", "value"),
        *("composition_measure", "mole_fraction", "mass_fraction", "temperature_k", "pressure_mpa"),
    ).filter(_AMBIENT)


def _by_their_ends(points: pl.DataFrame, known: pl.DataFrame) -> pl.Series:
    """The series with a known component's value at the wrong end, and none at the right one."""
    x, w = pl.col("mole_fraction"), pl.col("mass_fraction")
    ends = pl.concat(
        [_ends(points, "first", x, w), _ends(points, "mixed_with", 1 - x, 1 - w)]
    ).join(known, on=["component", "property"])
    stated, opposite = ((pl.col(end) / pl.col("pure")).log().abs() for end in ("rich", "poor"))
    purity = pl.col("purity")
    allowed = _RECOGNISED_SHARE * _SPREAD * (1 + (1 - purity) / (1 - _RICH))
    is_reversed = (purity >= _RICH) & (stated > allowed) & (opposite < _MAX_MISS_RATIO * stated)
    refused = is_reversed.any() & (opposite < stated).all()
    return ends.group_by("series").agg(refused=refused).filter("refused")["series"]


def _by_ideal_mixing(points: pl.DataFrame, known: pl.DataFrame) -> pl.Series:
    """The series, however narrow, that lie between the known components only if reversed."""
    masses, first, second = (pl.col("mass_1"), pl.col("mass_2")), pl.col("pure_1"), pl.col("pure_2")

    def miss(x: pl.Expr) -> pl.Expr:
        w = mass_fraction(x, *masses)
        ideal = (
            pl.when(property="density")
            .then(1 / (w / first + (1 - w) / second))
            .when(property="heat_capacity")
            .then(x * first + (1 - x) * second)
        )
        return (pl.col("value") / ideal).log().abs().median()

    reversed_x = (
        pl.when(composition_measure=MOLE_FRACTION)
        .then(1 - pl.col("mole_fraction"))
        .when(composition_measure=MASS_FRACTION)
        .then(mole_fraction(1 - pl.col("mass_fraction"), *masses))
    )
    stated, opposite = pl.col("stated"), pl.col("opposite")
    return (
        with_pure_values(points, known)
        .drop_nulls(["pure_1", "pure_2"])
        .group_by("series", "property")
        .agg(stated=miss(pl.col("mole_fraction")), opposite=miss(reversed_x))
        .filter(stated > 2 * _RECOGNISED_SHARE * _SPREAD, opposite < _MAX_MISS_RATIO * stated)
    )["series"]


def pure_values(pure_points: pl.DataFrame) -> pl.DataFrame:
    liquids = (
        pure_points.select("liquid", "property", "value", ambient=_AMBIENT)
        .filter("ambient")
        .group_by(pl.col("liquid").alias("component"), "property")
        .agg(pure=pl.col("value").median())
    )
    return pl.concat([liquids, pl.DataFrame(typical_values(), liquids.schema, orient="row")])


def with_pure_values(points: pl.DataFrame, known: pl.DataFrame) -> pl.DataFrame:
    """`points` with `pure_1` and `pure_2`, each from the first row of `known` on that component."""
    known = known.unique(["component", "property"], keep="first", maintain_order=True)
    for side, name in (("first", "pure_1"), ("mixed_with", "pure_2")):
        points = with_looked_up(
            points, known.rename({"component": side, "pure": name}), side, "property"
        )
    return points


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
