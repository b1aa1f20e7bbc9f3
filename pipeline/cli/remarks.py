"""The warnings and errors that `add` and `compare` print about the files that they checked."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import polars as pl

from pipeline.curation.adding import FileCheck
from schemas.errors import IonbaseError
from schemas.wording import count, printable

_MAX_LINES = 10
"""Of one kind of message, so that the summary stays on the screen."""
_MAX_WARNINGS = 3
"""Fewer for warnings, whose points are loaded anyway."""


def print_remarks(checks: Sequence[FileCheck], points: pl.DataFrame, *, stored: bool) -> None:
    for line in _remarks(checks, points, stored):
        print(printable(line), file=sys.stderr)


def raise_if_refused(checks: Sequence[FileCheck]) -> None:
    refused = [check.candidate.path for check in checks if check.refused]
    if refused:
        others = f" and {count(len(refused) - 1, 'other file')}" if refused[1:] else ""
        raise IonbaseError(f"nothing was taken from {printable(str(refused[0]))}{others}.")
    if not any(check.accepted for check in checks):
        raise IonbaseError("no file holds a measurement on a pure ionic liquid.")


def _remarks(checks: Sequence[FileCheck], points: pl.DataFrame, stored: bool) -> Iterator[str]:
    paths = {check.candidate.input.name: check.candidate.path for check in checks}
    rejections = pl.concat(check.rejections for check in checks)
    faults = rejections.filter("fault").iter_rows(named=True)
    yield from _truncated(
        [_describe(fault, paths[fault["input_name"]]) for fault in faults], "faults"
    )
    partial = [c.candidate.path for c in checks if c.accepted and c.rejections["fault"].any()]
    yield from _truncated(
        [f"{path}: only its faulty parts are left out." for path in partial], "files"
    )

    by_reason = rejections.filter(~pl.col("fault")).partition_by("reason")
    by_reason.sort(key=lambda group: (-group["n_points"].sum(), group["reason"][0]))
    yield from _truncated([_left_out(group, paths) for group in by_reason], "reasons")

    flags = points["flag"].drop_nulls().value_counts().sort("flag").rows()
    flagged = [f"Flagged, and so in no fit ({count(n, 'point')}): {flag}" for flag, n in flags]
    yield from _truncated(flagged, "flags", limit=_MAX_WARNINGS)

    unstructured = points.filter(pl.col("liquid_smiles").is_null())["liquid"].unique().sort()
    remedy = "has no known structure and loads under that name; structures.csv can give its SMILES"
    yield from _truncated(
        [f"{liquid!r} {remedy}." for liquid in unstructured], "liquids", limit=_MAX_WARNINGS
    )
    notes = [c.candidate for c in checks if c.accepted and c.candidate.note and stored]
    yield from _truncated([f"{one.path} {one.note}." for one in notes], "files")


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
    content = f" [{rejection['content']}]" if rejection["content"] else ""
    return f"{place}: {rejection['reason']}{content}"


def _truncated(lines: list[str], what: str, limit: int = _MAX_LINES) -> list[str]:
    if len(lines) <= limit + 1:
        return lines
    return [*lines[:limit], f"... and {len(lines) - limit:,} more such {what}."]
