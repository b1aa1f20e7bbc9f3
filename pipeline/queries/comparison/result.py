"""The result of comparing one series of a table."""

from dataclasses import dataclass, field
from typing import Any

import polars as pl

from pipeline.queries.comparison.verdict import Assessment, Outcome, verdict_of

Row = dict[str, Any]

_MAX_NAMED, _NAMED_OF_MANY = 12, 8
"""A legend has room for 12 sources. A longer list is cut further, to leave room for the rest."""
MIN_SOURCES_FOR_MAJORITY = 3
"""Fewer sources have no majority that could reveal an error in one of them."""


def most_relevant(ranked: list[Row]) -> list[Row]:
    """The sources that a page or a plot has room to name."""
    return ranked if len(ranked) <= _MAX_NAMED else ranked[:_NAMED_OF_MANY]


@dataclass(frozen=True)
class SeriesResult:
    series: Row
    """What was measured, and on which sample."""
    points: pl.DataFrame
    """In the file's order. `used` ones enter fit and offsets; `suspect` says what is amiss.

    `reference_value`, both intervals and `basis` are as `ionbase get` gives them.
    """
    literature: pl.DataFrame
    """The workspace's points, with their `deviation_pct` from the consensus, and `trusted`.

    It may be empty beside a consensus.
    """
    left_out: list[Row]
    """The table's own copies: `source`, `reason`, `citation` and `doi`."""
    fits: list[Row] = field(default_factory=list)
    """Rows as of `fits`, with `parameters`. The one to report is first."""
    consensus: Row | None = None
    """A row as of `recommended_surfaces`."""
    offsets: list[Row] = field(default_factory=list)
    """Against the consensus, then against each source, the most relevant first."""
    notes: list[str] = field(default_factory=list)
    assessment: Assessment | None = None
    """None where no consensus covers a point."""
    evaluation: str | None = None
    """Which one gave the consensus or the predictions."""
    consensus_sources: tuple[Row, ...] = ()
    """`source`, `citation` and `doi`, by weight."""
    may_be_circular: bool = False
    """The consensus may consist largely of the table itself."""
    signs_of_water: tuple[str, ...] = ()
    """The offsets of the sample's properties, if together they point to water."""
    water_sensitivity: Row | None = None
    """The row of `water_sensitivities` on its liquid and property."""

    @property
    def verdict(self) -> Outcome:
        return verdict_of(self.assessment, self.may_be_circular)

    @property
    def title(self) -> str:
        series = self.series
        wavelength = series["wavelength_nm"] and f"{series['wavelength_nm']:g} nm"
        sample = series["sample"] and f"sample {series['sample']}"
        parts = (
            f"{series['property'].replace('_', ' ').capitalize()} of {series['liquid']}",
            "water-saturated" if series["water_saturated"] else sample,
            wavelength,
        )
        return ", ".join(filter(None, parts))

    @property
    def fit(self) -> Row | None:
        return self.fits[0] if self.fits and self.fits[0]["parameters"] else None
