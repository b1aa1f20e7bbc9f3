"""The rows that `ionbase add --dry-run` prints."""

import sys

import polars as pl

from pipeline.cli.options import DryRunTable, Format
from pipeline.cli.output import print_rows
from pipeline.curation.compiled import with_comparable
from pipeline.curation.transitions import transition_rows
from schemas.catalog import published_tables
from schemas.wording import count

_LEADING = {
    "measurements": ("source", "liquid", "property", "temperature_k", "pressure_mpa", "value"),
    "phase_transitions": ("source", "liquid", "property", "value"),
    "mixture_measurements": (
        *("source", "liquid", "mixed_with", "property"),
        *("mole_fraction", "temperature_k", "pressure_mpa", "value"),
    ),
    "compiled_values": ("liquid", "property", "temperature_k", "pressure_mpa", "value"),
}
"""The columns that a table for reading always has."""
_IF_STATED = (
    "uncertainty",
    "wavelength_nm",
    "crystal_form",
    "printed_composition",
    "composition_of",
    "sample",
    "flag",
)


def print_points(points: pl.DataFrame, table: str, format: Format) -> None:
    """Print the points that go to `table`, and count the others."""
    for other, n_points in points["destination"].value_counts().sort("destination").rows():
        if other != table and other in DryRunTable.__members__:
            print(f"--table {other} prints {count(n_points, 'more point')}.", file=sys.stderr)
    points = points.filter(destination=table)
    if table == DryRunTable.phase_transitions:
        points = transition_rows(points).sort("row")
    elif table == "compiled_values":
        points = with_comparable(points)
    rows = _for_reading(points, table) if format is Format.table else _as_stored(points, table)
    print_rows(rows.columns, rows.iter_rows(), format)


def _as_stored(points: pl.DataFrame, table: str) -> pl.DataFrame:
    """Without ids, which the rest of the workspace has a say in."""
    model = published_tables()[table]
    rows = model.conform(points) if len(points) else model.from_rows()
    return rows.drop("measurement_id", "dataset_id", "transition_id", strict=False)


def _for_reading(points: pl.DataFrame, table: str) -> pl.DataFrame:
    """Series by series in file order, with row numbers, for comparison with the file."""
    stated = [name for name in _IF_STATED if name in points and points[name].count()]
    marks = ["water_saturated", *["metastable"] * (table == DryRunTable.phase_transitions)]
    markers = [name for name in marks if points[name].any()]
    locations = [name for name in ("file", "table_name") if points[name].n_unique() > 1]
    series = ("file", "table_name", "source", "liquid", "property", "sample")
    order = points.select(pl.arg_sort_by(*series, "file_row", maintain_order=True)).to_series()
    return points.select(
        *_LEADING[table], *stated, *markers, "printed_value", "printed_unit", *locations, "file_row"
    )[order]
