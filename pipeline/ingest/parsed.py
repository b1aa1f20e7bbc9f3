"""The options and the result of a reader."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any, NamedTuple, Self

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
    """The flags with which the user adds a file, to say what the file does not."""

    source: str | None = None
    liquid: str | None = None
    columns: tuple[str, ...] = ()
    """Each as `HEADER=MEANING`."""
    skip_faults: bool = False
    compiled: bool = False

    def to_json(self) -> bytes:
        return json.dumps({name: value for name, value in asdict(self).items() if value}).encode()

    @classmethod
    def from_json(cls, content: bytes) -> Self:
        """Raises `ValueError` or `TypeError` if `to_json` cannot have written the content."""
        values = json.loads(content)
        if not isinstance(values, dict) or not isinstance(
            columns := values.pop("columns", []), list
        ):
            raise TypeError
        options = cls(**values, columns=tuple(columns))
        names = (name for name in (options.source, options.liquid) if name is not None)
        is_text = all(isinstance(text, str) for text in (*names, *columns))
        switches = options.skip_faults, options.compiled
        if not is_text or not all(isinstance(switch, bool) for switch in switches):
            raise TypeError
        return options


class ColumnReading(NamedTuple):
    """How one column of a table was understood."""

    number: int
    header: str
    meaning: str
    """For a column that is not read, the reason; empty if its header is unknown."""
    is_read: bool = False
    lacks_unit: bool = False
    """Its header names a quantity or a state, but the unit or a logarithm's base is missing."""
    holds_numbers: bool = False
    flag: str | None = None
    """The `--column` that gave the meaning."""
    file: str = ""
    table_name: str | None = None


@dataclass(frozen=True)
class Parsed:
    """The points of a file, and what of it was left out."""

    readings: pl.DataFrame
    rejections: pl.DataFrame
    columns: tuple[ColumnReading, ...] = ()
    """For `add` to show. A run neither needs nor caches them."""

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

    def as_compiled(self) -> Self:
        return replace(self, readings=self.readings.with_columns(compiled=True))

    @classmethod
    def concat(cls, parts: Iterable["Parsed"]) -> Self:
        everything: list[Parsed] = [cls.from_rows(), *parts]
        readings = [part.readings for part in everything if len(part.readings)]
        return cls(
            # Many chunks are slow to work on, but two are not worth a copy of a large archive.
            pl.concat(readings or [everything[0].readings], rechunk=len(readings) > 2),
            pl.concat([part.rejections for part in everything], rechunk=True),
            tuple(column for part in everything for column in part.columns),
        )
