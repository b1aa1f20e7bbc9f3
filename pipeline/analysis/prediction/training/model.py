"""The Gaussian process of one property: its terms, its intervals and its held-out predictions."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from pipeline.analysis.prediction.applicability import (
    LOW_PRESSURE_MPA,
    MIN_LIQUIDS,
    unsupported_structure,
)
from pipeline.analysis.prediction.curves import CURVES, LOWEST_TEMPERATURE_K
from pipeline.analysis.prediction.intervals import CurveTerms, PredictedValues, values_from_terms
from pipeline.analysis.prediction.salts import Floats, Rows
from pipeline.analysis.prediction.training import scores
from pipeline.analysis.prediction.training.algebra import members_of
from pipeline.analysis.prediction.training.data import Mask, TermTargets, TrainingSet, targets_of
from pipeline.analysis.prediction.training.regression import TermTrainer, TrainedTerm
from pipeline.equations.scoring import interval_score

_MIN_LIQUIDS_PER_HALF = {"level": MIN_LIQUIDS // 4, "temperature": 10, "pressure": 3}
"""The liquids that each half needs to train a term. The smaller terms matter less to the value."""
_FLOORS = (0.0, 0.25, 0.5, 1.0, 2.0, 4.0)
"""The interval's floors to try, in units of the median liquid's variance."""
_MIN_FLOOR = 1e-3
"""Added to each floor, so that a liquid with no posterior variance still has an interval."""
_MIN_VARIANCE = 1e-12
"""Prevents a division by zero."""

# The limits of T and p are those that 1 % of the liquids reach, and at least three, so that a few
# extreme data sets do not set them. A modest extrapolation is allowed beyond.
_LIMIT_ONE_IN, _LIMIT_MIN_LIQUIDS = 100, 3
_EXTRAPOLATION_K = 20
_EXTRAPOLATION_PRESSURE_FACTOR = 1.25


@dataclass(frozen=True)
class TrainedPredictor:
    terms: dict[str, TrainedTerm]
    held_out: dict[str, PredictedValues]
    """By split: each point's prediction with its liquid's group held out."""


def train(training: TrainingSet) -> TrainedPredictor | None:
    """None if too few liquids have the property and its temperature dependence measured."""
    if len(training.liquids) < MIN_LIQUIDS:
        return None
    targets = {
        term: found
        for term, found in targets_of(training).items()
        if _in_smaller_half(training, np.isfinite(found.value)) >= _MIN_LIQUIDS_PER_HALF[term]
    }
    if not {"level", "temperature"} <= targets.keys():
        return None
    if _in_smaller_half(training, training.points.row[scores.scored(training.points)]) == 0:
        return None

    trainer = TermTrainer(training.salts, training.half, training.splits)
    terms = {term: trainer.learn(targets[term]) for term in ("level", "temperature")}
    if "pressure" in targets:
        terms["pressure"] = _learn_pressure(training, targets["pressure"])
    for term in terms.keys() - {"level"}:
        learned = terms[term]
        errors = (learned.held_out["liquid"][0] - targets[term].value)[learned.rows]
        learned.settings["width"] = scores.constant_width(errors, np.ones_like(errors))

    # Each half is scored with the interval that was calibrated on the other half.
    in_half = training.half[training.points.row]
    for_half, for_rest = (_calibrate(training, terms, among) for among in (~in_half, in_half))
    held_out = {}
    for split, groups in training.splits.items():
        first, second = (
            _predict_held_out(training, terms, split, one) for one in (for_half, for_rest)
        )
        answered = _supported(training, groups)[training.points.row]
        held_out[split] = PredictedValues(
            *np.where(answered, np.where(in_half, first, second), np.nan)
        )
    terms["level"].settings.update(_calibrate(training, terms, np.ones_like(in_half)))
    terms["level"].settings.update(limits_of(training, "pressure" in terms))
    return TrainedPredictor(terms, held_out)


def limits_of(training: TrainingSet, with_pressure: bool) -> dict[str, float]:
    """The range of temperature and pressure in which predictions are made."""
    rank = min(
        max(_LIMIT_MIN_LIQUIDS, len(training.liquids) // _LIMIT_ONE_IN), len(training.liquids)
    )
    coldest = np.sort(training.surfaces["temperature_min_k"])[rank - 1] - _EXTRAPOLATION_K
    hottest = np.sort(training.surfaces["temperature_max_k"])[-rank] + _EXTRAPOLATION_K
    highest = np.sort(training.surfaces["pressure_max_mpa"])[-rank] if with_pressure else 0
    return {
        "temperature_min_k": max(np.floor(coldest), LOWEST_TEMPERATURE_K),
        "temperature_max_k": np.ceil(hottest),
        "pressure_max_mpa": max(
            np.ceil(_EXTRAPOLATION_PRESSURE_FACTOR * highest), LOW_PRESSURE_MPA
        ),
    }


def _in_smaller_half(training: TrainingSet, rows: Mask | Rows) -> int:
    return int(np.bincount(training.half[rows], minlength=2).min())


def _learn_pressure(training: TrainingSet, targets: TermTargets) -> TrainedTerm:
    """Train only on liquids measured under pressure, since no scored point needs this term."""
    rows = np.flatnonzero(np.isfinite(targets.value))
    groups = {"liquid": training.splits["liquid"][rows]}
    trainer = TermTrainer(training.salts.take(rows), training.half[rows], groups)
    learned = trainer.learn(TermTargets(targets.value[rows], targets.noise_components[:, rows]))
    mean, variance = np.full((2, len(targets.value)), np.nan)
    mean[rows], variance[rows] = learned.held_out["liquid"]
    return replace(learned, rows=rows, held_out={"liquid": (mean, variance)})


def _terms_at_points(
    training: TrainingSet, terms: dict[str, TrainedTerm], split: str
) -> CurveTerms:
    temperature, _ = terms["temperature"].held_out[split]
    of_liquids = CurveTerms(*terms["level"].held_out[split], temperature, training.vdw_density)
    return of_liquids.take(training.points.row)


def _predict_held_out(
    training: TrainingSet, terms: dict[str, TrainedTerm], split: str, level: dict[str, float]
) -> PredictedValues:
    widths = {"level": level, "temperature": terms["temperature"].settings}
    temperature = np.maximum(training.points.temperature_k, LOWEST_TEMPERATURE_K)
    at_points = _terms_at_points(training, terms, split)
    return values_from_terms(training.property_, at_points, widths, temperature, np.zeros(1))


def _calibrate(
    training: TrainingSet, terms: dict[str, TrainedTerm], among: Mask
) -> dict[str, float]:
    """Of the intervals that hold 95 % of these held-out points, the one with the best score."""
    points, curve = training.points, CURVES[training.property_]
    among = among & scores.scored(points)
    weights, measured = scores.point_weights(points, among), points.value[among]
    at = _terms_at_points(training, terms, "liquid").take(np.flatnonzero(among))
    temperature = points.temperature_k[among]
    thermal = np.exp(at.temperature) * curve.abscissa(temperature)
    error = at.level + thermal - curve.ordinate(measured, at.vdw_density)
    from_temperature = (terms["temperature"].settings["width"] * thermal) ** 2
    typical = max(float(np.median(at.level_variance)), _MIN_VARIANCE)

    def interval(floor: float) -> dict[str, float]:
        needed = (error**2 - from_temperature) / (
            at.level_variance + (floor + _MIN_FLOOR) * typical
        )
        factor = max(scores.upper_quantile(needed, weights), 1.0)
        return {"floor": factor * (floor + _MIN_FLOOR) * typical, "factor": factor}

    def score(level: dict[str, float]) -> float:
        half: Floats = np.sqrt(
            level["floor"] + level["factor"] * at.level_variance + from_temperature
        )
        scale = curve.sensitivity(at.level + thermal)
        return interval_score(-half * scale, half * scale, error * scale, weights)

    return min(map(interval, _FLOORS), key=score)


def _supported(training: TrainingSet, groups: Rows) -> Mask:
    """Whether each liquid is in the applicability domain when its group is held out."""
    classes = training.classes
    everywhere = Counter(ion_class for found in classes for ion_class in found)
    volume = training.salts.volume
    supported = np.zeros(len(groups), dtype=bool)
    for rows in members_of(groups):
        here = Counter(ion_class for row in rows for ion_class in classes[row])
        known = {ion_class for ion_class, count in here.items() if everywhere[ion_class] > count}
        largest = np.delete(volume, rows).max(initial=1.0)
        for row in rows:
            supported[row] = not unsupported_structure(classes[row], volume[row], known, largest)
    return supported
