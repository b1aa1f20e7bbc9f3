"""Gaussian process regression of one term of a curve.

Hyperparameters are optimised on each half of the liquids. Each half's are then used to predict the
other half, one held-out group at a time, from all remaining liquids. No value therefore affects the
hyperparameters or outlier factors of its own prediction. The stored model starts from the halves'
mean.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.linalg import solve_triangular

from pipeline.analysis.prediction.kernel import (
    SIMILARITIES,
    Kernel,
    prior_variance,
    standardising_scales,
)
from pipeline.analysis.prediction.salts import Floats, Rows, SaltFeatures
from pipeline.analysis.prediction.training.algebra import (
    cholesky,
    inverse,
    inverse_diagonal,
    leave_out,
    solve,
)
from pipeline.analysis.prediction.training.data import Mask, TermTargets
from pipeline.analysis.prediction.training.hyperparameters import (
    CONSTANT_VARIANCE,
    KernelInputs,
    LogHyperparameters,
    Optimum,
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
_EXTREME_SPREADS = 5
"""Values further from the median have a noise component of their own. Several wrong values from
one paper confirm each other, and the leave-one-out residuals would not reveal them."""
_NOISE_SHARE = 0.35
"""The likelihood estimates the mean square of errors that are heavy-tailed, and most liquids are
better than that. Predicting with this share of it lowers the mean absolute error by 1 to 2 %.
Variances keep all of it, or the intervals of unfamiliar ions would be too wide."""
_MAX_SEARCHED_LIQUIDS = 2500
"""Bounds the time of the search for hyperparameters. The model itself holds every liquid."""
_HYPERPARAMETER_DECIMALS = 2
"""Rounding keeps the last bits of a sum, which vary by machine, out of the stored model."""


@dataclass(frozen=True)
class TrainedTerm:
    settings: dict[str, float]
    rows: Rows
    """The training liquids, to which `observed`, `weights` and `noise` belong."""
    observed: Floats
    weights: Floats
    noise: Floats
    held_out: dict[str, tuple[Floats, Floats]]
    """By split: each liquid's mean, and a level's variance, with its group left out."""


class TermTrainer:
    """Trains the terms of one set of salts, which share their Gram matrices."""

    def __init__(self, salts: SaltFeatures, half: Mask, splits: Mapping[str, Rows]) -> None:
        self.salts, self.half, self.splits = salts, half, splits
        self.kernel = Kernel(salts, salts)
        names = [*salts.groups, *salts.ions, *SIMILARITIES]
        self.gram_sizes = {name: _mean_variance(name, salts) for name in names}
        self.feature_scales = standardising_scales(salts)

    def learn(self, targets: TermTargets, is_level: bool = False) -> TrainedTerm:
        """The level's hyperparameters are optimised again on both halves, and it has variances."""
        known = np.isfinite(targets.value)
        rows = np.flatnonzero(known)
        centre = float(np.median(targets.value[known]))
        spread = max(_MAD_TO_SD * np.median(abs(targets.value[known] - centre)), _MIN_SPREAD)
        values = np.where(known, (targets.value - centre) / spread, 0)
        noise_components = _normalised(targets.noise_components, values, known)

        held_out = {split: np.zeros((2, len(values))) for split in self.splits}
        optima, typical = [], np.empty(len(values))
        for test_half in (self.half, ~self.half):
            optimum, covariance, noise = self._fit_without(
                test_half, known, values, noise_components
            )
            optima.append(optimum)
            precision, for_mean = (inverse(covariance, x * noise) for x in (1, _NOISE_SHARE))
            typical[test_half] = _typical_variance(precision.diagonal()[known], noise[known])
            for split, groups in self.splits.items():
                mean, _ = leave_out(for_mean, values, groups)
                held_out[split][0, test_half] = mean[test_half]
                if is_level or split == "liquid":
                    _, variance = leave_out(precision, values, groups)
                    held_out[split][1, test_half] = (variance - noise)[test_half].clip(0)

        halves = zip(*(optimum.log_parameters for optimum in optima), strict=True)
        log_parameters = LogHyperparameters(*(np.mean(both, axis=0) for both in halves))
        mean, variance = held_out["liquid"]
        if is_level and len(rows) <= _MAX_SEARCHED_LIQUIDS:
            factors = outlier_factors(
                values - mean, variance, log_parameters.noise(noise_components)
            )
            start = log_parameters, factors[rows]
            optima.append(
                optimise(self._design(rows), values[rows], noise_components[:, rows], start)
            )
            log_parameters = optima[-1].log_parameters
        log_parameters = LogHyperparameters(
            *(part.round(_HYPERPARAMETER_DECIMALS) for part in log_parameters)
        )
        noise = log_parameters.noise(noise_components)
        noise *= outlier_factors(values - mean, variance, noise)
        covariance = _block(self.kernel.covariance(self._settings(log_parameters)), rows, rows)
        if is_level:
            # The interval is calibrated on the halves' variances and applied to the stored model's.
            stored = _typical_variance(inverse_diagonal(covariance, noise[rows]), noise[rows])
            for _, variance in held_out.values():
                variance *= stored / typical
        search = {
            "search:steps": max(optimum.steps for optimum in optima),
            "search:expected_gain": round(max(optimum.expected_gain for optimum in optima), 2),
        }
        return TrainedTerm(
            {"mean": centre, **self._settings(log_parameters, spread), **search},
            rows,
            targets.value[rows],
            solve(covariance, _NOISE_SHARE * noise[rows], values[rows]) / spread,
            noise[rows] * spread**2,
            {split: (centre + spread * m, spread**2 * v) for split, (m, v) in held_out.items()},
        )

    def _design(self, rows: Rows) -> KernelInputs:
        salts = self.salts.take(rows)
        grams = np.empty((len(self.gram_sizes), len(rows), len(rows)), dtype=np.float32)
        for gram, (name, part) in zip(grams, Kernel(salts, salts).parts(), strict=True):
            np.divide(part, self.gram_sizes[name], out=gram)
        features = (salts.features - salts.features.mean(axis=0)) * self.feature_scales
        return KernelInputs(grams, features.astype(np.float32))

    def _fit_without(
        self, test_half: Mask, known: Mask, values: Floats, noise_components: Floats
    ) -> tuple[Optimum, Floats, Floats]:
        """Hyperparameters from the other half, and all liquids' covariance and noise under them."""
        rows = np.flatnonzero(known & ~test_half)
        rows = rows[:: math.ceil(len(rows) / _MAX_SEARCHED_LIQUIDS)]
        others = np.setdiff1d(np.flatnonzero(known), rows)
        optimum = optimise(self._design(rows), values[rows], noise_components[:, rows])
        covariance = self.kernel.covariance(self._settings(optimum.log_parameters))
        noise = np.where(known, optimum.log_parameters.noise(noise_components), _MISSING_VARIANCE)
        noise[rows] *= optimum.outlier_factors

        factor = cholesky(_block(covariance, rows, rows), noise[rows])
        across, whitened = (
            solve_triangular(factor, right, trans="T", check_finite=False)
            for right in (_block(covariance, others, rows).T, values[rows])
        )
        variance = covariance.diagonal()[others] - np.einsum("ij,ij->j", across, across)
        residual = values[others] - whitened @ across
        noise[others] *= outlier_factors(residual, variance.clip(0), noise[others])
        return optimum, covariance, noise

    def _settings(self, log_parameters: LogHyperparameters, spread: float = 1) -> dict[str, float]:
        """For targets of this spread and the descriptors as they are: as `kernel` takes them."""
        variances = np.exp(log_parameters.variances) / [*self.gram_sizes.values(), 1]
        parts = zip([*self.gram_sizes, "smooth"], variances * spread**2, strict=True)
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


def _block(matrix: Floats, rows: Rows, columns: Rows) -> Floats:
    """Several times as fast as indexing with `np.ix_`."""
    return matrix[rows].take(columns, axis=1)


def _normalised(noise_components: Floats, values: Floats, known: Mask) -> Floats:
    """On a common scale, with a constant component and one for extreme values."""
    sizes = np.quantile(noise_components[:, known], _NOISE_QUANTILE, axis=1, keepdims=True)
    extreme = np.maximum(abs(values) - _EXTREME_SPREADS, 0) ** 2
    scaled = noise_components / np.where(sizes > 0, sizes, 1)
    return np.minimum(np.vstack([scaled, np.ones_like(values), extreme]), _MAX_NOISE_COMPONENT)


def _mean_variance(part: str, salts: SaltFeatures) -> float:
    return max(float(prior_variance({f"variance:{part}": 1}, salts).mean()), _MIN_VARIANCE)


def _typical_variance(precision: Floats, noise: Floats) -> float:
    """The median leave-one-out variance of a liquid's term, without its noise."""
    return max(float(np.median(1 / precision - noise)), _MIN_VARIANCE)
