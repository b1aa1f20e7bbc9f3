"""Gathers the series of many small files, so that their frames are built once."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from pipeline.ingest.parsed import Parsed
from schemas.provenance import Rejections
from schemas.readings import SERIES_COLUMNS, Readings

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_MAX_CONTENT_LENGTH = 300
"""Enough of the rejected input to find it in its file."""
_MAX_MAGNITUDE = 1e100
"""Far above any measurement, and far enough below the largest float for any unit conversion."""


class PrintedPoint(NamedTuple):
    file_row: int
    temperature_k: float | None
    """None for a transition, whose value is the temperature."""
    pressure_mpa: float | None
    wavelength_nm: float | None
    printed_value: str
    printed_unit: str
    printed_uncertainty: float | None
    coverage_factor: float | None = None
    flag: str | None = None
    printed_composition: str | None = None


class RejectedInput(Exception):
    """A point, set or file is left out. One kind has one `reason`; details go in `content`."""

    def __init__(self, reason: str, content: object = None, *, fault: bool = False) -> None:
        super().__init__(reason)
        self.reason = reason
        self.content = None if content is None else str(content)[:_MAX_CONTENT_LENGTH]
        self.fault = fault


def number(text: object) -> float:
    """A number that no conversion overflows; `float` alone would also take `nan` and `1_0`."""
    if (
        isinstance(text, str)
        and _NUMBER.fullmatch(text)
        and abs(value := float(text)) < _MAX_MAGNITUDE
    ):
        return value
    raise RejectedInput(
        "a number is missing or unreadable; correct or remove the point", text, fault=True
    )


def megapascals(kilopascals: float) -> float:
    return float(f"{kilopascals / 1000:.14g}")


class Collector:
    def __init__(self) -> None:
        self._series: list[tuple[Any, ...]] = []
        self._n_points: list[int] = []
        self._points: list[PrintedPoint] = []
        self._rejections: list[dict[str, Any]] = []

    def add(self, series: Mapping[str, Any], points: list[PrintedPoint]) -> None:
        """`series` holds the columns of `Readings` that its points share."""
        self._series.append(tuple(map(series.get, SERIES_COLUMNS)))
        self._n_points.append(len(points))
        self._points += points

    def reject(
        self,
        cause: RejectedInput,
        file: str,
        table_name: str | None = None,
        *,
        file_row: int | None = None,
        n_points: int | None = None,
    ) -> None:
        self._rejections.append(
            {
                "file": file,
                "table_name": table_name,
                "file_row": file_row,
                "n_points": n_points,
                # JSON may hold half a surrogate pair, which a frame cannot.
                "content": cause.content and cause.content.encode(errors="replace").decode(),
                "fault": cause.fault,
                "reason": cause.reason,
            }
        )

    def extend(self, other: "Collector") -> None:
        self._series += other._series
        self._n_points += other._n_points
        self._points += other._points
        self._rejections += other._rejections

    def parsed(self) -> Parsed:
        # Gathered, the points of a series share its texts in memory.
        positions = np.repeat(np.arange(len(self._series)), self._n_points)
        shared = _frame(self._series, SERIES_COLUMNS)[positions]
        readings = shared.hstack(_frame(self._points, PrintedPoint._fields))
        return Parsed(
            readings.select(list(Readings.dtypes())), Rejections.from_rows(self._rejections)
        )


def _frame(rows: Sequence[tuple[Any, ...]], names: Sequence[str]) -> pl.DataFrame:
    dtypes = Readings.dtypes()
    return pl.DataFrame(
        [pl.Series(name, [row[i] for row in rows], dtypes[name]) for i, name in enumerate(names)]
    )
