"""From a composition as printed to the mole fraction of the ionic liquid."""

from functools import cache
from typing import Any

import polars as pl

from pipeline.curation.standardize import convert_units, last_printed_digit
from pipeline.curation.wide_frames import with_looked_up
from pipeline.equations.mixtures import mole_fraction
from pipeline.ingest.units import registry
from schemas import compositions as measures
from schemas.conditions import ROOM_K, STANDARD_PRESSURE_MPA

_DIGITS = 12
"""More than any composition has; rounding removes the floating-point noise of conversion."""
_PER_VOLUME = pl.col("composition_measure").is_in([measures.MOLARITY, measures.MASS_CONCENTRATION])
_SOLUTION = ["source", "liquid", "composition_measure", "composition_of_other", "amount"]
_NEEDS_DENSITY = (
    "a mixture by molarity, and the source gives no density of that solution to convert it"
)
_IMPOSSIBLE = "the composition is impossible; check the value and its unit, such as %"


def with_mole_fractions(points: pl.DataFrame) -> pl.DataFrame:
    """`points` with `mole_fraction` and its `fraction_digit`, or else `reason` and `fault`.

    They come with the molar masses `mass_1` and `mass_2` of the stored components.
    """
    units = points.select("composition_measure", "composition_unit").unique()
    factors = pl.Series("factor", [_factor(*row) for row in units.rows()], pl.Float64)
    printed = pl.col("printed_composition")
    points = with_looked_up(points, units.with_columns(factors), *units.columns).with_columns(
        amount=(printed.cast(pl.Float64, strict=False) * pl.col("factor")).round_sig_figs(_DIGITS),
        # Trailing zeros are often dropped, so the longest number shows a series' digits.
        step=last_printed_digit(printed).min().over("series") * pl.col("factor"),
    )
    points = with_looked_up(points, _solution_densities(points), *_SOLUTION)
    amount = pl.col("amount")
    own = _own_fraction(amount)
    reason = (
        pl.when(pl.col("factor").is_null())
        .then(pl.lit("the composition's unit does not fit its measure; correct the header"))
        .when(_PER_VOLUME & own.is_null() & amount.is_not_null())
        .then(pl.lit(_NEEDS_DENSITY))
        .when(~(own.is_between(0, 1) & (amount >= 0) & (_mass_share(amount) <= 1)).fill_null(False))
        .then(pl.lit(_IMPOSSIBLE))
    )
    # A percentage that is read as a fraction spoils the series, also where it is below 1.
    in_percent = (pl.col("reason") == _IMPOSSIBLE).sum().over("series") > 1
    return (
        points.with_columns(
            mole_fraction=pl.when("composition_of_other")
            .then(1 - own)
            .otherwise(own)
            .round(_DIGITS + 3)
            .round_sig_figs(_DIGITS),
            fraction_digit=(_own_fraction(amount + pl.col("step")) - own).abs().fill_null(0),
            reason=reason,
        )
        .with_columns(
            reason=pl.when(in_percent).then(pl.lit(_IMPOSSIBLE)).otherwise("reason"),
            fault=pl.col("reason").ne_missing(_NEEDS_DENSITY),
        )
        .drop("factor", "amount", "step", "solution_density")
    )


@cache
def _factor(measure: str, unit: str) -> float | None:
    try:
        quantity: Any = registry().Quantity(registry().parse_expression(unit))
        return float(quantity.to(measures.MEASURE_UNITS[measure].replace("1", "")).magnitude)
    except Exception:  # Pint's parser raises many kinds, some from the tokenizer.
        return None


def _solution_densities(points: pl.DataFrame) -> pl.DataFrame:
    """A molarity that recurs at several temperatures was made up at room temperature."""
    densities = points.filter(_PER_VOLUME, property="density").drop("factor")
    converted = convert_units(densities.with_columns(molar_mass_g_mol=pl.lit(None, pl.Float64)))
    compression = (pl.col("pressure_mpa") - STANDARD_PRESSURE_MPA).abs().round()
    return (
        converted.filter(pl.col("reason").is_null())
        .sort(compression, (pl.col("temperature_k") - ROOM_K).abs(), "last_digit", "value")
        .group_by(_SOLUTION)
        .agg(solution_density=pl.col("value").first())
    )


def _molar_masses() -> tuple[pl.Expr, pl.Expr]:
    """Of the component that the composition counts, and of the other."""
    of_second = pl.when("composition_of_other")
    return of_second.then("mass_2").otherwise("mass_1"), of_second.then("mass_1").otherwise(
        "mass_2"
    )


def _by_measure(values: dict[str, pl.Expr]) -> pl.Expr:
    measure = pl.col("composition_measure")
    return pl.coalesce(pl.when(measure == name).then(value) for name, value in values.items())


def _mass_share(amount: pl.Expr) -> pl.Expr:
    """The mass fraction of the counted component, for the measures that give it directly."""
    own, _ = _molar_masses()
    density = pl.when(amount == 0).then(1.0).otherwise("solution_density")
    shares = {
        measures.MASS_FRACTION: amount,
        measures.MASS_RATIO: amount / (1 + amount),
        measures.MOLES_PER_MASS: amount * own / 1000,
        measures.MOLARITY: amount * own / density,
        measures.MASS_CONCENTRATION: amount / density,
    }
    by_mass = pl.col("composition_measure").is_in(list(shares))
    return pl.when(by_mass).then(_by_measure(shares)).otherwise(0.0)


def _own_fraction(amount: pl.Expr) -> pl.Expr:
    """The mole fraction of the counted component."""
    own, other = _molar_masses()
    by_amount = {
        measures.MOLE_FRACTION: amount,
        measures.MOLE_RATIO: amount / (1 + amount),
        measures.MOLALITY: amount / (amount + 1000 / other),
    }
    return pl.coalesce(_by_measure(by_amount), mole_fraction(_mass_share(amount), own, other))
