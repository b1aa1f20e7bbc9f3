"""Many series of points, stacked so that one array operation serves them all."""

from collections.abc import Iterator
from dataclasses import dataclass, fields

import numpy as np

from pipeline.equations.arrays import Array

_MIN_WIDTH = 8
"""Short series share one stack, since padding them costs less than solving more stacks."""


@dataclass(frozen=True)
class SeriesStack:
    """One series a row. A short row repeats its last point, with `used` false there."""

    temperature: Array
    pressure: Array
    value: Array
    used: Array
    molar_mass: Array
    """One column; NaN where it is not known."""

    def __len__(self) -> int:
        return len(self.value)

    def rows(self, index: Array) -> "SeriesStack":
        return SeriesStack(*(getattr(self, field.name)[index] for field in fields(self)))

    def mean(self, values: Array) -> Array:
        """Of each row's own points, as a column."""
        return (values * self.used).sum(axis=1, keepdims=True) / self.used.sum(1, keepdims=True)


def padded_positions(counts: Array, wanted: Array) -> Iterator[tuple[Array, Array, Array]]:
    """Arrange the `wanted` of consecutive series of `counts` points in stacks of similar length.

    Yields each stack's series, the positions of their points, and which of these are not padding.
    A row's width depends on its own length alone, so its sums do not depend on the other series.
    """
    starts = np.cumsum(counts) - counts
    widths = 2 ** np.ceil(np.log2(np.maximum(counts, _MIN_WIDTH))).astype(int)
    for width in np.unique(widths[wanted]):
        series = np.flatnonzero(wanted & (widths == width))
        place, count = np.arange(width), counts[series, None]
        yield series, starts[series, None] + np.minimum(place, count - 1), place < count
