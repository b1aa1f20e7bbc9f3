"""`ionbase compare`."""

import shutil
import sys
import textwrap
from collections.abc import Sequence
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
from schemas.errors import IonbaseError
from schemas.wording import printable
from warehouse.workspace import Workspace

if TYPE_CHECKING:
    from pipeline.queries.comparison.result import SeriesResult

_MAX_LINE_WIDTH = 100
"""Longer lines of prose are hard to read."""


def compare(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A table, or any file that `add` reads.")
    ],
    source: SourceOption = None,
    liquid: LiquidOption = None,
    column: ColumnOption = None,
    skip_faults: SkipFaultsOption = False,
    plot: Annotated[
        Path | None,
        typer.Option("--plot", metavar="FILE", help="Write the deviation plot: .svg or .png."),
    ] = None,
    format: FormatOption = Format.table,
    workspace: WorkspaceOption = DEFAULT_WORKSPACE,
) -> None:
    """Fit a table and compare it with the literature, without storing it."""
    if plot is not None:
        _check_plot(plot)
    file.stat()  # A missing file fails at once.

    from pipeline.cli.remarks import print_remarks, raise_if_refused
    from pipeline.curation.adding import check_files
    from pipeline.ingest.parsed import Options
    from pipeline.queries.comparison.comparing import compare_series, split_series
    from pipeline.queries.comparison.store import open_store

    place = Workspace(workspace)
    options = Options(source, liquid, tuple(column or ()), skip_faults)
    checks, points = check_files(place, [file], options)
    print_remarks(checks, points, ["compare", *workspace_flag(workspace)], stored=False)
    raise_if_refused(checks)
    measured = points.filter(destination="measurements")
    if measured.is_empty():
        raise IonbaseError(
            f"{file} holds only transitions or mixtures, and compare takes the properties of pure "
            "liquids. `ionbase get` gives the literature's values."
        )
    if len(measured) < len(points):
        _warn("Its transitions and mixtures are left out: compare takes pure liquids' properties.")
    series = split_series(measured)
    if not place.database.exists():
        _warn(
            f"There is no warehouse in {place.root} yet, so the literature is the bundled papers "
            "alone. `ionbase fetch` and `ionbase run` bring more."
        )
    with open_store(place) as store:
        results = compare_series(series, store)
    printers = {Format.table: _print_text, Format.csv: _print_csv, Format.json: _print_json}
    try:
        printers[format](results)
    finally:  # Write the plot even if the pipe was closed early, as by `head`.
        if plot is not None:
            from pipeline.reports.plots.files import write_deviation_plot

            write_deviation_plot(results, plot, place)
            _warn(f"Wrote {plot}.")


def _check_plot(path: Path) -> None:
    if path.suffix.lower() not in (".svg", ".png"):
        raise IonbaseError(f"--plot {printable(str(path))}: the name must end in .svg or .png.")
    if not path.parent.is_dir():
        raise IonbaseError(f"--plot: there is no folder {printable(str(path.parent))}.")


def _warn(message: str) -> None:
    print(printable(message), file=sys.stderr)


def _print_text(results: Sequence["SeriesResult"]) -> None:
    from pipeline.queries.comparison import text

    width = min(shutil.get_terminal_size((_MAX_LINE_WIDTH, 24)).columns, _MAX_LINE_WIDTH)
    wrapper = textwrap.TextWrapper(
        width, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )
    several = len({result.series["source"] for result in results}) > 1
    for result in results:
        title, extent = map(printable, text.heading(result, with_source=several))
        print(title, "=" * min(len(title), width), extent, sep="\n")
        for section in text.sections(result):
            print()
            for part in section:
                if isinstance(part, text.TextTable):
                    print_rows(part.columns, part.rows, Format.table)
                else:
                    print(wrapper.fill(printable(part)))
        print()
    print("Deviations are 100 (table / reference − 1); ± is one standard uncertainty.", flush=True)


def _print_csv(results: Sequence["SeriesResult"]) -> None:
    """Reasons, notes and suspect points have no column, so they go to standard error."""
    from pipeline.queries.comparison import rows, text

    print_rows(rows.FLAT_COLUMNS, rows.csv_rows(results), Format.csv)
    for result in results:
        _, *suspects = text.suspects(result)
        notes = result.notes if result.offsets else []
        heading, *reasons = text.verdict(result)
        for line in (f"{heading}. {' '.join(reasons)}", *notes, *text.left_out(result), *suspects):
            _warn(f"{result.title}. {line}")


def _print_json(results: Sequence["SeriesResult"]) -> None:
    from pipeline.queries.comparison.rows import json_record

    records = [json_record(result) for result in results]
    print_rows(list(records[0]), (list(record.values()) for record in records), Format.json)
