"""Melting, glass and decomposition temperatures: as reported, and as recommended."""

from functools import partial

from schemas import fields
from schemas.base import Table, column
from schemas.recommended import STATUSES
from schemas.transitions import TRANSITIONS

_transition = partial(column, "The transition.", isin=list(TRANSITIONS))
_kelvin = partial(column, unit="K", gt=0)


class PhaseTransitions(Table):
    """One reported melting, glass or decomposition temperature, once, with corrections applied."""

    transition_id: str = column("The reported value.")
    source: str = fields.source()
    liquid: str = fields.liquid()
    property: str = _transition()
    value: float = _kelvin("Temperature of the transition.")
    uncertainty: float = column("As stated.", unit="K", ge=0, nullable=True)
    coverage_factor: float = fields.coverage_factor()
    pressure_mpa: float = fields.pressure_mpa()
    crystal_form: str = fields.crystal_form()
    metastable: bool = column("The crystal that melts is not the stable form.")
    sample: str = fields.sample()
    method: str = fields.method()
    purity: str = fields.purity()
    water_mass_fraction: float = fields.water_mass_fraction()
    water_saturated: bool = fields.water_saturated()
    kind: str = fields.kind()
    quoted_by: str = fields.quoted_by()
    flag: str = column("Why the value is doubtful.", nullable=True)
    comparable: bool = column(
        "Measured at atmospheric pressure on a dry sample, not flagged and not of a metastable "
        "crystal: it enters the recommended value."
    )
    correction: str = column("The evidence for a correction of this value.", nullable=True)
    printed_value: str = fields.printed_value()
    printed_unit: str = fields.printed_unit()
    file: str = fields.file()
    table_name: str = fields.table_name()
    file_row: int = fields.file_row()

    class Config:
        name = "phase_transitions"
        unique = ("transition_id",)


class RecommendedTransitions(Table):
    """The consensus of all sources on one transition of one liquid."""

    liquid: str = fields.liquid()
    property: str = _transition()
    value: float = _kelvin("Recommended temperature; for melting, that of the stable crystal.")
    low: float = _kelvin("Lower end of the 95 % interval for an independent measurement.")
    high: float = _kelvin("Its upper end.")
    confidence_low: float = _kelvin("Lower end of the 95 % confidence interval of the value.")
    confidence_high: float = _kelvin("Its upper end.")
    n_sources: int = fields.n_sources()
    sources: str = fields.sources()
    note: str = column(
        "A warning, such as that the sources conflict. "
        "The macro `recommended` also says if data on the liquid dispute a melting point.",
        nullable=True,
    )

    class Config:
        name = "recommended_transitions"
        unique = ("liquid", "property")


class TransitionOffsets(Table):
    """One source's temperature of one transition, against the consensus of the other sources."""

    source: str = fields.source()
    liquid: str = fields.liquid()
    property: str = _transition()
    value: float = _kelvin("The source's temperature; the median, if it reports several.")
    offset_k: float = column(
        "Source minus the consensus of the others; null if there is no other.",
        unit="K",
        nullable=True,
    )
    offset_uncertainty_k: float = column("Its standard uncertainty.", unit="K", ge=0, nullable=True)
    weight: float = column("Its share in the recommended value; they sum to 1.", ge=0, le=1)
    status: str = column("How it was used in the recommended value.", isin=STATUSES)
    reason: str = column("Why it was weighted down or set aside.", nullable=True)

    class Config:
        name = "transition_offsets"
        unique = ("source", "liquid", "property")
