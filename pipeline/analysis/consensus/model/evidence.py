"""All that the sources say of one property, ready to be pooled."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from pipeline.analysis.consensus.model.contrasts import Opinions
from pipeline.analysis.consensus.model.groups import Indices, Mask
from pipeline.equations.surface import Floats
from schemas.properties import PropertyPrior


@dataclass(frozen=True)
class Points:
    """Points, sorted by series; y is the logarithm of the value."""

    series: Indices
    temperature_k: Floats
    pressure_mpa: Floats
    y: Floats


@dataclass(frozen=True)
class Evidence:
    """A series is a data set, and a voice is one source's series on one liquid.

    The arrays have a row a series, sorted by liquid and then by voice.
    """

    form: PropertyPrior
    all_points: Points
    points: Points
    """Those that do not stray."""
    opinions: Opinions
    liquid: Indices
    voice: Indices
    party: Indices
    """Voices that reprint each other's numbers are one party, named after the first of them."""
    original: Indices
    """The series that each one reprints, or itself."""
    source: Indices
    noise: Floats
    ranges: dict[str, Floats]
    """By the surfaces' column names; `compressed_*` is NaN for an atmospheric series."""
    traits: Floats
    labels: csr_array
    """A column for each method, word on purity, paper and author, scaled by its likely effect."""

    @cached_property
    def reprint(self) -> Mask:
        return self.original != np.arange(len(self.original))
