"""The jobs that pool and compare the sources, and say how well each value is known."""

import numpy as np
import polars as pl

from pipeline.analysis.consensus.confidence import confidence_rows, gap_rows
from pipeline.analysis.consensus.deviations import (
    calibration_rows,
    offset_rows,
    others_consensus,
    point_deviations,
)
from pipeline.analysis.consensus.fit import (
    fit_consensus,
    recommended_surface_rows,
    source_surface_rows,
)
from pipeline.analysis.consensus.inputs import ConsensusInputs, build_inputs
from pipeline.analysis.consensus.model.cross_validation import (
    count_series,
    cross_validate,
    scored_points,
    scores,
)
from pipeline.analysis.consensus.model.hyperparameters import default_hyperparameters
from pipeline.analysis.consensus.plausibility import with_bounds_notes
from pipeline.analysis.consensus.reasons import exclusion, outlier_reason, weight_rows
from pipeline.analysis.consensus.shipped import shipped_accuracy, shipped_hyperparameters
from pipeline.analysis.consensus.walden import CHECKED_AGAINST, with_walden_check
from pipeline.analysis.jobs import job
from schemas.base import Table, Tables
from schemas.confidence import ConfidenceWidths, TemperatureGaps
from schemas.offsets import SourceCalibrations, SourceOffsets, SourceSurfaces
from schemas.recommended import (
    RecommendedAccuracy,
    RecommendedPoints,
    RecommendedSurfaces,
    RecommendedWeights,
)

MIN_SCORED_SERIES = 50
"""Fewer held-out series than this give no reliable estimate of the accuracy."""
_FOLDS, _MAX_HOLDOUT_GROUPS = 3, 20
"""Folds, and held-out fits for each liquid: fewer than the benchmark's, to keep a run short."""

_WEIGHTS = RecommendedWeights.from_rows().drop("source", "liquid", "property").schema
_POINTS = {
    "measurement_id": pl.String,
    "outlier_reason": pl.String,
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
    TemperatureGaps,
    by_property=True,
)
def compare_sources(
    measurements: pl.DataFrame,
    datasets: pl.DataFrame,
    sources: pl.DataFrame,
    liquids: pl.DataFrame | None = None,
) -> Tables:
    """Pool the sources of each liquid and property, and measure how each deviates from the rest."""
    recommended, of_sources, offsets, accuracy = [], [], [], []
    weights, points = [pl.DataFrame(schema=_WEIGHTS)], [pl.DataFrame(schema=_POINTS)]
    for inputs in build_inputs(measurements, datasets, sources):
        fit = fit_consensus(inputs, shipped_hyperparameters(inputs.property))
        consensus, reference_group = others_consensus(fit)
        recommended.append(
            with_bounds_notes(recommended_surface_rows(fit), inputs.property, liquids)
        )
        of_sources.append(with_bounds_notes(source_surface_rows(fit), inputs.property, liquids))
        offsets.append(offset_rows(fit, consensus, reference_group))
        weights.append(weight_rows(fit))
        accuracy.append(_accuracy_rows(inputs))
        every, liquid = inputs.data.all_points, inputs.data.liquid
        points.append(
            _point_rows(
                inputs,
                residual_pct=point_deviations(every, fit.recommended, liquid),
                consensus_deviation_pct=point_deviations(every, consensus, reference_group),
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


@job(ConfidenceWidths, by_property=True, informed_by=CHECKED_AGAINST)
def estimate_confidence(
    recommended_surfaces: pl.DataFrame,
    source_surfaces: pl.DataFrame,
    recommended_weights: pl.DataFrame,
    sources: pl.DataFrame,
    prediction_residuals: pl.DataFrame,
    liquids: pl.DataFrame,
    *,
    property_name: str,
) -> Tables:
    """Give each recommended surface its confidence interval."""
    own = recommended_surfaces.filter(property=property_name)
    widths = confidence_rows(
        own, source_surfaces, recommended_weights, sources, prediction_residuals
    )
    widths = with_walden_check(widths, property_name, recommended_surfaces, liquids)
    return {"confidence_widths": widths}


def _stack(model: type[Table], frames: list[pl.DataFrame]) -> pl.DataFrame:
    return pl.concat([model.from_rows(), *map(model.conform, frames)])


def _point_rows(inputs: ConsensusInputs, **deviations: np.ndarray) -> pl.DataFrame:
    reason = pl.col("outlier_distance").map_elements(outlier_reason, return_dtype=pl.String)
    return inputs.points.select("measurement_id", outlier_reason=reason).with_columns(
        pl.Series(name, values, nan_to_null=True) for name, values in deviations.items()
    )


def _accuracy_rows(inputs: ConsensusInputs) -> pl.DataFrame:
    name, data = inputs.property, inputs.data
    scored = scored_points(data, data.source_group)
    if count_series(data, scored) >= MIN_SCORED_SERIES:
        # Not from the shipped hyperparameters, which may have been fitted to the held-out papers.
        start = default_hyperparameters(data.prior)
        validation = cross_validate(
            data, data.source_group, start, scored, _FOLDS, _MAX_HOLDOUT_GROUPS
        )
        rows = [{"measured_on": "workspace", **scores(data, validation, scored)}]
    else:
        shipped = shipped_accuracy(name)
        rows = [{"measured_on": "corpus", **shipped}] if shipped else []
    return RecommendedAccuracy.from_rows({"property": name, **row} for row in rows)


def _account_for_all(
    measurements: pl.DataFrame, datasets: pl.DataFrame, weights: pl.DataFrame, points: pl.DataFrame
) -> Tables:
    """A row for every measurement and every data set, also those that did not enter the model."""
    own_reason = pl.coalesce(exclusion(), "outlier_reason")
    every = (
        measurements.join(datasets.select("dataset_id", "kind"), on="dataset_id", how="left")
        .join(points, on="measurement_id", how="left")
        .join(weights, on="dataset_id", how="left")
        .with_columns(
            stray=pl.col("outlier_reason").is_not_null(),
            status=pl.when(own_reason.is_null()).then("status").otherwise(pl.lit("set_aside")),
            reason=pl.coalesce(own_reason, "its data set " + pl.col("reason")),
        )
        .sort("measurement_id")
    )
    excluded = (
        every.filter(pl.col("weight").is_null())
        .group_by("dataset_id")
        .agg(pl.col("status", "reason").first(), weight=0.0)
    )
    sets = datasets.select("dataset_id", "source", "liquid", "property").join(
        pl.concat([weights, excluded], how="diagonal"), on="dataset_id"
    )
    return {
        "recommended_points": every,
        "recommended_weights": sets.sort("dataset_id"),
        "temperature_gaps": gap_rows(every),
    }
