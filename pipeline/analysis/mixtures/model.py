"""A linear model with a random effect for each source, fitted robustly.

    y = X·(β + δ_source) + ε,    β ~ N(mean, V),    δ_source ~ N(0, D),    ε ~ Student's t

V and D are diagonal. Each block of them has a factor that is estimated from the data (MacKay, 1992,
Neural Comput. 4, 415), so a source far from the others gets a larger D and loses weight.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pipeline.equations.arrays import Array

_ITERATIONS = 4
"""Further ones move no held-out error."""
_PRIOR_DOF = 3.0
"""Each variance factor starts at 1 with the weight of this many observations."""
_POINT_DOF = 4.0
"""Degrees of freedom of Student's t for single points."""
_MAD_TO_SD = 1.4826
_MIN_FREE_SHARE = 0.25
"""However flexible the curve, this share of a source's points counts as free to scatter."""


@dataclass(frozen=True)
class LinearPrior:
    mean: Array
    variance: Array
    blocks: Array
    """One row for each block of `variance` that shares a factor, with 1 at its members."""
    max_factor: float
    """The most that the data may multiply such a block by."""
    source_variance: Array
    """One row a source."""
    source_blocks: Array
    noise: float
    """The usual standard deviation of a point about its source's curve."""


@dataclass(frozen=True)
class RandomEffectsFit:
    """Information is additive, so any subset of the sources gives a fit without refitting."""

    coefficients: Array
    covariance: Array
    prior_mean: Array
    prior_variance: Array
    precisions: Array
    """What each source tells about β: a precision matrix, and that times its estimate."""
    informations: Array
    source_factors: Array
    """For each source and block, its variance over the prior one."""
    source_evidence: Array
    """How many degrees of freedom each factor rests on."""
    effects: Array
    """δ of each source."""
    residuals: Array
    """Of each point, from its own source's curve."""
    noise: Array
    """Their standard deviation for each source."""

    def solve(self, sources: Array) -> tuple[Array, Array]:
        """β and its covariance from only these sources."""
        shift, covariance = _combine(
            self.prior_variance, self.precisions[sources], self.informations[sources]
        )
        return self.prior_mean + shift, covariance


def fit_random_effects(
    design: Array, y: Array, starts: Array, prior: LinearPrior
) -> RandomEffectsFit:
    """The points of source s are the rows from `starts[s]` up to `starts[s + 1]`."""
    spans = [slice(start, end) for start, end in pairwise(starts)]
    counts = np.diff(starts)
    source_of = np.repeat(np.arange(len(spans)), counts)
    y = y - design @ prior.mean
    identity = np.eye(design.shape[1])
    factors = np.ones((len(spans), len(prior.source_blocks)))
    variance, weights = prior.variance, np.ones(len(y))
    noise = np.full(len(spans), prior.noise)
    for _ in range(_ITERATIONS):
        scale = np.sqrt(prior.source_variance * (factors @ prior.source_blocks))
        root_weights = np.sqrt(weights) / noise[source_of]
        whitened, target = design * scale[source_of] * root_weights[:, None], y * root_weights
        # In units of each effect's standard deviation, so that the inverse is well conditioned.
        gram = np.stack([whitened[span].T @ whitened[span] for span in spans])
        shrinkage = np.linalg.inv(identity + gram)
        explained = identity - shrinkage
        own = np.matvec(shrinkage, np.add.reduceat(whitened * target[:, None], starts[:-1]))
        precisions, informations = explained / scale[:, :, None] / scale[:, None, :], own / scale
        fitted_variance = variance
        shift, covariance = _combine(variance, precisions, informations)

        effects = scale * (own - np.matvec(explained, shift / scale))
        residuals = y - np.vecdot(design, (shift + effects)[source_of])
        used = np.minimum(np.trace(explained, axis1=1, axis2=2), (1 - _MIN_FREE_SHARE) * counts)
        squares = counts * _medians(residuals**2, source_of, starts)
        noise = np.sqrt(
            (_MAD_TO_SD**2 * squares + _PRIOR_DOF * prior.noise**2) / (counts - used + _PRIOR_DOF)
        )
        weights = (_POINT_DOF + 1) / (_POINT_DOF + (residuals / noise[source_of]) ** 2)

        of_effects = np.diagonal(precisions, axis1=1, axis2=2) - np.vecdot(
            precisions @ covariance, precisions
        )
        evidence = np.maximum(scale**2 * of_effects @ prior.source_blocks.T, 0)
        factors = _factor(effects**2 / prior.source_variance @ prior.source_blocks.T, evidence)
        determined = (1 - np.diagonal(covariance) / variance) @ prior.blocks.T
        factor = _factor(shift**2 / prior.variance @ prior.blocks.T, determined)
        variance = prior.variance * (1 + (np.minimum(factor, prior.max_factor) - 1) @ prior.blocks)
    return RandomEffectsFit(
        prior.mean + shift,
        covariance,
        prior.mean,
        fitted_variance,
        precisions,
        informations,
        factors,
        evidence,
        effects,
        residuals,
        noise,
    )


def _medians(values: Array, group: Array, starts: Array) -> Array:
    ordered = values[np.lexsort((values, group))]
    middle = starts[:-1] + starts[1:] - 1
    return (ordered[middle // 2] + ordered[(middle + 1) // 2]) / 2


def _factor(squares: Array, degrees_of_freedom: Array) -> Array:
    return (_PRIOR_DOF + squares) / (_PRIOR_DOF + degrees_of_freedom)


def _combine(variance: Array, precisions: Array, informations: Array) -> tuple[Array, Array]:
    scale = np.sqrt(variance)
    outer = scale[:, None] * scale
    covariance = outer * np.linalg.inv(np.eye(len(scale)) + outer * precisions.sum(axis=0))
    return covariance @ informations.sum(axis=0), covariance
