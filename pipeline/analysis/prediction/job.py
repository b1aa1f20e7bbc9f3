"""The stored model, and the accuracy of every method."""

from collections.abc import Iterator, Mapping
from typing import Any

import polars as pl

from pipeline.analysis.jobs import job
from pipeline.analysis.prediction.descriptors import Descriptors
from pipeline.analysis.prediction.forecast import Forecast
from pipeline.analysis.prediction.inputs import gather
from pipeline.analysis.prediction.salts import Rows
from pipeline.analysis.prediction.training import scores
from pipeline.analysis.prediction.training.anomalies import anomalies_pct
from pipeline.analysis.prediction.training.comparison import density_forecasts, fallback_settings
from pipeline.analysis.prediction.training.evidence import Evidence
from pipeline.analysis.prediction.training.model import Model, train
from schemas.base import Tables
from schemas.prediction import (
    PredictionAccuracy,
    PredictionDescriptors,
    PredictionSettings,
    PredictionWeights,
)

Row = dict[str, Any]


@job(PredictionAccuracy, PredictionSettings, PredictionWeights, PredictionDescriptors)
def learn_predictions(
    liquids: pl.DataFrame, measurements: pl.DataFrame, recommended_surfaces: pl.DataFrame
) -> Tables:
    """Learn each property from the recommended values, and score it on liquids left out."""
    accuracy: list[Row] = []
    settings: list[Row] = []
    weights: list[Row] = []
    ions: dict[str, Descriptors] = {}
    for evidence in gather(liquids, measurements, recommended_surfaces):
        if model := train(evidence):
            found = {("gaussian_process", term): one.settings for term, one in model.terms.items()}
            weights += _weight_rows(evidence, model)
            ions |= evidence.ions
        else:
            found = fallback_settings(evidence) if evidence.property_ == "density" else {}
        settings += _setting_rows(evidence.property_, found)
        accuracy += accuracy_rows(evidence, evidence.splits, model.left_out if model else {})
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
    evidence: Evidence, splits: Mapping[str, Rows], learned: Mapping[str, Forecast]
) -> Iterator[Row]:
    """Every method in each split. `learned` holds the Gaussian process's forecasts, if any."""
    asked = scores.scored(evidence.points)
    if not asked.any():
        return
    forecasts = [(split, ("gaussian_process", "refitted"), one) for split, one in learned.items()]
    if evidence.property_ == "density":
        forecasts += density_forecasts(evidence, splits)
    for split, (method, parameters), forecast in forecasts:
        key = {"property": evidence.property_, "split": split}
        key |= {"method": method, "parameters": parameters}
        yield key | scores.accuracy(evidence.points, asked, forecast, learned.get(split))


def _setting_rows(
    property_: str, settings: Mapping[tuple[str, str], Mapping[str, float]]
) -> Iterator[Row]:
    for (method, term), found in settings.items():
        key = {"property": property_, "method": method, "term": term}
        for setting, value in sorted(found.items()):
            yield key | {"setting": setting, "value": float(value)}


def _weight_rows(evidence: Evidence, model: Model) -> Iterator[Row]:
    anomalous = anomalies_pct(evidence, model.left_out["liquid"])
    for term, learned in model.terms.items():
        key = {"property": evidence.property_, "term": term}
        for row, weight, noise in zip(learned.rows, learned.weights, learned.noise, strict=True):
            yield key | {
                "liquid": evidence.liquids[row].liquid,
                "weight": weight,
                "noise_variance": noise,
                "anomaly_pct": anomalous.get(row) if term == "level" else None,
            }
