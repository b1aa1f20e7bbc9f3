"""A mixture's row of the plot: its excess property with the fits, and its deviations."""

from typing import Any

import numpy as np
import polars as pl
from matplotlib import colormaps
from matplotlib.axes import Axes

from pipeline.equations.mixtures import redlich_kister
from pipeline.queries.comparison.mixtures.result import MixtureResult
from schemas.conditions import ATMOSPHERIC_MPA, SAME_TEMPERATURE_K

_CURVE_POINTS = 200
_MAX_NAMED_ISOTHERMS = 10
_MARGIN_SHARE = 0.6
"""Room for the literature around the table's deviations, as a share of their range."""
_EXCESS = {
    "density": r"$V^\mathrm{E}$ / (cm³/mol)",
    "viscosity": r"$\Delta\eta$ / (Pa·s)",
    "refractive_index": r"$\Delta n$",
}
_APPARENT = r"$V_\phi$ / (cm³/mol)"


def panels_of(result: MixtureResult) -> list[str]:
    """The columns that are plotted against the mole fraction."""
    is_dilute = result.fits and all(fit["status"] == "dilute" for fit in result.fits)
    own = ["apparent_molar_volume", "excess"] if is_dilute else ["excess", "apparent_molar_volume"]
    filled = [name for name in own if name in result.points and result.points[name].count()]
    return [*(filled[:1] or ["value"]), *["deviation_pct"] * bool(result.assessment)]


def draw_mixture(panels: list[Axes], result: MixtureResult) -> None:
    temperatures = result.points["temperature_k"].to_numpy()
    low, span = temperatures.min(), np.ptp(temperatures) or 1
    isotherms = result.points.sort("temperature_k").with_columns(
        isotherm=(pl.col("temperature_k").diff() > SAME_TEMPERATURE_K).fill_null(False).cum_sum()
    ).partition_by("isotherm")  # fmt: skip

    def colour(temperature_k: float) -> tuple[float, ...]:
        return colormaps["viridis"](0.85 * (temperature_k - low) / span)

    for axes, column in zip(panels, panels_of(result), strict=True):
        if column in ("excess", "deviation_pct"):
            axes.axhline(0, color="black", linewidth=0.6)
        for number, points in enumerate(isotherms):
            at = points["temperature_k"][0]
            is_named = len(isotherms) <= _MAX_NAMED_ISOTHERMS or number in (0, len(isotherms) - 1)
            x, y = points.drop_nulls(column).select("mole_fraction", column)
            label = f"{at:g} K" if is_named else None
            axes.plot(x, y, "o", markersize=3.5, color=colour(at), label=label, zorder=3)
        for fit in (fit for fit in result.fits if fit["parameters"] and column == "excess"):
            ends = fit["mole_fraction_min"], fit["mole_fraction_max"]
            first, last = (0, 1) if fit["status"] == "ok" else ends
            along = np.linspace(first, last, _CURVE_POINTS)
            curve = redlich_kister(along, [each["value"] for each in fit["parameters"]])
            dashes = "-" if fit["pressure_mpa"] <= ATMOSPHERIC_MPA[1] else "--"
            axes.plot(along, curve, dashes, linewidth=0.8, color=colour(fit["temperature_k"]))
        if column == "deviation_pct":
            _literature(axes, result)
        axes.set(xlabel="$x_1$", ylabel=_ordinate(column, result))


def _literature(axes: Axes, result: MixtureResult) -> None:
    """The consensus's confidence interval and its sources, on the scale of the table."""
    edge = 100 * (pl.col("confidence_high") / pl.col("reference_value") - 1)
    inside = result.points.drop_nulls("deviation_pct")
    x, half = inside.group_by("mole_fraction").agg(edge.mean()).sort("mole_fraction")
    axes.fill_between(x, -half, half, color="0.88", linewidth=0, label="95 % confidence interval")
    shown = np.concatenate([inside["deviation_pct"], half, -half])
    margin, limits = _MARGIN_SHARE * np.ptp(shown), axes.get_xlim()
    if len(theirs := result.literature.drop_nulls("deviation_pct")):
        style: dict[str, Any] = {"markersize": 2.5, "markeredgewidth": 0.4, "color": "0.5"}
        axes.plot(
            theirs["mole_fraction"], theirs["deviation_pct"], "x", label="literature", **style
        )
    axes.set(xlim=limits, ylim=(shown.min() - margin, shown.max() + margin))


def _ordinate(column: str, result: MixtureResult) -> str:
    name, unit = result.series["property"], result.series["unit"]
    labels = {
        "excess": _EXCESS.get(name, ""),
        "apparent_molar_volume": _APPARENT,
        "deviation_pct": "deviation from the consensus / %",
    }
    return labels.get(column) or name.replace("_", " ") + f" / ({unit})" * (unit != "1")
