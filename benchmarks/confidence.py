"""Calibrating the confidence interval on thinned liquids, and scoring it. Run by `recommended`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from scipy.optimize import minimize

from benchmarks.thinning import Round
from pipeline.analysis.consensus.model.confidence import (
    ConfidenceCoefficients,
    Evidence,
    LocalEvidence,
    knot_half_widths,
    local_evidence,
    local_half_width,
)
from pipeline.analysis.consensus.model.grouped import Indices, Mask
from pipeline.analysis.consensus.model.hyperparameters import Hyperparameters
from pipeline.analysis.consensus.model.slopes import slope_half_widths
from pipeline.equations.scoring import COVERAGE
from pipeline.equations.surface import (
    Floats,
    confidence_half_width,
    covers,
    surface_logarithm,
)
from schemas.conditions import ATMOSPHERIC_MPA, STANDARD_PRESSURE_MPA

WELL_MEASURED = 8
"""With this many sources, the consensus of the rest stands in for the true value."""
FOLDS = 5
"""Of liquids. Coverage is scored with coefficients that were calibrated on the other folds."""
_FEW_KEPT = 3
_PLACES = (0.1, 0.5, 0.9)
"""Where in their common range of temperature the two surfaces are compared."""
_BEYOND_K = 20
_MIN_SLOPE_SPAN_K, _MIN_SLOPE_SPAN_MPA = 19, 9
_RIDGE = 2.0
"""Draws the logarithm of each coefficient to its default, as a 95 % quantile needs many liquids."""
_SMOOTHING, _MIN_DISTANCE = 0.1, 1e-9
_WITH_STRUCTURE = (
    *("scatter", "disagreement", "sources_decay"),
    *("residual", "predicted_sd", "structure_decay"),
)
_WITHOUT_STRUCTURE = ("unpredicted", "unpredicted_decay")

HalfWidths = Callable[[ConfidenceCoefficients], Sequence[Floats]]


@dataclass(frozen=True)
class Cases:
    """Distances between the kept sources' consensus and the rest's, and the half-width of each."""

    distance: Floats
    half_widths: HalfWidths
    valid: Mask
    liquid: Indices
    n_kept: Floats
    n_sources: Floats

    def strata(self) -> dict[str, Mask]:
        well, kept = self.n_sources >= WELL_MEASURED, self.n_kept
        found = {f"{k} of many": well & (kept == k) for k in range(1, _FEW_KEPT + 1)}
        found["more of many"] = well & (kept > _FEW_KEPT)
        found[f"of 3 to {WELL_MEASURED - 1}"] = ~well & (self.n_sources > 2)
        found["1 of 2"] = self.n_sources == 2
        return {name: chosen & self.valid for name, chosen in found.items()}

    def weights(self) -> Floats:
        """Each liquid counts once in each stratum."""
        weight = np.zeros(len(self.distance))
        for chosen in self.strata().values():
            liquid = self.liquid[chosen]
            weight[chosen] = 1 / np.bincount(liquid)[liquid]
        return weight

    def allowed(self, factors: ConfidenceCoefficients) -> Floats:
        """The rest's own uncertainty counts, unless a few sources are set against many."""
        kept, rest = self.half_widths(factors)
        strict = (self.n_sources >= WELL_MEASURED) & (self.n_kept <= _FEW_KEPT)
        return np.hypot(kept, rest * ~strict)


def _cases(rounds: Sequence[Round], found: list[tuple[Floats, Mask]], widths: HalfWidths) -> Cases:
    distance, valid = map(np.concatenate, zip(*found, strict=True))
    liquid, n_kept, n_sources = (
        np.concatenate([getattr(one, name) for one in rounds])
        for name in ("liquid", "n_kept", "n_sources")
    )
    return Cases(np.abs(distance), widths, valid, liquid, n_kept, n_sources)


def _common(one: Round, span: str, unit: str) -> tuple[Floats, Floats]:
    low, high = (
        [side.surfaces[f"{span}_{end}_{unit}"] for side in (one.kept, one.rest)]
        for end in ("min", "max")
    )
    return np.max(low, axis=0), np.min(high, axis=0)


def _difference(one: Round, *state: Any) -> tuple[Floats, Mask]:
    kept, rest = one.kept.surfaces, one.rest.surfaces
    difference = surface_logarithm(kept, *state) - surface_logarithm(rest, *state)
    return difference, covers(kept, *state) & covers(rest, *state)


def _inside(rounds: list[Round]) -> list[tuple[Round, Floats]]:
    """Each round with a temperature for each of its liquids, once for each of `_PLACES`."""
    ranges = [(one, *_common(one, "temperature", "k")) for one in rounds]
    return [(one, low + place * (high - low)) for one, low, high in ranges for place in _PLACES]


def calibration_cases(rounds: list[Round], usual: float) -> Cases:
    """With the evidence at each temperature itself, which is quick to weigh again."""
    states = _inside(rounds)

    def stacked(side: str) -> LocalEvidence:
        parts = [local_evidence(getattr(one, side), t, usual) for one, t in states]
        names = [field.name for field in fields(LocalEvidence)]
        return LocalEvidence(*(np.concatenate([getattr(p, n) for p in parts]) for n in names))

    sides = stacked("kept"), stacked("rest")
    return _cases(
        [one for one, _ in states],
        [_difference(one, t, STANDARD_PRESSURE_MPA) for one, t in states],
        lambda factors: [local_half_width(side, factors, usual) for side in sides],
    )


def _widths(
    evidence: Evidence, factors: ConfidenceCoefficients, hyperparameters: Hyperparameters
) -> dict[str, Floats]:
    """A row as `get` evaluates it."""
    knots = knot_half_widths(evidence, factors, hyperparameters.scatter[0])
    return evidence.surfaces | knots | slope_half_widths(evidence, factors, hyperparameters)


def published_cases(rounds: list[Round], hyperparameters: Hyperparameters) -> dict[str, Cases]:
    """With the half-widths that `get` gives: inside the data, under pressure, and beyond them."""
    known: dict[tuple[int, ConfidenceCoefficients], dict[str, Floats]] = {}

    def half_width(side: Evidence, factors: ConfidenceCoefficients, *state: Any) -> Floats:
        if (key := (id(side), factors)) not in known:
            known[key] = _widths(side, factors, hyperparameters)
        return confidence_half_width(known[key], *state)

    def at(states: list[tuple[Round, Floats, Any]], found: list[tuple[Floats, Mask]]) -> Cases:
        return _cases(
            [one for one, *_ in states],
            found,
            lambda factors: [
                np.concatenate([half_width(getattr(one, side), factors, *s) for one, *s in states])
                for side in ("kept", "rest")
            ],
        )

    inside = [(one, t, STANDARD_PRESSURE_MPA) for one, t in _inside(rounds)]
    compressed = [
        (one, np.mean(_common(one, "compressed", "k"), axis=0), _common(one, "pressure", "mpa")[1])
        for one in rounds
    ]
    beyond = [
        (one, one.kept.surfaces[f"temperature_{end}_k"] + step, STANDARD_PRESSURE_MPA)
        for one in rounds
        for end, step in (("min", -_BEYOND_K), ("max", _BEYOND_K))
    ]
    return {
        "inside": at(inside, [_difference(*state) for state in inside]),
        "under pressure": at(
            compressed,
            [
                (difference, covered & (p > ATMOSPHERIC_MPA[1]))
                for one, t, p in compressed
                for difference, covered in [_difference(one, t, p)]
            ],
        ),
        f"{_BEYOND_K} K beyond": at(
            beyond,
            [(_difference(one, *s)[0], covers(one.rest.surfaces, *s)) for one, *s in beyond],
        ),
    }


def slope_cases(rounds: list[Round], hyperparameters: Hyperparameters) -> dict[str, Cases]:
    """The mean slopes over the common range, by the name of their coefficient."""

    def chord(one: Round, first: Any, last: Any, span: Floats, least: float) -> tuple[Floats, Mask]:
        (start, covered), (end, also_covered) = _difference(one, *first), _difference(one, *last)
        return (end - start) / np.maximum(span, least), covered & also_covered & (span > least)

    found: dict[str, list[tuple[Floats, Mask]]] = {"temperature_slope": [], "pressure_slope": []}
    for one in rounds:
        (cold, hot), (low, high) = _common(one, "temperature", "k"), _common(one, "pressure", "mpa")
        middle = np.mean(_common(one, "compressed", "k"), axis=0)
        found["temperature_slope"].append(
            chord(one, (cold, low), (hot, low), hot - cold, _MIN_SLOPE_SPAN_K)
        )
        found["pressure_slope"].append(
            chord(one, (middle, low), (middle, high), high - low, _MIN_SLOPE_SPAN_MPA)
        )

    def half_widths(name: str) -> HalfWidths:
        return lambda factors: [
            np.concatenate(
                [
                    slope_half_widths(getattr(one, side), factors, hyperparameters)[
                        f"{name}_confidence"
                    ]
                    for one in rounds
                ]
            )
            for side in ("kept", "rest")
        ]

    return {name: _cases(rounds, slopes, half_widths(name)) for name, slopes in found.items()}


def _calibrate(
    cases: Cases, weight: Floats, start: ConfidenceCoefficients, names: Sequence[str]
) -> ConfidenceCoefficients:
    """The named coefficients by ridge quantile regression of the logarithm of the distance."""
    log_distance = np.log(cases.distance + _MIN_DISTANCE)

    def moved(steps: Floats) -> ConfidenceCoefficients:
        changed = zip(names, np.exp(steps), strict=True)
        return replace(start, **{n: getattr(start, n) * float(f) for n, f in changed})

    def loss(steps: Floats) -> float:
        excess = log_distance - np.log(cases.allowed(moved(steps)))
        pinball = (np.hypot(excess, _SMOOTHING) + (2 * COVERAGE - 1) * excess) / 2
        return weight @ pinball + _RIDGE * steps @ steps

    return moved(minimize(loss, np.zeros(len(names)), method="L-BFGS-B", tol=1e-5).x)


def calibrate(
    large: Cases, small: Cases, start: ConfidenceCoefficients, without_fold: int | None = None
) -> ConfidenceCoefficients:
    """The coefficients of the level, from rounds with a predictor and rounds without."""
    large_weight, small_weight = (
        cases.weights() * (cases.liquid % FOLDS != without_fold) for cases in (large, small)
    )
    # Without a predictor nothing tells a common liquid from a rare one, so one source is rare.
    small_weight *= (small.n_kept > 1) | (small.n_sources == 2)
    factors = _calibrate(large, large_weight, start, _WITH_STRUCTURE)
    return _calibrate(small, small_weight, factors, _WITHOUT_STRUCTURE)


def calibrate_slopes(
    slopes: dict[str, Cases], factors: ConfidenceCoefficients
) -> ConfidenceCoefficients:
    for name, cases in slopes.items():
        factors = _calibrate(cases, cases.weights(), factors, [name])
    return factors


def coverage(cases: Cases, by_fold: Sequence[ConfidenceCoefficients]) -> dict[str, str]:
    """The share of the cases that is covered in each stratum, and the number of liquids."""
    allowed = np.choose(cases.liquid % len(by_fold), [cases.allowed(one) for one in by_fold])
    covered, weight = cases.distance <= allowed, cases.weights()
    return {
        name: f"{np.average(covered[chosen], weights=weight[chosen]):.1%} of {weight[chosen].sum():.0f}"
        if chosen.any()
        else ""
        for name, chosen in cases.strata().items()
    }
