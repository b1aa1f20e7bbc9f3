"""The confidence interval of each recommended surface, from the published tables."""

import numpy as np
import polars as pl

from pipeline.analysis.consensus.fit import frame_of
from pipeline.analysis.consensus.inputs import author_keys
from pipeline.analysis.consensus.model.confidence import Evidence, knot_half_widths
from pipeline.analysis.consensus.model.slopes import slope_half_widths
from pipeline.analysis.consensus.shipped import shipped_confidence, shipped_hyperparameters
from pipeline.equations.surface import KNOTS, Floats, surface_logarithm
from schemas.confidence import ConfidenceWidths, TemperatureGaps
from schemas.shared_constants import MAX_GAP_K

_SURFACE = ["liquid", "property"]
_VAGUE_FACTOR = 10
"""A value that is less certain than this at every temperature gets a warning."""


def confidence_rows(
    surfaces: pl.DataFrame,
    source_surfaces: pl.DataFrame,
    weights: pl.DataFrame,
    sources: pl.DataFrame,
    residuals: pl.DataFrame,
) -> pl.DataFrame:
    """`confidence_widths`. `residuals` is as `prediction_residuals`, and may be empty."""
    frames = [ConfidenceWidths.from_rows()]
    for part in surfaces.partition_by("property"):
        name = part["property"][0]
        evidence = evidence_of(part, source_surfaces, weights, sources, residuals)
        factors, hyperparameters = shipped_confidence(name), shipped_hyperparameters(name)
        widths = knot_half_widths(evidence, factors, hyperparameters.scatter[0])
        widths |= slope_half_widths(evidence, factors, hyperparameters)
        frames.append(ConfidenceWidths.conform(part.select(_SURFACE).hstack(frame_of(widths))))
    is_vague = pl.min_horizontal(KNOTS) > np.log(_VAGUE_FACTOR)
    warning = pl.lit(f"uncertain by more than a factor of {_VAGUE_FACTOR:g}")
    return pl.concat(frames).with_columns(warning=pl.when(is_vague).then(warning))


def evidence_of(
    surfaces: pl.DataFrame,
    source_surfaces: pl.DataFrame,
    weights: pl.DataFrame,
    sources: pl.DataFrame,
    residuals: pl.DataFrame,
) -> Evidence:
    """All that bears on the confidence in `surfaces`, which are of one property."""
    scatter = weights.group_by("source", *_SURFACE).agg(pl.col("expected_scatter_pct").min())
    members = (
        source_surfaces.join(surfaces.select(*_SURFACE, group=pl.int_range(pl.len())), on=_SURFACE)
        .join(scatter, on=["source", *_SURFACE])
        .sort("group", "source")
    )
    structure = surfaces.select(_SURFACE).join(
        residuals, on=_SURFACE, how="left", maintain_order="left"
    )
    return Evidence(
        surfaces=_arrays(surfaces),
        members=_arrays(members),
        group=members["group"].to_numpy(),
        share=1 / np.bincount(related_pairs(members, sources)["member"].to_numpy()),
        scatter=members["expected_scatter_pct"].to_numpy() / 100,
        residual=structure["residual"].to_numpy(),
        predicted_sd=structure["predicted_sd"].to_numpy(),
    )


def related_pairs(source_surfaces: pl.DataFrame, sources: pl.DataFrame) -> pl.DataFrame:
    """Rows `member` and `other` on one liquid that share an author or reprint each other.

    Each is related to itself.
    """
    ties = (
        source_surfaces.with_row_index("member")
        .join(sources.select("source", "authors"), on="source", how="left")
        .select(
            "member",
            "liquid",
            tie=pl.concat_list(author_keys().fill_null([]), pl.col("reprint_cluster")),
        )
        .explode("tie")
        .drop_nulls()
    )
    pairs = ties.join(ties.rename({"member": "other"}), on=["liquid", "tie"])
    return pairs.select("member", "other").unique().sort("member", "other")


def refitted_residuals(
    residuals: pl.DataFrame, published: pl.DataFrame, refitted: pl.DataFrame
) -> pl.DataFrame:
    """`residuals` of the `published` surfaces, moved to surfaces from fewer or other sources."""
    both = residuals.join(published, on=_SURFACE, how="semi").join(
        refitted, on=_SURFACE, how="semi"
    )
    old, new = (
        _arrays(both.select(_SURFACE).join(surfaces, on=_SURFACE, maintain_order="left"))
        for surfaces in (published, refitted)
    )
    temperature_k = both["temperature_k"].to_numpy()
    state = (
        temperature_k.clip(new["temperature_min_k"], new["temperature_max_k"]),
        new["pressure_min_mpa"],
    )
    moved = surface_logarithm(new, *state) - surface_logarithm(old, *state)
    return both.with_columns(residual=both["residual"] + moved)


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
