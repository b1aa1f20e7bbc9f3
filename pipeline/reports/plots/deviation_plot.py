"""The deviation plot of a paper: a row for each series, against T and against p.

Import it through `files`, which keeps Matplotlib out of the home folder.
"""

import io
import textwrap
import warnings
from collections.abc import Sequence
from typing import Any

import matplotlib.style
import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from pipeline.equations.surface import confidence_half_width, covers
from pipeline.queries.comparison.mixtures.result import MixtureResult
from pipeline.queries.comparison.result import SeriesResult
from pipeline.reports.plots.deviation_layers import PlotLayer, SeriesPlot, plot_of
from pipeline.reports.plots.mixture_plot import draw_mixture, panels_of
from schemas.errors import IonbaseError
from schemas.wording import count
from warehouse.sql.refusals import gives_value

_MAX_ROWS = 30
"""Bounds the image's size and the time to draw it."""
_BAND_POINTS = 400
"""Enough points for the edge of the band to look smooth."""
_WIDTH_IN, _ROW_IN, _DOTS_PER_IN = 7.0, 2.9, 300
_FRAME = {"left": 0.1, "right": 0.75, "bottom": 0.14, "top": 0.87, "wspace": 0.08}
_STYLE: dict[Any, Any] = {
    "font.size": 8,
    "legend.fontsize": 7,
    "axes.linewidth": 0.6,
    "axes.formatter.useoffset": False,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "svg.fonttype": "none",
    "svg.hashsalt": "ionbase",
}
_HATCHED: dict[str, Any] = {"facecolor": "none", "edgecolor": "0.82", "hatch": "////"}
_LABELS = {"temperature_k": "$T$ / K", "pressure_mpa": "$p$ / MPa"}


def render(results: Sequence[SeriesResult | MixtureResult], format: str) -> bytes:
    plots = [plot for result in results if (plot := _plotted(result))]
    if not plots:
        raise IonbaseError("there is nothing to plot: no series has literature in reach, or a fit.")
    if len(plots) > _MAX_ROWS:
        raise IonbaseError(
            f"a plot takes at most {_MAX_ROWS} series, and the file has {len(plots)}; split it."
        )
    buffer = io.BytesIO()
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        # The font lacks some scripts; in an SVG the viewer's fonts fill in.
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=(_WIDTH_IN, _ROW_IN * len(plots)))
        rows = figure.subfigures(len(plots), squeeze=False)[:, 0]
        for row, plot in zip(rows, plots, strict=True):
            if isinstance(plot, MixtureResult):
                _draw_mixture(row, plot)
            else:
                _draw(row, plot)
        figure.savefig(buffer, format=format, dpi=_DOTS_PER_IN, metadata={"Date": None})
    return buffer.getvalue()


def _plotted(result: SeriesResult | MixtureResult) -> SeriesPlot | MixtureResult | None:
    return result if isinstance(result, MixtureResult) else plot_of(result)


def _draw_mixture(row: SubFigure, result: MixtureResult) -> None:
    frame = _FRAME | {"wspace": 0.42}
    panels = list(row.subplots(1, len(panels_of(result)), squeeze=False, gridspec_kw=frame)[0])
    draw_mixture(panels, result)
    _title_and_legend(row, result.title, panels)


def _draw(row: SubFigure, plot: SeriesPlot) -> None:
    panels = row.subplots(1, len(plot.limits), sharey=True, squeeze=False, gridspec_kw=_FRAME)[0]
    for axes, (column, limits) in zip(panels, plot.limits.items(), strict=True):
        axes.axhline(0, color="black", linewidth=0.6)
        _band(axes, plot, column)
        for layer in plot.layers:
            _markers(axes, layer, column, plot.deviation_limits)
        axes.set(xlim=limits, ylim=plot.deviation_limits, xlabel=_LABELS[column])
    if plot.count_off_scale(with_arrows=True):
        panels[-1].plot([], [], linestyle="", color="0.3", label="off the scale", **_arrow("↑"))
    if unseen := plot.count_off_scale(with_arrows=False):
        panels[-1].plot([], [], linestyle="", label=f"{count(unseen, 'grey point')} not shown")
    panels[0].set_ylabel(plot.ordinate)
    _title_and_legend(row, plot.title, panels)


def _title_and_legend(row: SubFigure, title: str, panels: Sequence[Axes]) -> None:
    row.suptitle(_plain(title, 100), x=0.01, ha="left", size=8.5, parse_math=False)
    entries = {
        label: handle
        for axes in panels
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    legend = panels[-1].legend(
        entries.values(),
        entries.keys(),
        loc="upper left",
        bbox_to_anchor=(1.01, 1.02),
        frameon=False,
        borderaxespad=0,
        handletextpad=0.5,
        labelspacing=0.35,
    )
    for text in legend.get_texts():
        text.set_parse_math(False)


def _band(axes: Axes, plot: SeriesPlot, column: str) -> None:
    if plot.consensus is None:
        return
    along = np.linspace(*plot.limits[column], _BAND_POINTS).clip(0)
    state = [
        along if name == column else np.full(_BAND_POINTS, at) for name, at in plot.band_at.items()
    ]
    width = confidence_half_width(plot.consensus, *state)
    inside, near = covers(plot.consensus, *state), gives_value(plot.consensus, *state)
    edges = along, 100 * np.expm1(-width), 100 * np.expm1(width)
    label, (low, high) = "95 % confidence interval", plot.deviation_limits
    temperature, pressure = plot.band_at.values()
    at = f"at {pressure:.3g} MPa" if column == "temperature_k" else f"at {temperature:.0f} K"
    if has_two_panels := len(plot.limits) > 1:
        axes.set_title(f"Interval {at}", loc="right", size=7, pad=3)
    if near.any() and (edges[1][near] < low).all() and (edges[2][near] > high).all():
        # A band that fills the panel would show nothing.
        below, above = (float(f"{abs(edge[near]).min():.2g}") for edge in edges[1:])
        name = f"Interval {at}" if has_two_panels else label
        axes.plot([], [], linestyle="", label=f"{name}:\nat least −{below:g} to +{above:g} %")
        return
    for where, name, style in (
        (inside, label, {"facecolor": "0.88"}),
        (
            near & ~inside,
            "the same, extrapolated" if inside.any() else f"{label},\nextrapolated",
            _HATCHED,
        ),
    ):
        if where.sum() > 1:
            axes.fill_between(*edges, where=where.tolist(), label=name, linewidth=0, **style)


def _markers(axes: Axes, layer: PlotLayer, column: str, limits: tuple[float, float]) -> None:
    """A point beyond the scale is an arrow at the edge."""
    low, high = limits
    deviation, margin = pl.col("deviation_pct"), 0.025 * (high - low)
    seen = layer.points.filter(deviation.is_between(low, high))
    label = _plain(layer.label, 26)
    if label.startswith("_"):  # Matplotlib would hide it.
        label = f"\u200b{label}"
    axes.plot(seen[column], seen["deviation_pct"], linestyle="", label=label, **layer.style)
    if "bar_pct" in seen:
        x, y, bar = seen.drop_nulls("bar_pct").select(column, "deviation_pct", "bar_pct")
        axes.vlines(x, y - bar, y + bar, color=layer.style["color"], linewidth=0.6, zorder=4)
    if not layer.has_arrows:
        return
    for off_scale, edge, head in (
        (deviation < low, low + margin, "↓"),
        (deviation > high, high - margin, "↑"),
    ):
        x = layer.points.filter(off_scale)[column]
        axes.plot(x, [edge] * len(x), linestyle="", color=layer.style["color"], **_arrow(head))


def _arrow(head: str) -> dict[str, Any]:
    return {"marker": f"${head}$", "markersize": 6, "markeredgewidth": 0.4}


def _plain(text: str, width: int) -> str:
    """Without the control characters that XML forbids, in two lines at most."""
    text = "".join(character if character.isprintable() else " " for character in text)
    lines = textwrap.wrap(text, width)
    return "\n".join(lines[:2]) + "…" * (len(lines) > 2)
