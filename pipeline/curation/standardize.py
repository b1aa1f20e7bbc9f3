"""From readings as printed to points of a known liquid in the warehouse's units."""

from collections.abc import Mapping
from dataclasses import asdict

import polars as pl

from pipeline.chemistry.liquids import Liquid, LiquidDescription, NotAnIonicLiquid, identify
from pipeline.curation.rejecting import reject
from pipeline.curation.wide_frames import with_looked_up
from pipeline.ingest.units import UnitError, conversion
from schemas.conditions import STANDARD_PRESSURE_MPA
from schemas.curated import Liquids
from schemas.readings import DESTINATION, SERIES_COLUMNS

_DESCRIPTION_COLUMNS = ["liquid_name", "smiles", "formula", "declared_salt", "cas"]
_VALUE_DIGITS = 12
"""More than any measurement has; rounding removes the floating-point noise of conversion."""
_UNCERTAINTY_DIGITS = 6
"""The same for uncertainties, which are stated to two or three digits."""


def standardize(
    readings: pl.DataFrame, structures: Mapping[str, str]
) -> tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame]:
    """The points, their liquids, and the rejections."""
    points, liquids = _identify_liquids(numbered(readings), structures)
    points, unknown = reject(points, content=pl.coalesce("liquid_name", "smiles"))
    points = with_looked_up(points, liquids.select("liquid", "molar_mass_g_mol"), "liquid")
    points, unconverted = reject(convert_units(points), content=pl.col("printed_unit"))
    return points, liquids, pl.concat([unknown, unconverted])


def numbered(readings: pl.DataFrame) -> pl.DataFrame:
    """The readings with their numbers `row` and `series`, their destination and a pressure."""
    readings, described = readings.with_row_index("row"), pl.col(SERIES_COLUMNS)
    # Grouping by so many columns takes much memory, so only the first row of each run is grouped.
    starts_run = pl.any_horizontal(described.ne_missing(described.shift()))
    runs = readings.filter(starts_run).select(
        "row", series=pl.col("row").min().over(SERIES_COLUMNS)
    )
    return with_looked_up(readings, runs, "row").with_columns(
        pl.col("series").forward_fill(),
        destination=DESTINATION,
        pressure_assumed=pl.col("pressure_mpa").is_null(),
        pressure_mpa=pl.col("pressure_mpa").fill_null(STANDARD_PRESSURE_MPA),
    )


def _identify_liquids(
    points: pl.DataFrame, structures: Mapping[str, str]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    stated = points.select(_DESCRIPTION_COLUMNS).unique()
    descriptions = [LiquidDescription(*row) for row in stated.rows()]
    found = identify(descriptions, structures)
    outcomes = pl.DataFrame(
        [
            (outcome.liquid, None, False)
            if isinstance(outcome, Liquid)
            else (None, outcome.reason, not _is_out_of_scope(description, outcome))
            for description, outcome in (
                (description, found[description]) for description in descriptions
            )
        ],
        schema={"liquid": pl.String, "reason": pl.String, "fault": pl.Boolean},
        orient="row",
    )
    liquids = {outcome for outcome in found.values() if isinstance(outcome, Liquid)}
    return (
        with_looked_up(points, stated.hstack(outcomes), *_DESCRIPTION_COLUMNS),
        Liquids.from_rows(map(asdict, liquids)).sort("liquid"),
    )


def _is_out_of_scope(description: LiquidDescription, error: Exception) -> bool:
    # An undeclared compound with a formula comes from a general archive, which has few salts.
    return isinstance(error, NotAnIonicLiquid) or bool(
        description.formula and not description.declared_salt
    )


def last_printed_digit(printed: pl.Expr) -> pl.Expr:
    """One unit in the last digit of a number's text."""
    decimals = printed.str.extract(r"\.(\d*)").str.len_chars().fill_null(0).cast(pl.Int64)
    exponent = printed.str.extract(r"[eE]([+-]?\d+)").cast(pl.Int64, strict=False)
    return pl.lit(10.0).pow(exponent.fill_null(0) - decimals)


def convert_units(points: pl.DataFrame) -> pl.DataFrame:
    """`points` with `value` in the property's unit, or else a `reason`; uses `molar_mass_g_mol`."""
    units = points.select("property", "printed_unit").unique()
    conversions = pl.from_dicts(
        [_conversion_row(*row) for row in units.rows()],
        schema={
            "factor": pl.Float64,
            "power": pl.Int64,
            "molar_mass_power": pl.Int64,
            "offset": pl.Float64,
            "log_base": pl.Float64,
            "reason": pl.String,
        },
    )
    printed = pl.col("printed_value").cast(pl.Float64, strict=False)
    by_molar_mass = pl.col("molar_mass_power") != 0
    mass = pl.when(by_molar_mass).then(pl.col("molar_mass_g_mol") / 1000).otherwise(1.0)
    base = pl.col("log_base")
    linear = pl.coalesce(base.pow(printed), printed)
    value = (
        pl.col("factor") * mass * pl.when(pl.col("power") == 1).then(linear).otherwise(1 / linear)
    )
    scale = pl.coalesce(
        value * base.log(),
        pl.when(printed == 0).then(pl.col("factor")).otherwise((value / printed).abs()),
    )
    mantissa = pl.col("printed_value").str.extract(r"^[^eE]*", 0)
    return (
        with_looked_up(points, units.hstack(conversions), *units.columns)
        .with_columns(
            value=(value + pl.col("offset")).round_sig_figs(_VALUE_DIGITS),
            uncertainty=(pl.col("printed_uncertainty") * scale).round_sig_figs(_UNCERTAINTY_DIGITS),
            last_digit=last_printed_digit(pl.col("printed_value")) * scale,
            digits=mantissa.str.replace_all(r"\D", "").str.strip_chars_start("0").str.len_chars(),
            converted=by_molar_mass | (pl.col("power") != 1) | base.is_not_null(),
            fault=True,
            reason=pl.coalesce(
                "reason",
                pl.when(by_molar_mass & pl.col("molar_mass_g_mol").is_null()).then(
                    pl.lit(
                        "this unit needs the molar mass, and the liquid's structure is not known; "
                        "give its SMILES in structures.csv"
                    )
                ),
                pl.when(~value.is_finite().fill_null(False)).then(
                    pl.lit("the value is not a finite number; correct the cell")
                ),
            ),
        )
        .drop("factor", "power", "molar_mass_power", "offset", "log_base", "molar_mass_g_mol")
    )


def _conversion_row(property_name: str, unit: str) -> dict[str, object]:
    try:
        return asdict(conversion(property_name, unit))
    except UnitError as error:
        return {"reason": str(error)}
