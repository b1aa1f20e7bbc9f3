"""How well unmeasured liquids are predicted, with everything learned inside each training fold.

    IONBASE_CORPUS=FOLDER python -m benchmarks.predicted [--folds N] [--split liquid]

The job is run again without each fold's liquids, and its stored model is queried as `ionbase get`
queries it. Hyperparameters, outlier factors, intervals and limits thus never depend on a scored
liquid, its isomers or, in the harder splits, its ion.
"""

import argparse
from typing import Any

import numpy as np
import polars as pl

from benchmarks.corpus import curated_corpus
from pipeline.analysis.consensus.job import compare_sources
from pipeline.analysis.prediction.answer import predict
from pipeline.analysis.prediction.inputs import points_of, training_sets_of
from pipeline.analysis.prediction.intervals import PredictedValues
from pipeline.analysis.prediction.job import accuracy_rows, learn_predictions
from pipeline.analysis.prediction.training import scores
from pipeline.analysis.prediction.training.data import (
    SPLITS,
    ScoringPoints,
    TrainingSet,
    stable_hashes,
)
from pipeline.chemistry.liquids import Liquid
from pipeline.cli.output import print_rows
from pipeline.equations.surface import surface_value
from schemas.base import Tables
from schemas.conditions import ATMOSPHERIC_MPA, SCORED_K, STANDARD_PRESSURE_MPA

INPUTS = ("liquids", "measurements", "recommended_surfaces")
COMPRESSED_MPA = 10
"""Densities above this pressure are scored separately, as a test of the pressure term."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--folds", type=int, default=20)
    parser.add_argument("--split", choices=list(SPLITS), action="append")
    options = parser.parse_args()
    tables = curated_corpus()
    tables |= compare_sources(tables["measurements"], tables["datasets"], tables["sources"])
    for split in options.split or SPLITS:
        measure(tables, split, options.folds)


def measure(tables: Tables, split: str, folds: int) -> None:
    """Print every method's accuracy, then the Gaussian process's against other values."""
    training_sets = list(training_sets_of(*(tables[name] for name in INPUTS)))
    models = [trained_without(tables, split, fold, folds) for fold in range(folds)]
    compared, other_scores = [], []
    for training in training_sets:
        fold = fold_of([getattr(liquid, SPLITS[split]) for liquid in training.liquids], folds)
        pressure = np.full(len(training.points.row), STANDARD_PRESSURE_MPA)
        held_out = held_out_predictions(models, training, fold, training.points, pressure)
        compared += accuracy_rows(training, {split: fold}, {split: held_out})

        temperature = training.points.temperature_k
        surfaces = {name: of[training.points.row] for name, of in training.surfaces.items()}
        recommended = training.points._replace(value=surface_value(surfaces, temperature, pressure))
        states = {
            "recommended values": (recommended, held_out, scores.scored(recommended)),
            f"below {SCORED_K[0]:g} K": (training.points, held_out, temperature < SCORED_K[0]),
            f"above {SCORED_K[1]:g} K": (training.points, held_out, temperature > SCORED_K[1]),
        }
        if training.property_ == "density":
            measured = tables["measurements"].filter(property="density")
            labels = pl.Series("liquid", [liquid.liquid for liquid in training.liquids])
            points, pressure = points_of(measured, labels, (ATMOSPHERIC_MPA[1], np.inf))
            found = held_out_predictions(models, training, fold, points, pressure)
            states[f"above {COMPRESSED_MPA} MPa"] = (points, found, pressure > COMPRESSED_MPA)
        key = {"property": training.property_, "split": split}
        other_scores += [
            key | {"against": name} | scores.accuracy(points, scored_mask, found, None)
            for name, (points, found, scored_mask) in states.items()
        ]
    show(compared)
    show(other_scores)


def fold_of(keys: list[str], folds: int) -> np.ndarray:
    # The lowest bit is used by the job's own two-fold split.
    return stable_hashes(keys) // 2 % folds


def trained_without(tables: Tables, split: str, fold: int, folds: int) -> Tables:
    liquids = tables["liquids"].drop_nulls(SPLITS[split])
    kept = liquids.filter(fold_of(liquids[SPLITS[split]].to_list(), folds) != fold)
    inputs = [tables[name].join(kept, on="liquid", how="semi") for name in INPUTS]
    return dict(zip(INPUTS, inputs, strict=True)) | learn_predictions(*inputs)


def held_out_predictions(
    models: list[Tables],
    training: TrainingSet,
    fold: np.ndarray,
    points: ScoringPoints,
    pressure: np.ndarray,
) -> PredictedValues:
    """Each point from the model that was trained without its liquid."""
    found = np.full((len(points.row), 3), np.nan)
    for number, model in enumerate(models):
        at = np.flatnonzero(fold[points.row] == number)
        liquids: list[Liquid] = [training.liquids[row] for row in points.row[at]]
        answers = predict(
            lambda table, model=model: model[table].to_dict(as_series=False),
            training.property_,
            liquids,
            points.temperature_k[at],
            pressure[at],
        )
        found[at] = np.array([answer[:3] for answer in answers], dtype=float).reshape(-1, 3)
    return PredictedValues(*found.T)


def show(rows: list[dict[str, Any]]) -> None:
    columns = list(dict.fromkeys(name for row in rows for name in row))
    cells = [[row.get(name) for name in columns] for row in rows]
    rounded = [[round(float(x), 2) if isinstance(x, float) else x for x in row] for row in cells]
    print_rows(columns, rounded, "table")
    print(flush=True)


if __name__ == "__main__":
    main()
