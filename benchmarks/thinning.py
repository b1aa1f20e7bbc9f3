"""Thinned liquids: the consensus of a few of their sources, beside that of the rest.

In each round some liquids keep only a few sources. Scatter and records are then learnt again, as in
a workspace that never held the others.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import polars as pl

from pipeline.analysis.consensus.confidence import evidence_of, refitted_residuals, related_pairs
from pipeline.analysis.consensus.fit import (
    ConsensusFit,
    frame_of,
    recommended_surface_rows,
    source_surface_rows,
)
from pipeline.analysis.consensus.model.confidence import Evidence
from pipeline.analysis.consensus.model.empirical_bayes import estimate_hyperparameters
from pipeline.analysis.consensus.model.grouped import Indices, Mask, group_rank, group_sum
from pipeline.analysis.consensus.model.hyperparameters import Hyperparameters
from pipeline.analysis.consensus.model.intervals import recommend
from pipeline.analysis.consensus.model.pooling import groups_by, pool
from pipeline.equations.surface import Floats, covers, surface_logarithm
from schemas.prediction import PredictionResiduals

ROUNDS = 60
WELL_MEASURED = 8
"""With this many sources, the consensus of the rest stands in for the true value."""
FEW_KEPT = 3
_THINNED_SHARE = 0.4
"""Of the liquids in each round. The others keep the sources' records nearly whole."""
_KEPT = (1, 1, 2, 2, 3, 3, 8, 20)
"""The numbers of sources that a liquid may keep. It never keeps more than half."""


@dataclass(frozen=True)
class Thinned:
    """Each element, and each surface of `kept` and `rest`, is one liquid in one round."""

    kept: Evidence
    rest: Evidence
    """The sources that share no author and no numbers with those kept."""
    liquid: Indices
    n_kept: Floats
    n_sources: Floats
    """Before thinning; reprints count as one."""

    def strata(self) -> dict[str, Mask]:
        well = self.n_sources >= WELL_MEASURED
        return {
            **{f"{k} of many": well & (self.n_kept == k) for k in range(1, FEW_KEPT + 1)},
            "more of many": well & (self.n_kept > FEW_KEPT),
            f"some of 3 to {WELL_MEASURED - 1}": ~well & (self.n_sources > 2),
            "1 of 2": self.n_sources == 2,
        }

    def common(self, span: str, unit: str) -> tuple[Floats, Floats]:
        """The ends of the range that both sides have measured."""
        low, high = (
            [side.surfaces[f"{span}_{end}_{unit}"] for side in (self.kept, self.rest)]
            for end in ("min", "max")
        )
        return np.max(low, axis=0), np.min(high, axis=0)

    def difference(self, *state: Any) -> Floats:
        kept, rest = self.kept.surfaces, self.rest.surfaces
        return surface_logarithm(kept, *state) - surface_logarithm(rest, *state)

    def both_cover(self, *state: Any) -> Mask:
        return covers(self.kept.surfaces, *state) & covers(self.rest.surfaces, *state)


def thin(fit: ConsensusFit, sources: pl.DataFrame, residuals: pl.DataFrame | None) -> Thinned:
    """Without `residuals`, as in a small workspace: no predictor, and no records of sources."""
    data, random = fit.inputs.data, np.random.default_rng(0)
    members, published = source_surface_rows(fit), recommended_surface_rows(fit)
    first = np.unique(data.source_group, return_index=True)[1]
    liquid, cluster = data.liquid[first], data.cluster[first]
    member, other = related_pairs(members, sources).cast(pl.Int64).to_numpy().T
    leading = cluster == np.arange(len(cluster))
    n_sources = group_sum(liquid, leading, 0)
    is_large = residuals is not None
    residuals = PredictionResiduals.from_rows() if residuals is None else residuals

    def evidence(chosen: Mask, hyperparameters: Hyperparameters, scale: Floats) -> Evidence:
        groups = groups_by(data.liquid, chosen[data.source_group])
        columns = recommend(data, pool(data, groups, hyperparameters, scale), hyperparameters)
        surfaces = published[np.unique(liquid[chosen])].select("liquid", "property")
        surfaces = surfaces.hstack(frame_of(columns.columns))
        weights = fit.inputs.series.with_columns(
            property=pl.lit(fit.inputs.property),
            expected_scatter_pct=100 * hyperparameters.scatter[0] * scale,
        )
        moved = refitted_residuals(residuals, published, surfaces)
        return evidence_of(surfaces, members.filter(chosen), weights, sources, moved)

    rounds = []
    for _ in range(ROUNDS):
        n_kept = np.minimum(random.choice(_KEPT, len(n_sources)), n_sources // 2)
        place = group_rank(liquid, np.where(leading, random.random(len(liquid)), np.inf))
        kept = (place < n_kept[liquid])[cluster]
        rest = group_sum(member, kept[other], len(liquid)) == 0
        thinned = (random.random(len(n_sources)) < _THINNED_SHARE) & (n_kept > 0)
        thinned &= group_sum(liquid, rest, 0) > 0
        if thinned.any():
            present = (kept | ~thinned[liquid])[data.source_group] & is_large
            learnt = estimate_hyperparameters(data, fit.hyperparameters, present)
            sides = [evidence(side & thinned[liquid], *learnt) for side in (kept, rest)]
            rounds.append((*sides, np.flatnonzero(thinned), n_kept[thinned], n_sources[thinned]))
    kept_sides, rest_sides, *counts = zip(*rounds, strict=True)
    return Thinned(_joined(kept_sides), _joined(rest_sides), *map(np.concatenate, counts))


def _joined(parts: tuple[Evidence, ...]) -> Evidence:
    def join(values: list[Any]) -> Any:
        if isinstance(values[0], dict):
            return {name: join([one[name] for one in values]) for name in values[0]}
        return np.concatenate(values)

    starts = np.cumsum([0, *(len(part.residual) for part in parts[:-1])])
    moved = [vars(p) | {"group": p.group + start} for p, start in zip(parts, starts, strict=True)]
    return Evidence(**join(moved))
