"""`ionbase compare`."""

import shlex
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
    EvaluationOption,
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
from schemas.reference import REFERENCE, WORKSPACE
from schemas.wording import printable
from warehouse.workspace import Workspace

if TYPE_CHECKING:
    import polars as pl

    from pipeline.queries.comparison.mixtures.result import MixtureResult
    from pipeline.queries.comparison.result import SeriesResult

_MAX_LINE_WIDTH = 100
"""Longer lines of prose are hard to read."""
_TO_FETCH = "To compare with each source of the consensus, fetch them and then use `ionbase run`:"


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
    evaluation: EvaluationOption = None,
    workspace: WorkspaceOption = DEFAULT_WORKSPACE,
) -> None:
    """Fit a table and compare it with the literature, without storing it."""
    if plot is not None:
        _check_plot(plot)
    file.stat()  # A missing file fails at once.

    from pipeline.cli.remarks import print_remarks, raise_if_refused
    from pipeline.curation.adding import check_files
    from pipeline.ingest.parsed import Options

    place = Workspace(workspace)
    options = Options(source, liquid, tuple(column or ()), skip_faults)
    checks, points = check_files(place, [file], options)
    print_remarks(checks, points, ["compare", *workspace_flag(workspace)], stored=False)
    raise_if_refused(checks)
    measured = points.filter(destination="measurements")
    mixed = points.filter(destination="mixture_measurements")
    if measured.is_empty() and mixed.is_empty():
        raise IonbaseError(
            f"{file} holds only transitions, and compare takes the properties of liquids. "
            "`ionbase get` gives the literature's values."
        )
    if len(measured) + len(mixed) < len(points):
        _warn("Its transitions are left out: compare takes the properties of liquids.")
    results = _compare_pure(measured, place, evaluation) if len(measured) else []
    mixtures = _compare_mixtures(mixed, measured, place, evaluation) if len(mixed) else []
    printers = {Format.table: _print_text, Format.csv: _print_csv, Format.json: _print_json}
    try:
        printers[format](results, mixtures, workspace)
    finally:  # Write the plot even if the pipe was closed early, as by `head`.
        if plot is not None:
            from pipeline.reports.plots.files import write_deviation_plot

            write_deviation_plot([*results, *mixtures], plot, place)
            _warn(f"Wrote {plot}.")


def _compare_pure(
    points: "pl.DataFrame", place: Workspace, only: str | None
) -> list["SeriesResult"]:
    from pipeline.queries.comparison.comparing import compare_series, split_series
    from pipeline.queries.comparison.store import open_store

    series = split_series(points)
    if only == WORKSPACE and not place.database.exists():
        _warn(
            f"There is no warehouse in {place.root} yet, so the literature is the bundled papers "
            "alone. `ionbase fetch` and `ionbase run` bring more."
        )
    with open_store(place, only) as store:
        return compare_series(series, store)


def _compare_mixtures(
    points: "pl.DataFrame", pure_points: "pl.DataFrame", place: Workspace, only: str | None
) -> list["MixtureResult"]:
    from pipeline.queries.comparison.comparing import split_series
    from pipeline.queries.comparison.mixtures.comparing import compare_mixtures
    from pipeline.queries.comparison.mixtures.literature import open_mixture_literature

    series = split_series(points)
    with open_mixture_literature(place, only) as literature:
        return compare_mixtures(series, pure_points, literature)


def _check_plot(path: Path) -> None:
    if path.suffix.lower() not in (".svg", ".png"):
        raise IonbaseError(f"--plot {printable(str(path))}: the name must end in .svg or .png.")
    if not path.parent.is_dir():
        raise IonbaseError(f"--plot: there is no folder {printable(str(path.parent))}.")


def _all(
    results: Sequence["SeriesResult"], mixtures: Sequence["MixtureResult"]
) -> list["SeriesResult | MixtureResult"]:
    return [*results, *mixtures]


def _fetch_command(result: "SeriesResult | MixtureResult", workspace: Path) -> str | None:
    """What would add the single sources behind the reference's consensus, if any are missing."""
    at_hand = {row["reference"] for row in result.offsets} | {c["source"] for c in result.left_out}
    behind = {row["source"] for row in result.consensus_sources}
    if result.evaluation != REFERENCE or behind <= at_hand:
        return None
    wanted = ["--liquid", result.series["liquid"], "--property", result.series["property"]]
    wanted += ["--mixtures"] * ("mixed_with" in result.series)
    return shlex.join(["ionbase", "fetch", "ilthermo", *wanted, *workspace_flag(workspace)])


def _warn(message: str) -> None:
    print(printable(message), file=sys.stderr)


def _print_text(
    results: Sequence["SeriesResult"], mixtures: Sequence["MixtureResult"], workspace: Path
) -> None:
    from pipeline.queries.comparison import text
    from pipeline.queries.comparison.mixtures import text as mixture_text

    width = min(shutil.get_terminal_size((_MAX_LINE_WIDTH, 24)).columns, _MAX_LINE_WIDTH)
    wrapper = textwrap.TextWrapper(
        width, subsequent_indent="    ", break_long_words=False, break_on_hyphens=False
    )
    several = len({result.series["source"] for result in results}) > 1
    pages = [(text.heading(each, with_source=several), text.sections(each)) for each in results]
    pages += [([m.title, mixture_text.extent(m)], mixture_text.sections(m)) for m in mixtures]
    for result, (heading, sections) in zip(_all(results, mixtures), pages, strict=True):
        title, extent = map(printable, heading)
        print(title, "=" * min(len(title), width), sep="\n")
        evaluation = f" Evaluation: {result.evaluation}." if result.evaluation else ""
        print(wrapper.fill(f"{extent}.{evaluation}"))
        for section in sections:
            print()
            for part in section:
                if isinstance(part, text.TextTable):
                    print_rows(part.columns, part.rows, Format.table)
                else:
                    print(wrapper.fill(printable(part)))
        if command := _fetch_command(result, workspace):  # Not wrapped, so that it can be pasted.
            print("", wrapper.fill(_TO_FETCH), f"    {printable(command)}", sep="\n")
        print()
    print("Deviations are 100 (table / reference − 1); ± is one standard uncertainty.", flush=True)


def _print_csv(
    results: Sequence["SeriesResult"], mixtures: Sequence["MixtureResult"], workspace: Path
) -> None:
    """Reasons, notes and suspect points have no column, so they go to standard error."""
    from pipeline.queries.comparison import rows, text

    of_mixtures = ("mixed_with", "rms_pct") if mixtures else ()
    columns = (*rows.FLAT_COLUMNS, *of_mixtures, "evaluation")
    flat = [*rows.flat_rows(results), *(row for each in mixtures for row in each.flat_rows())]
    print_rows(columns, [list(map(row.get, columns)) for row in flat], Format.csv)
    for each in mixtures:
        _warn(
            f"{each.title}. Verdict: {each.verdict}. {' '.join([each.verdict_reason, *each.notes])}"
        )
    for result in results:
        _, *suspects = text.suspects(result)
        notes = result.notes if result.offsets else []
        heading, *reasons = text.verdict(result)
        for line in (f"{heading}. {' '.join(reasons)}", *notes, *text.left_out(result), *suspects):
            _warn(f"{result.title}. {line}")
    for judged in _all(results, mixtures):
        if command := _fetch_command(judged, workspace):
            _warn(f"{judged.title}. {_TO_FETCH} {command}")


def _print_json(
    results: Sequence["SeriesResult"], mixtures: Sequence["MixtureResult"], workspace: Path
) -> None:
    from pipeline.queries.comparison.rows import json_record

    records = [*map(json_record, results), *(each.json_record() for each in mixtures)]
    for record, result in zip(records, _all(results, mixtures), strict=True):
        record["fetch_command"] = _fetch_command(result, workspace)
    keys = list(dict.fromkeys(key for record in records for key in record))
    print_rows(keys, (list(map(record.get, keys)) for record in records), Format.json)
