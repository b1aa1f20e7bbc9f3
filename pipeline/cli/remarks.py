"""What `add` and `compare` say of the files that they have checked."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

import polars as pl

from pipeline.curation.adding import Verdict
from schemas.errors import IonbaseError
from schemas.wording import count, printable

_MOST_LINES = 10


def print_remarks(verdicts: Sequence[Verdict], points: pl.DataFrame, *, stored: bool) -> None:
    for line in _remarks(verdicts, points, stored):
        print(printable(line), file=sys.stderr)


def raise_if_refused(verdicts: Sequence[Verdict]) -> None:
    refused = [verdict.candidate.path for verdict in verdicts if verdict.refused]
    if refused:
        others = f" and {count(len(refused) - 1, 'other file')}" if refused[1:] else ""
        raise IonbaseError(f"nothing was taken from {printable(str(refused[0]))}{others}.")
    if not any(verdict.taken for verdict in verdicts):
        raise IonbaseError("no file holds a measurement on a pure ionic liquid.")


def _remarks(verdicts: Sequence[Verdict], points: pl.DataFrame, stored: bool) -> Iterator[str]:
    paths = {verdict.candidate.input.name: verdict.candidate.path for verdict in verdicts}
    rejections = pl.concat(verdict.rejections for verdict in verdicts)
    faults = rejections.filter("fault").iter_rows(named=True)
    yield from _few([_describe(fault, paths[fault["owner"]]) for fault in faults], "faults")
    partial = [v.candidate.path for v in verdicts if v.taken and v.rejections["fault"].any()]
    yield from _few([f"{path}: only its faulty parts are left out." for path in partial], "files")

    kinds = rejections.filter(~pl.col("fault")).partition_by("reason")
    kinds.sort(key=lambda kind: (-kind["n_points"].sum(), kind["reason"][0]))
    yield from _few([_left_out(kind, paths) for kind in kinds], "reasons")

    flags = points["flag"].drop_nulls().value_counts().sort("flag").rows()
    flagged = [f"Flagged, and so in no fit ({count(n, 'point')}): {flag}" for flag, n in flags]
    yield from _few(flagged, "flags", most=3)

    bare = points.filter(pl.col("liquid_smiles").is_null())["liquid"].unique().sort()
    remedy = "has no known structure and loads under that name; structures.csv can give its SMILES"
    yield from _few([f"{liquid!r} {remedy}." for liquid in bare], "liquids", most=3)
    notes = [v.candidate for v in verdicts if v.taken and v.candidate.note and stored]
    yield from _few([f"{one.path} {one.note}." for one in notes], "files")


def _left_out(kind: pl.DataFrame, paths: dict[str, Path]) -> str:
    first = kind.row(0, named=True)
    if len(kind) == 1:
        return f"Left out: {_describe(first, paths[first['owner']])}"
    n_points = int(kind["n_points"].sum())
    amount = f"{len(kind):,} times" + (f", {count(n_points, 'point')}" if n_points else "")
    return f"Left out ({amount}): {first['reason']}"


def _describe(rejection: dict[str, str], given: Path) -> str:
    file = f"{given}{rejection['file'].removeprefix(rejection['owner'])}"
    row = f"row {rejection['file_row']}" if rejection["file_row"] else None
    place = ", ".join(filter(None, (file, rejection["table_name"], row)))
    content = f" [{rejection['content']}]" if rejection["content"] else ""
    return f"{place}: {rejection['reason']}{content}"


def _few(lines: list[str], what: str, most: int = _MOST_LINES) -> list[str]:
    if len(lines) <= most + 1:
        return lines
    return [*lines[:most], f"... and {len(lines) - most:,} more such {what}."]
