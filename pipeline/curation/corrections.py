"""Corrections are data: each locates one point, and gives the old value, the new one and why."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

from pipeline.chemistry.liquids import LiquidError, resolve
from pipeline.chemistry.solvents import find_solvent
from pipeline.curation.copies import ROUNDED, link_copies
from pipeline.curation.curator_files import CuratorRow, read_rows
from schemas.conditions import ATMOSPHERIC_MPA
from schemas.errors import IonbaseError
from schemas.provenance import CORRECTABLE_COLUMNS, Corrections, Rejections
from schemas.transitions import find_quantity, quantities

_OF_MIXTURES = (*CORRECTABLE_COLUMNS, "mole_fraction")
_LOCATORS = (*_OF_MIXTURES, "sample", "crystal_form", "file", "file_row")
_COLUMNS = (
    *("source", "liquid", "mixed_with", "property", *_LOCATORS),
    *("column_name", "old", "new", "reason"),
)
_MAX_VALUES_SHOWN = 3
"""With more candidates than this, listing them in the error would not help."""
_RELATIVE_TOLERANCE = 1e-9
"""`ionbase sql` prints ten digits, and what is copied from there must match."""
_CHANGES = {"row": pl.UInt32} | {
    name: dtype for name, dtype in Corrections.dtypes().items() if name != "measurement_id"
}


@dataclass(frozen=True)
class Correction:
    entry: CuratorRow
    source: str
    locator: pl.Expr
    """Where the point is, apart from `old`."""
    column: str
    old: float
    new: float | None
    """None only flags the point."""
    reason: str

    @property
    def of_mixture(self) -> bool:
        return "mixed_with" in self.entry.cells


def read_corrections(path: Path, file: str) -> list[Correction]:
    return [_correction(entry) for entry in read_rows(path, file, _COLUMNS)]


def apply_corrections(
    points: pl.DataFrame, corrections: list[Correction]
) -> tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame]:
    """The corrected points, the changes by `row`, and the unused corrections as rejections.

    A correction changes every copy of its point. It is unused if its source is not loaded. Any
    other that does not match exactly one point is an error, since a wrong number would go
    unnoticed.
    """
    named = link_copies(points.filter(pl.col("source").is_in({c.source for c in corrections})))
    by_source = named.partition_by("source", as_dict=True)
    changes, unused = [], []
    changed_by: dict[tuple[int, str], CuratorRow] = {}
    for correction in corrections:
        entry = correction.entry
        if (correction.source,) not in by_source:
            reason = "the correction's source is not loaded; check its key, or remove the row"
            unused.append(
                {"file": entry.file, "file_row": entry.row, "content": correction.source}
                | {"fault": True, "reason": reason}
            )
            continue
        for point in _locate(correction, by_source[correction.source,]).iter_rows(named=True):
            cell = point["row"], "flag" if correction.new is None else correction.column
            if (other := changed_by.setdefault(cell, entry)) is not entry:
                raise entry.error(f"{other.file}, row {other.row}, corrects this too; keep one")
            changes.append(_change(correction, point))
    applied = pl.from_dicts(changes, schema=_CHANGES)
    return _changed(points, applied), applied, Rejections.from_rows(unused)


def _correction(entry: CuratorRow) -> Correction:
    column = entry.text("column_name")
    correctable = _OF_MIXTURES if "mixed_with" in entry.cells else CORRECTABLE_COLUMNS
    if column not in correctable:
        raise entry.error(
            f"`column_name` is {column!r}; it must be one of {', '.join(correctable)}"
        )
    if "mole_fraction" in entry.cells and "mixed_with" not in entry.cells:
        raise entry.error("`mole_fraction` locates a point of a mixture; fill in `mixed_with` too")
    try:
        property_name = find_quantity(entry.cells.get("property", ""))
    except IonbaseError as error:
        raise entry.error(str(error)) from error
    old = entry.number("old")
    conditions = [
        _of_substance(entry),
        pl.col("property") == property_name,
        *(_equals(n, entry.number(n)) for n in (*correctable, "file_row") if n in entry.cells),
        *(
            pl.col(n) == entry.cells[n]
            for n in ("sample", "crystal_form", "file")
            if n in entry.cells
        ),
    ]
    new = entry.number("new") if "new" in entry.cells else None
    locator = pl.all_horizontal(conditions)
    return Correction(entry, entry.text("source"), locator, column, old, new, entry.text("reason"))


def _of_substance(entry: CuratorRow) -> pl.Expr:
    def named(cell: str, label_column: str, name_column: str) -> pl.Expr:
        name = label = entry.text(cell)
        with suppress(LiquidError):
            solvent = find_solvent(name) if cell == "mixed_with" else None
            label = solvent.label if solvent else resolve(name).liquid
        return pl.col(label_column).is_in([name, label]) | (pl.col(name_column) == name)

    if "mixed_with" not in entry.cells:
        return named("liquid", "liquid", "liquid_name")
    return named("liquid", "first", "liquid_name") & named("mixed_with", "mixed_with", "other_name")


def _equals(column: str, number: float) -> pl.Expr:
    if column == "pressure_mpa" and ATMOSPHERIC_MPA[0] <= number <= ATMOSPHERIC_MPA[1]:
        return pl.col(column).is_between(*ATMOSPHERIC_MPA)
    return (pl.col(column) - number).abs() <= _RELATIVE_TOLERANCE * abs(number)


def _locate(correction: Correction, points: pl.DataFrame) -> pl.DataFrame:
    """The located point with its copies. Quoted values and dropped versions are separate."""
    same = pl.when(pl.col("copy_reason") == ROUNDED).then("kept_row").otherwise("row")
    points = points.with_columns(point=same)
    located = points.filter(correction.locator)
    found = located.filter(_equals(correction.column, correction.old))
    if found.is_empty():
        raise correction.entry.error(
            f"no point of {correction.source} has {correction.column} = {correction.old:.10g} "
            f"where this correction says{_actual_values(located, correction.column)}; "
            f"compare it with `{_table_of(located)}`, and correct or remove it"
        )
    if (count := found["kept_row"].n_unique()) > 1:
        raise correction.entry.error(
            f"the correction matches {count} points; tell them apart by {', '.join(_LOCATORS)}"
        )
    return points.filter(pl.col("point").is_in(found["point"].implode()))


def _table_of(located: pl.DataFrame) -> str:
    return next(iter(located["destination"]), "measurements")


def _actual_values(located: pl.DataFrame, column: str) -> str:
    """A hint for the usual mistake, an `old` in the unit of the original file."""
    numbers = located[column].drop_nulls().unique().sort()
    if not 0 < len(numbers) <= _MAX_VALUES_SHOWN:
        return ""
    unit = f" {quantities()[located['property'][0]].unit}".removesuffix(" 1") * (column == "value")
    return f" (it is {' or '.join(f'{number:.10g}' for number in numbers)}{unit} there)"


def _change(correction: Correction, point: dict[str, Any]) -> dict[str, Any]:
    return {
        **{name: point[name] for name in ("row", "source", "liquid", "property")},
        "column_name": correction.column,
        "old": point[correction.column],
        "new": correction.new,
        "reason": correction.reason,
        "file": correction.entry.file,
        "file_row": correction.entry.row,
    }


def _changed(points: pl.DataFrame, changes: pl.DataFrame) -> pl.DataFrame:
    flags = changes.filter(pl.col("new").is_null())
    if len(flags):
        points = points.update(flags.select("row", flag="reason"), on="row")
    for column in changes["column_name"].unique():
        cells = changes.filter(pl.col("column_name") == column, pl.col("new").is_not_null())
        update = cells.select("row", pl.col("new").alias(column))
        if column == "pressure_mpa":
            update = update.with_columns(pressure_assumed=False)
        points = points.update(update, on="row")
    return points
