"""A column under an unknown name may be the pressure or the composition."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from pipeline.ingest.tables.column import Column
from pipeline.ingest.tables.numbers import NumberError, read_number

_FEWEST_STEPS = 2  # A single step shows no trend.


def is_followed_by(unknown: Column, known: Sequence[Column], values: Column) -> bool:
    """Whether the values are monotonic in `unknown` while all `known` columns are constant."""
    groups = defaultdict(list)
    for row, cells in enumerate(zip(unknown.cells, values.cells, strict=True)):
        try:
            # Only the order counts, which is the same under either decimal mark.
            pair = [read_number(cell.replace(",", "."), ".") for cell in cells]
        except NumberError:
            continue
        groups[tuple(column.cells[row] for column in known)].append(pair)
    steps = [
        (after[0] - before[0], after[1] - before[1])
        for group in groups.values()
        for before, after in pairwise(group)
    ]
    is_run_number = all(step == 1 for step, _ in steps)
    directions = {step * change > 0 if step * change else None for step, change in steps}
    return len(steps) >= _FEWEST_STEPS and directions in ({True}, {False}) and not is_run_number


def holds_fractions(column: Column) -> bool:
    return all(re.fullmatch(r"0([.,]\d+)?|1([.,]0+)?", cell) for cell in column.sample())
