"""The stored model, and the accuracy of every method."""

from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from pipeline.analysis.jobs import job
from pipeline.analysis.prediction.descriptors import Descriptors
from pipeline.analysis.prediction.inputs import training_sets_of
from pipeline.analysis.prediction.intervals import PredictedValues
from pipeline.analysis.prediction.salts import Rows
from pipeline.analysis.prediction.training import scores
from pipeline.analysis.prediction.training.anomalies import anomalies_pct
from pipeline.analysis.prediction.training.baselines import density_baselines, fallback_settings
from pipeline.analysis.prediction.training.data import TrainingSet
from pipeline.analysis.prediction.training.model import TrainedPredictor, train
from schemas.base import Tables
from schemas.prediction import (
    PredictionAccuracy,
    PredictionDescriptors,
    PredictionSettings,
    PredictionWeights,
)

Row = dict[str, Any]


@job(
    PredictionAccuracy,
    PredictionSettings,
    PredictionWeights,
    PredictionDescriptors,
    by_property=True,
)
def learn_predictions(
    liquids: pl.DataFrame, measurements: pl.DataFrame, recommended_surfaces: pl.DataFrame
) -> Tables:
    """Learn each property from the recommended values, and cross-validate it."""
    accuracy: list[Row] = []
    settings: list[Row] = []
    weights: list[Row] = []
    ions: dict[str, Descriptors] = {}
    for training in training_sets_of(liquids, measurements, recommended_surfaces):
        if model := train(training):
            found = {("gaussian_process", term): one.settings for term, one in model.terms.items()}
            weights += _weight_rows(training, model)
            ions |= training.ions
        else:
            found = fallback_settings(training) if training.property_ == "density" else {}
        settings += _setting_rows(training.property_, found)
        accuracy += accuracy_rows(training, training.splits, model.held_out if model else {})
    descriptors = [(ion, *item) for ion in sorted(ions) for item in sorted(ions[ion].items())]
    return {
        "prediction_accuracy": PredictionAccuracy.from_rows(accuracy),
        "prediction_settings": PredictionSettings.from_rows(settings),
        "prediction_weights": PredictionWeights.from_rows(weights),
        "prediction_descriptors": pl.DataFrame(
            descriptors, schema=PredictionDescriptors.dtypes(), orient="row"
        ),
    }


def accuracy_rows(
    training: TrainingSet, splits: Mapping[str, Rows], trained: Mapping[str, PredictedValues]
) -> Iterator[Row]:
    """One row per method and split. `trained` holds the Gaussian process's predictions, if any."""
    scored_mask = scores.scored(training.points)
    if not scored_mask.any():
        return
    predictions = [(split, ("gaussian_process", "refitted"), one) for split, one in trained.items()]
    if training.property_ == "density":
        predictions += density_baselines(training, splits)
    for split, (method, parameters), predicted in predictions:
        key = {"property": training.property_, "split": split}
        key |= {"method": method, "parameters": parameters}
        yield key | scores.accuracy(training.points, scored_mask, predicted, trained.get(split))


def _setting_rows(
    property_: str, settings: Mapping[tuple[str, str], Mapping[str, float]]
) -> Iterator[Row]:
    for (method, term), found in settings.items():
        key = {"property": property_, "method": method, "term": term}
        for setting, value in sorted(found.items()):
            yield key | {"setting": setting, "value": float(value)}


def _weight_rows(training: TrainingSet, model: TrainedPredictor) -> Iterator[Row]:
    anomalous = anomalies_pct(training, model.held_out["liquid"])
    for term, trained in model.terms.items():
        key = {"property": training.property_, "term": term}
        for row, weight, noise in zip(trained.rows, trained.weights, trained.noise, strict=True):
            yield key | {
                "liquid": training.liquids[row].liquid,
                "weight": weight,
                "noise_variance": noise,
                "anomaly_pct": anomalous.get(row) if term == "level" else None,
            }
