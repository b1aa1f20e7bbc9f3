"""What a series' deviation plot shows, and on which scales."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from pipeline.analysis.consensus.model.offsets import MIN_DRIFT_SPAN_MPA
from pipeline.equations.surface import confidence_half_width
from pipeline.queries.comparison.result import Row, SeriesResult, most_relevant
from pipeline.queries.comparison.verdict import expanded_uncertainty
from pipeline.reports.plots.labels import deviation_label
from pipeline.reports.short_citation import short_citation
from schemas.conditions import ATMOSPHERIC_MPA
from schemas.reference import REFERENCE
from schemas.wording import count

# Okabe and Ito's colours. Shapes differ too, for print in grey.
_COLOURS = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9")
_SUSPECT = "#D55E00"
SHAPES = "s^Dv<>ph*dPx"
_MARGIN_K, _PRESSURE_MARGIN_SHARE, _DEVIATION_MARGIN_SHARE = 8.0, 0.06, 0.1
"""Room around the table's points, so that no marker touches the frame."""
_MIN_DEVIATION_MARGIN_PCT = 0.001
"""Gives the axis a height when all deviations are equal."""
_TAIL_SHARE, _REACH = 0.02, 0.5
"""The trusted points furthest out are shown only within this share of the others' range."""
_MAX_BAND, _MAX_BAR = 12, 4
"""A band or error bar more than so many times as high as the points' range would flatten them."""
_MANY_POINTS = 40
"""From this many points on, markers are smaller and have no bars, so as not to overlap."""


@dataclass(frozen=True)
class PlotLayer:
    label: str
    points: pl.DataFrame
    style: dict[str, Any]
    sets_scale: bool = False
    has_arrows: bool = True
    """Its points off the scale are drawn at the edge. Those of unnamed sources are only counted."""


@dataclass(frozen=True)
class SeriesPlot:
    title: str
    ordinate: str
    consensus: Row | None
    """The line of zero; without it that is the series' own fit."""
    band_at: dict[str, float]
    """The temperature and the pressure at which each is held while the band follows the other."""
    limits: dict[str, tuple[float, float]]
    """Of each panel's abscissa."""
    deviation_limits: tuple[float, float]
    layers: list[PlotLayer]

    def count_off_scale(self, *, with_arrows: bool) -> int:
        off_scale = ~pl.col("deviation_pct").is_between(*self.deviation_limits)
        layers = (layer for layer in self.layers if layer.has_arrows == with_arrows)
        return sum(len(layer.points.filter(off_scale)) for layer in layers)


def plot_of(result: SeriesResult) -> SeriesPlot | None:
    points = result.points.filter(pl.col("flag").is_null())
    in_reach = points["basis"].is_in(["measured", "extrapolated"]).any()
    consensus = result.consensus if in_reach else None
    if consensus is None:
        points = points.with_columns(deviation_pct=100 * (pl.col("value") / pl.col("fitted") - 1))
    bar = (100 + pl.col("deviation_pct")) * expanded_uncertainty() / pl.col("value")
    shown = points.drop_nulls("deviation_pct").with_columns(
        bar_pct=pl.when(len(points) < _MANY_POINTS).then(bar)
    )
    if shown.is_empty():
        return None

    temperature, pressure = shown["temperature_k"].to_numpy(), shown["pressure_mpa"].to_numpy()
    margin = max(MIN_DRIFT_SPAN_MPA, _PRESSURE_MARGIN_SHARE * pressure.max())
    window = {
        "temperature_k": (temperature.min() - _MARGIN_K, temperature.max() + _MARGIN_K),
        "pressure_mpa": (pressure.min() - margin, pressure.max() + margin),
    }
    if pressure.max() <= ATMOSPHERIC_MPA[1]:
        window["pressure_mpa"] = (0, ATMOSPHERIC_MPA[1])
    layers, widths = _own_layers(shown), np.zeros(1)
    if consensus:
        widths = confidence_half_width(consensus, temperature, pressure)
    if consensus and len(result.literature):
        near = result.literature.filter(
            *(pl.col(name).is_between(*ends) for name, ends in window.items())
        )
        layers += _source_layers(near.drop_nulls("deviation_pct"), result.offsets[1:])
    if np.ptp(pressure) < MIN_DRIFT_SPAN_MPA:
        del window["pressure_mpa"]

    against = "the consensus" if consensus else "its own fit"
    if consensus and result.evaluation == REFERENCE:
        against = f"the reference evaluation of {count(consensus['n_sources'], 'source')}"
    hidden = len(points) - len(shown)
    return SeriesPlot(
        title=f"{result.title}, against {against}"
        + (f" ({count(hidden, 'point')} not shown)" if hidden else ""),
        ordinate=deviation_label(result.series["property"], "ref" if consensus else "fit"),
        consensus=consensus,
        band_at={"temperature_k": float(np.median(temperature)), "pressure_mpa": pressure.min()},
        limits=window,
        deviation_limits=_scale(shown.filter("used"), layers, float(widths.max())),
        layers=layers,
    )


def _own_layers(points: pl.DataFrame) -> list[PlotLayer]:
    suspect, beyond = pl.col("suspect").is_not_null(), pl.col("basis") == "extrapolated"
    size = 5.5 if len(points) < _MANY_POINTS else 3.5
    dot = {"marker": "o", "markersize": size, "color": "black", "zorder": 5}
    has_bars = points["bar_pct"].is_not_null().any()
    layers = [
        PlotLayer(
            "This work, with its stated uncertainty (k = 2)" if has_bars else "This work",
            points.filter(~suspect, ~beyond),
            dot | {"markeredgewidth": 0},
        ),
        PlotLayer(
            "This work, beyond the literature's range",
            points.filter(~suspect, beyond),
            dot | {"markerfacecolor": "white", "markeredgewidth": size / 5},
        ),
        PlotLayer(
            "This work, suspect",
            points.filter(suspect),
            dot | {"marker": "X", "markersize": 6, "color": _SUSPECT, "markeredgewidth": 0},
        ),
    ]
    return [layer for layer in layers if len(layer.points)]


def _source_layers(points: pl.DataFrame, offsets: list[Row]) -> list[PlotLayer]:
    present, trusted = set(points["source"]), set(points.filter("trusted")["source"])
    cited = _as_cited(most_relevant(offsets))
    named, labels = [source for source in cited if source in present], list(cited.values())
    hollow = {"markerfacecolor": "none", "markersize": 4, "markeredgewidth": 0.7, "zorder": 3}
    layers = [
        PlotLayer(
            cited[source] if labels.count(cited[source]) == 1 else source,
            points.filter(source=source),
            hollow | {"marker": SHAPES[i], "color": _COLOURS[i % len(_COLOURS)]},
            sets_scale=source in trusted or not trusted,
        )
        for i, source in enumerate(named)
    ]
    dots = {"marker": ".", "markersize": 4, "markeredgewidth": 0, "color": "0.4"}
    crosses = {"marker": "+", "markersize": 3, "markeredgewidth": 0.4, "color": "0.6"}
    for others, noun, style in (
        (trusted.difference(named), "other trusted source", dots),
        (present.difference(named, trusted), "less trusted source", crosses),
    ):
        if others:
            rest = points.filter(pl.col("source").is_in(others))
            label = count(len(others), noun)
            layers.append(PlotLayer(label, rest, style, others <= trusted, has_arrows=False))
    return layers


def _as_cited(offsets: list[Row]) -> dict[str, str]:
    """By the source's key, which also stands for one without authors."""
    sources = pl.DataFrame(offsets, schema={"reference": pl.String, "citation": pl.String})
    return dict(
        sources.select("reference", label=pl.coalesce(short_citation(), "reference")).rows()
    )


def _scale(own: pl.DataFrame, layers: list[PlotLayer], width: float) -> tuple[float, float]:
    """Room for the table and the trusted sources, and for band and bars that do not dwarf them."""
    theirs = [layer.points["deviation_pct"].to_numpy() for layer in layers if layer.sets_scale]
    trusted = np.concatenate([[0.0], *theirs])
    low, high = np.quantile(trusted, [_TAIL_SHARE, 1 - _TAIL_SHARE])
    deviation, bar = own["deviation_pct"].to_numpy(), own["bar_pct"].fill_null(0).to_numpy()
    core = np.append(deviation, [0, low, high])
    band = 100 * np.expm1([-width, width])
    near = trusted[np.abs(trusted - trusted.clip(core.min(), core.max())) <= _REACH * np.ptp(core)]
    spans = (band, _MAX_BAND), (np.append(deviation - bar, deviation + bar), _MAX_BAR)
    fitting = (span for span, most in spans if len(span) and np.ptp(span) <= most * np.ptp(core))
    shown = np.concatenate([core, near, *fitting])
    margin = _DEVIATION_MARGIN_SHARE * np.ptp(shown) or _MIN_DEVIATION_MARGIN_PCT
    return shown.min() - margin, shown.max() + margin
