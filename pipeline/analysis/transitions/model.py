"""A robust random-effects model for the sources of one transition of one liquid.

    y_j = μ + √(s² + u_j²) · t_j        ln s ~ Normal(ln s₀, τ²)

y_j is the logarithm of source j's temperature and u_j its stated standard uncertainty. t_j follows
Student's t with two degrees of freedom, since a few sources report another transition or an impure
sample. Each liquid has its own scatter s; the typical one, s₀, is fitted to all liquids by maximum
marginal likelihood. μ has a flat prior, and the posterior of μ and s is integrated on a grid.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq, minimize_scalar

from pipeline.equations.surface import Floats

_TAIL = 0.025
_SCATTERS = np.geomspace(2e-4, 0.3, 20)
"""The grid of s: from 0.06 K to 90 K at room temperature."""
_STEPS = 1e-3 * np.sinh(np.linspace(-7.5, 7.5, 61))
"""The grid of μ around each source: dense near it, and wide enough for the tails."""
_LN_SCATTER_SD = 0.7
"""τ. Salts that crystallise well are reported several times as closely as those that do not."""
_LN_TYPICAL_SD = 0.3
"""Width of the prior on ln s₀, which a dozen liquids with several sources outweigh."""


class Estimate(NamedTuple):
    """In the logarithm."""

    value: float
    weights: Floats
    """Each source's share in `value`."""
    distances: Floats
    """Each source's distance from `value`, in units of its expected scatter."""
    standard_error: float
    """Half the width of the central 68 % of the posterior, whose variance may not exist."""


class Posterior:
    def __init__(self, values: Floats, uncertainties: Floats) -> None:
        self._values, self._uncertainties = values, uncertainties
        self._levels = np.unique(values[:, None] + _STEPS)
        self._cells = np.gradient(self._levels)
        scales = np.hypot(_SCATTERS, uncertainties[:, None])[:, :, None]
        residuals = (values[:, None] - self._levels)[:, None, :] / scales
        # By source, scatter and level.
        self._ln_likelihoods = -1.5 * np.log(2 + residuals**2) - np.log(scales)

    def scatter_likelihood(self) -> Floats:
        """The marginal likelihood of each scatter of the grid, up to a factor."""
        return self._mass(np.ones(len(_SCATTERS))).sum(axis=1)

    def estimate(self, typical: float, without: int | None = None) -> Estimate:
        """One reweighting step from the posterior median, so that the value is a weighted mean."""
        mass = self._mass(_scatter_prior(typical), without)
        lower, median, upper = self._quantiles(mass, [0.16, 0.5, 0.84])
        scatter = np.exp(mass.sum(axis=1) @ np.log(_SCATTERS))
        variances = scatter**2 + self._uncertainties**2
        weights = 1 / (2 * variances + (self._values - median) ** 2)
        if without is not None:
            weights[without] = 0
        weights /= weights.sum()
        value = float(weights @ self._values)
        distances = np.abs(self._values - value) / np.sqrt(variances)
        return Estimate(value, weights, distances, (upper - lower) / 2)

    def confidence_interval(self, typical: float) -> tuple[float, float]:
        low, high = self._quantiles(self._mass(_scatter_prior(typical)), [_TAIL, 1 - _TAIL])
        return low, high

    def prediction_interval(self, typical: float, uncertainty: float) -> tuple[float, float]:
        """For a further source that states `uncertainty`."""
        mass = self._mass(_scatter_prior(typical))
        scales = np.hypot(_SCATTERS, uncertainty)[:, None]

        def excess(bound: float, share: float) -> float:
            t = (bound - self._levels) / scales
            return float((mass * (0.5 + t / (2 * np.sqrt(2 + t**2)))).sum()) - share

        span = self._levels[0] - 1, self._levels[-1] + 1
        low, high = (brentq(excess, *span, args=(p,), xtol=1e-7) for p in (_TAIL, 1 - _TAIL))
        return low, high

    def _mass(self, prior: Floats, without: int | None = None) -> Floats:
        """The posterior probability of each scatter and level."""
        ln_likelihood = self._ln_likelihoods.sum(axis=0)
        if without is not None:
            ln_likelihood = ln_likelihood - self._ln_likelihoods[without]
        mass = np.exp(ln_likelihood - ln_likelihood.max()) * self._cells * prior[:, None]
        return np.asarray(mass / mass.sum())

    def _quantiles(self, mass: Floats, shares: list[float]) -> Floats:
        by_level = mass.sum(axis=0)
        return np.asarray(np.interp(shares, by_level.cumsum() - by_level / 2, self._levels))


def typical_scatter(posteriors: Sequence[Posterior], expected: float) -> float:
    """s₀, from liquids with several sources. Without any, it is `expected`."""
    if not posteriors:
        return expected
    likelihoods = np.array([each.scatter_likelihood() for each in posteriors])

    def loss(ln_ratio: float) -> float:
        marginals = likelihoods @ _scatter_prior(expected * np.exp(ln_ratio))
        return float(0.5 * (ln_ratio / _LN_TYPICAL_SD) ** 2 - np.log(marginals).sum())

    return float(expected * np.exp(minimize_scalar(loss, bounds=(-2, 2), method="bounded").x))


def _scatter_prior(typical: float) -> Floats:
    density = np.exp(-0.5 * (np.log(_SCATTERS / typical) / _LN_SCATTER_SD) ** 2)
    return np.asarray(density / density.sum())
