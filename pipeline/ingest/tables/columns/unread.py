"""A column that is not read may be the pressure, a composition or the measured values."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.tables.columns.column import Column, ColumnPlan
from pipeline.ingest.tables.columns.measured import is_called_measured
from pipeline.ingest.tables.headers.measures import UNKNOWN
from pipeline.ingest.tables.headers.vocabulary import MEASURED, STATES
from pipeline.ingest.tables.numbers import NumberError, read_number
from pipeline.ingest.tables.rows import is_number

_FEWEST_STEPS = 2  # A single step shows no trend.
_IDENTITIES = ("liquid", "smiles", "cation", "cation_smiles")
# `Δp / MPa` and `Presure (bar)`, but not a vapour pressure or a critical one.
_PRESSURE = re.compile(
    r"[Δ∆d]?[pP](?![ _]?(?i:[ci]|sat|s\b|v|amb|atm|room))\w*?[\W_]*(?i:[kMG]Pa|bar|psi)[ag]?\W*"
)


def doubt_about_values(
    unread: Column, cause: RejectedInput, columns: list[Column], plan: ColumnPlan
) -> str | None:
    """Why the table's values cannot be taken without this column, if that is so."""
    starts_grid = unread is columns[0] and not plan.roles.keys() & {*_IDENTITIES, *STATES}
    is_axis = not (unread.role or unread.counts_rows()) and any(map(is_number, unread.sample()))
    if starts_grid and is_axis:
        return (
            "nothing says what the numbers at the start of the rows are; "
            "head them 'p / MPa' or 'T / K'"
        )
    is_rival = unread.role is None and MEASURED.fullmatch(unread.title.removeprefix("y_"))
    if is_rival and not any(is_called_measured(values.column) for values in plan.values):
        return (
            "this column is called measured, so the other may be a model's; "
            "say with --column what it holds"
        )
    if cause.reason != UNKNOWN and _is_rival_temperature(unread, plan):
        return (
            "it is unclear which temperature belongs to which values; say so with --column, "
            "as in 'viscosity temperature / °C', or ignore one"
        )
    if (
        cause.reason == UNKNOWN
        and "pressure" not in plan.roles
        and _PRESSURE.fullmatch(unread.title)
    ):
        return "this column may be the pressure; say with --column whether it is, or to ignore it"
    if cause.reason != UNKNOWN or "temperature" not in plan.roles or plan.components:
        return None
    if "pressure" in plan.roles and not _holds_fractions(unread):
        return None
    if _is_followed_by(unread, list(plan.roles.values()), plan.values[0].column):
        return (
            "the values at one temperature change with a column that ionbase does not know; "
            "say with --column whether it is the pressure, a composition or to be ignored"
        )
    return None


def _is_rival_temperature(unread: Column, plan: ColumnPlan) -> bool:
    """`T DMA` and `T Lovis` over several quantities, if their numbers are more than 1 apart."""
    read = plan.roles.get("temperature")
    if not (read and read.rest and unread.role == "temperature" and len(plan.values) > 1):
        return False
    pairs = (pair for pair in zip(read.cells, unread.cells, strict=True) if all(pair))
    with suppress(NumberError):
        return any(abs(_number(first) - _number(second)) > 1 for first, second in pairs)
    return False


def _is_followed_by(unknown: Column, known: Sequence[Column], values: Column) -> bool:
    """Whether the values are monotonic in `unknown` while all `known` columns are constant."""
    count, directions, is_run_number = 0, set(), True
    for step, change in _steps(unknown, known, values):
        directions.add(step * change > 0)
        if not step * change or len(directions) > 1:
            return False
        count, is_run_number = count + 1, is_run_number and step == 1
    return count >= _FEWEST_STEPS and not is_run_number


def _steps(
    unknown: Column, known: Sequence[Column], values: Column
) -> Iterator[tuple[float, float]]:
    """How both columns change from each row to the next that is otherwise the same."""
    previous: dict[tuple[str, ...], int] = {}
    for row, state in enumerate(zip(*(column.cells for column in known), strict=True)):
        before, previous[state] = previous.get(state), row
        if before is not None:
            with suppress(NumberError):
                yield _change(unknown, before, row), _change(values, before, row)


def _change(column: Column, before: int, after: int) -> float:
    return _number(column.cells[after]) - _number(column.cells[before])


def _number(cell: str) -> float:
    # Thousands may be misread, but keep their order.
    return read_number(cell.replace(",", "."), ".")


def _holds_fractions(column: Column) -> bool:
    return all(re.fullmatch(r"0([.,]\d+)?|1([.,]0+)?", cell) for cell in column.sample())
