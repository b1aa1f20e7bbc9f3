"""The warnings and errors that `add` and `compare` print about the files that they checked."""

import re
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import polars as pl

from pipeline.cli.column_report import columns_as_read, next_commands
from pipeline.curation.adding import FileCheck
from pipeline.ingest.tables.columns.plan import NO_HEADER
from schemas.errors import IonbaseError
from schemas.wording import count, printable, shortened

_QUOTED = re.compile(r"(?<!\S)'(.*?)'(?=[\s,;:.]|$)")
_MAX_LINES = 10
"""Of one kind of message, so that the summary stays on the screen."""
_MAX_WARNINGS = 3
"""Fewer for warnings, whose points are loaded anyway."""


def print_remarks(
    checks: Sequence[FileCheck], points: pl.DataFrame, command: Sequence[str], *, stored: bool
) -> None:
    """`command` is the subcommand with its own flags, for a refusal to print a completed one."""
    refused = [check for check in checks if check.refused]
    shown = checks if command[0] == "add" else refused
    lines = [
        *columns_as_read(shown),
        *_remarks(checks, points, stored, shown),
        *(line for check in refused[:_MAX_WARNINGS] for line in next_commands(check, command)),
    ]
    for line in lines:
        print(printable(line), file=sys.stderr)


def raise_if_refused(checks: Sequence[FileCheck]) -> None:
    refused = [check.candidate.path for check in checks if check.refused]
    if refused:
        others = f" and {count(len(refused) - 1, 'other file')}" if refused[1:] else ""
        raise IonbaseError(f"nothing was taken from {printable(str(refused[0]))}{others}.")
    if not any(check.accepted for check in checks):
        raise IonbaseError("no file holds a measurement on a pure ionic liquid.")


def _remarks(
    checks: Sequence[FileCheck], points: pl.DataFrame, stored: bool, shown: Sequence[FileCheck]
) -> Iterator[str]:
    paths = {check.candidate.input.name: check.candidate.path for check in checks}
    rejections = pl.concat(check.rejections for check in checks)
    faults = rejections.filter("fault").iter_rows(named=True)
    described = [_describe(fault, paths[fault["input_name"]]) for fault in faults]
    lists_all = any(check.candidate.input.options.skip_faults for check in checks)
    yield from described if lists_all else _truncated(described, "faults")
    partial = [c.candidate.path for c in checks if c.accepted and c.rejections["fault"].any()]
    yield from _truncated(
        [f"{path}: only its faulty parts are left out." for path in partial], "files"
    )

    ignored = [c.header for check in shown for c in check.columns if not c.is_read]
    is_column = pl.col("content").is_in(ignored) | ((pl.col("reason") == NO_HEADER) & bool(shown))
    is_shown = is_column.fill_null(False) & pl.col("n_points").is_null()
    by_reason = rejections.filter(~pl.col("fault") & ~is_shown).partition_by("reason")
    by_reason.sort(key=lambda group: (-group["n_points"].sum(), group["reason"][0]))
    yield from _truncated([_left_out(group, paths) for group in by_reason], "reasons")

    flags = points["flag"].drop_nulls().value_counts().sort("flag").rows()
    flagged = [
        f"Flagged, and so in no fit ({count(n, 'point')}): {shortened(flag)}" for flag, n in flags
    ]
    yield from _truncated(flagged, "flags", limit=_MAX_WARNINGS)

    unstructured = points.filter(pl.col("liquid_smiles").is_null())["liquid"].unique().sort()
    remedy = "has no known structure and loads under that name; structures.csv can give its SMILES"
    yield from _truncated(
        [f"{shortened(liquid)!r} {remedy}." for liquid in unstructured],
        "liquids",
        limit=_MAX_WARNINGS,
    )
    yield from _truncated(_incomplete_references(points), "references", limit=_MAX_WARNINGS)
    notes = [c.candidate for c in checks if c.accepted and c.candidate.note and stored]
    yield from _truncated([f"{one.path} {one.note}." for one in notes], "files")


def _incomplete_references(points: pl.DataFrame) -> list[str]:
    """Parts of one citation would count as independent sources."""
    is_incomplete = ~pl.col("citation").str.contains(r"\d{4}") & pl.col("doi").is_null()
    cited = points.filter(pl.col("citation").n_unique().over("file") > 1, is_incomplete)
    return [
        f"The reference {shortened(citation)!r} has no year and counts as a source of its own; "
        "if it is part of another, write that whole in each row."
        for citation in cited["citation"].unique(maintain_order=True)
    ]


def _left_out(group: pl.DataFrame, paths: dict[str, Path]) -> str:
    first = group.row(0, named=True)
    if len(group) == 1:
        return f"Left out: {_describe(first, paths[first['input_name']])}"
    n_points = int(group["n_points"].sum())
    amount = f"{len(group):,} times" + (f", {count(n_points, 'point')}" if n_points else "")
    return f"Left out ({amount}): {first['reason']}"


def _describe(rejection: dict[str, str], given: Path) -> str:
    file = f"{given}{rejection['file'].removeprefix(rejection['input_name'])}"
    row = f"row {rejection['file_row']}" if rejection["file_row"] else None
    place = ", ".join(filter(None, (file, rejection["table_name"], row)))
    content = f" [{shortened(rejection['content'])}]" if rejection["content"] else ""
    reason = _QUOTED.sub(lambda cell: f"'{shortened(cell[1])}'", rejection["reason"])
    return f"{place}: {reason}{content}"


def _truncated(lines: list[str], what: str, limit: int = _MAX_LINES) -> list[str]:
    if len(lines) <= limit + 1:
        return lines
    return [*lines[:limit], f"... and {len(lines) - limit:,} more such {what}."]
