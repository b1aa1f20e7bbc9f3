"""How each source deviates from the others."""

from functools import partial

import pandera.polars as pa

from schemas import fields
from schemas.base import Table, column
from schemas.recommended import Surface

CONSENSUS = "consensus"
"""The reference that stands for all other sources together."""

_PER_100K = "% per 100 K"
_uncertainty = partial(column, "Its standard uncertainty.", ge=0)


class _OfSource(pa.DataFrameModel):
    source: str = fields.source()
    liquid: str = fields.liquid()
    property: str = fields.property_()


class SourceSurfaces(Table, Surface, _OfSource):
    """The smooth surface through one source's points on one property of one liquid."""

    rms_residual_pct: float = column(
        "Root mean square of 100 ln(value / surface) over its points.", unit="%", ge=0
    )
    reprint_cluster: str = column(
        "The first source, by key, of those that print the same numbers and count as one."
    )
    note: str = column("A warning: the surface breaks a physical bound.", nullable=True)

    class Config:
        name = "source_surfaces"
        unique = ("source", "liquid", "property")


class SourceOffsets(Table):
    """One source against one reference, over its points inside the reference's range."""

    source: str = fields.source()
    reference: str = column("Another source, or `consensus`: all sources but this one.")
    liquid: str = fields.liquid()
    property: str = fields.property_()
    n_points: int = fields.n_points()
    temperature_mean_k: float = column("Mean temperature of the points.", unit="K", gt=0)
    pressure_mean_mpa: float = column("Mean pressure of the points.", unit="MPa", ge=0)
    offset_pct: float = column("Mean of 100 (source / reference − 1).", unit="%")
    offset_uncertainty_pct: float = _uncertainty(unit="%")
    drift_pct_per_100k: float = column(
        "Slope of the deviations with temperature; null if they span too little.",
        unit=_PER_100K,
        nullable=True,
    )
    drift_uncertainty_pct_per_100k: float = _uncertainty(unit=_PER_100K, nullable=True)
    drift_pct_per_100mpa: float = column(
        "Slope of the deviations with pressure; null if they span too little.",
        unit="% per 100 MPa",
        nullable=True,
    )
    drift_uncertainty_pct_per_100mpa: float = _uncertainty(unit="% per 100 MPa", nullable=True)

    class Config:
        name = "source_offsets"
        unique = ("source", "reference", "liquid", "property")


class SourceCalibrations(Table):
    """What a source's offsets from the consensus share across its liquids, and what varies.

    The shared part points to calibration or to common handling, the rest to the samples.
    """

    source: str = fields.source()
    property: str = fields.property_()
    n_liquids: int = column("Number of its liquids that others have measured too.", ge=2)
    temperature_mean_k: float = column("Where the shared offset holds.", unit="K", gt=0)
    shared_offset_pct: float = column("The offset that its liquids share.", unit="%")
    shared_offset_uncertainty_pct: float = _uncertainty(unit="%")
    offset_spread_pct: float = column(
        "Standard deviation of the offset from liquid to liquid, beyond its uncertainty.",
        unit="%",
        ge=0,
    )
    offset_significant: bool = column("The shared offset differs from zero, at the 95 % level.")
    shared_drift_pct_per_100k: float = column(
        "The drift that its liquids share; null unless two have one.", unit=_PER_100K, nullable=True
    )
    shared_drift_uncertainty_pct_per_100k: float = _uncertainty(unit=_PER_100K, nullable=True)
    drift_spread_pct_per_100k: float = column(
        "Standard deviation of the drift from liquid to liquid, beyond its uncertainty.",
        unit=_PER_100K,
        ge=0,
        nullable=True,
    )
    drift_significant: bool = column("The shared drift differs from zero, at the 95 % level.")
    outlier_liquids: str = column(
        "The liquids whose offsets lie far from the others' and are not in the shared one, joined "
        "by `; `.",
        nullable=True,
    )

    class Config:
        name = "source_calibrations"
        unique = ("source", "property")
