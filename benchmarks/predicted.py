"""How well unmeasured liquids are predicted, with everything learned inside each training fold.

    IONBASE_CORPUS=FOLDER python -m benchmarks.predicted [--baseline] [--split liquid]

It reads the corpus, and `corpus-extra` and `compilations` beside it. The job is run again without
each fold's liquids, and its stored model is queried as `ionbase get` queries it. Hyperparameters,
outlier factors, intervals and limits thus never depend on a scored liquid, its isomers or, in the
harder splits, its ion. `--baseline` needs scikit-learn; with no other option, it writes the
manual's tables, two of which are the job's own `prediction_accuracy`.
"""

import argparse
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from benchmarks.corpus import curated_corpus
from benchmarks.predicted_tables import BASELINE, OURS, write_accuracy, write_baseline
from pipeline.analysis.jobs import all_jobs
from pipeline.analysis.prediction.answer import predict
from pipeline.analysis.prediction.curves import REFERENCE_K
from pipeline.analysis.prediction.inputs import PredictionInputs, points_of, training_set
from pipeline.analysis.prediction.intervals import PredictedValues
from pipeline.analysis.prediction.job import learn_predictions
from pipeline.analysis.prediction.stored import StoredTables
from pipeline.analysis.prediction.training import scores
from pipeline.analysis.prediction.training.data import (
    SPLITS,
    ScoringPoints,
    TrainingSet,
    stable_hashes,
)
from pipeline.cli.output import print_rows
from schemas.base import Tables
from schemas.conditions import ATMOSPHERIC_MPA, SCORED_K, STANDARD_PRESSURE_MPA
from schemas.transitions import quantities

COMPRESSED_MPA = 10
"""Values above this pressure are scored separately, as a test of the pressure term."""

Row = dict[str, Any]


class CrossValidation(NamedTuple):
    training: TrainingSet
    fold: np.ndarray
    """Of each training liquid."""
    models: list[Tables]
    """For each fold, the tables that were learned without it."""

    def predictions(self, row: np.ndarray, temperature: Any, pressure: Any) -> PredictedValues:
        """Each state from the model that was trained without the liquid in `row`."""
        _, temperature, pressure = np.broadcast_arrays(row, temperature, pressure)
        found = np.full((len(row), 3), np.nan)
        for number, model in enumerate(self.models):
            at = np.flatnonzero(self.fold[row] == number)
            answers = predict(
                StoredTables(lambda table, model=model: model[table].to_dict(as_series=False)),
                self.training.property_,
                [self.training.liquids[each] for each in row[at]],
                temperature[at],
                pressure[at],
            )
            found[at] = np.array([answer[:3] for answer in answers], dtype=float).reshape(-1, 3)
        return PredictedValues(*found.T)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--folds", type=int, default=5)
    parser.add_argument("--split", choices=list(SPLITS), default="liquid")
    parser.add_argument("--property", choices=list(quantities()), action="append")
    parser.add_argument("--baseline", action="store_true", help="Score trees and an SVR too.")
    options = parser.parse_args()
    inputs = read_inputs()
    rows = []
    for name in options.property or quantities():
        show(found := list(measure(inputs, name, options.split, options.folds, options.baseline)))
        rows += found
    if options == parser.parse_args(["--baseline"]):
        write_baseline(rows)
        job = next(job for job in all_jobs() if job.function is learn_predictions)
        write_accuracy(job.run(inputs._asdict())["prediction_accuracy"])


def read_inputs() -> PredictionInputs:
    tables = curated_corpus("corpus-extra", "compilations")
    for job in all_jobs():
        if job.name in ("compare_sources", "compare_transitions", "describe_ions"):
            tables |= job.run(tables)
    return PredictionInputs(*(tables[name] for name in PredictionInputs._fields))


def measure(
    inputs: PredictionInputs, name: str, split: str, folds: int, with_baseline: bool
) -> Iterator[Row]:
    """The accuracy on cited and compiled liquids, and then in other states."""
    if not (training := training_set(name, inputs, inputs.compiled_curves(name))):
        return
    # The lowest bit of the hash is used by the job's own two-fold split.
    fold = stable_hashes(getattr(one, SPLITS[split]) for one in training.liquids) // 2 % folds
    labels = pl.Series("liquid", [liquid.liquid for liquid in training.liquids])
    models = [trained_without(inputs, name, labels.filter(fold == n)) for n in range(folds)]
    validation = CrossValidation(training, fold, models)

    points = training.points
    states = points.row, points.temperature_k, STANDARD_PRESSURE_MPA
    ours = validation.predictions(*states)
    methods = {OURS: ours}
    if with_baseline:
        methods[BASELINE] = baseline(validation, ours)
    scored = scores.scored(points)
    for origin, of in {"cited": ~training.compiled, "compiled": training.compiled}.items():
        for method, predicted in methods.items():
            yield from scores_of(
                training, origin, method, points, scored & of[points.row], predicted
            )

    if informant := quantities()[name].prediction.informant:
        weights = learn_predictions(*inputs, property_name=informant)["prediction_weights"]
        informed = validation._replace(models=[with_weights(model, weights) for model in models])
        among = scored & labels.is_in(weights["liquid"].implode()).to_numpy()[points.row]
        for method, predicted in {
            "structure": ours,
            informant: informed.predictions(*states),
        }.items():
            yield from scores_of(training, f"with {informant}", method, points, among, predicted)

    yield from scores_of(training, f"outside {SCORED_K} K", OURS, points, ~scored, ours)
    points, pressure = points_of(inputs.points(name), labels, (ATMOSPHERIC_MPA[1], np.inf))
    found = validation.predictions(points.row, points.temperature_k, pressure)
    above = f"above {COMPRESSED_MPA} MPa"
    yield from scores_of(training, above, OURS, points, pressure > COMPRESSED_MPA, found)


def trained_without(inputs: PredictionInputs, name: str, held_out: pl.Series) -> Tables:
    is_kept = ~pl.col("liquid").is_in(held_out.implode())
    kept = [frame.filter(is_kept) if "liquid" in frame else frame for frame in inputs]
    return {"liquids": inputs.liquids} | learn_predictions(*kept, property_name=name)


def with_weights(model: Tables, weights: pl.DataFrame) -> Tables:
    return model | {"prediction_weights": pl.concat([model["prediction_weights"], weights])}


def baseline(validation: CrossValidation, ours: PredictedValues) -> PredictedValues:
    """Its value at the reference temperature, with the Gaussian process's dependence on T."""
    from benchmarks.descriptor_baseline import held_out_logarithms

    training = validation.training
    every = np.arange(len(training.liquids))
    reference = validation.predictions(every, REFERENCE_K, STANDARD_PRESSURE_MPA).value
    shift = np.exp(held_out_logarithms(training, validation.fold)) / reference
    no_interval = np.full_like(ours.value, np.nan)
    return PredictedValues(ours.value * shift[training.points.row], no_interval, no_interval)


def scores_of(
    training: TrainingSet,
    liquids: str,
    method: str,
    points: ScoringPoints,
    among: np.ndarray,
    predicted: PredictedValues,
) -> Iterator[Row]:
    if not among.any():
        return
    row = {"property": training.property_, "liquids": liquids, "method": method}
    row |= scores.accuracy(points, among, predicted, None)
    if training.is_transition and (answered := among & np.isfinite(predicted.value)).any():
        errors = abs(predicted.value - points.value)[answered]
        row["mean_error_k"] = np.average(errors, weights=scores.point_weights(points, answered))
    yield row


def show(rows: list[Row]) -> None:
    columns = list(dict.fromkeys(name for row in rows for name in row))
    cells = [[row.get(name) for name in columns] for row in rows]
    rounded = [[round(float(x), 2) if isinstance(x, float) else x for x in row] for row in cells]
    print_rows(columns, rounded, "table")
    print(flush=True)


if __name__ == "__main__":
    main()
