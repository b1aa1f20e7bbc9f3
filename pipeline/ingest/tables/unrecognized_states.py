"""A column under an unknown name may be the pressure or the composition."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress

from pipeline.ingest.tables.column import Column
from pipeline.ingest.tables.numbers import NumberError, read_number

_FEWEST_STEPS = 2  # A single step shows no trend.
_PRESSURE = re.compile(
    r"[Δ∆d]?[pP](?![ _]?(?i:[ci]|sat|s\b|v|amb|atm|room))\w*?[\W_]*(?i:[kMG]Pa|bar|psi)[ag]?\W*"
)


def is_followed_by(unknown: Column, known: Sequence[Column], values: Column) -> bool:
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
    # Only the order counts, which is the same under either decimal mark.
    first, second = (
        read_number(column.cells[row].replace(",", "."), ".") for row in (before, after)
    )
    return second - first


def holds_fractions(column: Column) -> bool:
    return all(re.fullmatch(r"0([.,]\d+)?|1([.,]0+)?", cell) for cell in column.sample())


def is_like_pressure(column: Column) -> bool:
    """`Δp / MPa` and `Presure (bar)` are, unlike a vapour pressure or a critical one."""
    return _PRESSURE.fullmatch(column.title) is not None
