"""Flagging values that no mixture of their two components could have."""

import polars as pl

from pipeline.curation.mixtures.direction import ambient_points, pure_values, with_pure_values
from schemas.compositions import MOLALITY

_MAX_DEVIATION = {"density": 0.12, "refractive_index": 0.04}
"""Of the logarithm. Several times what excess volumes and 25 K of temperature can make."""
_DILUTE = 0.05
"""The mass fraction of salt up to which a solution is judged by its solvent alone."""
_MAX_DILUTE_DEVIATION = {"density": 0.12, "refractive_index": 0.03}
"""Of the logarithm. The most that such a share of any salt and 25 K of temperature can make."""
_SALT_RICH = 0.9
_MAX_SALT_RICH_EXPONENT = 0.5
"""Of κ ∝ mⁿ above that mass fraction. n is near 1 in dilute solutions, and tends to 0 in a salt."""
_FAR = "far from anything that mixing its pure components can give"
_LIKE_DILUTE = (
    "the conductivity grows with the molality as in a dilute solution, although the mixture is "
    "almost pure salt; the molality may be in mmol/kg"
)
_VALUE, _W = pl.col("value"), pl.col("mass_fraction")


def unphysical_flags(points: pl.DataFrame, pure_points: pl.DataFrame) -> pl.Expr:
    """The reason to doubt each of `points`, or null."""
    ambient = ambient_points(points).filter(pl.col("property").is_in(list(_MAX_DEVIATION)))
    return (
        pl.when(pl.col("row").is_in(_far_from_ideal(ambient, pure_points).implode()))
        .then(pl.lit(_FAR))
        .when(pl.col("series").is_in(_conducting_as_if_dilute(points).implode()))
        .then(pl.lit(_LIKE_DILUTE))
    )


def _far_from_ideal(ambient: pl.DataFrame, pure_points: pl.DataFrame) -> pl.Series:
    """The rows. Only mixtures of components whose own values are known can be judged."""
    solvents = (
        ambient.filter(mole_fraction=0)
        .group_by(pl.col("mixed_with").alias("component"), "property")
        .agg(pure=_VALUE.median())
    )
    ambient = with_pure_values(ambient, pl.concat([pure_values(pure_points), solvents]))
    first, second = pl.col("pure_1"), pl.col("pure_2")
    ideal = (
        pl.when(property="density")
        .then(1 / (_W / first + (1 - _W) / second))
        .when(first.is_not_null(), second.is_not_null())
        .then(_VALUE.clip(pl.min_horizontal(first, second), pl.max_horizontal(first, second)))
    )

    def misses(expected: pl.Expr, limits: dict[str, float]) -> pl.Expr:
        limit = pl.col("property").replace_strict(limits, return_dtype=pl.Float64)
        return (_VALUE / expected).log().abs() > limit

    is_far = misses(ideal, _MAX_DEVIATION) | (
        (_W <= _DILUTE) & misses(second, _MAX_DILUTE_DEVIATION)
    )
    return ambient.filter(is_far)["row"]


def _conducting_as_if_dilute(points: pl.DataFrame) -> pl.Series:
    """The series, judged on each isotherm whose salt-rich molalities span a factor of two."""
    molality, conductivity = (_W / (1 - _W)).log(), _VALUE.log()
    return (
        points.filter(
            _W.is_between(_SALT_RICH, 1, closed="left"),
            property="conductivity",
            composition_measure=MOLALITY,
        )
        .group_by("series", pl.col("temperature_k", "pressure_mpa").round())
        .agg(
            exponent=pl.cov(molality, conductivity) / molality.var(),
            factor=(molality.max() - molality.min()).exp(),
        )
        .filter(pl.col("exponent") > _MAX_SALT_RICH_EXPONENT, pl.col("factor") >= 2)
    )["series"]
