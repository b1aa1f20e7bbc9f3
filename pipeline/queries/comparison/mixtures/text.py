"""The result of comparing a mixture, as text."""

from collections.abc import Iterator

import polars as pl

from pipeline.analysis.mixtures.inputs import IS_MIXED
from pipeline.queries.comparison.mixtures.result import MixtureResult
from pipeline.queries.comparison.result import Row, most_relevant
from pipeline.queries.comparison.text import Section, TextTable, citations
from schemas.conditions import ATMOSPHERIC_MPA
from schemas.wording import count

_POINTS_SHOWN = 120
"""A longer list is cut, to keep the page short; the JSON has everything."""
_EXCESS = {"density": "VE", "viscosity": "Δη", "refractive_index": "Δn"}
_ENDS = {"own": "the table's own value", "recommended": "the recommended value"}


def extent(result: MixtureResult) -> str:
    x, t = (result.points[name].to_numpy() for name in ("mole_fraction", "temperature_k"))
    span = f"x1 = {x.min():.4g} to {x.max():.4g}, {t.min():g} to {t.max():g} K"
    return f"{count(len(x), 'point')}, {span} ({result.series['source']})"


def sections(result: MixtureResult) -> list[Section]:
    parts = _verdict, _points, _fits, _limits, _offsets, citations
    return [section for part in parts if (section := list(part(result)))]


def _verdict(result: MixtureResult) -> Iterator[str]:
    yield f"Verdict: {result.verdict}"
    yield result.verdict_reason
    yield from result.notes
    yield from (f"Left out: {each['source']}, as {each['reason']}." for each in result.left_out)


def _excess_header(result: MixtureResult, symbol: str) -> str:
    return symbol if result.excess_unit == "1" else f"{symbol} / ({result.excess_unit})"


def _points(result: MixtureResult) -> Iterator[str | TextTable]:
    points, name = result.points, result.series["property"]
    unit = "" if result.series["unit"] == "1" else f" / ({result.series['unit']})"
    columns = {"x1": pl.col("mole_fraction").round_sig_figs(5), "T / K": pl.col("temperature_k")}
    if (points["pressure_mpa"] > ATMOSPHERIC_MPA[1]).any():
        columns["p / MPa"] = pl.col("pressure_mpa")
    columns[f"value{unit}"] = pl.col("value")
    if "excess" in points:
        columns[_excess_header(result, _EXCESS[name])] = pl.col("excess").round_sig_figs(4)
        columns["Vφ1 / (cm³/mol)"] = pl.col("apparent_molar_volume").round(2)
    columns["deviation / %"] = pl.col("deviation_pct").round(3)
    table = points.sort("temperature_k", "pressure_mpa", "mole_fraction").select(**columns)
    table = table.select(column.name for column in table if column.count())
    yield "Points"
    yield TextTable(table.columns, table.head(_POINTS_SHOWN).rows())
    if len(table) > _POINTS_SHOWN:
        yield f"... and {len(table) - _POINTS_SHOWN:,} more, which --format json gives."
    for side in ("liquid", "mixed_with") if "excess" in points else ():
        used = points.filter(IS_MIXED, "comparable")[f"{side}_end"].value_counts().sort("count")
        parts = [
            _ENDS.get(end, "no value") + f" ({count(n, 'point')})" * (len(used) > 1)
            for end, n in used.reverse().rows()
        ]
        if parts:
            yield f"Pure {result.series[side]}: {', '.join(parts)}."


def _state(fit: Row) -> str:
    compressed = f", {fit['pressure_mpa']:g} MPa" * (fit["pressure_mpa"] > ATMOSPHERIC_MPA[1])
    return f"{fit['temperature_k']:g} K{compressed}"


def _plus_minus(value: float | None, error: float | None) -> str | None:
    return None if value is None else f"{value:.5g} ± {error:.2g}"


def _fits(result: MixtureResult) -> Iterator[str | TextTable]:
    if not result.fits:
        return
    fitted = [fit for fit in result.fits if fit["parameters"]]
    yield "Redlich-Kister fits" if fitted else "Redlich-Kister fits: none"
    if fitted:
        symbol = _excess_header(result, _EXCESS[result.series["property"]])
        yield f"{symbol} = x1·x2·Σ Ak·(x1 − x2)^k, with as many terms as an F-test at 5 % keeps."
        width = max(fit["n_terms"] for fit in fitted)
        yield TextTable(
            ["state", *(f"A{k}" for k in range(width)), "σ", "status"],
            [
                [
                    _state(fit),
                    *(_plus_minus(p["value"], p["standard_error"]) for p in fit["parameters"]),
                    *[None] * (width - fit["n_terms"]),
                    f"{fit['sigma']:.2g}",
                    fit["status"],
                ]
                for fit in fitted
            ],
        )
    yield from dict.fromkeys(f"{f['status']}: {f['note']}" for f in result.fits if f["note"])


def _limits(result: MixtureResult) -> Iterator[str | TextTable]:
    columns = ("liquid_limiting_volume", "mixed_with_limiting_volume")
    rows = [
        [_state(fit), *(_plus_minus(fit[name], fit[f"{name}_error"]) for name in columns)]
        for fit in result.fits
        if any(fit[name] is not None for name in columns)
    ]
    if rows:
        yield "Partial molar volumes at infinite dilution, in cm³/mol"
        yield TextTable(["state", result.series["liquid"], result.series["mixed_with"]], rows)


def _offsets(result: MixtureResult) -> Iterator[str | TextTable]:
    if not (shown := most_relevant(result.offsets)):
        return
    yield "Against the literature"
    yield TextTable(
        ["reference", "points", "offset / %", "rms / %"],
        [
            [row["reference"], row["n_points"], _offset(row), f"{row['rms_pct']:.2g}"]
            for row in shown
        ],
    )


def _offset(row: Row) -> str:
    error = row["offset_uncertainty_pct"]
    return f"{row['offset_pct']:+.3g}" + ("" if error is None else f" ± {error:.2g}")
