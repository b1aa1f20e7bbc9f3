"""The jobs across sources."""

import numpy as np
import polars as pl

from pipeline.analysis.consensus.agreement import (
    agree,
    recommended_surface_rows,
    source_surface_rows,
)
from pipeline.analysis.consensus.deviations import (
    calibration_rows,
    offset_rows,
    others_consensus,
    point_deviations,
)
from pipeline.analysis.consensus.inputs import Gathered, gather
from pipeline.analysis.consensus.model.accuracy import (
    count_series,
    leave_papers_out,
    scored_points,
    scores,
)
from pipeline.analysis.consensus.model.hyperparameters import assumed_figures
from pipeline.analysis.consensus.reasons import exclusion, stray_reason, weight_rows
from pipeline.analysis.consensus.shipped import shipped_accuracy, shipped_figures
from pipeline.analysis.jobs import job
from schemas.base import Table, Tables
from schemas.offsets import SourceCalibrations, SourceOffsets, SourceSurfaces
from schemas.recommended import (
    RecommendedAccuracy,
    RecommendedPoints,
    RecommendedSurfaces,
    RecommendedWeights,
)

ENOUGH_SERIES = 50
"""Fewer left-out series than this say too little of the accuracy."""
_FOLDS, _PANELS = 3, 20

_WEIGHTS = RecommendedWeights.from_rows().drop("source", "liquid", "property").schema
_POINTS = {
    "measurement_id": pl.String,
    "stray_reason": pl.String,
    "residual_pct": pl.Float64,
    "consensus_deviation_pct": pl.Float64,
}


@job(
    RecommendedSurfaces,
    RecommendedWeights,
    RecommendedPoints,
    RecommendedAccuracy,
    SourceSurfaces,
    SourceOffsets,
    SourceCalibrations,
)
def compare_sources(
    measurements: pl.DataFrame, datasets: pl.DataFrame, sources: pl.DataFrame
) -> Tables:
    """Pool the sources of each liquid and property, and measure how each departs from the rest."""
    recommended, of_sources, offsets, accuracy = [], [], [], []
    weights, points = [pl.DataFrame(schema=_WEIGHTS)], [pl.DataFrame(schema=_POINTS)]
    for gathered in gather(measurements, datasets, sources):
        agreement = agree(gathered, shipped_figures(gathered.property))
        consensus, judged_by = others_consensus(agreement)
        recommended.append(recommended_surface_rows(agreement))
        of_sources.append(source_surface_rows(agreement))
        offsets.append(offset_rows(agreement, consensus, judged_by))
        weights.append(weight_rows(agreement))
        accuracy.append(_accuracy_rows(gathered))
        every, liquid = gathered.evidence.all_points, gathered.evidence.liquid
        points.append(
            _point_rows(
                gathered,
                residual_pct=point_deviations(every, agreement.recommended, liquid),
                consensus_deviation_pct=point_deviations(every, consensus, judged_by),
            )
        )
    source_offsets = _stack(SourceOffsets, offsets)
    return {
        "recommended_surfaces": _stack(RecommendedSurfaces, recommended),
        "recommended_accuracy": _stack(RecommendedAccuracy, accuracy),
        "source_surfaces": _stack(SourceSurfaces, of_sources),
        "source_offsets": source_offsets,
        "source_calibrations": calibration_rows(source_offsets),
        **_account_for_all(measurements, datasets, pl.concat(weights), pl.concat(points)),
    }


def _stack(model: type[Table], frames: list[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat([model.from_rows(), *map(model.conform, frames)])


def _point_rows(gathered: Gathered, **deviations: np.ndarray) -> pl.DataFrame:
    reason = pl.col("stray").map_elements(stray_reason, return_dtype=pl.String)
    return gathered.points.select("measurement_id", stray_reason=reason).with_columns(
        pl.Series(name, values, nan_to_null=True) for name, values in deviations.items()
    )


def _accuracy_rows(gathered: Gathered) -> pl.DataFrame:
    name, evidence = gathered.property, gathered.evidence
    scored = scored_points(evidence, evidence.voice)
    if count_series(evidence, scored) >= ENOUGH_SERIES:
        # Not from the shipped figures: they have seen the corpus's papers.
        start = assumed_figures(evidence.form)
        trial = leave_papers_out(evidence, evidence.voice, start, scored, _FOLDS, _PANELS)
        rows = [{"measured_on": "workspace", **scores(evidence, trial, scored)}]
    else:
        shipped = shipped_accuracy(name)
        rows = [{"measured_on": "corpus", **shipped}] if shipped else []
    return RecommendedAccuracy.from_rows({"property": name, **row} for row in rows)


def _account_for_all(
    measurements: pl.DataFrame, datasets: pl.DataFrame, weights: pl.DataFrame, points: pl.DataFrame
) -> Tables:
    """A row for every measurement and every data set, also those that were never heard."""
    own_reason = pl.coalesce(exclusion(), "stray_reason")
    every = (
        measurements.join(datasets.select("dataset_id", "kind"), on="dataset_id", how="left")
        .join(points, on="measurement_id", how="left")
        .join(weights, on="dataset_id", how="left")
        .with_columns(
            stray=pl.col("stray_reason").is_not_null(),
            status=pl.when(own_reason.is_null()).then("status").otherwise(pl.lit("set_aside")),
            reason=pl.coalesce(own_reason, "its data set " + pl.col("reason")),
        )
        .sort("measurement_id")
    )
    unheard = (
        every.filter(pl.col("weight").is_null())
        .group_by("dataset_id")
        .agg(pl.col("status", "reason").first(), weight=0.0)
    )
    sets = datasets.select("dataset_id", "source", "liquid", "property").join(
        pl.concat([weights, unheard], how="diagonal"), on="dataset_id"
    )
    return {"recommended_points": every, "recommended_weights": sets.sort("dataset_id")}
