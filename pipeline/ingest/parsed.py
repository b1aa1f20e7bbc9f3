"""The options and the result of a reader."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import polars as pl

from schemas.provenance import Rejections
from schemas.readings import Readings

_DEFAULTS = {
    "declared_salt": False,
    "water_saturated": False,
    "metastable": False,
    "kind": "measured",
}


@dataclass(frozen=True)
class Options:
    """The user's `--source` and `--liquid`, for a file that does not state them."""

    source: str | None = None
    liquid: str | None = None


@dataclass(frozen=True)
class Parsed:
    """The points of a file, and what of it was left out."""

    readings: pl.DataFrame
    rejections: pl.DataFrame

    @classmethod
    def from_rows(
        cls,
        readings: Iterable[Mapping[str, Any]] = (),
        rejections: Iterable[Mapping[str, Any]] = (),
    ) -> Self:
        frame = Readings.from_rows(readings).with_columns(
            pl.col(name).fill_null(default) for name, default in _DEFAULTS.items()
        )
        return cls(frame, Rejections.from_rows(rejections))

    @classmethod
    def concat(cls, parts: Iterable["Parsed"]) -> Self:
        everything: list[Parsed] = [cls.from_rows(), *parts]
        return cls(
            pl.concat([part.readings for part in everything], rechunk=True),
            pl.concat([part.rejections for part in everything], rechunk=True),
        )
