"""Outliers within a series, such as misprints and unit errors."""

import numpy as np

from pipeline.analysis.consensus.model.grouped import (
    Indices,
    Mask,
    dot,
    group_extreme,
    group_rank,
    group_sum,
)
from pipeline.analysis.consensus.model.hyperparameters import (
    coefficient_prior,
    default_hyperparameters,
)
from pipeline.equations.surface import Floats
from schemas.properties import PropertyPrior

OUTLIER_SIGMAS = 6.0
"""An outlier lies more than this many standard deviations from the curve through the others."""
_CANDIDATE_SIGMAS = OUTLIER_SIGMAS / 2
"""Trimming goes on while any point is this far off, since outliers can mask each other."""
_ROUNDS = 12
"""Long series are trimmed by several points a round, so that this many rounds suffice."""
_MAX_OUTLIER_SHARE = 0.3
"""The largest share of a series that can be outliers: a clear majority must define the curve."""
_NOISE_SHARE = 1 / 2
"""The least noise that is assumed within a series, as a share of the scatter between sources."""
_MIN_VARIANCE_SHARE = 1e-9
"""Keeps the variance of a residual with full leverage above zero."""


def outlier_distances(series: Indices, terms: Floats, y: Floats, prior: PropertyPrior) -> Floats:
    """Each outlier's distance from the curve through the rest of its series; else NaN.

    As in Rosner's test, the worst points are first trimmed one by one and only then tested, so
    that they cannot mask each other. `series` is sorted.
    """
    size = series[-1] + 1
    counts = np.bincount(series)
    allowed = np.where(counts > 1, np.maximum(1, (counts * _MAX_OUTLIER_SHARE).astype(int)), 0)
    at_once = -(-allowed // _ROUNDS)
    core = np.ones(len(y), dtype=bool)
    distance = np.full(len(y), np.nan)
    active = np.arange(len(y))
    for _ in range(_ROUNDS + 1):
        group, inside = series[active], core[active]
        residual, score = _residuals(group, terms[active], y[active], inside, prior)
        kept = group_sum(group, inside, size)
        noise = np.sqrt(group_sum(group, inside * score**2, size) / np.maximum(kept, 1)).clip(1)
        distance[active] = np.where(
            ~inside & (score > OUTLIER_SIGMAS * noise[group]), residual, np.nan
        )

        worst = group_extreme(np.fmax, group, score * inside, size)
        quota = np.minimum(at_once, allowed - (counts - kept)) * (worst > _CANDIDATE_SIGMAS)
        core[active[group_rank(group, -score * inside) < quota[group]]] = False
        active = active[quota[group] > 0]
        if not len(active):
            break
    return distance


def _residuals(
    series: Indices, terms: Floats, y: Floats, core: Mask, prior: PropertyPrior
) -> tuple[Floats, Floats]:
    """Residuals from a curve through the core, and their size had each point been left out."""
    noise = prior.scatter * _NOISE_SHARE
    precision, weighted_mean = coefficient_prior(default_hyperparameters(prior))
    _, starts, group = np.unique(series, return_index=True, return_inverse=True)
    weighted = terms * (core / noise**2)[:, None]
    normal = np.stack([np.add.reduceat(weighted * term[:, None], starts) for term in terms.T], 1)
    covariance = np.linalg.inv(normal + precision)
    right = np.add.reduceat(weighted * y[:, None], starts) + weighted_mean
    fitted = np.linalg.solve(normal + precision, right[..., None])[..., 0]
    residual = y - dot(terms, fitted[group])
    leverage = sum(term * dot(covariance[group, i], terms) for i, term in enumerate(terms.T))
    spread = np.maximum(
        noise**2 + np.where(core, -leverage, leverage), _MIN_VARIANCE_SHARE * noise**2
    )
    return residual, np.abs(residual) / np.sqrt(spread)
