"""The model as the warehouse holds it."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cache, cached_property
from typing import Any

import numpy as np

from pipeline.analysis.prediction.descriptors import Descriptors
from pipeline.analysis.prediction.salts import Pair

TableReader = Callable[[str], Mapping[str, Any]]
"""Gives a whole table by its name, as an array or a list for each column.

A table that the warehouse lacks, because an earlier release wrote it, has no columns.
"""


class StoredTables:
    """A `TableReader` that reads each table once. Several predictions may share one."""

    def __init__(self, read: TableReader) -> None:
        self._read = cache(read)

    def __call__(self, table: str) -> Mapping[str, Any]:
        return self._read(table)

    def records(self, table: str, property_: str) -> list[dict[str, Any]]:
        """The rows of one property, with whatever columns the table has, and None for null."""
        if not (found := self(table)):
            return []
        rows = np.flatnonzero(np.asarray(found["property"], dtype=object) == property_)
        columns = (
            x[rows].tolist() if isinstance(x, np.ndarray) else [x[row] for row in rows]
            for x in found.values()
        )
        return [dict(zip(found, cells, strict=True)) for cells in zip(*columns, strict=True)]

    def settings(self, property_: str) -> dict[str, dict[str, dict[str, float]]]:
        """By method and term."""
        settings: dict[str, dict[str, dict[str, float]]] = {}
        for row in self.records("prediction_settings", property_):
            of_term = settings.setdefault(row["method"], {}).setdefault(row["term"], {})
            of_term[row["setting"]] = row["value"]
        return settings

    @cached_property
    def pairs(self) -> dict[str, Pair]:
        """The ions of each liquid that has a structure."""
        rows = self._rows("liquids", "liquid", "cation_smiles", "anion_smiles")
        return {liquid: (cation, anion) for liquid, cation, anion in rows if cation and anion}

    @cached_property
    def descriptors(self) -> dict[str, Descriptors]:
        ions: dict[str, Descriptors] = defaultdict(dict)
        for ion, name, value in self._rows(
            "prediction_descriptors", "ion_smiles", "descriptor", "value"
        ):
            ions[ion][name] = value
        return dict(ions)

    def _rows(self, table: str, *names: str) -> "zip[tuple[Any, ...]]":
        columns = (self(table)[name] for name in names)
        return zip(*(x.tolist() if isinstance(x, np.ndarray) else x for x in columns), strict=True)
