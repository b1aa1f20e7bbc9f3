"""The Gaussian process of one property: its terms, its intervals and its held-out predictions."""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from pipeline.analysis.prediction.applicability import (
    EXTRAPOLATION_K,
    LOW_PRESSURE_MPA,
    min_liquids,
    unsupported_structure,
)
from pipeline.analysis.prediction.curves import LOWEST_TEMPERATURE_K
from pipeline.analysis.prediction.intervals import PredictedValues, values_from_terms
from pipeline.analysis.prediction.salts import Rows
from pipeline.analysis.prediction.training import scores
from pipeline.analysis.prediction.training.algebra import members_of
from pipeline.analysis.prediction.training.calibration import calibrate, held_out_terms
from pipeline.analysis.prediction.training.data import Mask, TermTargets, TrainingSet, targets_of
from pipeline.analysis.prediction.training.regression import TermTrainer, TrainedTerm
from schemas.conditions import STANDARD_PRESSURE_MPA

_MIN_LIQUIDS_PER_HALF = 5
"""The liquids that each half needs to train a term."""
_MIN_LIQUIDS_FOR_CONSTANT = 3
"""A slope that is too rarely measured to be learned is the median of at least so many."""
_PRIOR_SLOPE_WIDTH = 1.0
"""The relative half-width of a slope that comes from the property's definition alone."""

# The limits of T and p are those that 1 % of the liquids reach, and at least three, so that a few
# extreme data sets do not set them. A modest extrapolation is allowed beyond.
_LIMIT_ONE_IN, _LIMIT_MIN_LIQUIDS = 100, 3
_EXTRAPOLATION_PRESSURE_FACTOR = 1.25


@dataclass(frozen=True)
class TrainedPredictor:
    terms: dict[str, TrainedTerm]
    held_out: dict[str, PredictedValues]
    """By split: each point's prediction with its liquid's group held out."""


def train(training: TrainingSet) -> TrainedPredictor | None:
    """None if too few liquids have the property measured."""
    scored_rows = np.unique(training.points.row[scores.scored(training.points)])
    is_enough = len(training.liquids) >= min_liquids(training.property_)
    if not is_enough or not _fills_both_halves(training, scored_rows):
        return None
    targets = targets_of(training)
    trainer = TermTrainer(training.salts, training.half, training.splits)
    terms = {"level": trainer.learn(targets.pop("level"), is_level=True)}
    for term, found in targets.items():
        if learned := _learn_slope(training, trainer, term, found):
            terms[term] = learned

    # Each half is scored with the interval that was calibrated on the other half.
    in_half = training.half[training.points.row]
    for_half, for_rest = (calibrate(training, terms, among) for among in (~in_half, in_half))
    held_out = {}
    for split, groups in training.splits.items():
        first, second = (
            _predict_held_out(training, terms, split, one) for one in (for_half, for_rest)
        )
        answered = _supported(training, groups)[training.points.row]
        held_out[split] = PredictedValues(
            *np.where(answered, np.where(in_half, first, second), np.nan)
        )
    terms["level"].settings.update(calibrate(training, terms, np.ones_like(in_half)))
    if not training.is_transition:
        terms["level"].settings.update(limits_of(training, "pressure" in terms))
    return TrainedPredictor(terms, held_out)


def limits_of(training: TrainingSet, with_pressure: bool) -> dict[str, float]:
    """The range of temperature and pressure in which predictions are made."""
    rank = min(
        max(_LIMIT_MIN_LIQUIDS, len(training.liquids) // _LIMIT_ONE_IN), len(training.liquids)
    )
    coldest = np.sort(training.surfaces["temperature_min_k"])[rank - 1] - EXTRAPOLATION_K
    hottest = np.sort(training.surfaces["temperature_max_k"])[-rank] + EXTRAPOLATION_K
    highest = np.sort(training.surfaces["pressure_max_mpa"])[-rank] if with_pressure else 0
    return {
        "temperature_min_k": max(np.floor(coldest), LOWEST_TEMPERATURE_K),
        "temperature_max_k": np.ceil(hottest),
        "pressure_max_mpa": max(
            np.ceil(_EXTRAPOLATION_PRESSURE_FACTOR * highest), LOW_PRESSURE_MPA
        ),
    }


def _fills_both_halves(training: TrainingSet, rows: Rows) -> bool:
    return bool(np.bincount(training.half[rows], minlength=2).min() >= _MIN_LIQUIDS_PER_HALF)


def _learn_slope(
    training: TrainingSet, trainer: TermTrainer, term: str, targets: TermTargets
) -> TrainedTerm | None:
    """The term of temperature or pressure, with the half-width of its error."""
    rows = np.flatnonzero(np.isfinite(targets.value))
    if not _fills_both_halves(training, rows):
        return _constant_slope(training, term, targets.value[rows])
    if term == "pressure":
        # No scored point needs this term, so the liquids that lack it are left out altogether.
        groups = {"liquid": training.splits["liquid"][rows]}
        trainer = TermTrainer(training.salts.take(rows), training.half[rows], groups)
        learned = trainer.learn(TermTargets(targets.value[rows], targets.noise_components[:, rows]))
    else:
        learned = trainer.learn(targets)
    errors = learned.held_out["liquid"][0][learned.rows] - learned.observed
    learned.settings["width"] = scores.constant_width(errors, np.ones_like(errors))
    return replace(learned, rows=rows)


def _constant_slope(training: TrainingSet, term: str, observed: np.ndarray) -> TrainedTerm | None:
    """The same for all liquids. Without measurements, pressure has no term."""
    curve = training.curve
    if len(observed) >= _MIN_LIQUIDS_FOR_CONSTANT:
        mean = float(np.median(observed))
        # A new liquid's distance from the median also holds the error of the median itself.
        errors = (observed - mean) * np.sqrt((len(observed) + 1) / (len(observed) - 1))
        width = scores.constant_width(errors, np.ones_like(errors))
    elif term == "temperature":
        mean = float(curve.temperature_term(np.array(curve.typical_slope())))
        width = _PRIOR_SLOPE_WIDTH * (1 if curve.is_logarithmic(term) else abs(mean))
    else:
        return None
    everywhere = np.full(len(training.liquids), mean), np.zeros(len(training.liquids))
    none = np.empty(0)
    held_out = dict.fromkeys(training.splits, everywhere)
    return TrainedTerm({"mean": mean, "width": width}, none.astype(int), none, none, none, held_out)


def _predict_held_out(
    training: TrainingSet, terms: dict[str, TrainedTerm], split: str, level: dict[str, float]
) -> PredictedValues:
    return values_from_terms(
        training.property_,
        held_out_terms(training, terms, split, level).take(training.points.row),
        {term: trained.settings for term, trained in terms.items()},
        np.maximum(training.points.temperature_k, LOWEST_TEMPERATURE_K),
        np.array(STANDARD_PRESSURE_MPA),
    )


def _supported(training: TrainingSet, groups: Rows) -> Mask:
    """Whether each liquid is in the applicability domain when its group is held out."""
    classes = training.classes
    everywhere = Counter(ion_class for found in classes for ion_class in found)
    volume = training.salts.sums.volume
    by_size = np.argsort(-volume)
    supported = np.zeros(len(groups), dtype=bool)
    for rows in members_of(groups):
        here = Counter(ion_class for row in rows for ion_class in classes[row])
        known = {ion_class for ion_class, count in here.items() if everywhere[ion_class] > count}
        largest = next((volume[row] for row in by_size if groups[row] != groups[rows[0]]), 1.0)
        for row in rows:
            supported[row] = not unsupported_structure(classes[row], volume[row], known, largest)
    return supported
