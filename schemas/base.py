"""What every table's model is built from."""

from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

import pandera.polars as pa
import polars as pl

Tables = dict[str, pl.DataFrame]
"""Frames by table name."""


def column(
    description: str, *, unit: str | None = None, references: str | None = None, **checks: Any
) -> Any:
    """A described field. `references` is a foreign key, as `table.column`.

    `checks` are pandera's: `nullable`, `gt`, `ge`, `lt`, `le` and `isin`.
    """
    metadata = {"unit": unit, "references": references}
    return pa.Field(description=description, metadata=metadata, **checks)


class Table(pa.DataFrameModel):
    """A table. The docstring is its comment, `Config.name` its name, `Config.unique` its key."""

    class Config:
        strict = True

    @classmethod
    def table(cls) -> str:
        return str(cls.to_schema().name)

    @classmethod
    def dtypes(cls) -> dict[str, pl.DataType]:
        return _dtypes(cls)

    @classmethod
    def from_rows(cls, rows: Iterable[Mapping[str, Any]] = ()) -> pl.DataFrame:
        """A frame of this table's columns; a key that a row lacks is null."""
        return pl.from_dicts(list(rows), schema=_dtypes(cls))

    @classmethod
    def conform(cls, frame: pl.DataFrame) -> pl.DataFrame:
        """This table's columns of `frame`, in order and type; absent optional ones are null."""
        columns = cls.to_schema().columns
        return frame.with_columns(
            pl.lit(None).alias(name)
            for name in columns
            if name not in frame.columns and columns[name].nullable
        ).select(pl.col(name).cast(dtype) for name, dtype in _dtypes(cls).items())

    @classmethod
    def check(cls, frame: pl.DataFrame) -> pl.DataFrame:
        """Validate `frame`. Pandera lets NaN and infinity through its bounds; this does not."""
        if frame.is_empty() and frame.schema == pl.Schema(_dtypes(cls)):
            return frame  # Pandera takes as long without rows, and a small run has many such.
        schema = cls.to_schema()
        schema.validate(frame)
        for name, dtype in _dtypes(cls).items():
            if dtype.is_float() and not frame[name].is_finite().all():
                raise ValueError(f"{schema.name}.{name} holds a value that is not finite")
        return frame


@cache
def _dtypes(table: type[Table]) -> dict[str, pl.DataType]:
    return {name: field.dtype.type for name, field in table.to_schema().columns.items()}
