"""The model's data: all comparable measurements of one property, as arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from pipeline.analysis.consensus.model.contrasts import Contrasts
from pipeline.analysis.consensus.model.grouped import Indices, Mask
from pipeline.equations.surface import Floats
from schemas.properties import PropertyPrior


@dataclass(frozen=True)
class LogPoints:
    """Points, sorted by series; y is the logarithm of the value."""

    series: Indices
    temperature_k: Floats
    pressure_mpa: Floats
    y: Floats


@dataclass(frozen=True)
class PropertyData:
    """A series is a data set, and a source group is all of one source's series on one liquid.

    The arrays have one row for each series, sorted by liquid and then by source group.
    """

    prior: PropertyPrior
    all_points: LogPoints
    points: LogPoints
    """Without the outliers."""
    contrasts: Contrasts
    liquid: Indices
    source_group: Indices
    cluster: Indices
    """The reprint cluster: source groups that reprint each other, numbered as the first of them."""
    original: Indices
    """The series that each one reprints, or itself."""
    source: Indices
    noise: Floats
    ranges: dict[str, Floats]
    """By the surfaces' column names; `compressed_*` is NaN for an atmospheric series."""
    covariates: Floats
    labels: csr_array
    """A column for each method, purity keyword, paper and author, scaled by its prior deviation."""

    @cached_property
    def reprint(self) -> Mask:
        return self.original != np.arange(len(self.original))
