"""The tables that follow from pooling each system's sources."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl

from pipeline.analysis.mixtures.deviations import conflict_note, offset_rows, system_deviations
from pipeline.analysis.mixtures.ends import PureEnd
from pipeline.analysis.mixtures.inputs import SYSTEM, systems
from pipeline.analysis.mixtures.ranges import MeasuredRange
from pipeline.analysis.mixtures.surface import ISOPLETH_COLUMNS, SCALES, MixtureSurface
from pipeline.analysis.mixtures.system import SystemFit, fit_system
from pipeline.analysis.mixtures.water import mixture_sensitivity
from pipeline.equations.arrays import Array
from schemas.base import Tables
from schemas.compositions import WATER
from schemas.mixture_surfaces import MixtureSurfaces, WaterSensitivities
from schemas.offsets import CONSENSUS


def recommended_tables(points: pl.DataFrame, ends: Mapping[str, PureEnd]) -> Tables:
    """From what `poolable_points` gives for one property."""
    rows, surfaces, sensitivities = [], [], []
    residual, consensus = np.zeros(len(points)), np.full(len(points), np.nan)
    outlier = np.zeros(len(points), bool)
    compared: list[tuple[str, Array, Array]] = []
    for key, span, arrays in systems(points):
        fit = fit_system(arrays, (ends.get(key[0]), ends.get(key[1])))
        surface = fit.surface()
        deviations = system_deviations(fit, surface)
        residual[span], outlier[span] = deviations.residual, deviations.outlier
        consensus[span] = deviations.from_references.get(CONSENSUS, np.nan)
        for reference, deviation in deviations.from_references.items():
            (inside,) = np.nonzero(np.isfinite(deviation))
            compared.append((reference, span.start + inside, deviation[inside]))
        row = dict(zip(SYSTEM, key, strict=True)) | _surface_row(fit, surface, deviations.residual)
        rows.append(row)
        surfaces.append(surface)
        if key[1] == WATER and (sensitivity := mixture_sensitivity(fit, surface)):
            sensitivities.append(row | sensitivity)

    table = MixtureSurfaces.from_rows(rows)
    points = points.with_row_index().with_columns(
        residual_pct=_percent(residual),
        consensus_deviation_pct=_percent(consensus),
        outlier=outlier,
    )
    keys = table.select(SYSTEM)
    scaled = keys.with_columns(
        pl.Series(name, [getattr(each, name) for each in surfaces]) for name in SCALES
    )
    isopleths = _rows_of(scaled, [each.isopleths for each in surfaces], ISOPLETH_COLUMNS)
    return {
        "mixture_surfaces": table,
        "mixture_isopleths": isopleths.with_columns(node=pl.int_range(pl.len()).over(SYSTEM)),
        "mixture_ranges": _rows_of(keys, [each.ranges for each in surfaces], MeasuredRange._fields),
        "mixture_deviations": points.sort("measurement_id"),
        "mixture_offsets": offset_rows(points, _deviation_rows(compared)),
        "water_sensitivities": WaterSensitivities.from_rows(sensitivities),
    }


def _surface_row(fit: SystemFit, surface: MixtureSurface, residual: Array) -> dict[str, Any]:
    sources = fit.points.sources
    weights = np.sum(
        fit.posterior.precisions[: len(sources)] * fit.posterior.covariance, axis=(1, 2)
    )
    return {
        "n_points": len(residual),
        "n_sources": len(sources),
        "sources": "; ".join(sources[i] for i in np.argsort(-weights.round(6), kind="stable")),
        "note": conflict_note(fit, surface, residual),
    }


def _percent(logarithm: Array) -> pl.Series:
    return pl.Series(100 * np.expm1(logarithm), nan_to_null=True)


def _rows_of(table: pl.DataFrame, arrays: list[Array], columns: tuple[str, ...]) -> pl.DataFrame:
    """One array for each row of `table`, stacked beside that row."""
    owner = np.repeat(np.arange(len(arrays)), [len(each) for each in arrays])
    values = np.vstack([np.zeros((0, len(columns))), *arrays])
    return table[owner].hstack(pl.DataFrame(values, list(columns), orient="row"))


def _deviation_rows(compared: list[tuple[str, Array, Array]]) -> pl.DataFrame:
    references, indices, deviations = zip(
        ("", np.zeros(0, int), np.zeros(0)), *compared, strict=True
    )
    owner = np.repeat(np.arange(len(references)), [len(each) for each in indices])
    return pl.DataFrame(
        {
            "reference": pl.Series(references).gather(owner),
            "index": pl.Series(np.concatenate(indices), dtype=pl.UInt32),
            "deviation_pct": _percent(np.concatenate(deviations)),
        }
    )
