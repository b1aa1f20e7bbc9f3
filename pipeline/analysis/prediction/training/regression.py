"""Gaussian process regression of one term of a curve.

Hyperparameters are optimised on each half of the liquids. Each half's are then used to predict the
other half, one held-out group at a time, from all remaining liquids. No value therefore affects the
hyperparameters or outlier factors of its own prediction. The stored model uses the halves' mean.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pipeline.analysis.prediction.kernel import standardising_scales
from pipeline.analysis.prediction.salts import Floats, Rows, SaltFeatures
from pipeline.analysis.prediction.training.algebra import inverse, leave_out
from pipeline.analysis.prediction.training.data import Mask, TermTargets
from pipeline.analysis.prediction.training.hyperparameters import (
    CONSTANT_VARIANCE,
    KernelInputs,
    LogHyperparameters,
    optimise,
    outlier_factors,
)

_MISSING_VARIANCE = 1e5
"""The noise variance of a missing value: so large that its effect on the others is negligible."""
_MAD_TO_SD = 1.48
"""Converts a median absolute deviation to a normal distribution's standard deviation."""
# Each noise component is divided by this quantile of itself, so that one prior suits them all, and
# capped far below the variance of a missing value.
_NOISE_QUANTILE, _MAX_NOISE_COMPONENT = 0.9, 1e3
# These prevent a division by zero where all targets are equal.
_MIN_SPREAD, _MIN_VARIANCE = 1e-3, 1e-9
_HYPERPARAMETER_DECIMALS = 2
"""Rounding keeps the last bits of a sum, which vary by machine, out of the stored model."""


@dataclass(frozen=True)
class TrainedTerm:
    settings: dict[str, float]
    rows: Rows
    """The training liquids, to which `weights` and `noise` belong."""
    weights: Floats
    noise: Floats
    held_out: dict[str, tuple[Floats, Floats]]
    """By split: the mean and variance of every liquid's term with its group held out."""


class TermTrainer:
    """Trains the terms of one set of salts, which share their Gram matrices."""

    def __init__(self, salts: SaltFeatures, half: Mask, splits: Mapping[str, Rows]) -> None:
        self.salts, self.half, self.splits = salts, half, splits
        blocks = [block.astype(np.float32) for block in salts.groups.values()]
        grams = np.array([block @ block.T for block in blocks])
        self.gram_sizes = np.einsum("gii->g", grams, dtype=float) / len(half)
        grams /= self.gram_sizes.astype(np.float32)[:, None, None]
        self.feature_scales = standardising_scales(salts)
        features = (salts.features - salts.features.mean(axis=0)) * self.feature_scales
        self.design = KernelInputs(grams, features.astype(np.float32))

    def learn(self, targets: TermTargets) -> TrainedTerm:
        known = np.isfinite(targets.value)
        centre = np.median(targets.value[known])
        spread = max(_MAD_TO_SD * np.median(abs(targets.value[known] - centre)), _MIN_SPREAD)
        values = np.where(known, (targets.value - centre) / spread, 0)
        sizes = np.quantile(
            targets.noise_components[:, known], _NOISE_QUANTILE, axis=1, keepdims=True
        )
        noise_components = np.minimum(
            targets.noise_components / np.where(sizes > 0, sizes, 1), _MAX_NOISE_COMPONENT
        )

        held_out = {split: np.zeros((2, len(values))) for split in self.splits}
        halves, typical = [], np.empty(len(values))
        for test_half in (self.half, ~self.half):
            log_parameters, precision, noise = self._fit_without(
                test_half, known, values, noise_components
            )
            halves.append(log_parameters)
            typical[test_half] = _typical_variance(precision.diagonal()[known], noise[known])
            for split, groups in self.splits.items():
                mean, variance = leave_out(precision, values, groups)
                held_out[split][:, test_half] = (
                    mean[test_half],
                    (variance - noise)[test_half].clip(0),
                )

        means = (np.mean(both, axis=0) for both in zip(*halves, strict=True))
        log_parameters = LogHyperparameters(
            *(part.round(_HYPERPARAMETER_DECIMALS) for part in means)
        )
        mean, variance = held_out["liquid"]
        noise = log_parameters.noise(noise_components)
        noise *= outlier_factors(values - mean, variance, noise)
        rows = np.flatnonzero(known)
        covariance = self.design.covariance(log_parameters)[0][np.ix_(rows, rows)].astype(float)
        precision = inverse(covariance, noise[rows])
        weights = precision @ values[rows]
        # The interval is calibrated on the halves' variances and applied to the stored model's.
        for _, variance in held_out.values():
            variance *= _typical_variance(precision.diagonal(), noise[rows]) / typical
        return TrainedTerm(
            {"mean": centre, **self._settings(log_parameters, spread)},
            rows,
            weights / spread,
            noise[rows] * spread**2,
            {split: (centre + spread * m, spread**2 * v) for split, (m, v) in held_out.items()},
        )

    def _fit_without(
        self, test_half: Mask, known: Mask, values: Floats, noise_components: Floats
    ) -> tuple[LogHyperparameters, Floats, Floats]:
        """Hyperparameters from the other half, and all liquids' precision and noise under them."""
        rows, others = np.flatnonzero(known & ~test_half), np.flatnonzero(known & test_half)
        log_parameters, factors = optimise(
            self.design.take(rows), values[rows], noise_components[:, rows]
        )
        covariance = self.design.covariance(log_parameters)[0]
        noise = np.where(known, log_parameters.noise(noise_components), _MISSING_VARIANCE)
        noise[rows] *= factors

        across = covariance[np.ix_(others, rows)].astype(float)
        gain = across @ inverse(covariance[np.ix_(rows, rows)].astype(float), noise[rows])
        variance = covariance.diagonal()[others] - (gain * across).sum(axis=1)
        residual = values[others] - gain @ values[rows]
        noise[others] *= outlier_factors(residual, variance.clip(0), noise[others])
        return log_parameters, inverse(covariance.astype(float), noise), noise

    def _settings(self, log_parameters: LogHyperparameters, spread: float) -> dict[str, float]:
        """In the units of the term and of the descriptors, as `kernel` takes them."""
        variances = np.exp(log_parameters.variances) / [*self.gram_sizes, 1]
        parts = zip([*self.salts.groups, "smooth"], variances * spread**2, strict=True)
        scales = zip(
            self.salts.feature_names,
            np.exp(log_parameters.scales) * self.feature_scales,
            strict=True,
        )
        return {
            "variance:constant": CONSTANT_VARIANCE * spread**2,
            **{f"variance:{part}": variance for part, variance in parts},
            **{f"scale:{feature}": scale for feature, scale in scales},
        }


def _typical_variance(precision: Floats, noise: Floats) -> float:
    """The median leave-one-out variance of a liquid's term, without its noise."""
    return max(float(np.median(1 / precision - noise)), _MIN_VARIANCE)
