"""Predictions from the workspace's model or the reference evaluation's."""

from collections.abc import Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import lru_cache
from typing import Any

import numpy as np

from pipeline.analysis.blas import single_blas_thread
from pipeline.analysis.prediction.answer import COMPILED, Prediction, predict
from pipeline.analysis.prediction.stored import StoredTables
from pipeline.chemistry.liquids import Liquid
from schemas.reference import REFERENCE, WORKSPACE, table_name
from warehouse.query import Reader

_MANY_LIQUIDS = 1000
"""From here on, the queried liquids take about as long as the model's own."""


def best_predictions(
    reader: Reader,
    property_name: str,
    liquids: Sequence[Liquid],
    temperature_k: Sequence[Any],
    pressure_mpa: Sequence[Any],
) -> list[tuple[Prediction, str]]:
    """Each with its evaluation. The model of more liquids answers, and the other where it cannot.

    Values that the user has compiled on a liquid come before both.
    """
    states = np.array([temperature_k, pressure_mpa], dtype=float)
    results: dict[int, tuple[Prediction, str]] = {}

    def ask(evaluation: str, rows: list[int]) -> None:
        if not rows:
            return
        model = stored_tables(reader, evaluation)
        with blas_threads_for(asked := [liquids[row] for row in rows]):
            found = predict(model, property_name, asked, *states[:, rows])
        for row, prediction in zip(rows, found, strict=True):
            is_own = evaluation == WORKSPACE and prediction.method == COMPILED
            is_first = row not in results
            if is_first or is_own or (prediction.value and results[row][0].value is None):
                results[row] = prediction, evaluation

    first, *others = by_training_size(reader, property_name)
    ask(first, list(range(len(liquids))))
    for evaluation in others:
        compiled = _compiled_liquids(reader, property_name) if evaluation == WORKSPACE else set()
        open_rows = [row for row, (prediction, _) in results.items() if prediction.value is None]
        own_rows = [row for row, liquid in enumerate(liquids) if liquid.liquid in compiled]
        ask(evaluation, sorted({*open_rows, *own_rows}))
    return [results[row] for row in range(len(liquids))]


def by_training_size(reader: Reader, property_name: str) -> list[str]:
    """The evaluations that are open, starting with the one whose model has more liquids."""

    def size(evaluation: str) -> int:
        query = f"SELECT count(DISTINCT liquid) FROM {table_name('prediction_weights', evaluation)}"
        return int(reader.rows(f"{query} WHERE property = ?", [property_name])[1][0][0])

    def is_open(evaluation: str) -> bool:
        return bool(reader.rows(f"FROM {table_name('liquids', evaluation)} LIMIT 1")[1])

    return sorted(filter(is_open, (WORKSPACE, REFERENCE)), key=size, reverse=True)


def blas_threads_for(liquids: Sequence[Liquid]) -> AbstractContextManager[None]:
    """Threads gain little on a few liquids, and on a busy machine they take many times as long."""
    return single_blas_thread() if len(set(liquids)) < _MANY_LIQUIDS else nullcontext()


@lru_cache(maxsize=4)
def stored_tables(reader: Reader, evaluation: str) -> StoredTables:
    """The same for each call with one reader, whose state does not change."""
    return StoredTables(lambda table: reader.arrays(f"FROM {table_name(table, evaluation)}"))


def _compiled_liquids(reader: Reader, property_name: str) -> set[str]:
    query = "SELECT liquid FROM _compiled_curves WHERE property = ?"
    return {liquid for (liquid,) in reader.rows(query, [property_name])[1]}
