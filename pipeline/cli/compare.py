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
    Format,
    FormatOption,
    LiquidOption,
    SourceOption,
    WorkspaceOption,
)
from pipeline.cli.output import print_rows
from schemas.errors import IonbaseError
from schemas.wording import printable
from warehouse.workspace import Workspace

if TYPE_CHECKING:
    from pipeline.queries.comparison.finding import Finding

_WIDEST = 100


def compare(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A table, or any file that `add` reads.")
    ],
    source: SourceOption = None,
    liquid: LiquidOption = None,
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
    from pipeline.queries.comparison.library import open_library

    place = Workspace(workspace)
    verdicts, points = check_files(place, [file], Options(source, liquid))
    print_remarks(verdicts, points, stored=False)
    raise_if_refused(verdicts)
    series = split_series(points)
    if not place.database.exists():
        _warn(
            f"There is no warehouse in {place.root} yet, so the literature is the bundled papers "
            "alone. `ionbase fetch` and `ionbase run` bring more."
        )
    with open_library(place) as library:
        findings = compare_series(series, library)
    printers = {Format.table: _print_text, Format.csv: _print_csv, Format.json: _print_json}
    try:
        printers[format](findings)
    finally:  # A reader that has seen enough, as `head` does, must not cost the plot.
        if plot is not None:
            from pipeline.reports.plots.files import write_deviation_plot

            write_deviation_plot(findings, plot, place)
            _warn(f"Wrote {plot}.")


def _check_plot(path: Path) -> None:
    if path.suffix.lower() not in (".svg", ".png"):
        raise IonbaseError(f"--plot {printable(str(path))}: the name must end in .svg or .png.")
    if not path.parent.is_dir():
        raise IonbaseError(f"--plot: there is no folder {printable(str(path.parent))}.")


def _warn(message: str) -> None:
    print(printable(message), file=sys.stderr)


def _print_text(findings: Sequence["Finding"]) -> None:
    from pipeline.queries.comparison import text

    width = min(shutil.get_terminal_size((_WIDEST, 24)).columns, _WIDEST)
    wrapper = textwrap.TextWrapper(
        width, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )
    several = len({finding.series["source"] for finding in findings}) > 1
    for finding in findings:
        title, extent = map(printable, text.heading(finding, with_source=several))
        print(title, "=" * min(len(title), width), extent, sep="\n")
        for section in text.sections(finding):
            print()
            for part in section:
                if isinstance(part, text.Grid):
                    print_rows(part.columns, part.rows, Format.table)
                else:
                    print(wrapper.fill(printable(part)))
        print()
    print("Deviations are 100 (table / reference − 1); ± is one standard uncertainty.", flush=True)


def _print_csv(findings: Sequence["Finding"]) -> None:
    """What the flat table has no place for must not pass in silence."""
    from pipeline.queries.comparison import rows, text

    print_rows(rows.FLAT_COLUMNS, rows.flat(findings), Format.csv)
    for finding in findings:
        _, *suspects = text.suspects(finding)
        notes = finding.notes if finding.offsets else []
        for line in (*notes, *text.left_out(finding), *suspects):
            _warn(f"{finding.title}. {line}")


def _print_json(findings: Sequence["Finding"]) -> None:
    from pipeline.queries.comparison.rows import whole

    records = [whole(finding) for finding in findings]
    print_rows(list(records[0]), (list(record.values()) for record in records), Format.json)
