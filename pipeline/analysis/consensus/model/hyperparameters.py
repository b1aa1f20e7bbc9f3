"""The hyperparameters of one property, their defaults, and the prior on a liquid's surface."""

from dataclasses import dataclass

import numpy as np

from pipeline.equations.surface import POWERS, Floats
from schemas.properties import PropertyPrior

COVARIATES = ("stated_uncertainty", "unstated", "roughness", "rounding", "single_point", "water")
"""Attributes of a series that predict how far it lies from the others."""
WIDTH_PREDICTORS = (
    "constant",
    "inverse_count",
    "disagreement",
    "uncertainty",
    "level",
    "single_source",
)
"""Attributes of a consensus that predict how far the next source lies from it."""

# The defaults are orders of magnitude, which estimation replaces where there are data.
_SLOPE_SPREAD_SHARE = 1 / 4
"""Liquids differ in a slope by about this share of the typical slope."""
_DECAY_PER_ORDER = 0.4
"""The spread of a term, as a share of that of the next lower order."""
_CROSS_TERM_FACTOR = 3
"""Terms in both x and q are larger: compressibility changes by a third in 100 K."""
_SCATTER_SHARE = 1 / 8
"""Sources differ in a term by this share of what liquids differ."""
_COVARIATE_EFFECTS = (0.2, 0.2, 0.1, 0.1, 0.2, 0.2)
"""Each covariate is expected to raise the scatter a little."""
_WIDTH_EFFECTS = (np.log(5), 0.7, 0.4, 0.4, 0.0, 0.0)
"""With heavy tails the half-width is about five times the scatter, and more with few sources."""

PRIOR_INFLATION = 2.0
"""Widens the prior on a surface, so that a liquid's own data dominate it."""
_INTERCEPT_INFLATION = 5
"""The prior on the intercept is weaker still, since any measurement determines it."""


@dataclass(frozen=True)
class Hyperparameters:
    """How one property's sources scatter and its liquids differ. Arrays follow `POWERS`."""

    scatter: Floats
    """Scale of a usual source's error in each coefficient."""
    typical: Floats
    """The coefficients of the typical liquid."""
    level_slope: Floats
    """Each coefficient's slope on the intercept: a more viscous liquid has a steeper curve."""
    spread: Floats
    """Standard deviation between liquids, about that line."""
    covariate_effects: Floats
    """Effect of each of `COVARIATES` on the logarithm of a data set's scatter."""
    width_effects: Floats
    """Effect of each of `WIDTH_PREDICTORS` on the logarithm of the interval's width."""


def default_hyperparameters(prior: PropertyPrior) -> Hyperparameters:
    """Values that depend on no data set: each higher term is a fraction of the last."""
    in_x, in_q = np.array(POWERS).T
    slopes = [
        abs(prior.temperature_slope) * _SLOPE_SPREAD_SHARE + prior.scatter,
        abs(prior.pressure_slope) * _SLOPE_SPREAD_SHARE + 2 * prior.scatter,
    ]
    typical = np.zeros(len(POWERS))
    typical[:3] = np.log(prior.typical_value), prior.temperature_slope, prior.pressure_slope
    spread = np.where(in_q, slopes[1], slopes[0]) * _DECAY_PER_ORDER ** (in_x + in_q - 1.0)
    spread[in_x * in_q > 0] *= _CROSS_TERM_FACTOR
    spread[0] = prior.between_liquid_sd
    scatter = spread * _SCATTER_SHARE
    scatter[0] = prior.scatter
    return Hyperparameters(
        scatter=scatter,
        typical=typical,
        level_slope=np.zeros(len(POWERS)),
        spread=spread,
        covariate_effects=np.array(_COVARIATE_EFFECTS),
        width_effects=np.array(_WIDTH_EFFECTS),
    )


def coefficient_prior(hyperparameters: Hyperparameters) -> tuple[Floats, Floats]:
    """The normal prior on a liquid's coefficients: its precision, and precision · mean.

    It determines the terms that a liquid's data leave open.
    """
    rows = np.eye(len(POWERS))
    rows[:, 0] -= hyperparameters.level_slope
    spread = PRIOR_INFLATION * hyperparameters.spread
    spread[0] *= _INTERCEPT_INFLATION
    rows /= spread[:, None]
    precision = rows.T @ rows
    return precision, precision @ hyperparameters.typical
