"""`ionbase add`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pipeline.cli.options import (
    DEFAULT_WORKSPACE,
    ColumnOption,
    Format,
    FormatOption,
    LiquidOption,
    SkipFaultsOption,
    SourceOption,
    WorkspaceOption,
    workspace_flag,
)
from pipeline.cli.output import print_rows
from schemas.wording import count, printable
from warehouse.workspace import Workspace

if TYPE_CHECKING:
    import polars as pl

_TABLE_COLUMNS = ("source", "liquid", "property", "temperature_k", "pressure_mpa", "value")
_MAX_NAMED = 3
"""More liquids or sources than this are only counted, to keep the summary short."""


def add(
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", help="Files, folders or archives.")
    ],
    source: SourceOption = None,
    liquid: LiquidOption = None,
    column: ColumnOption = None,
    skip_faults: SkipFaultsOption = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Print the accepted rows, and store nothing.")
    ] = False,
    format: FormatOption = Format.table,
    workspace: WorkspaceOption = DEFAULT_WORKSPACE,
) -> None:
    """Check files and copy them to the inbox, for the next run to load."""
    from pipeline.cli.remarks import print_remarks, raise_if_refused
    from pipeline.curation.adding import check_files, store_files
    from pipeline.ingest.parsed import Options
    from pipeline.orchestration.parse_cache import keep_parsed
    from warehouse.query import refuse_newer_format

    place = Workspace(workspace)
    if not dry_run:
        refuse_newer_format(place)
    options = Options(source, liquid, tuple(column or ()), skip_faults)
    checks, points = check_files(place, paths, options)
    if not dry_run:
        store_files(place, checks)
        for check in checks:
            if check.accepted and check.parsed:
                keep_parsed(place, check.candidate.input, check.parsed)
    command = ["add", *["--dry-run"] * dry_run, *workspace_flag(workspace)]
    print_remarks(checks, points, command, stored=not dry_run)

    accepted = [check for check in checks if check.accepted]
    if accepted and dry_run:
        _print_points(points, format)
    elif accepted:
        print(
            f"Added {count(len(accepted), 'file')} to {place.inbox}: {count(len(points), 'point')} "
            f"on {_named(points['liquid'], 'liquid')}, from {_named(points['source'], 'source')}. "
            "`ionbase run` loads them, each point once."
        )
    raise_if_refused(checks)


def _named(names: "pl.Series", what: str) -> str:
    """The labels or keys to look for afterwards, if they are few."""
    distinct = names.unique().sort()
    listed = f" ({printable(', '.join(distinct))})" if len(distinct) <= _MAX_NAMED else ""
    return count(len(distinct), what) + listed


def _print_points(points: "pl.DataFrame", format: Format) -> None:
    from schemas.curated import Measurements

    if format is Format.table:
        rows = _for_reading(points)
    else:
        rows = Measurements.conform(points).drop("measurement_id", "dataset_id")
    print_rows(rows.columns, rows.iter_rows(), format)


def _for_reading(points: "pl.DataFrame") -> "pl.DataFrame":
    """Series by series in file order, with row numbers, for comparison with the file."""
    stated = [n for n in ("uncertainty", "wavelength_nm", "sample", "flag") if points[n].count()]
    markers = [name for name in ("water_saturated",) if points[name].any()]
    locations = [name for name in ("file", "table_name") if points[name].n_unique() > 1]
    series = ("file", "table_name", "source", "liquid", "property", "sample")
    return points.sort(*series, "file_row", maintain_order=True).select(
        *_TABLE_COLUMNS, *stated, *markers, "printed_value", "printed_unit", *locations, "file_row"
    )
