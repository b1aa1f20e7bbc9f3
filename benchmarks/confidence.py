"""Calibrating the confidence interval on thinned liquids, and scoring it. Run by `recommended`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from benchmarks.thinning import FEW_KEPT, WELL_MEASURED, Thinned
from pipeline.analysis.consensus.model.confidence import (
    ConfidenceCoefficients,
    Evidence,
    knot_half_widths,
    local_evidence,
    local_half_width,
)
from pipeline.analysis.consensus.model.grouped import Mask
from pipeline.analysis.consensus.model.hyperparameters import Hyperparameters
from pipeline.analysis.consensus.model.slopes import slope_half_widths
from pipeline.equations.scoring import COVERAGE
from pipeline.equations.surface import Floats, confidence_half_width, covers
from schemas.conditions import ATMOSPHERIC_MPA, STANDARD_PRESSURE_MPA

FOLDS = 5
"""Of liquids. Coverage is scored with coefficients that were calibrated on the other folds."""
_PLACES = np.array([[0.1], [0.5], [0.9]])
"""Where in their common range of temperature the two sides are compared."""
_BEYOND_K = 20
_MIN_SLOPE_SPAN_K, _MIN_SLOPE_SPAN_MPA = 19, 9
_RIDGE = 2.0
"""Draws the logarithm of each coefficient to its default, as a 95 % quantile needs many liquids."""
_MAX_STEP = np.log(1.3)
"""No coefficient moves further than this to cover a few gross errors, such as a wrong liquid."""
_SHORTFALL_PENALTY = 100.0
"""On a stratum's departure from 95 %, which the loss alone would trade against the others."""
_SMOOTHING, _MIN_DISTANCE = 0.1, 1e-9
_WITH_STRUCTURE = (
    *("scatter", "disagreement", "sources_decay"),
    *("residual", "predicted_sd", "structure_decay"),
)
_WITHOUT_STRUCTURE = ("unpredicted", "unpredicted_decay")


@dataclass(frozen=True)
class Cases:
    """Differences between the two sides of thinned liquids. Arrays have a row for each state."""

    thinned: Thinned
    difference: Floats
    valid: Mask
    half_widths: Callable[[ConfidenceCoefficients], Sequence[Floats]]
    """Of the kept sources' consensus, and of the rest's."""

    @cached_property
    def weight(self) -> Floats:
        """Each liquid counts once in each stratum."""
        weight, liquid = np.zeros(self.valid.shape), self.thinned.liquid
        for chosen in self.thinned.strata().values():
            counted = self.valid & chosen
            weight += counted / np.maximum(np.bincount(liquid, counted.sum(axis=0)), 1)[liquid]
        return weight

    def allowed(self, factors: ConfidenceCoefficients) -> Floats:
        """The rest's own half-width adds in quadrature, unless a few sources face many."""
        kept, rest = self.half_widths(factors)
        strict = (self.thinned.n_sources >= WELL_MEASURED) & (self.thinned.n_kept <= FEW_KEPT)
        return np.hypot(kept, rest * ~strict)


def published_widths(
    evidence: Evidence, factors: ConfidenceCoefficients, hyperparameters: Hyperparameters
) -> dict[str, Floats]:
    """The surfaces with the columns of `confidence_widths`."""
    knots = knot_half_widths(evidence, factors, hyperparameters.scatter[0])
    return evidence.surfaces | knots | slope_half_widths(evidence, factors, hyperparameters)


def _inside_k(thinned: Thinned) -> Floats:
    low, high = thinned.common("temperature", "k")
    return low + _PLACES * (high - low)


def _calibration_cases(thinned: Thinned, usual: float) -> Cases:
    """With the evidence at each temperature itself, which is quick to weigh again."""
    state = _inside_k(thinned), STANDARD_PRESSURE_MPA
    sides = [
        [local_evidence(side, t, usual) for t in state[0]] for side in (thinned.kept, thinned.rest)
    ]
    return Cases(
        thinned,
        thinned.difference(*state),
        thinned.both_cover(*state),
        lambda factors: [
            np.array([local_half_width(local, factors, usual) for local in side]) for side in sides
        ],
    )


def value_cases(thinned: Thinned, hyperparameters: Hyperparameters) -> dict[str, Cases]:
    """With the half-widths that `get` gives: inside the data, under pressure, and beyond them."""

    def cases(state: tuple[Floats, Floats | float], valid: Mask) -> Cases:
        return Cases(
            thinned,
            thinned.difference(*state),
            valid,
            lambda factors: [
                confidence_half_width(published_widths(side, factors, hyperparameters), *state)
                for side in (thinned.kept, thinned.rest)
            ],
        )

    inside = _inside_k(thinned), STANDARD_PRESSURE_MPA
    highest = thinned.common("pressure", "mpa")[1]
    compressed = np.mean(thinned.common("compressed", "k"), axis=0, keepdims=True), highest
    kept = thinned.kept.surfaces
    beyond_k = [kept["temperature_min_k"] - _BEYOND_K, kept["temperature_max_k"] + _BEYOND_K]
    beyond = np.array(beyond_k), STANDARD_PRESSURE_MPA
    return {
        "inside": cases(inside, thinned.both_cover(*inside)),
        "under pressure": cases(
            compressed, thinned.both_cover(*compressed) & (highest > ATMOSPHERIC_MPA[1])
        ),
        f"{_BEYOND_K} K beyond": cases(beyond, covers(thinned.rest.surfaces, *beyond)),
    }


def slope_cases(thinned: Thinned, hyperparameters: Hyperparameters) -> dict[str, Cases]:
    """The mean slopes over the common range, by the name of their coefficient."""
    (cold, hot), (low, high) = thinned.common("temperature", "k"), thinned.common("pressure", "mpa")
    middle = np.mean(thinned.common("compressed", "k"), axis=0)
    chords = {
        "temperature_slope": ((cold, low), (hot, low), hot - cold, _MIN_SLOPE_SPAN_K),
        "pressure_slope": ((middle, low), (middle, high), high - low, _MIN_SLOPE_SPAN_MPA),
    }

    def cases(name: str) -> Cases:
        first, last, span, least = chords[name]
        slope = (thinned.difference(*last) - thinned.difference(*first)) / np.maximum(span, least)
        valid = thinned.both_cover(*first) & thinned.both_cover(*last) & (span > least)
        return Cases(
            thinned,
            slope[None],
            valid[None],
            lambda factors: [
                slope_half_widths(side, factors, hyperparameters)[f"{name}_confidence"][None]
                for side in (thinned.kept, thinned.rest)
            ],
        )

    return {name: cases(name) for name in chords}


def calibrate(
    large: Thinned, small: Thinned, hyperparameters: Hyperparameters
) -> tuple[ConfidenceCoefficients, list[ConfidenceCoefficients]]:
    """From liquids with a predictor and without: the coefficients, and those without each fold."""
    predicted, unpredicted = (
        _calibration_cases(thinned, hyperparameters.scatter[0]) for thinned in (large, small)
    )
    # Without a predictor nothing tells a common liquid from a rare one, so one source is rare.
    rare = (small.n_kept > 1) | (small.n_sources == 2)
    steps = [(predicted, True, _WITH_STRUCTURE), (unpredicted, rare, _WITHOUT_STRUCTURE)]
    steps += [(cases, True, (name,)) for name, cases in slope_cases(large, hyperparameters).items()]

    def without(fold: int | None) -> ConfidenceCoefficients:
        factors = ConfidenceCoefficients()
        for cases, chosen, names in steps:
            weight = cases.weight * (chosen & (cases.thinned.liquid % FOLDS != fold))
            factors = _quantile_fit(cases, weight, factors, names)
        return factors

    return without(None), [without(fold) for fold in range(FOLDS)]


def _quantile_fit(
    cases: Cases, weight: Floats, start: ConfidenceCoefficients, names: Sequence[str]
) -> ConfidenceCoefficients:
    """The named coefficients, by ridge quantile regression of the logarithm of the distance."""
    if not weight.any():
        return start
    log_distance = np.log(np.abs(cases.difference) + _MIN_DISTANCE)

    strata = np.array([(weight * one).ravel() for one in cases.thinned.strata().values()])
    liquids = np.maximum(strata.sum(axis=1), 1)

    def moved(steps: Floats) -> ConfidenceCoefficients:
        changed = zip(names, np.exp(steps), strict=True)
        return replace(start, **{name: getattr(start, name) * float(by) for name, by in changed})

    def loss(steps: Floats) -> float:
        excess = log_distance - np.log(cases.allowed(moved(steps)))
        pinball = (np.hypot(excess, _SMOOTHING) + (2 * COVERAGE - 1) * excess) / 2
        shortfall = strata @ (COVERAGE - expit(-excess.ravel() / _SMOOTHING))
        # Where the rest's own half-width counts, a high coverage need not mean a wide interval.
        shortfall[FEW_KEPT:] = shortfall[FEW_KEPT:].clip(0)
        penalty = _SHORTFALL_PENALTY * np.sum(shortfall**2 / liquids) + _RIDGE * steps @ steps
        return np.sum(weight * pinball) + penalty

    bounds = [(-_MAX_STEP, _MAX_STEP)] * len(names)
    return moved(minimize(loss, np.zeros(len(names)), bounds=bounds, tol=1e-4).x)


@dataclass(frozen=True)
class Coverage:
    pct: float
    count: float
    """Of the liquids or points that were scored."""

    def __str__(self) -> str:
        return f"{self.pct:.1f} ({self.count:.0f})"


def coverage(cases: Cases, by_fold: Sequence[ConfidenceCoefficients]) -> dict[str, Coverage | None]:
    """The share of the cases that is covered in each stratum."""
    fold = cases.thinned.liquid % len(by_fold)
    covered = np.abs(cases.difference) <= np.choose(fold, [cases.allowed(one) for one in by_fold])

    def share(weight: Floats) -> Coverage | None:
        liquids = weight.sum()
        return Coverage(100 * weight[covered].sum() / liquids, liquids) if liquids else None

    return {name: share(cases.weight * chosen) for name, chosen in cases.thinned.strata().items()}
