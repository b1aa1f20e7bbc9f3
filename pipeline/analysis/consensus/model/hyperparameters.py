"""What is known of a property before any one liquid's data are seen."""

from dataclasses import dataclass

import numpy as np

from pipeline.equations.surface import POWERS, Floats
from schemas.properties import PropertyPrior

TRAITS = ("stated_uncertainty", "unstated", "roughness", "rounding", "lone_point", "water")
"""What a data set says of itself that may foretell how far it lies from the others."""
SIGNS = ("constant", "fewness", "disagreement", "uncertainty", "level", "alone")
"""What a consensus says of itself that may foretell how far the next source lies from it."""


@dataclass(frozen=True)
class Hyperparameters:
    """How one property's sources scatter and its liquids differ. Arrays follow `POWERS`."""

    scatter: Floats
    """Scale of a usual source's error in each coefficient."""
    typical: Floats
    """The coefficients of the typical liquid."""
    gain: Floats
    """How each coefficient follows the first: a more viscous liquid has a steeper curve."""
    spread: Floats
    """Standard deviation between liquids, about that line."""
    traits: Floats
    """Effect of each of `TRAITS` on the logarithm of a data set's scatter."""
    signs: Floats
    """Effect of each of `SIGNS` on the logarithm of the interval's width."""


def assumed_figures(form: PropertyPrior) -> Hyperparameters:
    """Values that depend on no data set: each higher term is a fraction of the last."""
    in_x, in_q = np.array(POWERS).T
    slopes = [
        abs(form.temperature_slope) / 4 + form.scatter,
        abs(form.pressure_slope) / 4 + 2 * form.scatter,
    ]
    typical = np.zeros(len(POWERS))
    typical[:3] = np.log(form.typical_value), form.temperature_slope, form.pressure_slope
    spread = np.where(in_q, slopes[1], slopes[0]) * 0.4 ** (in_x + in_q - 1.0)
    spread[in_x * in_q > 0] *= 3  # compressibility itself changes by a third in 100 K
    spread[0] = form.between_liquid_sd
    scatter = spread / 8
    scatter[0] = form.scatter
    return Hyperparameters(
        scatter=scatter,
        typical=typical,
        gain=np.zeros(len(POWERS)),
        spread=spread,
        traits=np.array([0.2, 0.2, 0.1, 0.1, 0.2, 0.2]),
        signs=np.array([np.log(5), 0.7, 0.4, 0.4, 0.0, 0.0]),
    )


def shape_prior(figures: Hyperparameters, looseness: float) -> tuple[Floats, Floats]:
    """The typical liquid as normal equations, with `looseness` times the liquids' spread.

    It settles the terms that a liquid's data leave open, so the form follows the data's span.
    """
    rows = np.eye(len(POWERS))
    rows[:, 0] -= figures.gain
    spread = looseness * figures.spread
    spread[0] *= 5  # the level is the data's to say
    rows /= spread[:, None]
    precision = rows.T @ rows
    return precision, precision @ figures.typical
