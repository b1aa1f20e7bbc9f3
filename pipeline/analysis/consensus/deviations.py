"""How each source departs from each other one, and from their consensus."""

from dataclasses import replace

import numpy as np
import polars as pl

from pipeline.analysis.consensus.agreement import Agreement, frame_of, voices
from pipeline.analysis.consensus.model.evidence import Points
from pipeline.analysis.consensus.model.groups import Indices, extreme, members, rank
from pipeline.analysis.consensus.model.offsets import offsets
from pipeline.analysis.consensus.model.pooling import leaving_out, pool
from pipeline.analysis.consensus.model.sharing import shared
from pipeline.analysis.consensus.model.surfaces import Surfaces, surfaces_of
from pipeline.equations.surface import Floats, covers, surface_value
from schemas.offsets import CONSENSUS, SourceCalibrations, SourceOffsets
from schemas.shared_constants import RANGE_MARGIN_K

FEWEST_REFERENCES, MOST_REFERENCES = 4, 20
"""How many others a source is compared with on a liquid; few in a crowded workspace."""
_SPARE_DEVIATIONS = 250_000
"""Rows of `deviations` that a property may have, however few its points."""
_CANDIDATES = 50
_FEWEST_PANELS, _MOST_PANELS, _SPARE_SEATS = 6, 20, 100_000
_BATCH_POINTS = 100_000


def others_consensus(agreement: Agreement) -> tuple[Surfaces, Indices]:
    """Consensus surfaces, and for each series the one that lacks its source, or −1."""
    evidence, figures = agreement.gathered.evidence, agreement.figures
    everyone = np.ones(len(evidence.liquid), dtype=bool)
    most = min(max(_SPARE_SEATS // len(everyone), _FEWEST_PANELS), _MOST_PANELS)
    panels, judged_by = leaving_out(evidence.liquid, evidence.party, everyone, everyone, most)
    pooled = pool(evidence, panels, figures, agreement.scale)
    return surfaces_of(evidence, pooled, figures), judged_by


def point_deviations(points: Points, surfaces: Surfaces, row_of_series: Indices) -> Floats:
    """100 (value / surface − 1); NaN where a point has no surface or lies outside its range."""
    row = row_of_series[points.series]
    known = row >= 0
    surface = surfaces.at(row[known])
    state = points.temperature_k[known], points.pressure_mpa[known]
    found = 100 * np.expm1(points.y[known] - np.log(surface_value(surface, *state)))
    deviations = np.full(len(row), np.nan)
    deviations[known] = np.where(covers(surface, *state), found, np.nan)
    return deviations


def offset_rows(agreement: Agreement, consensus: Surfaces, judged_by: Indices) -> pl.DataFrame:
    """Each voice against the consensus, then one more reference a round while rows last."""
    evidence, names = agreement.gathered.evidence, voices(agreement.gathered)
    points = replace(evidence.points, series=evidence.voice[evidence.points.series])
    noise = extreme(np.fmax, evidence.voice, evidence.noise, len(names))
    counts, first = np.bincount(points.series), np.unique(evidence.voice, return_index=True)[1]

    def against(
        owners: Indices, surfaces: Surfaces, rows: Indices, labels: pl.Series
    ) -> pl.DataFrame:
        frames = [SourceOffsets.from_rows()]
        batch = np.cumsum(counts[owners]) // _BATCH_POINTS
        for number in np.unique(batch):
            part = np.flatnonzero(batch == number)
            found = offsets(points, noise, owners[part], surfaces, rows[part])
            kept = part[found["pair"].astype(int)]
            named = names[owners[kept]].with_columns(reference=labels.gather(kept))
            frames.append(SourceOffsets.conform(named.hstack(frame_of(found))))
        return pl.concat(frames)

    judged = np.flatnonzero(judged_by[first] >= 0)
    labels = pl.Series([CONSENSUS] * len(judged))
    rounds = [against(judged, consensus, judged_by[first][judged], labels)]
    owner, reference, place = _pairs(agreement, first)
    allowance = max(_SPARE_DEVIATIONS, (FEWEST_REFERENCES - 1) * len(points.y))
    for number in np.unique(place):
        owners, rows = owner[place == number], reference[place == number]
        rounds.append(against(owners, agreement.of_sources, rows, names["source"].gather(rows)))
        allowance -= int(rounds[-1]["n_points"].sum())
        if allowance < 0:
            break
    return pl.concat(rounds).sort("liquid", "source", "reference")


def _pairs(agreement: Agreement, first: Indices) -> tuple[Indices, Indices, Indices]:
    """Each voice, its references and their places: the trusted that cover most are first."""
    liquid, columns = agreement.gathered.evidence.liquid[first], agreement.of_sources.columns
    low, high = (
        columns["temperature_min_k"] - RANGE_MARGIN_K,
        columns["temperature_max_k"] + RANGE_MARGIN_K,
    )
    trust = np.where(agreement.pooled.aside, 1e-6, agreement.scale**-0.5)[first]
    depth = 1 + np.log1p(columns["pressure_max_mpa"])
    candidates = np.flatnonzero(rank(liquid, -trust * (high - low) * depth) < _CANDIDATES)
    owner, other = members(liquid[candidates], liquid)
    other = candidates[other]
    overlap = np.minimum(high[owner], high[other]) - np.maximum(low[owner], low[other])
    merit = overlap * np.minimum(depth[owner], depth[other]) * trust[other] * (owner != other)
    place = rank(owner, -merit)
    chosen = (merit > 0) & (place < MOST_REFERENCES)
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
    drift = shared(
        group,
        rows["drift_pct_per_100k"].to_numpy(),
        rows["drift_uncertainty_pct_per_100k"].to_numpy(),
        len(sources),
    )
    # An offset holds at its own mean temperature; a shared drift carries all to a common one.
    warmer = rows["temperature_mean_k"].to_numpy() - sources["temperature_mean_k"].to_numpy()[group]
    carried = np.where(drift.significant, drift.mean, 0)[group] * warmer / 100
    offset = shared(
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
    return sources.hstack(frame_of(columns))
