"""Maximum a posteriori hyperparameters of the covariance and the noise.

The search is Newton's method on their logarithms, with the average information matrix in place of
the Hessian, as is usual for variance components (Gilmour, Thompson and Cullis, 1995). It works in
single precision. An outlier's noise variance is inflated, so that one wrong liquid does not bias
the model. The outliers are fixed after the first step: otherwise each step would lower the noise
and find more of them, and the search would drift.
"""

from typing import NamedTuple

import numpy as np

from pipeline.analysis.prediction.kernel import squared_distances
from pipeline.analysis.prediction.salts import Floats
from pipeline.analysis.prediction.training.algebra import inverse

_OUTLIER_SIGMAS = 2.5
"""A leave-one-out residual beyond this many standard deviations is partly put down to error."""

TOLERANCE = 0.5
"""The search ends when a step promises less than this gain in the log posterior. The
hyperparameters are then, all together, within one posterior standard deviation of the optimum."""
_MAX_STEPS = 30
"""A safeguard: the search takes about six."""
_MAX_STEP = 1.5
"""In any one logarithm. The quadratic approximation does not hold further."""
_DAMPING = 0.5
"""Times a gradient's size, it is added to the curvature. On a logarithmic scale the average
information lacks a term of that size, without which the steps overshoot."""

# Normal priors on the logarithms, for standardised targets and features at distances near 1.
_LINEAR_VARIANCE, _SMOOTH_VARIANCE, _NOISE_VARIANCE = 0.1, 0.5, 0.01
_VARIANCE_PRIOR_SD, _NOISE_PRIOR_SD, _SCALE_PRIOR_SD = 2.0, 3.0, 0.4
CONSTANT_VARIANCE = 1.0
"""The prior variance of the intercept: as large as that of the standardised targets."""
_MIN_NOISE = 1e-3
"""Keeps the covariance matrix well conditioned in single precision."""


class LogHyperparameters(NamedTuple):
    variances: Floats
    """Of each of the kernel's parts, then of the smooth one."""
    noises: Floats
    scales: Floats

    def noise(self, noise_components: Floats) -> Floats:
        return np.exp(self.noises) @ noise_components + _MIN_NOISE


class KernelInputs(NamedTuple):
    """The kernel's inputs for some salts, standardised and in single precision."""

    grams: np.ndarray
    """The Gram matrix of each part."""
    features: Floats


class Optimum(NamedTuple):
    log_parameters: LogHyperparameters
    outlier_factors: Floats
    steps: int
    expected_gain: float
    """What the last step promised: below `TOLERANCE` if the search has converged."""


class Derivatives(NamedTuple):
    """Of the log marginal likelihood."""

    gradient: Floats
    information: Floats
    residual: Floats
    """Each value's leave-one-out residual."""
    variance: Floats
    """The variance of that prediction, without the noise."""


def outlier_factors(residual: Floats, variance: Floats, noise: Floats) -> Floats:
    """The factor on each noise variance that brings its residual within `_OUTLIER_SIGMAS`."""
    return np.maximum(((residual / _OUTLIER_SIGMAS) ** 2 - variance) / noise, 1)


def optimise(
    design: KernelInputs,
    values: Floats,
    noise_components: Floats,
    start: tuple[LogHyperparameters, Floats] | None = None,
) -> Optimum:
    """`start` holds hyperparameters and outlier factors, if not those of the prior."""
    prior = LogHyperparameters(
        np.log([*[_LINEAR_VARIANCE] * len(design.grams), _SMOOTH_VARIANCE]),
        np.log(np.full(len(noise_components), _NOISE_VARIANCE)),
        np.zeros(design.features.shape[1]),
    )
    sizes = [len(part) for part in prior]
    prior_precision = np.repeat([_VARIANCE_PRIOR_SD, _NOISE_PRIOR_SD, _SCALE_PRIOR_SD], sizes) ** -2
    log_parameters, factors = start or (prior, 1 + (values / _OUTLIER_SIGMAS) ** 2)
    steps, gain, rate = 0, np.inf, 1.0
    while gain >= TOLERANCE and steps < _MAX_STEPS:
        found = derivatives(design, log_parameters, values, noise_components, factors)
        at = np.concatenate(log_parameters)
        gradient = found.gradient - prior_precision * (at - np.concatenate(prior))
        curvature = found.information + np.diag(prior_precision + _DAMPING * abs(gradient))
        step = np.linalg.solve(curvature, gradient)
        previous_gain, gain = gain, float(gradient @ step / 2)
        rate = rate / 2 if gain > previous_gain else min(1.5 * rate, 1)
        at += rate * step.clip(-_MAX_STEP, _MAX_STEP)
        log_parameters = LogHyperparameters(*np.split(at, np.cumsum(sizes)[:-1]))
        if steps == 0:
            noise = log_parameters.noise(noise_components)
            factors = outlier_factors(found.residual, found.variance, noise)
        steps += 1
    return Optimum(log_parameters, factors, steps, gain)


def derivatives(
    design: KernelInputs,
    log_parameters: LogHyperparameters,
    values: Floats,
    noise_components: Floats,
    factors: Floats,
) -> Derivatives:
    """With P the inverse covariance, a = P y, and Kᵢ the covariance's derivative by parameter i,

    the gradient is ½ tr((a aᵀ − P) Kᵢ), and the information ½ (Kᵢ a)ᵀ P (Kⱼ a).
    """
    variances = np.exp(log_parameters.variances).astype(np.float32)
    z = design.features * np.exp(log_parameters.scales).astype(np.float32)
    smooth = squared_distances(z, z)
    smooth += 1
    np.reciprocal(smooth, out=smooth)
    covariance = np.tensordot(variances[:-1], design.grams, 1)
    covariance += variances[-1] * smooth + CONSTANT_VARIANCE
    noise = log_parameters.noise(noise_components) * factors
    precision = inverse(covariance, noise)
    a = precision @ values.astype(np.float32)
    outer = np.outer(a, a)
    outer -= precision

    parts = [*design.grams, smooth]
    of_noise = np.exp(log_parameters.noises)[:, None] * noise_components * factors
    # For the scale of a feature, Kᵢ is this matrix times the squared difference in that feature.
    slope = smooth * smooth
    slope *= -2 * variances[-1]
    weighted, za = outer * slope, z * a[:, None]
    gradient = [
        variances * [np.vdot(outer, part) for part in parts] / 2,
        of_noise @ outer.diagonal() / 2,
        weighted.sum(axis=1) @ z**2 - ((weighted @ z) * z).sum(axis=0),
    ]
    products = np.vstack(
        [
            variances[:, None] * [part @ a for part in parts],
            of_noise * a,
            (z**2 * (slope @ a)[:, None] - 2 * z * (slope @ za) + slope @ (z * za)).T,
        ],
        dtype=np.float32,
    )
    return Derivatives(
        np.concatenate(gradient),
        (products @ precision @ products.T / 2).astype(float),
        a / precision.diagonal(),
        np.maximum(1 / precision.diagonal() - noise, 0),
    )
