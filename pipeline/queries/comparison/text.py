"""The result of a comparison, as text."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import polars as pl

from pipeline.queries.comparison.mixtures.result import MixtureResult
from pipeline.queries.comparison.result import (
    MIN_SOURCES_FOR_MAJORITY,
    Row,
    SeriesResult,
    most_relevant,
)
from pipeline.queries.comparison.verdict_reasons import verdict_reasons
from schemas.conditions import ATMOSPHERIC_MPA
from schemas.offsets import CONSENSUS
from schemas.properties import PROPERTIES
from schemas.reference import REFERENCE
from schemas.wording import count

# Longer lists are cut, to keep the page short; the JSON has everything.
_SUSPECTS_SHOWN = 10
_RUNS_SHOWN = 6
_DRIFTS = {"100k": "% per 100 K", "100mpa": "% per 100 MPa"}


class TextTable(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Sequence[object]]


Section = list[str | TextTable]
"""A heading, and under it paragraphs and tables."""
_FAR_HALF_WIDTHS = 2
"""A whole series so many half-widths of the 95 % interval from the consensus is no scatter."""


def heading(result: SeriesResult, *, with_source: bool) -> list[str]:
    points, series = result.points, result.series
    origin = [series["source"] if with_source else None, series["table_name"]]
    place = ", ".join(filter(None, [*origin, _rows(points)]))
    extent = f"{count(len(points), 'point')}, {_span_of(points)} ({place})"
    return [result.title, extent]


def sections(result: SeriesResult) -> list[Section]:
    parts = verdict, _fit, _literature, _sources, suspects, citations
    return [section for part in parts if (section := list(part(result)))]


def verdict(result: SeriesResult) -> Iterator[str]:
    yield f"Verdict: {result.verdict}"
    yield from verdict_reasons(result)


def _fit(result: SeriesResult) -> Iterator[str | TextTable]:
    fit, points = result.fit, result.points
    if fit is None:
        yield "Fit: none"
        yield from (f"{tried['model']}: {tried['note']}" for tried in result.fits[:1])
        return
    measured = PROPERTIES[result.series["property"]]
    unit = "" if measured.unit == "1" else f" {measured.unit}"
    yield f"Fit: {fit['model']}"
    yield fit["equation"]
    pressure = ", p in MPa" if fit["pressure_max_mpa"] - fit["pressure_min_mpa"] > 1 else ""
    yield f"y is the {measured.name.replace('_', ' ')}{unit and ' in'}{unit}, T in K{pressure}"
    yield TextTable(
        ("parameter", "value", "standard error", "unit"),
        [
            (
                p["parameter"],
                float(f"{p['value']:.9g}"),
                _two_digits(p["standard_error"]),
                p["unit"],
            )
            for p in fit["parameters"]
        ],
    )
    sigma, aad, largest = (_two_digits(fit[n]) for n in ("sigma", "aad_pct", "max_deviation_pct"))
    yield (
        f"σ = {sigma:g}{unit}, AAD = {aad:g} %, largest deviation {largest:g} %, "
        f"over {count(fit['n_points'], 'point')}"
    )
    if fit["n_points"] < points["used"].sum():
        yield f"It holds for {_span(fit)} only: no model here takes all the points."
    if len(unused := points.filter(~pl.col("used"))):
        yield f"Without the suspect {_rows(unused)}."
    if fit["note"]:
        yield f"Status {fit['status']}. {fit['note']}"
    if others := dict.fromkeys(f["model"] for f in result.fits[1:] if f["parameters"]):
        yield f"--format json also has: {', '.join(others)}."


def _literature(result: SeriesResult) -> Iterator[str | TextTable]:
    consensus, used = result.consensus, result.points.filter("used")
    if consensus is None:
        yield "Literature"
        yield from result.notes
        if len(predicted := used.filter(basis="predicted")):
            yield f"Deviation from the predicted values: {_mean(predicted)}. {_inside(predicted)}"
    else:
        yield f"Against the consensus of {count(consensus['n_sources'], 'source')}"
        yield from _agreement(result.offsets[0], used)
        if consensus["n_sources"] < MIN_SOURCES_FOR_MAJORITY:
            yield "With so few sources, an offset may as well be the literature's error as yours."
        yield from _beyond(consensus, used)
        yield from result.notes
    yield from left_out(result)


def _agreement(offset: Row, used: pl.DataFrame) -> Iterator[str]:
    if not offset["n_points"]:
        return
    yield f"Offset {_offset(offset)} %, over {count(offset['n_points'], 'point')}."
    if drifts := [f"{d} {unit}" for per, unit in _DRIFTS.items() if (d := _drift(offset, per))]:
        yield f"Drift {', and '.join(drifts)}."
    inside = used.filter(basis="measured")
    yield _inside(inside)
    apart, width = ((pl.col(name) / pl.col("reference_value")).log() for name in ("value", "high"))
    if inside.select((apart / width).median().abs() > _FAR_HALF_WIDTHS).item():
        yield "That is too far for scatter: check the unit, the liquid, its purity and calibration."


def _inside(points: pl.DataFrame) -> str:
    value = pl.col("value")
    n_inside, width = points.select(
        value.is_between("low", "high").sum(),
        (50 * (pl.col("high") - pl.col("low")) / pl.col("reference_value")).median(),
    ).row(0)
    n = len(points)
    share = {n: f"All {n} lie", 0: f"None of the {n} lies"}.get(n_inside, f"{n_inside} of {n} lie")
    if n == 1:
        share = "It lies" if n_inside else "It does not lie"
    interval = (
        f"the 95 % interval for an independent measurement ({_two_digits(width):g} % either way)"
    )
    return f"{share} inside {interval}."


def _beyond(consensus: Row, used: pl.DataFrame) -> Iterator[str]:
    outside, near = used.filter(pl.col("basis") != "measured"), used.filter(basis="extrapolated")
    if outside.is_empty():
        return
    span = _span(consensus)
    coldest, warmest = (consensus[f"compressed_{end}_k"] for end in ("min", "max"))
    narrower = warmest - coldest < consensus["temperature_max_k"] - consensus["temperature_min_k"]
    if narrower and (outside["pressure_mpa"] > ATMOSPHERIC_MPA[1]).any():
        span += f"; under pressure {_range(coldest, warmest)} K"
    yield (
        f"Outside the literature's range ({span}), and in no offset from the consensus: "
        f"{count(len(outside), 'point')}, {_rows(outside)}."
    )
    if len(near):
        which = "" if len(near) == len(outside) else f", which reaches {len(near)} of them"
        yield f"Against the extrapolated consensus{which}: {_mean(near)}. {_inside(near)}"


def left_out(result: SeriesResult) -> Iterator[str]:
    where = " of the single sources" if result.evaluation == REFERENCE and result.consensus else ""
    for copy in result.left_out:
        yield f"Left out{where} as the table's own copy: {copy['source']}; {copy['reason']}."


def _sources(result: SeriesResult) -> Iterator[str | TextTable]:
    sources = result.offsets[1:]
    if not sources:
        return
    shown = most_relevant(sources)
    drifts = [per for per in _DRIFTS if any(_drift(source, per) for source in shown)]
    yield "Offset and drift against each source" if drifts else "Offset against each source"
    yield TextTable(
        ("source", "T / K", "points", "offset / %", *(_DRIFTS[per] for per in drifts)),
        [
            (
                source["reference"] + "*" * (source["compared_at"] == "source"),
                _range(
                    round(source["reference_temperature_min_k"]),
                    round(source["reference_temperature_max_k"]),
                    "-",
                ),
                source["n_points"],
                _offset(source) if source["n_points"] else "no overlap",
                *(_drift(source, per) for per in drifts),
            )
            for source in shown
        ],
    )
    if any(source["compared_at"] == "source" for source in shown):
        yield "* The table's curve against the source's points, which lie between its own."
    if aside := [source["reference"] for source in shown if source["set_aside"]]:
        yield f"Too far from the others to enter the consensus: {', '.join(aside)}."
    if more := len(sources) - len(shown):
        yield f"These overlap most and weigh most; --format csv has the {more} more."


def suspects(result: SeriesResult) -> Iterator[str]:
    reason = pl.coalesce("suspect", "flagged in the file: " + pl.col("flag"))
    points = result.points.with_columns(reason=reason).drop_nulls("reason")
    if points.is_empty():
        yield "Suspect points: none"
        return
    yield f"Suspect points: {len(points)}"
    groups = points.partition_by("reason")
    for group in groups[:_SUSPECTS_SHOWN]:
        first = group.row(0, named=True)
        what = f" ({first['printed_value']} at {_span_of(group)})" if len(group) == 1 else ""
        fate = "" if first["used"] else " Not in the fit or the offsets."
        yield f"{_rows(group).capitalize()}{what}: {first['reason']}.{fate}"
    if more := sum(map(len, groups[_SUSPECTS_SHOWN:])):
        yield f"--format json has the {more} more."


def citations(result: SeriesResult | MixtureResult) -> Iterator[str]:
    """Of the printed sources, after those that weigh most in the reference's consensus."""
    behind = list(result.consensus_sources) if result.evaluation == REFERENCE else []
    shown = {source["source"]: source for source in most_relevant(behind)}
    singles = [row for row in result.offsets if row["reference"] != CONSENSUS]
    shown |= {source["reference"]: source for source in most_relevant(singles)}
    cited = {key: source for key, source in shown.items() if behind or source["citation"] != key}
    if cited:
        yield "Citations"
    for key, source in cited.items():
        doi = f" doi:{source['doi']}" if source["doi"] else ""
        yield f"{key}: {source['citation']}{doi}"
    if more := sum(source["source"] not in shown for source in behind):
        yield f"--format json has the {more} more behind the consensus."


def _offset(row: Row) -> str:
    return _with_uncertainty(row["offset_pct"], row["offset_uncertainty_pct"])


def _drift(row: Row, per: str) -> str | None:
    drift = row[f"drift_pct_per_{per}"]
    uncertainty = row[f"drift_uncertainty_pct_per_{per}"]
    return None if drift is None else _with_uncertainty(drift, uncertainty)


def _with_uncertainty(value: float, uncertainty: float) -> str:
    decimals = min(max(1 - math.floor(math.log10(uncertainty or 1e-9)), 0), 4)
    return f"{value:+z.{decimals}f} ± {uncertainty:.{decimals}f}"


def _mean(points: pl.DataFrame) -> str:
    return f"{_two_digits(points.select(pl.col('deviation_pct').mean()).item()):+g} % on average"


def _two_digits(number: float | None) -> float | None:
    """To two significant digits."""
    return number and float(f"{number:.2g}")


def _range(low: float, high: float, to: str = " to ") -> str:
    return f"{low:g}" if low == high else f"{low:g}{to}{high:g}"


def _span(limits: Row) -> str:
    span = f"{_range(limits['temperature_min_k'], limits['temperature_max_k'])} K"
    low, high = limits["pressure_min_mpa"], limits["pressure_max_mpa"]
    if high <= ATMOSPHERIC_MPA[1]:
        return f"{span}, 0.1 MPa" if low >= ATMOSPHERIC_MPA[0] else span
    return f"{span}, {_range(round(low, 2), round(high, 2))} MPa"


def _span_of(points: pl.DataFrame) -> str:
    temperature, pressure = pl.col("temperature_k"), pl.col("pressure_mpa")
    limits = points.select(
        temperature_min_k=temperature.min(),
        temperature_max_k=temperature.max(),
        pressure_min_mpa=pressure.min(),
        pressure_max_mpa=pressure.max(),
    )
    return _span(limits.row(0, named=True))


def _rows(points: pl.DataFrame) -> str:
    """The points' places in the file: `rows 2-5, 9`."""
    numbers = points["file_row"].drop_nulls().unique().sort()
    runs: list[list[int]] = []
    for number in numbers:
        if runs and number == runs[-1][-1] + 1:
            runs[-1][1:] = [number]
        else:
            runs.append([number])
    listed = ["-".join(map(str, run)) for run in runs[:_RUNS_SHOWN]]
    listed += ["..."] * (len(runs) > _RUNS_SHOWN)
    return f"row{'' if len(numbers) == 1 else 's'} {', '.join(listed)}"
