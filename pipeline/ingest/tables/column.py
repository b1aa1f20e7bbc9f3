"""One column of a table: its cells, and what its header says of them."""

from dataclasses import dataclass
from itertools import islice

from pipeline.ingest.tables.terms import Term
from pipeline.ingest.tables.vocabulary import Attributes

SAMPLED_CELLS = 20  # The start of a column is enough to recognize what it holds.


@dataclass
class Column:
    index: int
    title: str
    """Its header, or the meaning that the user gives it."""
    cells: list[str]
    """One for each row of data; empty where a value is missing."""
    term: Term | None
    attributes: Attributes
    rest: str = ""
    """Words beside its name that were not understood."""
    label: str = ""
    """Words over or under its name that were not understood."""
    printed: str = ""
    """Its header as the file has it."""
    flag: str | None = None
    """The `--column` that gives its meaning."""

    @property
    def role(self) -> str | None:
        return self.term.role if self.term else None

    @property
    def is_declared(self) -> bool:
        return self.flag is not None

    def sample(self) -> list[str]:
        """Its first few different cells."""
        return list(islice(dict.fromkeys(filter(None, self.cells)), SAMPLED_CELLS))

    def counts_rows(self) -> bool:
        return self.cells == [str(number + 1) for number in range(len(self.cells))]
