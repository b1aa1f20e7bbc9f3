"""The settings of the covariance and the noise that make the training values most probable.

A value far from what the others predict is given a larger noise, so that a wrong liquid does not
bend the model. The search is a fixed number of Adam steps on the logarithms, in single precision.
"""

from typing import NamedTuple

import numpy as np

from pipeline.analysis.prediction.kernel import squared_distances
from pipeline.analysis.prediction.salts import Floats
from pipeline.analysis.prediction.training.algebra import inverse

_OUTLIER_SIGMAS = 3
_STEPS = 10
_FIRST_STRIDE, _LAST_STRIDE = 0.7, 0.2
# Normal priors on the logarithms, for values of unit spread and traits at distances near 1.
_LINEAR_VARIANCE, _SMOOTH_VARIANCE, _NOISE_VARIANCE = 0.1, 0.7, 0.005
_VARIANCE_SPREAD, _SCALE_SPREAD = 3.0, 0.5
CONSTANT_VARIANCE = 1.0
_LEAST_NOISE = 1e-3


class Logarithms(NamedTuple):
    variances: Floats
    """Of each linear part, then of the smooth part."""
    noises: Floats
    scales: Floats

    def noise(self, doubts: Floats) -> Floats:
        return np.exp(self.noises) @ doubts + _LEAST_NOISE


class Design(NamedTuple):
    """Some salts, in single precision and on unit scales."""

    grams: Floats
    """The products of each block of groups."""
    traits: Floats

    def take(self, rows: np.ndarray) -> "Design":
        return Design(self.grams.take(rows, axis=1).take(rows, axis=2), self.traits[rows])

    def covariance(self, found: Logarithms) -> tuple[Floats, Floats]:
        """The whole covariance, and its smooth part at unit variance."""
        variances = np.exp(found.variances).astype(np.float32)
        scaled = self.traits * np.exp(found.scales).astype(np.float32)
        smooth = np.reciprocal(1 + squared_distances(scaled, scaled))
        whole = np.tensordot(variances[:-1], self.grams, 1)
        whole += variances[-1] * smooth + CONSTANT_VARIANCE
        return whole, smooth


def outlier_factors(residual: Floats, variance: Floats, noise: Floats) -> Floats:
    """What each noise must be multiplied by for its left-out residual to be within three sigmas."""
    return np.maximum(((residual / _OUTLIER_SIGMAS) ** 2 - variance) / noise, 1)


def search(design: Design, values: Floats, doubts: Floats) -> tuple[Logarithms, Floats]:
    """The settings, and each value's outlier factor under them."""
    prior = Logarithms(
        np.log([*[_LINEAR_VARIANCE] * len(design.grams), _SMOOTH_VARIANCE]),
        np.log(np.full(len(doubts), _NOISE_VARIANCE)),
        np.zeros(design.traits.shape[1]),
    )
    sizes = [len(part) for part in prior]
    spread = np.repeat([_VARIANCE_SPREAD, _VARIANCE_SPREAD, _SCALE_SPREAD], sizes)
    start = np.concatenate(prior)
    offset, momentum, energy = np.zeros((3, len(start)))
    found, factors = prior, 1 + values**2 / 9
    for step, stride in enumerate(np.geomspace(_FIRST_STRIDE, _LAST_STRIDE, _STEPS), start=1):
        gradient, factors = _gradient(design, found, values, doubts, factors)
        gradient -= offset / spread**2
        momentum = 0.5 * momentum + 0.5 * gradient
        energy = 0.7 * energy + 0.3 * gradient**2
        # The prior's curvature in the denominator keeps a weakly determined setting still.
        size = np.sqrt(energy / (1 - 0.7**step)) + stride / spread**2
        offset = offset + stride * momentum / (1 - 0.5**step) / size
        found = Logarithms(*np.split(start + offset, np.cumsum(sizes)[:-1]))
    return found, factors


def _gradient(
    design: Design, found: Logarithms, values: Floats, doubts: Floats, factors: Floats
) -> tuple[Floats, Floats]:
    """Of the log marginal likelihood, ½ tr((a aᵀ − P) dK); and the next outlier factors."""
    covariance, smooth = design.covariance(found)
    noise = found.noise(doubts)
    precision = inverse(covariance, noise * factors)
    weights = precision @ values.astype(np.float32)
    misfit = np.outer(weights, weights) - precision

    variances = np.exp(found.variances)
    by_noise = np.exp(found.noises) * (doubts @ (factors * misfit.diagonal())) / 2
    by_linear = np.tensordot(design.grams, misfit, 2)
    misfit *= smooth
    by_variance = variances * np.append(by_linear, misfit.sum()) / 2
    misfit *= smooth
    traits = design.traits
    separation = misfit.sum(axis=1) @ traits**2 - (traits * (misfit @ traits)).sum(axis=0)
    by_scale = -2 * variances[-1] * np.exp(2 * found.scales) * separation

    left_out = 1 / precision.diagonal()
    latent = np.maximum(left_out - noise * factors, 0)
    gradient = np.concatenate([by_variance, by_noise, by_scale])
    return gradient, outlier_factors(weights * left_out, latent, noise)
