"""The consensus on one property, and its surfaces as tables."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from pipeline.analysis.consensus.inputs import ConsensusInputs
from pipeline.analysis.consensus.model.empirical_bayes import estimate_hyperparameters
from pipeline.analysis.consensus.model.hyperparameters import Hyperparameters
from pipeline.analysis.consensus.model.intervals import estimate_width, recommend
from pipeline.analysis.consensus.model.pooling import PooledFit, groups_by, pool
from pipeline.analysis.consensus.model.surfaces import SurfaceSet, source_surfaces
from pipeline.equations.surface import Floats


@dataclass(frozen=True)
class ConsensusFit:
    inputs: ConsensusInputs
    hyperparameters: Hyperparameters
    scale: Floats
    """Each series' expected scatter, as a multiple of the usual one."""
    pooled: PooledFit
    """One pooling group for each liquid, whose members are its series."""
    recommended: SurfaceSet
    """One row for each liquid."""
    of_sources: SurfaceSet
    """One row for each source group."""


def fit_consensus(inputs: ConsensusInputs, start: Hyperparameters) -> ConsensusFit:
    data = inputs.data
    all_series = np.ones(len(data.liquid), dtype=bool)
    hyperparameters, scale = estimate_hyperparameters(data, start, all_series)
    hyperparameters = estimate_width(data, hyperparameters, scale, all_series)
    pooled = pool(data, groups_by(data.liquid), hyperparameters, scale)
    recommended = recommend(data, pooled, hyperparameters)
    return ConsensusFit(
        inputs, hyperparameters, scale, pooled, recommended, source_surfaces(data, hyperparameters)
    )


def frame_of(columns: Mapping[str, np.ndarray]) -> pl.DataFrame:
    return pl.DataFrame(dict(columns), nan_to_null=True)


def source_groups(inputs: ConsensusInputs) -> pl.DataFrame:
    """`source`, `liquid` and `property` of each source group."""
    first = inputs.series.unique("source_group", keep="first", maintain_order=True)
    return first.select("source", "liquid", property=pl.lit(inputs.property))


def source_surface_rows(fit: ConsensusFit) -> pl.DataFrame:
    data, names = fit.inputs.data, source_groups(fit.inputs)
    cluster = data.cluster[np.unique(data.source_group, return_index=True)[1]]
    return names.hstack(frame_of(fit.of_sources.columns)).with_columns(
        reprint_cluster=names["source"].gather(cluster)
    )


def recommended_surface_rows(fit: ConsensusFit) -> pl.DataFrame:
    pooled = fit.pooled
    used = (
        fit.inputs.series.with_columns(weight=pooled.weight[pooled.level])
        .filter(~pooled.rejected)
        .group_by("liquid", "source", maintain_order=True)
        .agg(pl.col("weight").sum())
        .group_by("liquid", maintain_order=True)
        .agg(
            n_sources=pl.len(),
            sources=pl.col("source")
            .sort_by("weight", "source", descending=[True, False])
            .str.join("; "),
        )
    )
    conflict = pl.format(
        "the sources differ by {} % and none prevails, so the prediction interval spans them",
        (100 * (pl.col("reported_conflict").exp() - 1)).round_sig_figs(2),
    )
    return used.hstack(frame_of(fit.recommended.columns)).with_columns(
        property=pl.lit(fit.inputs.property),
        note=pl.when(pl.col("reported_conflict") > 0).then(conflict),
    )
