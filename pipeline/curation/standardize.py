"""From readings as printed to points of a known liquid in the warehouse's units."""

from collections.abc import Mapping
from dataclasses import asdict

import polars as pl

from pipeline.chemistry.liquids import Claim, Liquid, NotAnIonicLiquid, identify
from pipeline.curation.rejecting import reject
from pipeline.ingest.units import UnitError, conversion
from schemas.conditions import STANDARD_PRESSURE_MPA
from schemas.curated import Liquids
from schemas.readings import POINT_COLUMNS, Readings

_CLAIM_COLUMNS = ["liquid_name", "smiles", "formula", "declared_salt"]
_SERIES_COLUMNS = [name for name in Readings.dtypes() if name not in POINT_COLUMNS]


def standardize(
    readings: pl.DataFrame, structures: Mapping[str, str]
) -> tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame]:
    """The points, their liquids, and the rejections. Points are numbered in `row` and `series`."""
    points = readings.with_row_index("row").with_columns(
        series=pl.col("row").min().over(_SERIES_COLUMNS),
        pressure_assumed=pl.col("pressure_mpa").is_null(),
        pressure_mpa=pl.col("pressure_mpa").fill_null(STANDARD_PRESSURE_MPA),
    )
    points, liquids = _name_liquids(points, structures)
    points, unknown = reject(points, content=pl.coalesce("liquid_name", "smiles"))
    points = points.join(liquids.select("liquid", "molar_mass_g_mol"), on="liquid")
    points, unconverted = reject(_convert(points), content=pl.col("printed_unit"))
    return points.sort("row"), liquids, pl.concat([unknown, unconverted])


def _name_liquids(
    points: pl.DataFrame, structures: Mapping[str, str]
) -> tuple[pl.DataFrame, pl.DataFrame]:
    stated = points.select(_CLAIM_COLUMNS).unique()
    claims = [Claim(*row) for row in stated.rows()]
    found = identify(claims, structures)
    outcomes = pl.DataFrame(
        [
            (outcome.liquid, None, False)
            if isinstance(outcome, Liquid)
            else (None, outcome.reason, not _is_out_of_scope(claim, outcome))
            for claim, outcome in ((claim, found[claim]) for claim in claims)
        ],
        schema={"liquid": pl.String, "reason": pl.String, "fault": pl.Boolean},
        orient="row",
    )
    liquids = {outcome for outcome in found.values() if isinstance(outcome, Liquid)}
    return (
        points.join(stated.hstack(outcomes), on=_CLAIM_COLUMNS, nulls_equal=True),
        Liquids.from_rows(map(asdict, liquids)).sort("liquid"),
    )


def _is_out_of_scope(claim: Claim, error: Exception) -> bool:
    # A formula without a voucher comes from a general archive, most of which is not about salts.
    return isinstance(error, NotAnIonicLiquid) or bool(claim.formula and not claim.declared_salt)


def _convert(points: pl.DataFrame) -> pl.DataFrame:
    units = points.select("property", "printed_unit").unique()
    conversions = pl.from_dicts(
        [_conversion_row(*row) for row in units.rows()],
        schema={
            "factor": pl.Float64,
            "power": pl.Int64,
            "molar_mass_power": pl.Int64,
            "reason": pl.String,
        },
    )
    printed = pl.col("printed_value").cast(pl.Float64, strict=False)
    by_molar_mass = pl.col("molar_mass_power") != 0
    mass = pl.when(by_molar_mass).then(pl.col("molar_mass_g_mol") / 1000).otherwise(1.0)
    value = (
        pl.col("factor") * mass * pl.when(pl.col("power") == 1).then(printed).otherwise(1 / printed)
    )
    scale = pl.when(printed == 0).then(pl.col("factor")).otherwise((value / printed).abs())
    mantissa = pl.col("printed_value").str.extract(r"^[^eE]*", 0)
    decimals = mantissa.str.extract(r"\.(\d*)").str.len_chars().fill_null(0).cast(pl.Int64)
    exponent = pl.col("printed_value").str.extract(r"[eE]([+-]?\d+)").cast(pl.Int64, strict=False)
    return (
        points.join(units.hstack(conversions), on=["property", "printed_unit"])
        .with_columns(
            value=value.round_sig_figs(12),
            uncertainty=(pl.col("printed_uncertainty") * scale).round_sig_figs(6),
            last_digit=pl.lit(10.0).pow(exponent.fill_null(0) - decimals) * scale,
            digits=mantissa.str.replace_all(r"\D", "").str.strip_chars_start("0").str.len_chars(),
            converted=by_molar_mass | (pl.col("power") != 1),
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
        .drop("factor", "power", "molar_mass_power", "molar_mass_g_mol")
    )


def _conversion_row(property_name: str, unit: str) -> dict[str, object]:
    try:
        return asdict(conversion(property_name, unit))
    except UnitError as error:
        return {"reason": str(error)}
