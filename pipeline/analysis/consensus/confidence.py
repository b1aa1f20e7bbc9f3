"""The confidence interval of each recommended surface, from the published tables."""

import numpy as np
import polars as pl

from pipeline.analysis.consensus.fit import frame_of
from pipeline.analysis.consensus.model.confidence import Evidence, confidence_widths
from pipeline.analysis.consensus.shipped import shipped_hyperparameters
from pipeline.equations.surface import Floats
from schemas.confidence import ConfidenceWidths, TemperatureGaps
from schemas.shared_constants import MAX_GAP_K

_SURFACE = ["liquid", "property"]


def confidence_rows(
    surfaces: pl.DataFrame, source_surfaces: pl.DataFrame, weights: pl.DataFrame
) -> pl.DataFrame:
    """`confidence_widths`, from the recommended and source surfaces and the data sets' weights."""
    scatter = weights.group_by("source", *_SURFACE).agg(pl.col("expected_scatter_pct").min())
    frames = [ConfidenceWidths.from_rows()]
    for (name,), part in surfaces.sort("property", "liquid").group_by(
        "property", maintain_order=True
    ):
        members = (
            source_surfaces.join(part.select(*_SURFACE, group=pl.int_range(pl.len())), on=_SURFACE)
            .join(scatter, on=["source", *_SURFACE])
            .sort("group", "source")
        )
        evidence = Evidence(
            surfaces=_arrays(part),
            members=_arrays(members),
            group=members["group"].to_numpy(),
            share=members.select(1 / pl.len().over("group", "reprint_cluster"))
            .to_series()
            .to_numpy(),
            scatter=members["expected_scatter_pct"].to_numpy() / 100,
        )
        widths = confidence_widths(evidence, shipped_hyperparameters(name))
        frames.append(ConfidenceWidths.conform(part.select(_SURFACE).hstack(frame_of(widths))))
    return pl.concat(frames)


def gap_rows(points: pl.DataFrame) -> pl.DataFrame:
    """`temperature_gaps`, from measurements with their `status`."""
    return TemperatureGaps.conform(
        points.filter(pl.col("status") != "set_aside")
        .select(*_SURFACE, to_k="temperature_k")
        .sort(*_SURFACE, "to_k")
        .with_columns(from_k=pl.col("to_k").shift().over(_SURFACE))
        .filter((pl.col("to_k") - pl.col("from_k")).round(6) > MAX_GAP_K)
    )


def _arrays(frame: pl.DataFrame) -> dict[str, Floats]:
    return {column.name: np.asarray(column) for column in frame.select(pl.col(pl.Float64))}
