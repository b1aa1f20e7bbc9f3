"""The consensus on one property, and its surfaces as tables."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import polars as pl

from pipeline.analysis.consensus.inputs import Gathered
from pipeline.analysis.consensus.model.hyperparameters import Hyperparameters
from pipeline.analysis.consensus.model.intervals import learn_width, recommend
from pipeline.analysis.consensus.model.learning import learn
from pipeline.analysis.consensus.model.pooling import Pool, by_group, pool
from pipeline.analysis.consensus.model.surfaces import Surfaces, source_surfaces
from pipeline.equations.surface import Floats


@dataclass(frozen=True)
class Agreement:
    gathered: Gathered
    figures: Hyperparameters
    scale: Floats
    """Each series' expected scatter, as a multiple of the usual one."""
    pooled: Pool
    """A panel a liquid, and a seat a series."""
    recommended: Surfaces
    """A row a liquid."""
    of_sources: Surfaces
    """A row a voice."""


def agree(gathered: Gathered, start: Hyperparameters) -> Agreement:
    evidence = gathered.evidence
    everyone = np.ones(len(evidence.liquid), dtype=bool)
    figures, scale = learn(evidence, start, everyone)
    figures = learn_width(evidence, figures, scale, everyone)
    pooled = pool(evidence, by_group(evidence.liquid), figures, scale)
    recommended = recommend(evidence, pooled, figures)
    return Agreement(
        gathered, figures, scale, pooled, recommended, source_surfaces(evidence, figures)
    )


def frame_of(columns: Mapping[str, np.ndarray]) -> pl.DataFrame:
    return pl.DataFrame(dict(columns), nan_to_null=True)


def voices(gathered: Gathered) -> pl.DataFrame:
    """`source`, `liquid` and `property` of each voice."""
    first = gathered.series.unique("voice", keep="first", maintain_order=True)
    return first.select("source", "liquid", property=pl.lit(gathered.property))


def source_surface_rows(agreement: Agreement) -> pl.DataFrame:
    return voices(agreement.gathered).hstack(frame_of(agreement.of_sources.columns))


def recommended_surface_rows(agreement: Agreement) -> pl.DataFrame:
    pooled = agreement.pooled
    heard = (
        agreement.gathered.series.with_columns(weight=pooled.weight[pooled.level])
        .filter(~pooled.aside)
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
        "the sources differ by {} % and none prevails, so the interval spans them",
        (100 * (pl.col("dissent").exp() - 1)).round_sig_figs(2),
    )
    return heard.hstack(frame_of(agreement.recommended.columns)).with_columns(
        property=pl.lit(agreement.gathered.property),
        note=pl.when(pl.col("dissent") > 0).then(conflict),
    )
