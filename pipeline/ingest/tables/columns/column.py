"""A table's columns: their cells, what their headers say, and the plan for reading them."""

from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.tables.headers.labels import Label
from pipeline.ingest.tables.headers.terms import Term
from pipeline.ingest.tables.headers.vocabulary import STATES, Attributes
from pipeline.ingest.tables.rows import Row
from schemas.transitions import TRANSITIONS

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


class Section(NamedTuple):
    """Rows of data under one header and one set of sub-headings."""

    head: list[Row]
    headings: list[Label]
    data: list[Row]
    columns: list[Column]


@dataclass
class ValueColumn:
    """A column of measured values."""

    column: Column
    term: Term
    uncertainties: list[Column] = field(default_factory=list)


@dataclass
class ColumnPlan:
    roles: dict[str, Column] = field(default_factory=dict)
    """The columns of states and descriptors."""
    values: list[ValueColumn] = field(default_factory=list)
    unread: list[tuple[Column, RejectedInput]] = field(default_factory=list)
    remarks: list[Column] = field(default_factory=list)
    """The columns of comments, of which there may be several."""
    components: list[Column] = field(default_factory=list)
    """The columns of compositions and of second compounds."""
    is_refused: bool = False
    """A column that is not read puts all values in doubt."""

    def of_transitions(self, uncertainty: Term) -> Term:
        """In a table of transitions alone, `u(T)` is theirs."""
        only = all(values.term.name in TRANSITIONS for values in self.values)
        is_theirs = only and uncertainty.name in STATES["temperature"]
        return replace(uncertainty, name="") if is_theirs else uncertainty

    def skip(self, column: Column, reason: str) -> None:
        self.unread.append((column, RejectedInput(reason)))
