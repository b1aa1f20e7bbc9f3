"""The result of comparing one series of a mixture, and its rows of CSV and JSON."""

from dataclasses import dataclass

import polars as pl

from pipeline.queries.comparison.result import Row
from pipeline.queries.comparison.verdict import Assessment, Outcome, verdict_of
from pipeline.queries.comparison.verdict_reasons import assessment_reasons
from schemas.excess import EXCESS_UNITS

_POINT_COLUMNS = (
    *("file_row", "mole_fraction", "mass_fraction", "temperature_k", "pressure_mpa", "value"),
    *("printed_composition", "printed_value", "printed_unit", "flag"),
    *("excess", "liquid_end", "mixed_with_end", "residual", "apparent_molar_volume"),
    *("liquid_partial_volume", "mixed_with_partial_volume"),
    *("basis", "reference_value", "low", "high", "confidence_low", "confidence_high"),
    "deviation_pct",
)


@dataclass(frozen=True)
class MixtureResult:
    series: Row
    points: pl.DataFrame
    """In the file's order, with the columns of `excess_properties` and the reference's values."""
    fits: list[Row]
    """Rows as of `redlich_kister_fits`, each with its `parameters` and `covariances`."""
    offsets: list[Row]
    """Rows as of `mixture_offsets`: against the consensus, then against each source."""
    literature: pl.DataFrame
    """The other sources' points, with their `deviation_pct` from the consensus."""
    left_out: list[Row]
    notes: list[str]
    assessment: Assessment | None
    evaluation: str | None
    consensus_sources: tuple[Row, ...]
    may_be_circular: bool
    """These three are as in `SeriesResult`."""

    @property
    def verdict(self) -> Outcome:
        return verdict_of(self.assessment, self.may_be_circular)

    @property
    def verdict_reason(self) -> str:
        if self.assessment is None:
            return "No other source has measured this mixture at these conditions."
        return " ".join(assessment_reasons(self.assessment, self.may_be_circular))

    @property
    def title(self) -> str:
        name, series = self.series["property"].replace("_", " ").capitalize(), self.series
        sample = f", sample {series['sample']}" if series["sample"] else ""
        return f"{name} of {series['liquid']} (1) + {series['mixed_with']} (2){sample}"

    @property
    def excess_unit(self) -> str | None:
        return EXCESS_UNITS.get(self.series["property"])

    def json_record(self) -> Row:
        points = (self.points[name] for name in _POINT_COLUMNS if name in self.points)
        return {
            **self.series,
            "n_points": len(self.points),
            "excess_unit": self.excess_unit,
            "redlich_kister": self.fits,
            "offsets": self.offsets,
            "left_out": self.left_out,
            "points": pl.DataFrame(list(points)).to_dicts(),
            "notes": self.notes,
            "verdict": self.verdict,
            "verdict_reason": self.verdict_reason,
            "evaluation": self.evaluation,
            "consensus_sources": list(self.consensus_sources),
        }

    def flat_rows(self) -> list[Row]:
        """One for each reference, or one that says that there is none."""
        offsets = self.offsets or [{"note": self.verdict_reason}]
        judged = {"verdict": self.verdict, "evaluation": self.evaluation}
        return [self.series | offset | judged for offset in offsets]
