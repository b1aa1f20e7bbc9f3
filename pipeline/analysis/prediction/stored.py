"""The model as the warehouse holds it."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from pipeline.analysis.prediction.descriptors import Descriptors
from pipeline.analysis.prediction.salts import Pair

TableReader = Callable[[str], Mapping[str, Any]]
"""Gives a whole table by its name, as an array or a list for each column."""


def rows_of(read: TableReader, table: str, *columns: str) -> list[tuple[Any, ...]]:
    """These columns as rows of plain values, with None for null."""
    found = read(table)
    lists = (
        x.tolist() if isinstance(x, np.ndarray) else x for x in map(found.__getitem__, columns)
    )
    return list(zip(*lists, strict=True))


def read_settings(read: TableReader, property_: str) -> dict[str, dict[str, dict[str, float]]]:
    """By method and term."""
    settings: dict[str, dict[str, dict[str, float]]] = {}
    columns = ("property", "method", "term", "setting", "value")
    for of, method, term, setting, value in rows_of(read, "prediction_settings", *columns):
        if of == property_:
            settings.setdefault(method, {}).setdefault(term, {})[setting] = value
    return settings


def read_pairs(read: TableReader) -> dict[str, Pair]:
    """The ions of each liquid that has a structure."""
    rows = rows_of(read, "liquids", "liquid", "cation_smiles", "anion_smiles")
    return {liquid: (cation, anion) for liquid, cation, anion in rows if cation and anion}


def read_descriptors(read: TableReader) -> dict[str, Descriptors]:
    ions: dict[str, Descriptors] = defaultdict(dict)
    columns = ("ion_smiles", "descriptor", "value")
    for ion, descriptor, value in rows_of(read, "prediction_descriptors", *columns):
        ions[ion][descriptor] = value
    return dict(ions)
