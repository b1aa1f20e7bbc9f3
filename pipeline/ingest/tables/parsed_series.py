"""The points of one column whose rows are described alike."""

from dataclasses import dataclass, field

from pipeline.ingest.collector import PrintedPoint
from pipeline.ingest.tables.headers.vocabulary import Attributes


@dataclass
class ParsedSeries:
    shared: Attributes
    """The columns of `Readings` that its points share."""
    points: list[PrintedPoint] = field(default_factory=list)
    header: str = ""
    is_called_pure: bool = False
    """By `--column`, or by being an export of ionbase."""

    @property
    def label(self) -> str:
        """The name of its sample, or else of its sheet."""
        return self.shared["sample"] or self.shared["table_name"] or ""
