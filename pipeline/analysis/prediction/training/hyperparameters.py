"""Maximum a posteriori hyperparameters of the covariance and the noise.

An outlier's noise variance is inflated, so that one wrong liquid does not bias the model. The
optimiser takes a fixed number of Adam steps on the logarithms, in single precision.
"""

from typing import NamedTuple

import numpy as np

from pipeline.analysis.prediction.kernel import squared_distances
from pipeline.analysis.prediction.salts import Floats
from pipeline.analysis.prediction.training.algebra import inverse

_OUTLIER_SIGMAS = 3
"""The usual three-sigma rule, applied to leave-one-out residuals."""

# Each step inverts the covariance matrix, so there are few. They are therefore large, and Adam's
# moving averages give the newest gradient much more weight than is usual.
_STEPS = 10
_FIRST_LEARNING_RATE, _LAST_LEARNING_RATE = 0.7, 0.2
_FIRST_MOMENT_WEIGHT, _SECOND_MOMENT_WEIGHT = 0.5, 0.3
# Normal priors on the logarithms, for standardised targets and features at distances near 1.
_LINEAR_VARIANCE, _SMOOTH_VARIANCE, _NOISE_VARIANCE = 0.1, 0.7, 0.005
_VARIANCE_PRIOR_SD, _SCALE_PRIOR_SD = 3.0, 0.5
CONSTANT_VARIANCE = 1.0
"""The prior variance of the intercept: as large as that of the standardised targets."""
_MIN_NOISE = 1e-3
"""Keeps the covariance matrix well conditioned in single precision."""


class LogHyperparameters(NamedTuple):
    variances: Floats
    """Of each linear part, then of the smooth part."""
    noises: Floats
    scales: Floats

    def noise(self, noise_components: Floats) -> Floats:
        return np.exp(self.noises) @ noise_components + _MIN_NOISE


class KernelInputs(NamedTuple):
    """The kernel's inputs for some salts, standardised and in single precision."""

    grams: Floats
    """The Gram matrix of each block of group counts."""
    features: Floats

    def take(self, rows: np.ndarray) -> "KernelInputs":
        return KernelInputs(self.grams.take(rows, axis=1).take(rows, axis=2), self.features[rows])

    def covariance(self, log_parameters: LogHyperparameters) -> tuple[Floats, Floats]:
        """The whole covariance, and its smooth part at unit variance."""
        variances = np.exp(log_parameters.variances).astype(np.float32)
        scaled = self.features * np.exp(log_parameters.scales).astype(np.float32)
        smooth = np.reciprocal(1 + squared_distances(scaled, scaled))
        whole = np.tensordot(variances[:-1], self.grams, 1)
        whole += variances[-1] * smooth + CONSTANT_VARIANCE
        return whole, smooth


def outlier_factors(residual: Floats, variance: Floats, noise: Floats) -> Floats:
    """The factor on each noise variance that brings its residual within `_OUTLIER_SIGMAS`."""
    return np.maximum(((residual / _OUTLIER_SIGMAS) ** 2 - variance) / noise, 1)


def optimise(
    design: KernelInputs, values: Floats, noise_components: Floats
) -> tuple[LogHyperparameters, Floats]:
    """The hyperparameters, and each value's outlier factor under them."""
    prior = LogHyperparameters(
        np.log([*[_LINEAR_VARIANCE] * len(design.grams), _SMOOTH_VARIANCE]),
        np.log(np.full(len(noise_components), _NOISE_VARIANCE)),
        np.zeros(design.features.shape[1]),
    )
    sizes = [len(part) for part in prior]
    spread = np.repeat([_VARIANCE_PRIOR_SD, _VARIANCE_PRIOR_SD, _SCALE_PRIOR_SD], sizes)
    start = np.concatenate(prior)
    offset, first_moment, second_moment = np.zeros((3, len(start)))
    log_parameters, factors = prior, 1 + values**2 / _OUTLIER_SIGMAS**2
    beta1, beta2 = 1 - _FIRST_MOMENT_WEIGHT, 1 - _SECOND_MOMENT_WEIGHT
    rates = np.geomspace(_FIRST_LEARNING_RATE, _LAST_LEARNING_RATE, _STEPS)
    for step, rate in enumerate(rates, start=1):
        gradient, factors = _gradient(design, log_parameters, values, noise_components, factors)
        gradient -= offset / spread**2
        first_moment = beta1 * first_moment + _FIRST_MOMENT_WEIGHT * gradient
        second_moment = beta2 * second_moment + _SECOND_MOMENT_WEIGHT * gradient**2
        # The prior's curvature in the denominator damps the steps of weakly determined parameters.
        size = np.sqrt(second_moment / (1 - beta2**step)) + rate / spread**2
        offset = offset + rate * first_moment / (1 - beta1**step) / size
        log_parameters = LogHyperparameters(*np.split(start + offset, np.cumsum(sizes)[:-1]))
    return log_parameters, factors


def _gradient(
    design: KernelInputs,
    log_parameters: LogHyperparameters,
    values: Floats,
    noise_components: Floats,
    factors: Floats,
) -> tuple[Floats, Floats]:
    """The log marginal likelihood's gradient, ½ tr((a aᵀ − P) dK), and new outlier factors."""
    covariance, smooth = design.covariance(log_parameters)
    noise = log_parameters.noise(noise_components)
    precision = inverse(covariance, noise * factors)
    weights = precision @ values.astype(np.float32)
    misfit = np.outer(weights, weights) - precision

    variances = np.exp(log_parameters.variances)
    by_noise = (
        np.exp(log_parameters.noises) * (noise_components @ (factors * misfit.diagonal())) / 2
    )
    by_linear = np.tensordot(design.grams, misfit, 2)
    misfit *= smooth
    by_variance = variances * np.append(by_linear, misfit.sum()) / 2
    misfit *= smooth
    features = design.features
    separation = misfit.sum(axis=1) @ features**2 - (features * (misfit @ features)).sum(axis=0)
    by_scale = -2 * variances[-1] * np.exp(2 * log_parameters.scales) * separation

    held_out = 1 / precision.diagonal()
    latent = np.maximum(held_out - noise * factors, 0)
    gradient = np.concatenate([by_variance, by_noise, by_scale])
    return gradient, outlier_factors(weights * held_out, latent, noise)
