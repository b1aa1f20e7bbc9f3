"""Findings as the rows of CSV and JSON."""

from collections.abc import Iterator, Sequence

import polars as pl

from pipeline.queries.comparison.finding import Finding, Row
from schemas.offsets import SourceOffsets

_POINT_COLUMNS = (
    "file_row",
    "temperature_k",
    "pressure_mpa",
    "value",
    "printed_value",
    "printed_unit",
    "fitted",
    "basis",
    "reference_value",
    "low",
    "high",
    "deviation_pct",
    "used",
    "suspect",
    "flag",
)
_OF_THE_SERIES = ("source", "liquid", "property", "sample", "wavelength_nm")
FLAT_COLUMNS = (
    *_OF_THE_SERIES,
    *(name for name in SourceOffsets.dtypes() if name not in _OF_THE_SERIES),
    "compared_at",
    "set_aside",
    "citation",
    "doi",
    "note",
)


def whole(finding: Finding) -> Row:
    """Everything about one series."""
    points = finding.points.select(_POINT_COLUMNS)
    return {
        **finding.series,
        "n_points": len(points),
        "fit": finding.fit,
        "other_fits": finding.fits[1:] if finding.fit else finding.fits,
        "offsets": finding.offsets,
        "left_out": finding.left_out,
        "suspects": points.filter(pl.col("suspect").is_not_null()).to_dicts(),
        "points": points.to_dicts(),
        "notes": finding.notes,
    }


def flat(findings: Sequence[Finding]) -> Iterator[list[object]]:
    """A row for each series and reference, and one for a series that has no reference."""
    for finding in findings:
        for offset in finding.offsets or [{"note": " ".join(finding.notes)}]:
            row = finding.series | offset
            if row.get("n_points") == 0:
                row["note"] = "No point of the table lies in its range."
            yield [row.get(name) for name in FLAT_COLUMNS]
