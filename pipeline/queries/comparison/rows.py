"""Results as the rows of CSV and JSON."""

from collections.abc import Iterator, Sequence

import polars as pl

from pipeline.queries.comparison.result import Row, SeriesResult
from pipeline.queries.comparison.verdict_reasons import verdict_reasons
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
    "confidence_low",
    "confidence_high",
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
    "verdict",
)


def json_record(result: SeriesResult) -> Row:
    """Everything about one series."""
    points = result.points.select(_POINT_COLUMNS)
    return {
        **result.series,
        "n_points": len(points),
        "fit": result.fit,
        "other_fits": result.fits[1:] if result.fit else result.fits,
        "offsets": result.offsets,
        "left_out": result.left_out,
        "suspects": points.filter(pl.col("suspect").is_not_null()).to_dicts(),
        "points": points.to_dicts(),
        "notes": result.notes,
        "verdict": result.verdict,
        "verdict_reason": " ".join(verdict_reasons(result)),
        "evaluation": result.evaluation,
        "consensus_sources": list(result.consensus_sources),
    }


def flat_rows(results: Sequence[SeriesResult]) -> Iterator[Row]:
    """A row for each series and reference, and one for a series that has no reference."""
    for result in results:
        for offset in result.offsets or [{"note": " ".join(result.notes)}]:
            row = result.series | offset
            row |= {"verdict": result.verdict, "evaluation": result.evaluation}
            if row.get("n_points") == 0:
                row["note"] = "No point of the table lies in its range."
            yield row
