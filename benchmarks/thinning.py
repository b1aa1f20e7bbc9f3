"""Test cases for the confidence interval: a consensus of a few sources against that of the rest.

In each round some liquids keep only a few of their sources. Scatter and records are then learnt
again, as in a workspace that never held the others.
"""

from dataclasses import dataclass

import numpy as np
import polars as pl

from pipeline.analysis.consensus.confidence import (
    NO_RESIDUALS,
    evidence_of,
    refitted_residuals,
    related_pairs,
)
from pipeline.analysis.consensus.fit import (
    ConsensusFit,
    frame_of,
    recommended_surface_rows,
    source_surface_rows,
)
from pipeline.analysis.consensus.model.confidence import Evidence
from pipeline.analysis.consensus.model.empirical_bayes import estimate_hyperparameters
from pipeline.analysis.consensus.model.grouped import Indices, Mask, group_rank, group_sum
from pipeline.analysis.consensus.model.hyperparameters import (
    Hyperparameters,
)
from pipeline.analysis.consensus.model.intervals import recommend
from pipeline.analysis.consensus.model.pooling import groups_by, pool
from pipeline.equations.surface import Floats

ROUNDS = 50
_THINNED_SHARE = 0.3
"""Of the liquids in each round. The others keep the sources' records nearly whole."""
_KEPT = (1, 1, 2, 2, 3, 3, 8, 20)
"""The numbers of sources that a liquid may keep. It never keeps more than half."""


@dataclass(frozen=True)
class Round:
    """Each array, and each surface of `kept` and `rest`, is one thinned liquid."""

    kept: Evidence
    rest: Evidence
    """The sources that share no author and no numbers with those kept."""
    liquid: Indices
    n_kept: Floats
    n_sources: Floats
    """Before thinning; reprints count as one."""


def thinned_rounds(
    fit: ConsensusFit, sources: pl.DataFrame, residuals: pl.DataFrame | None
) -> list[Round]:
    """Without `residuals`, as in a small workspace: no predictor, and no records of sources."""
    data, random = fit.inputs.data, np.random.default_rng(0)
    members, published = source_surface_rows(fit), recommended_surface_rows(fit)
    first = np.unique(data.source_group, return_index=True)[1]
    liquid, cluster = data.liquid[first], data.cluster[first]
    member, other = related_pairs(members, sources).cast(pl.Int64).to_numpy().T
    leading = cluster == np.arange(len(cluster))
    n_sources = group_sum(liquid, leading, 0)

    def evidence(chosen: Mask, hyperparameters: Hyperparameters, scale: Floats) -> Evidence:
        pooled = pool(
            data, groups_by(data.liquid, chosen[data.source_group]), hyperparameters, scale
        )
        surfaces = published[np.unique(liquid[chosen])].select("liquid", "property")
        surfaces = surfaces.hstack(frame_of(recommend(data, pooled, hyperparameters).columns))
        weights = fit.inputs.series.with_columns(
            property=pl.lit(fit.inputs.property),
            expected_scatter_pct=100 * hyperparameters.scatter[0] * scale,
        )
        moved = (
            NO_RESIDUALS
            if residuals is None
            else refitted_residuals(residuals, published, surfaces)
        )
        return evidence_of(surfaces, members.filter(chosen), weights, sources, moved)

    rounds = []
    for _ in range(ROUNDS):
        n_kept = np.minimum(random.choice(_KEPT, len(n_sources)), n_sources // 2)
        place = group_rank(liquid, np.where(leading, random.random(len(liquid)), np.inf))
        kept = (place < n_kept[liquid])[cluster]
        rest = group_sum(member, kept[other], len(liquid)) == 0
        thinned = (random.random(len(n_sources)) < _THINNED_SHARE) & (n_kept > 0)
        thinned &= group_sum(liquid, rest, 0) > 0
        if not thinned.any():
            continue
        present = (kept | ~thinned[liquid])[data.source_group]
        learnt = estimate_hyperparameters(
            data, fit.hyperparameters, present & (residuals is not None)
        )
        rounds.append(
            Round(
                kept=evidence(kept & thinned[liquid], *learnt),
                rest=evidence(rest & thinned[liquid], *learnt),
                liquid=np.flatnonzero(thinned),
                n_kept=n_kept[thinned],
                n_sources=n_sources[thinned],
            )
        )
    return rounds
