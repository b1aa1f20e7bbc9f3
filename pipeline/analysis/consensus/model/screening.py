"""Points that stray from their own data set: misprints and slips of a unit."""

import numpy as np

from pipeline.analysis.consensus.model.groups import Indices, Mask, dot, extreme, rank, total
from pipeline.analysis.consensus.model.hyperparameters import assumed_figures, shape_prior
from pipeline.equations.surface import Floats
from schemas.properties import PropertyPrior

STRAY = 6.0
"""Standard deviations from the curve through the other points."""
_ROUNDS = 12
_TRIMMED = 0.3
"""The largest share of a data set that can be found to stray."""


def stray_points(series: Indices, terms: Floats, y: Floats, form: PropertyPrior) -> Floats:
    """Each stray point's distance from the curve through its series' others; else NaN.

    As in Rosner's test, the worst points are first trimmed one by one and only then judged, so
    that they cannot mask each other. `series` is sorted.
    """
    size = series[-1] + 1
    counts = np.bincount(series)
    allowed = np.where(counts > 1, np.maximum(1, (counts * _TRIMMED).astype(int)), 0)
    at_once = -(-allowed // _ROUNDS)
    core = np.ones(len(y), dtype=bool)
    distance = np.full(len(y), np.nan)
    rough = np.arange(len(y))
    for _ in range(_ROUNDS + 1):
        group, inside = series[rough], core[rough]
        residual, score = _residuals(group, terms[rough], y[rough], inside, form)
        kept = total(group, inside, size)
        noise = np.sqrt(total(group, inside * score**2, size) / np.maximum(kept, 1)).clip(1)
        distance[rough] = np.where(~inside & (score > STRAY * noise[group]), residual, np.nan)

        worst = extreme(np.fmax, group, score * inside, size)
        quota = np.minimum(at_once, allowed - (counts - kept)) * (worst > STRAY / 2)
        core[rough[rank(group, -score * inside) < quota[group]]] = False
        rough = rough[quota[group] > 0]
        if not len(rough):
            break
    return distance


def _residuals(
    series: Indices, terms: Floats, y: Floats, core: Mask, form: PropertyPrior
) -> tuple[Floats, Floats]:
    """Residuals from a curve through the core, and their size had each point been left out."""
    noise = form.scatter / 2
    precision, pull = shape_prior(assumed_figures(form), looseness=2)
    _, starts, group = np.unique(series, return_index=True, return_inverse=True)
    weighted = terms * (core / noise**2)[:, None]
    normal = np.stack([np.add.reduceat(weighted * term[:, None], starts) for term in terms.T], 1)
    covariance = np.linalg.inv(normal + precision)
    right = np.add.reduceat(weighted * y[:, None], starts) + pull
    fitted = np.linalg.solve(normal + precision, right[..., None])[..., 0]
    residual = y - dot(terms, fitted[group])
    leverage = sum(term * dot(covariance[group, i], terms) for i, term in enumerate(terms.T))
    spread = np.maximum(noise**2 + np.where(core, -leverage, leverage), 1e-9 * noise**2)
    return residual, np.abs(residual) / np.sqrt(spread)
