"""Learning one term of a curve as a Gaussian process.

The settings are sought on each half of the liquids. Each half's then serve to predict the other
half's liquids, a group at a time, from all remaining liquids; so no value bears on the settings or
on the outlier factors by which it is itself predicted. The stored model takes the halves' mean.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pipeline.analysis.prediction.kernel import natural_scales
from pipeline.analysis.prediction.salts import Floats, Rows, Salts
from pipeline.analysis.prediction.training.algebra import inverse, leave_out
from pipeline.analysis.prediction.training.evidence import Mask, Targets
from pipeline.analysis.prediction.training.search import (
    CONSTANT_VARIANCE,
    Design,
    Logarithms,
    outlier_factors,
    search,
)

_UNOBSERVED = 1e5
"""The noise of a value that is not known: it is predicted, and informs nothing."""


@dataclass(frozen=True)
class Learned:
    settings: dict[str, float]
    rows: Rows
    """The liquids that it rests on, to which the next two belong."""
    weights: Floats
    noise: Floats
    left_out: dict[str, tuple[Floats, Floats]]
    """By split: the mean and variance of every liquid's term, had its group not been measured."""


class Learner:
    """The terms of one set of salts share the products of their groups."""

    def __init__(self, salts: Salts, half: Mask, splits: Mapping[str, Rows]) -> None:
        self.salts, self.half, self.splits = salts, half, splits
        blocks = [block.astype(np.float32) for block in salts.groups.values()]
        grams = np.array([block @ block.T for block in blocks])
        self.gram_sizes = np.einsum("gii->g", grams, dtype=float) / len(half)
        grams /= self.gram_sizes.astype(np.float32)[:, None, None]
        self.trait_scales = natural_scales(salts)
        traits = (salts.traits - salts.traits.mean(axis=0)) * self.trait_scales
        self.design = Design(grams, traits.astype(np.float32))

    def learn(self, targets: Targets) -> Learned:
        known = np.isfinite(targets.value)
        centre = np.median(targets.value[known])
        spread = max(1.48 * np.median(abs(targets.value[known] - centre)), 1e-3)
        values = np.where(known, (targets.value - centre) / spread, 0)
        sizes = np.quantile(targets.doubts[:, known], 0.9, axis=1, keepdims=True)
        doubts = np.minimum(targets.doubts / np.where(sizes > 0, sizes, 1), 1e3)

        left_out = {split: np.zeros((2, len(values))) for split in self.splits}
        halves, typical = [], np.empty(len(values))
        for tested in (self.half, ~self.half):
            found, precision, noise = self._without(tested, known, values, doubts)
            halves.append(found)
            typical[tested] = _typical_variance(precision.diagonal()[known], noise[known])
            for split, groups in self.splits.items():
                mean, variance = leave_out(precision, values, groups)
                left_out[split][:, tested] = mean[tested], (variance - noise)[tested].clip(0)

        # Rounded, so that the last bits of a sum, which vary by machine, change nothing.
        found = Logarithms(*(np.mean(both, axis=0).round(2) for both in zip(*halves, strict=True)))
        mean, variance = left_out["liquid"]
        noise = found.noise(doubts)
        noise *= outlier_factors(values - mean, variance, noise)
        rows = np.flatnonzero(known)
        covariance = self.design.covariance(found)[0][np.ix_(rows, rows)].astype(float)
        precision = inverse(covariance, noise[rows])
        weights = precision @ values[rows]
        # The interval is set on the halves' variances and applied to the stored model's.
        for _, variance in left_out.values():
            variance *= _typical_variance(precision.diagonal(), noise[rows]) / typical
        return Learned(
            {"mean": centre, **self._settings(found, spread)},
            rows,
            weights / spread,
            noise[rows] * spread**2,
            {split: (centre + spread * m, spread**2 * v) for split, (m, v) in left_out.items()},
        )

    def _without(
        self, tested: Mask, known: Mask, values: Floats, doubts: Floats
    ) -> tuple[Logarithms, Floats, Floats]:
        """Settings from the other half; and under them, all liquids' precision and noise."""
        rows, others = np.flatnonzero(known & ~tested), np.flatnonzero(known & tested)
        found, factors = search(self.design.take(rows), values[rows], doubts[:, rows])
        covariance = self.design.covariance(found)[0]
        noise = np.where(known, found.noise(doubts), _UNOBSERVED)
        noise[rows] *= factors

        across = covariance[np.ix_(others, rows)].astype(float)
        gain = across @ inverse(covariance[np.ix_(rows, rows)].astype(float), noise[rows])
        variance = covariance.diagonal()[others] - (gain * across).sum(axis=1)
        residual = values[others] - gain @ values[rows]
        noise[others] *= outlier_factors(residual, variance.clip(0), noise[others])
        return found, inverse(covariance.astype(float), noise), noise

    def _settings(self, found: Logarithms, spread: float) -> dict[str, float]:
        """In the units of the term and of the descriptors, as `kernel` takes them."""
        variances = np.exp(found.variances) / [*self.gram_sizes, 1]
        parts = zip([*self.salts.groups, "smooth"], variances * spread**2, strict=True)
        scales = zip(self.salts.trait_names, np.exp(found.scales) * self.trait_scales, strict=True)
        return {
            "variance:constant": CONSTANT_VARIANCE * spread**2,
            **{f"variance:{part}": variance for part, variance in parts},
            **{f"scale:{trait}": scale for trait, scale in scales},
        }


def _typical_variance(precision: Floats, noise: Floats) -> float:
    """The median variance that the other liquids leave to a liquid's term."""
    return max(float(np.median(1 / precision - noise)), 1e-9)
