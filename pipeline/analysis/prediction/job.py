"""The stored model, and the accuracy of every method."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import polars as pl

from pipeline.analysis.jobs import job
from pipeline.analysis.prediction.descriptors import describe
from pipeline.analysis.prediction.inputs import IonDescriptors, PredictionInputs, training_set
from pipeline.analysis.prediction.intervals import PredictedValues
from pipeline.analysis.prediction.salts import Rows, is_simple_salt, pair_of
from pipeline.analysis.prediction.training import scores
from pipeline.analysis.prediction.training.baselines import density_baselines, fallback_settings
from pipeline.analysis.prediction.training.cokriging import learn_informant
from pipeline.analysis.prediction.training.data import TrainingSet
from pipeline.analysis.prediction.training.model import TrainedPredictor, train
from pipeline.analysis.prediction.training.residuals import HeldOutResiduals, residuals_of
from pipeline.chemistry.liquids import Liquid
from schemas.base import Tables
from schemas.prediction import (
    CompiledCurves,
    PredictionAccuracy,
    PredictionDescriptors,
    PredictionResiduals,
    PredictionSettings,
    PredictionWeights,
)
from schemas.transitions import GLASS, MELTING, quantities

Row = dict[str, Any]

_INFORMANTS = {
    name: (definition.prediction.informant,)
    for name, definition in quantities().items()
    if definition.prediction.informant
}
_READS = _INFORMANTS | {MELTING: (GLASS,)}
_MODEL_TABLES = (
    PredictionAccuracy,
    PredictionSettings,
    PredictionWeights,
    PredictionDescriptors,
    PredictionResiduals,
)


@job(IonDescriptors)
def describe_ions(liquids: pl.DataFrame) -> Tables:
    """All properties share the descriptors, which stay in the cache until a liquid is added."""
    salts = filter(is_simple_salt, (Liquid(**row) for row in liquids.iter_rows(named=True)))
    ions = sorted({ion for salt in salts for ion in pair_of(salt)})
    rows = [(ion, *item) for ion in ions for item in sorted(describe(ion).items())]
    return {"ion_descriptors": pl.DataFrame(rows, schema=IonDescriptors.dtypes(), orient="row")}


@job(*_MODEL_TABLES, CompiledCurves, by_property=quantities(), informed_by=_READS)
def learn_predictions(
    liquids: pl.DataFrame,
    measurements: pl.DataFrame,
    recommended_surfaces: pl.DataFrame,
    phase_transitions: pl.DataFrame,
    recommended_transitions: pl.DataFrame,
    compiled_values: pl.DataFrame,
    ion_descriptors: pl.DataFrame,
    *,
    property_name: str,
) -> Tables:
    """Learn one property from its recommended and compiled values, and cross-validate it."""
    inputs = PredictionInputs(
        liquids,
        measurements,
        recommended_surfaces,
        phase_transitions,
        recommended_transitions,
        compiled_values,
        ion_descriptors,
    )
    curves = inputs.compiled_curves(property_name)
    tables = {model.table(): model.from_rows() for model in _MODEL_TABLES}
    tables["compiled_curves"] = curves
    if not (training := training_set(property_name, inputs, curves)):
        return tables
    if model := train(training):
        _add_informant(training, model, inputs)
        residuals = residuals_of(training, model)
        settings = {("gaussian_process", term): one.settings for term, one in model.terms.items()}
        tables["prediction_weights"] = _weights(training, model, residuals)
        tables["prediction_descriptors"] = inputs.descriptors_of(training.ions)
        tables["prediction_residuals"] = _residuals(training, residuals)
        tables["compiled_curves"] = _checked_against_structure(curves, training, residuals)
    else:
        settings = fallback_settings(training) if property_name == "density" else {}
    accuracy = accuracy_rows(training, training.splits, model.held_out if model else {})
    return tables | {
        "prediction_accuracy": PredictionAccuracy.from_rows(accuracy),
        "prediction_settings": PredictionSettings.from_rows(_setting_rows(property_name, settings)),
    }


def accuracy_rows(
    training: TrainingSet, splits: Mapping[str, Rows], trained: Mapping[str, PredictedValues]
) -> Iterator[Row]:
    """One row per method and split. `trained` holds the Gaussian process's predictions, if any."""
    points = training.points
    cited, compiled = (
        scores.scored(points) & of[points.row] for of in (~training.compiled, training.compiled)
    )
    predictions = [(split, ("gaussian_process", "refitted"), one) for split, one in trained.items()]
    if training.property_ == "density" and cited.any():
        predictions += density_baselines(training, splits)
    for split, (method, parameters), predicted in predictions:
        key = {"property": training.property_, "method": method, "parameters": parameters}
        subsets = {split: cited} | ({"compiled": compiled} if split == "liquid" else {})
        for name, among in subsets.items():
            if among.any():
                found = scores.accuracy(points, among, predicted, trained.get(split))
                yield key | {"split": name} | found


def _add_informant(
    training: TrainingSet, model: TrainedPredictor, inputs: PredictionInputs
) -> None:
    for name in _INFORMANTS.get(training.property_, ()):
        informant = training_set(name, inputs, inputs.compiled_curves(name))
        if informant and (term := learn_informant(training, model.terms["level"], informant)):
            model.terms["informant"] = term


def _setting_rows(
    property_: str, settings: Mapping[tuple[str, str], Mapping[str, float]]
) -> Iterator[Row]:
    for (method, term), found in settings.items():
        key = {"property": property_, "method": method, "term": term}
        for setting, value in sorted(found.items()):
            yield key | {"setting": setting, "value": float(value)}


def _weights(
    training: TrainingSet, model: TrainedPredictor, residuals: HeldOutResiduals
) -> pl.DataFrame:
    anomaly = np.where(training.compiled, np.nan, residuals.anomaly_pct.round(scores.PCT_DECIMALS))
    frames = (
        pl.DataFrame(
            {
                "liquid": _labels(training).gather(trained.rows),
                "weight": trained.weights,
                "noise_variance": trained.noise,
                "anomaly_pct": anomaly[trained.rows] * (1 if term == "level" else np.nan),
                "observed": trained.observed,
            }
        ).with_columns(property=pl.lit(training.property_), term=pl.lit(term))
        for term, trained in model.terms.items()
    )
    return PredictionWeights.conform(pl.concat(frames).fill_nan(None))


def _residuals(training: TrainingSet, residuals: HeldOutResiduals) -> pl.DataFrame:
    frame = pl.DataFrame({"liquid": _labels(training), **residuals._asdict()}).with_columns(
        property=pl.lit(training.property_), compiled=training.compiled
    )
    if training.is_transition:
        frame = frame.drop("temperature_k")
    return PredictionResiduals.conform(frame.drop_nans())


def _checked_against_structure(
    curves: pl.DataFrame, training: TrainingSet, residuals: HeldOutResiduals
) -> pl.DataFrame:
    """A curve outside its structure's interval may be wrong: its own then reaches that one."""
    checks = pl.DataFrame(
        {
            "liquid": _labels(training),
            "excess": np.maximum(abs(residuals.residual) - residuals.reach, 0),
            "times": 1 + residuals.anomaly_pct / 100,
        }
    ).fill_nan(None)
    note = pl.format(
        "unusual for its structure: compiled at {} times the value that other liquids suggest",
        pl.col("times").round_sig_figs(3),
    )
    notes = pl.concat_str("note", note, separator="; ", ignore_nulls=True).replace("", None)
    joined = curves.join(checks, on="liquid", how="left", maintain_order="left")
    return CompiledCurves.conform(
        joined.with_columns(width=pl.max_horizontal("width", "excess"), note=notes)
    )


def _labels(training: TrainingSet) -> pl.Series:
    return pl.Series("liquid", [liquid.liquid for liquid in training.liquids])
