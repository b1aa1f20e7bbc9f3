"""How well unmeasured liquids are predicted, with everything learned inside each training fold.

    IONBASE_CORPUS=FOLDER python -m benchmarks.predicted [--folds N] [--split liquid]

The job is run again without each fold's liquids, and its stored model is asked as `ionbase get`
asks it. Settings, outlier factors, intervals and limits thus never see a scored liquid, its isomers
or, in the harder splits, its ion.
"""

import argparse
from typing import Any

import numpy as np
import polars as pl

from benchmarks.corpus import curated_corpus
from pipeline.analysis.consensus.job import compare_sources
from pipeline.analysis.prediction.answer import predict
from pipeline.analysis.prediction.forecast import Forecast
from pipeline.analysis.prediction.inputs import gather, points_of
from pipeline.analysis.prediction.job import accuracy_rows, learn_predictions
from pipeline.analysis.prediction.training import scores
from pipeline.analysis.prediction.training.evidence import (
    SCORED_K,
    SPLITS,
    Evidence,
    Points,
    scrambled,
)
from pipeline.chemistry.liquids import Liquid
from pipeline.cli.output import print_rows
from pipeline.equations.surface import surface_value
from schemas.base import Tables
from schemas.conditions import ATMOSPHERIC_MPA, STANDARD_PRESSURE_MPA

INPUTS = ("liquids", "measurements", "recommended_surfaces")
COMPRESSED_MPA = 10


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
    evidences = list(gather(*(tables[name] for name in INPUTS)))
    models = [trained_without(tables, split, fold, folds) for fold in range(folds)]
    compared, elsewhere = [], []
    for evidence in evidences:
        fold = fold_of([getattr(liquid, SPLITS[split]) for liquid in evidence.liquids], folds)
        pressure = np.full(len(evidence.points.row), STANDARD_PRESSURE_MPA)
        learned = forecast(models, evidence, fold, evidence.points, pressure)
        compared += accuracy_rows(evidence, {split: fold}, {split: learned})

        temperature = evidence.points.temperature_k
        surfaces = {name: of[evidence.points.row] for name, of in evidence.surfaces.items()}
        recommended = evidence.points._replace(value=surface_value(surfaces, temperature, pressure))
        states = {
            "recommended values": (recommended, learned, scores.scored(recommended)),
            f"below {SCORED_K[0]:g} K": (evidence.points, learned, temperature < SCORED_K[0]),
            f"above {SCORED_K[1]:g} K": (evidence.points, learned, temperature > SCORED_K[1]),
        }
        if evidence.property_ == "density":
            measured = tables["measurements"].filter(property="density")
            labels = pl.Series("liquid", [liquid.liquid for liquid in evidence.liquids])
            points, pressure = points_of(measured, labels, (ATMOSPHERIC_MPA[1], np.inf))
            found = forecast(models, evidence, fold, points, pressure)
            states[f"above {COMPRESSED_MPA} MPa"] = (points, found, pressure > COMPRESSED_MPA)
        key = {"property": evidence.property_, "split": split}
        elsewhere += [
            key | {"against": name} | scores.accuracy(points, asked, found, None)
            for name, (points, found, asked) in states.items()
        ]
    show(compared)
    show(elsewhere)


def fold_of(keys: list[str], folds: int) -> np.ndarray:
    # The lowest bit makes the job's own halves.
    return scrambled(keys) // 2 % folds


def trained_without(tables: Tables, split: str, fold: int, folds: int) -> Tables:
    liquids = tables["liquids"].drop_nulls(SPLITS[split])
    kept = liquids.filter(fold_of(liquids[SPLITS[split]].to_list(), folds) != fold)
    inputs = [tables[name].join(kept, on="liquid", how="semi") for name in INPUTS]
    return dict(zip(INPUTS, inputs, strict=True)) | learn_predictions(*inputs)


def forecast(
    models: list[Tables], evidence: Evidence, fold: np.ndarray, points: Points, pressure: np.ndarray
) -> Forecast:
    """Each point from the model that was trained without its liquid."""
    found = np.full((len(points.row), 3), np.nan)
    for number, model in enumerate(models):
        at = np.flatnonzero(fold[points.row] == number)
        liquids: list[Liquid] = [evidence.liquids[row] for row in points.row[at]]
        answers = predict(
            lambda table, model=model: model[table].to_dict(as_series=False),
            evidence.property_,
            liquids,
            points.temperature_k[at],
            pressure[at],
        )
        found[at] = np.array([answer[:3] for answer in answers], dtype=float).reshape(-1, 3)
    return Forecast(*found.T)


def show(rows: list[dict[str, Any]]) -> None:
    columns = list(dict.fromkeys(name for row in rows for name in row))
    cells = [[row.get(name) for name in columns] for row in rows]
    rounded = [[round(float(x), 2) if isinstance(x, float) else x for x in row] for row in cells]
    print_rows(columns, rounded, "table")
    print(flush=True)


if __name__ == "__main__":
    main()
