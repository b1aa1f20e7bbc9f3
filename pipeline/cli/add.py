"""`ionbase add`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pipeline.cli.options import (
    DEFAULT_WORKSPACE,
    ColumnOption,
    DryRunTable,
    Format,
    FormatOption,
    LiquidOption,
    SkipFaultsOption,
    SourceOption,
    WorkspaceOption,
    workspace_flag,
)
from schemas.errors import IonbaseError
from schemas.wording import count, printable
from warehouse.workspace import Workspace

if TYPE_CHECKING:
    import polars as pl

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
    compiled: Annotated[
        bool,
        typer.Option(
            "--compiled",
            help="The values are second-hand, without citations: they only train the predictor.",
        ),
    ] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Print the accepted rows, and store nothing.")
    ] = False,
    table: Annotated[
        DryRunTable | None,
        typer.Option(
            "--table",
            metavar="NAME",
            help="With --dry-run: print the rows for phase_transitions or mixture_measurements.",
        ),
    ] = None,
    format: FormatOption = Format.table,
    workspace: WorkspaceOption = DEFAULT_WORKSPACE,
) -> None:
    """Check files and copy them to the inbox, for the next run to load."""
    if table and not dry_run:
        raise IonbaseError("--table chooses what --dry-run prints; give both, or neither.")
    if compiled and (source or table):
        raise IonbaseError(
            "--compiled values have no source, and all go to compiled_values; "
            f"drop {'--source' if source else '--table'} or --compiled."
        )

    from pipeline.cli.dry_run import print_points
    from pipeline.cli.remarks import print_remarks, raise_if_refused
    from pipeline.curation.adding import check_files, store_files
    from pipeline.ingest.parsed import Options
    from pipeline.orchestration.name_cache import keep_names
    from pipeline.orchestration.parse_cache import keep_parsed, parse_side_by_side
    from warehouse.query import refuse_newer_format

    place = Workspace(workspace)
    if not dry_run:
        refuse_newer_format(place)
    options = Options(source, liquid, tuple(column or ()), skip_faults, compiled)
    checks, points = check_files(place, paths, options, parse_side_by_side)
    if not dry_run:
        store_files(place, checks)
        for check in checks:
            if check.accepted and check.parsed:
                keep_parsed(place, check.candidate.input, check.parsed)
        if any(check.accepted and check.candidate.input.is_large for check in checks):
            keep_names(place)
    command = ["add", *["--compiled"] * compiled, *["--dry-run"] * dry_run]
    command += [*(["--table", table] if table else []), *workspace_flag(workspace)]
    print_remarks(checks, points, command, stored=not dry_run)

    accepted = [check for check in checks if check.accepted]
    if accepted and dry_run:
        print_points(points, "compiled_values" if compiled else table or "measurements", format)
    elif accepted:
        origin = "as compiled values" if compiled else f"from {_named(points['source'], 'source')}"
        print(
            f"Added {count(len(accepted), 'file')} to {place.inbox}: {count(len(points), 'point')} "
            f"on {_named(points['liquid'], 'liquid')}, {origin}. "
            "`ionbase run` loads them, each point once."
        )
    raise_if_refused(checks)


def _named(names: "pl.Series", what: str) -> str:
    """The labels or keys to look for afterwards, if they are few."""
    distinct = names.unique().sort()
    listed = f" ({printable(', '.join(distinct))})" if len(distinct) <= _MAX_NAMED else ""
    return count(len(distinct), what) + listed
