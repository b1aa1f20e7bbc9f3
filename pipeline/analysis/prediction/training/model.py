"""The Gaussian process of one property: its terms, its intervals and its left-out forecasts."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from pipeline.analysis.prediction.curves import CURVES, VOGEL_K
from pipeline.analysis.prediction.forecast import Forecast, Terms, forecast
from pipeline.analysis.prediction.salts import Floats, Rows
from pipeline.analysis.prediction.support import (
    FEWEST_LIQUIDS,
    LOW_PRESSURE_MPA,
    unsupported_structure,
)
from pipeline.analysis.prediction.training import scores
from pipeline.analysis.prediction.training.algebra import members_of
from pipeline.analysis.prediction.training.evidence import Evidence, Mask, Targets, targets_of
from pipeline.analysis.prediction.training.process import Learned, Learner

_FEWEST_IN_HALF = {"level": FEWEST_LIQUIDS // 4, "temperature": 10, "pressure": 3}
_FLOORS = (0.0, 0.25, 0.5, 1.0, 2.0, 4.0)
"""The interval's floors to try, in units of the median liquid's variance."""
_MARGIN_K = 20
_COLDEST_K = VOGEL_K + 60


@dataclass(frozen=True)
class Model:
    terms: dict[str, Learned]
    left_out: dict[str, Forecast]
    """By split: each point's forecast, had its liquid's group not been measured."""


def train(evidence: Evidence) -> Model | None:
    """None where too few liquids show the property and its course with temperature."""
    if len(evidence.liquids) < FEWEST_LIQUIDS:
        return None
    targets = {
        term: found
        for term, found in targets_of(evidence).items()
        if _in_smaller_half(evidence, np.isfinite(found.value)) >= _FEWEST_IN_HALF[term]
    }
    if not {"level", "temperature"} <= targets.keys():
        return None
    if _in_smaller_half(evidence, evidence.points.row[scores.scored(evidence.points)]) == 0:
        return None

    learner = Learner(evidence.salts, evidence.half, evidence.splits)
    terms = {term: learner.learn(targets[term]) for term in ("level", "temperature")}
    if "pressure" in targets:
        terms["pressure"] = _learn_pressure(evidence, targets["pressure"])
    for term in terms.keys() - {"level"}:
        learned = terms[term]
        errors = (learned.left_out["liquid"][0] - targets[term].value)[learned.rows]
        learned.settings["width"] = scores.constant_width(errors, np.ones_like(errors))

    # Each half is scored with the interval that the other half calls for.
    in_half = evidence.half[evidence.points.row]
    for_half, for_rest = (_calibrate(evidence, terms, among) for among in (~in_half, in_half))
    left_out = {}
    for split, groups in evidence.splits.items():
        first, second = (_forecast(evidence, terms, split, one) for one in (for_half, for_rest))
        answered = _supported(evidence, groups)[evidence.points.row]
        left_out[split] = Forecast(*np.where(answered, np.where(in_half, first, second), np.nan))
    terms["level"].settings.update(_calibrate(evidence, terms, np.ones_like(in_half)))
    terms["level"].settings.update(limits_of(evidence, "pressure" in terms))
    return Model(terms, left_out)


def limits_of(evidence: Evidence, with_pressure: bool) -> dict[str, float]:
    """The states that enough liquids reach, and a margin: a few outlying ones support nothing."""
    rank = min(max(3, len(evidence.liquids) // 100), len(evidence.liquids))
    coldest = np.sort(evidence.surfaces["temperature_min_k"])[rank - 1] - _MARGIN_K
    hottest = np.sort(evidence.surfaces["temperature_max_k"])[-rank] + _MARGIN_K
    highest = np.sort(evidence.surfaces["pressure_max_mpa"])[-rank] if with_pressure else 0
    return {
        "temperature_min_k": max(np.floor(coldest), _COLDEST_K),
        "temperature_max_k": np.ceil(hottest),
        "pressure_max_mpa": max(np.ceil(1.25 * highest), LOW_PRESSURE_MPA),
    }


def _in_smaller_half(evidence: Evidence, rows: Mask | Rows) -> int:
    return int(np.bincount(evidence.half[rows], minlength=2).min())


def _learn_pressure(evidence: Evidence, targets: Targets) -> Learned:
    """On the few liquids that were compressed, since no scored point needs it."""
    rows = np.flatnonzero(np.isfinite(targets.value))
    groups = {"liquid": evidence.splits["liquid"][rows]}
    learner = Learner(evidence.salts.take(rows), evidence.half[rows], groups)
    learned = learner.learn(Targets(targets.value[rows], targets.doubts[:, rows]))
    mean, variance = np.full((2, len(targets.value)), np.nan)
    mean[rows], variance[rows] = learned.left_out["liquid"]
    return replace(learned, rows=rows, left_out={"liquid": (mean, variance)})


def _terms_at_points(evidence: Evidence, terms: dict[str, Learned], split: str) -> Terms:
    temperature, _ = terms["temperature"].left_out[split]
    of_liquids = Terms(*terms["level"].left_out[split], temperature, evidence.packed)
    return of_liquids.take(evidence.points.row)


def _forecast(
    evidence: Evidence, terms: dict[str, Learned], split: str, level: dict[str, float]
) -> Forecast:
    widths = {"level": level, "temperature": terms["temperature"].settings}
    temperature = np.maximum(evidence.points.temperature_k, _COLDEST_K)
    at_points = _terms_at_points(evidence, terms, split)
    return forecast(evidence.property_, at_points, widths, temperature, np.zeros(1))


def _calibrate(evidence: Evidence, terms: dict[str, Learned], among: Mask) -> dict[str, float]:
    """Of the intervals that hold 95 % of these left-out points, the one with the best score."""
    points, curve = evidence.points, CURVES[evidence.property_]
    among = among & scores.scored(points)
    weights, measured = scores.shares(points, among), points.value[among]
    at = _terms_at_points(evidence, terms, "liquid").take(np.flatnonzero(among))
    temperature = points.temperature_k[among]
    added = np.exp(at.temperature) * curve.abscissa(temperature)
    error = at.level + added - curve.ordinate(measured, at.packed)
    from_temperature = (terms["temperature"].settings["width"] * added) ** 2
    typical = max(float(np.median(at.level_variance)), 1e-12)

    def interval(floor: float) -> dict[str, float]:
        needed = (error**2 - from_temperature) / (at.level_variance + (floor + 1e-3) * typical)
        factor = max(scores.upper_quantile(needed, weights), 1.0)
        return {"floor": factor * (floor + 1e-3) * typical, "factor": factor}

    def score(level: dict[str, float]) -> float:
        half: Floats = np.sqrt(
            level["floor"] + level["factor"] * at.level_variance + from_temperature
        )
        scale = curve.sensitivity(at.level + added)
        return scores.interval_score(-half * scale, half * scale, error * scale, weights)

    return min(map(interval, _FLOORS), key=score)


def _supported(evidence: Evidence, groups: Rows) -> Mask:
    """Whether each liquid would be answered, had its group not been measured."""
    kinds = evidence.kinds
    everywhere = Counter(kind for found in kinds for kind in found)
    volume = evidence.salts.volume
    supported = np.zeros(len(groups), dtype=bool)
    for rows in members_of(groups):
        here = Counter(kind for row in rows for kind in kinds[row])
        known = {kind for kind, count in here.items() if everywhere[kind] > count}
        largest = np.delete(volume, rows).max(initial=1.0)
        for row in rows:
            supported[row] = not unsupported_structure(kinds[row], volume[row], known, largest)
    return supported
