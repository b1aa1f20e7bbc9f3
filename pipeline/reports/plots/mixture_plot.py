"""A mixture's row of the plot: its excess property with the fits, and its deviations."""

from collections.abc import Callable
from itertools import cycle
from typing import Any

import numpy as np
import polars as pl
from matplotlib import colormaps
from matplotlib.axes import Axes

from pipeline.equations.mixtures import redlich_kister
from pipeline.queries.comparison.mixtures.result import MixtureResult
from pipeline.queries.comparison.result import Row
from pipeline.reports.plots.deviation_layers import SHAPES
from pipeline.reports.plots.labels import deviation_label
from schemas.conditions import ATMOSPHERIC_MPA, SAME_TEMPERATURE_K
from schemas.wording import count

_CURVE_POINTS = 200
_MAX_NAMED_ISOTHERMS = 10
_MARGIN_SHARE = 0.6
"""Room for the literature around the table's deviations, as a share of their range."""
_EXCESS = {
    "density": r"$V^\mathrm{E}$ / (cm³·mol⁻¹)",
    "viscosity": r"$\Delta\eta$ / (Pa·s)",
    "refractive_index": r"$\Delta n$",
}
_APPARENT = r"$V_\phi$ / (cm³·mol⁻¹)"


def panels_of(result: MixtureResult) -> list[str]:
    """The columns that are plotted against the mole fraction."""
    # A series of nearly pure component 1 is `dilute` too, but its apparent volume says little.
    is_dilute = result.fits and all(
        fit["status"] == "dilute" and fit["mole_fraction_max"] < 0.5 for fit in result.fits
    )
    own = ["apparent_molar_volume", "excess"] if is_dilute else ["excess", "apparent_molar_volume"]
    filled = [name for name in own if name in result.points and result.points[name].count()]
    first = filled[0] if filled else "value"
    return [first, "deviation_pct"] if result.assessment else [first]


def draw_mixture(panels: list[Axes], result: MixtureResult) -> None:
    temperatures = result.points["temperature_k"].to_numpy()
    low, span = temperatures.min(), np.ptp(temperatures) or 1
    is_next = (pl.col("temperature_k").diff() > SAME_TEMPERATURE_K).fill_null(False)
    numbered = result.points.sort("temperature_k").with_columns(isotherm=is_next.cum_sum())
    isotherms = numbered.partition_by("isotherm")

    def colour(temperature_k: float) -> tuple[float, ...]:
        return colormaps["viridis"](0.85 * (temperature_k - low) / span)

    for axes, column in zip(panels, panels_of(result), strict=True):
        if column in ("excess", "deviation_pct"):
            axes.axhline(0, color="black", linewidth=0.6)
        for number, (points, shape) in enumerate(zip(isotherms, cycle(f"o{SHAPES}"))):
            at = points["temperature_k"][0]
            is_named = len(isotherms) <= _MAX_NAMED_ISOTHERMS or number in (0, len(isotherms) - 1)
            x, y = points.drop_nulls(column).select("mole_fraction", column)
            label = f"{at:g} K" if is_named else None
            axes.plot(x, y, shape, markersize=3.2, color=colour(at), label=label, zorder=3)
        if column == "excess":
            _fits(axes, result.fits, colour)
        if column == "deviation_pct":
            _literature(axes, result)
        axes.set(xlabel="$x_1$", ylabel=_ordinate(column, result))


def _fits(axes: Axes, fits: list[Row], colour: Callable[[float], tuple[float, ...]]) -> None:
    for fit in (fit for fit in fits if fit["parameters"]):
        ends = fit["mole_fraction_min"], fit["mole_fraction_max"]
        first, last = (0, 1) if fit["status"] == "ok" else ends
        along = np.linspace(first, last, _CURVE_POINTS)
        curve = redlich_kister(along, [each["value"] for each in fit["parameters"]])
        ambient = fit["pressure_mpa"] <= ATMOSPHERIC_MPA[1]
        dashes, label = ("-", "Redlich–Kister fit") if ambient else ("--", "fit under pressure")
        axes.plot(along, curve, dashes, linewidth=0.8, color=colour(fit["temperature_k"]))
        # The legend shows each label once.
        axes.plot([], [], dashes, linewidth=0.8, color="black", label=label)


def _literature(axes: Axes, result: MixtureResult) -> None:
    """The consensus's confidence interval and its sources, on the scale of the table."""
    edge = 100 * (pl.col("confidence_high") / pl.col("reference_value") - 1)
    inside = result.points.drop_nulls("deviation_pct")
    x, half = inside.group_by("mole_fraction").agg(edge.mean()).sort("mole_fraction")
    axes.fill_between(x, -half, half, color="0.88", linewidth=0, label="95 % confidence interval")
    shown = np.concatenate([inside["deviation_pct"], half, -half])
    margin, limits = _MARGIN_SHARE * np.ptp(shown), axes.get_xlim()
    scale = shown.min() - margin, shown.max() + margin
    if len(result.literature):
        near = result.literature.filter(pl.col("mole_fraction").is_between(*limits))
        x, y = near.drop_nulls("deviation_pct").select("mole_fraction", "deviation_pct")
        unseen = int((~y.is_between(*scale)).sum())
        label = "literature" + (f"; {count(unseen, 'point')}\noff the scale" if unseen else "")
        style: dict[str, Any] = {"markersize": 2.5, "markeredgewidth": 0.4, "color": "0.5"}
        axes.plot(x, y, "x", label=label if len(x) else None, **style)
    axes.set(xlim=limits, ylim=scale)


def _ordinate(column: str, result: MixtureResult) -> str:
    name, unit = result.series["property"], result.series["unit"]
    labels = {
        "excess": _EXCESS.get(name, ""),
        "apparent_molar_volume": _APPARENT,
        "deviation_pct": deviation_label(name, "ref"),
    }
    quantity = name.replace("_", " ").capitalize()
    return labels.get(column) or (quantity if unit == "1" else f"{quantity} / ({unit})")
