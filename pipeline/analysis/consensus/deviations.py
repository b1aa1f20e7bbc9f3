"""How each source deviates from each other one, and from their consensus."""

from dataclasses import replace

import numpy as np
import polars as pl

from pipeline.analysis.consensus.fit import ConsensusFit, frame_of, source_groups
from pipeline.analysis.consensus.model.data import LogPoints
from pipeline.analysis.consensus.model.grouped import (
    Indices,
    group_extreme,
    group_rank,
    join_indices,
)
from pipeline.analysis.consensus.model.offsets import offsets, relative_deviation
from pipeline.analysis.consensus.model.pooling import holdout_groups, pool
from pipeline.analysis.consensus.model.random_effects import random_effects_mean
from pipeline.analysis.consensus.model.surfaces import SurfaceSet, surfaces_of
from pipeline.equations.surface import Floats, covers
from schemas.offsets import CONSENSUS, SourceCalibrations, SourceOffsets
from schemas.shared_constants import RANGE_MARGIN_K

MIN_REFERENCES, MAX_REFERENCES = 4, 20
"""How many others a source is compared with on a liquid; few in a crowded workspace."""
_DEVIATION_BUDGET = 250_000
"""Rows of `deviations` that a property may have, however few its points."""
_CANDIDATES = 50
"""References are chosen among a liquid's best sources, so that the search stays linear."""
_MIN_HOLDOUT_GROUPS, _MAX_HOLDOUT_GROUPS, _MEMBER_BUDGET = 6, 20, 100_000
"""Held-out fits for each liquid: as many as the budget of members allows, within these limits."""
_BATCH_POINTS = 100_000
"""Points that are compared at once; bounds the memory."""
_REJECTED_WEIGHT = 1e-6
"""A source that was set aside ranks last as a reference, but can still be one."""


def others_consensus(fit: ConsensusFit) -> tuple[SurfaceSet, Indices]:
    """Consensus surfaces, and for each series the one that lacks its source, or −1."""
    data, hyperparameters = fit.inputs.data, fit.hyperparameters
    all_series = np.ones(len(data.liquid), dtype=bool)
    most = min(max(_MEMBER_BUDGET // len(all_series), _MIN_HOLDOUT_GROUPS), _MAX_HOLDOUT_GROUPS)
    groups, reference_group = holdout_groups(
        data.liquid, data.cluster, all_series, all_series, most
    )
    pooled = pool(data, groups, hyperparameters, fit.scale)
    return surfaces_of(data, pooled, hyperparameters), reference_group


def point_deviations(points: LogPoints, surfaces: SurfaceSet, row_of_series: Indices) -> Floats:
    """100 (value / surface − 1); NaN where a point has no surface or lies outside its range."""
    row = row_of_series[points.series]
    known = row >= 0
    surface = surfaces.at(row[known])
    state = points.temperature_k[known], points.pressure_mpa[known]
    found = 100 * relative_deviation(points.y[known], surface, *state)
    deviations = np.full(len(row), np.nan)
    deviations[known] = np.where(covers(surface, *state), found, np.nan)
    return deviations


def offset_rows(fit: ConsensusFit, consensus: SurfaceSet, reference_group: Indices) -> pl.DataFrame:
    """Each source group against the consensus, then against other sources within the budget."""
    data, names = fit.inputs.data, source_groups(fit.inputs)
    points = replace(data.points, series=data.source_group[data.points.series])
    noise = group_extreme(np.fmax, data.source_group, data.noise, len(names))
    counts, first = np.bincount(points.series), np.unique(data.source_group, return_index=True)[1]

    def against(
        owners: Indices, surfaces: SurfaceSet, rows: Indices, labels: pl.Series
    ) -> list[pl.DataFrame]:
        frames = []
        batch = np.cumsum(counts[owners]) // _BATCH_POINTS
        for number in np.unique(batch):
            part = np.flatnonzero(batch == number)
            found = offsets(points, noise, owners[part], surfaces, rows[part])
            kept = part[found["pair"].astype(int)]
            named = names[owners[kept]].with_columns(reference=labels.gather(kept))
            frames.append(named.hstack(frame_of(found)))
        return frames

    held_out = np.flatnonzero(reference_group[first] >= 0)
    labels = pl.Series([CONSENSUS] * len(held_out))
    frames = against(held_out, consensus, reference_group[first][held_out], labels)
    owner, reference, place = _pairs(fit, first)
    allowance = max(_DEVIATION_BUDGET, (MIN_REFERENCES - 1) * len(points.y))
    for number in np.unique(place):
        owners, rows = owner[place == number], reference[place == number]
        added = against(owners, fit.of_sources, rows, names["source"].gather(rows))
        frames += added
        allowance -= sum(int(frame["n_points"].sum()) for frame in added)
        if allowance < 0:
            break
    if not frames:
        return SourceOffsets.from_rows()
    return SourceOffsets.conform(pl.concat(frames, how="vertical_relaxed")).sort(
        "liquid", "source", "reference"
    )


def _pairs(fit: ConsensusFit, first: Indices) -> tuple[Indices, Indices, Indices]:
    """Each source group, its references and their ranks: precise ones that overlap most first."""
    liquid, columns = fit.inputs.data.liquid[first], fit.of_sources.columns
    low, high = (
        columns["temperature_min_k"] - RANGE_MARGIN_K,
        columns["temperature_max_k"] + RANGE_MARGIN_K,
    )
    precision = np.where(fit.pooled.rejected, _REJECTED_WEIGHT, fit.scale**-0.5)[first]
    depth = 1 + np.log1p(columns["pressure_max_mpa"])
    candidates = np.flatnonzero(group_rank(liquid, -precision * (high - low) * depth) < _CANDIDATES)
    owner, other = join_indices(liquid[candidates], liquid)
    other = candidates[other]
    overlap = np.minimum(high[owner], high[other]) - np.maximum(low[owner], low[other])
    priority = (
        overlap * np.minimum(depth[owner], depth[other]) * precision[other] * (owner != other)
    )
    place = group_rank(owner, -priority)
    chosen = (priority > 0) & (place < MAX_REFERENCES)
    return owner[chosen], other[chosen], place[chosen]


def calibration_rows(source_offsets: pl.DataFrame) -> pl.DataFrame:
    """Across each source's liquids, what its offsets from the consensus share."""
    keys = ("source", "property")
    rows = (
        source_offsets.filter(reference=CONSENSUS)
        .filter(pl.len().over(keys) > 1)
        .sort(*keys, "liquid")
    )
    if rows.is_empty():
        return SourceCalibrations.from_rows()
    group = rows.select(pl.struct(keys).rle_id()).to_series().cast(pl.Int64).to_numpy()
    sources = rows.group_by(keys, maintain_order=True).agg(
        pl.col("temperature_mean_k").mean(), n_liquids=pl.len()
    )
    drift = random_effects_mean(
        group,
        rows["drift_pct_per_100k"].to_numpy(),
        rows["drift_uncertainty_pct_per_100k"].to_numpy(),
        len(sources),
    )
    # An offset holds at its own mean temperature; a shared drift carries all to a common one.
    warmer = rows["temperature_mean_k"].to_numpy() - sources["temperature_mean_k"].to_numpy()[group]
    carried = np.where(drift.significant, drift.mean, 0)[group] * warmer / 100
    offset = random_effects_mean(
        group,
        rows["offset_pct"].to_numpy() - carried,
        rows["offset_uncertainty_pct"].to_numpy(),
        len(sources),
    )
    columns: dict[str, np.ndarray] = {}
    for name, unit, found in (("offset", "pct", offset), ("drift", "pct_per_100k", drift)):
        columns |= {
            f"shared_{name}_{unit}": found.mean,
            f"shared_{name}_uncertainty_{unit}": found.uncertainty,
            f"{name}_spread_{unit}": found.spread,
            f"{name}_significant": found.significant,
        }
    outliers = (
        rows.filter(offset.outlier)
        .group_by(keys)
        .agg(outlier_liquids=pl.col("liquid").str.join("; "))
    )
    return sources.hstack(frame_of(columns)).join(
        outliers, on=keys, how="left", maintain_order="left"
    )
