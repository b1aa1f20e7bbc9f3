"""Tables as an author would bring them, from the papers' numbers."""

import numpy as np
import polars as pl

from raw import RAW

HEPTYL = "[C7mim][NTf2]"
DENSITY = "density / (kg/m3)"
VISCOSITY = "viscosity / (mPa s)"


def printed(name, *liquids):
    """A paper's table, with its misprints."""
    header, *lines = (RAW / name).read_text(encoding="utf-8").splitlines()
    kept = [line for line in lines if not liquids or line.startswith(liquids)]
    return "\n".join([header, *kept])


def columns(name, liquid):
    frame = pl.read_csv(printed(name, liquid).encode()).drop("liquid")
    return tuple(frame.to_numpy().T)


def table(liquid, header, temperatures, values, decimals=2, pressures=None):
    """Its first point is in row 2."""
    pressures = [0.1] * len(values) if pressures is None else pressures
    rows = zip(temperatures, pressures, values, strict=True)
    lines = [f"{liquid},{t},{p},{value:.{decimals}f}" for t, p, value in rows]
    return "\n".join([f"liquid,T / K,p / MPa,{header}", *lines])


def heptyl_density(temperatures):
    """A plain parabola through Gardas's atmospheric isobar."""
    t, p, density = columns("gardas2007/table1.csv", HEPTYL)
    return np.polyval(np.polyfit(t[p < 1], density[p < 1], 2), temperatures)


def hexyl_viscosity(temperatures):
    """A VFT curve near Machanová's [N6222][NTf2], in mPa s."""
    return 0.135 * np.exp(920 / (np.asarray(temperatures) - 171))


def offsets(series):
    return {row["reference"]: row for row in series["offsets"]}


def suspects(series):
    return {point["file_row"]: point["suspect"] for point in series["suspects"]}


def left_out(series):
    return [copy["source"] for copy in series["left_out"]]
