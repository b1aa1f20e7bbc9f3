"""Invented sources with known errors, about curves of the usual size."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from pipeline.analysis.jobs import all_jobs
from schemas.curated import Datasets, Liquids, Measurements, Sources
from schemas.prediction import PredictionResiduals

_JOBS = {job.name: job for job in all_jobs()}
JOB, CONFIDENCE_JOB = _JOBS["compare_sources"], _JOBS["estimate_confidence"]
ATMOSPHERE = 0.101325
USUAL_K = tuple(283.15 + 10 * i for i in range(8))


def truth(property_name, t, p=ATMOSPHERE):
    """Tait and VFT, which are not the surfaces' own form."""
    t, p = np.asarray(t, dtype=float), np.asarray(p, dtype=float)
    b = 210 - 0.6 * (t - 298.15)
    return {
        "density": (1436 - 0.95 * (t - 298.15)) / (1 - 0.088 * np.log((b + p) / (b + ATMOSPHERE))),
        "viscosity": 1.6e-4 * np.exp(770 / np.maximum(t - 165, 10) + 0.012 * (p - ATMOSPHERE)),
        "conductivity": 55 * np.exp(-620 / np.maximum(t - 172, 10)),
        "speed_of_sound": 1227 - 2.2 * (t - 298.15) + 3 * (p - ATMOSPHERE),
        "heat_capacity": 566 + 0.55 * (t - 298.15),
        "refractive_index": 1.427 - 3e-4 * (t - 298.15),
        "surface_tension": 0.033 - 5e-5 * (t - 298.15),
        "thermal_conductivity": 0.127 - 2e-5 * (t - 298.15),
    }[property_name]


@dataclass
class Series:
    source: str
    liquid: str = "A"
    property: str = "density"
    temperatures: tuple = USUAL_K
    pressures: tuple = (ATMOSPHERE,)
    offset_pct: float = 0
    """At the mean temperature and pressure."""
    drift: float = 0
    pressure_drift: float = 0
    noise_pct: float = 0.005
    slips: tuple = ()
    """Pairs of a point's place and the factor on its value."""
    columns: tuple = ()
    """Pairs of a column and its value."""


def curated(series):
    random = np.random.default_rng(1)
    rows = []
    for number, one in enumerate(series):
        t, p = (grid.ravel() for grid in np.meshgrid(one.temperatures, one.pressures))
        error = (one.drift * (t - t.mean()) + one.pressure_drift * (p - p.mean())) / 100
        error += one.offset_pct + random.normal(0, one.noise_pct, len(t))
        values = truth(one.property, t, p) * (1 + error / 100)
        for place, factor in one.slips:
            values[place] *= factor
        shared = {"dataset_id": f"set{number}", "source": one.source, "liquid": one.liquid}
        shared |= {"property": one.property, "kind": "measured", "comparable": True}
        shared |= {"citation": one.source, "name": one.liquid, "n_points": len(t), "file": "made"}
        shared |= {"water_saturated": False, "metastable": False, "pressure_assumed": False}
        rows += [
            {"measurement_id": f"set{number}-{i:03}", "printed_value": "", "printed_unit": ""}
            | {"temperature_k": t[i], "pressure_mpa": p[i], "value": values[i]}
            | shared
            | dict(one.columns)
            for i in range(len(t))
        ]
    return {
        model.table(): model.from_rows(rows).unique(maintain_order=True)
        for model in (Measurements, Datasets, Sources, Liquids)
    }


def compared(tables):
    """The tables, with the jobs' validated ones."""
    tables = tables | JOB.run(tables)
    return tables | CONFIDENCE_JOB.run(
        {"prediction_residuals": PredictionResiduals.from_rows()} | tables
    )


def run(*series):
    return compared(curated(series))


def row(tables, name, **where):
    return tables[name].row(
        by_predicate=pl.all_horizontal(pl.col(k) == v for k, v in where.items()), named=True
    )
