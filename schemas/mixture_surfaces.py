"""The best value of each property of each binary system, and how its sources deviate from it."""

import pandera.polars as pa

from schemas import fields, mixtures
from schemas.base import Table, column
from schemas.mixtures import OfSystem


class _Coefficients(pa.DataFrameModel):
    """x and q are those of `recommended_surfaces`."""

    c00: float = fields.coefficient("1")
    c10: float = fields.coefficient("x")
    c20: float = fields.coefficient("x²")
    c30: float = fields.coefficient("x³")
    c01: float = fields.coefficient("q")
    c11: float = fields.coefficient("x · q")
    c02: float = fields.coefficient("q²")


class _States(pa.DataFrameModel):
    temperature_min_k: float = fields.temperature_min_k()
    temperature_max_k: float = fields.temperature_max_k()
    pressure_min_mpa: float = fields.pressure_min_mpa()
    pressure_max_mpa: float = fields.pressure_max_mpa()


class _OfSolvent(pa.DataFrameModel):
    solvent: str = mixtures.component("Label of the solvent.")
    property: str = fields.property_()


class MixtureSurfaces(Table, OfSystem):
    """The consensus of all sources on one property of one system.

    `get --mixed-with` gives its values, and `mixture_ranges` its measured states.
    """

    n_points: int = fields.n_points()
    n_sources: int = column("Number of sources; papers that print one table count once.", ge=1)
    sources: str = fields.sources()
    note: str = column("A warning: sources conflict, or the surface misses them.", nullable=True)

    class Config:
        name = "mixture_surfaces"
        unique = ("liquid", "mixed_with", "property")


class _OfNode(OfSystem):
    node: int = column("i from 0 to 10, for the composition z = (1 − cos(π·i/10)) / 2.", ge=0)


class MixtureIsopleths(Table, _Coefficients, _OfNode):
    """A system's surface at one composition. A polynomial in z joins the eleven."""

    confidence_width: float = column(
        "g at the central temperature, where value · exp(±g) is the 95 % confidence interval.", gt=0
    )
    width: float = column(
        "h there, where value · exp(±h) holds 95 % of independent measurements.", gt=0
    )
    temperature_centre_k: float = column("Where the isopleth is best known.", unit="K", gt=0)
    width_per_x: float = column("Growth of g and h, in quadrature, with x from there.", ge=0)
    width_per_q: float = column("Growth of g and h, in quadrature, with q.", ge=0)
    mass_ratio: float = column("Molar mass of `liquid` over that of `mixed_with`.", gt=0)
    size_ratio: float = column(
        "r in z = r·X / (r·X + 1 − X), the weighted form of the mole fraction X.", gt=0
    )
    per_mass_fraction: bool = column(
        "The surface gives the value over the mass fraction of `liquid`, as for a conductivity."
    )

    class Config:
        name = "mixture_isopleths"
        unique = ("liquid", "mixed_with", "property", "node")


class _OfCompositions(OfSystem):
    mole_fraction_min: float = column("Lowest mole fraction of `liquid` covered.", ge=0, le=1)
    mole_fraction_max: float = column("Highest mole fraction of `liquid` covered.", ge=0, le=1)


class MixtureRanges(Table, _States, _OfCompositions):
    """States of a system that one source, or a pure component's surface, covers without a gap."""

    class Config:
        name = "mixture_ranges"


class SolventSurfaces(Table, _Coefficients, _States, _OfSolvent):
    """One property of one pure solvent, pooled from the ends of its mixtures' series."""

    compressed_min_k: float = fields.compressed_min_k()
    compressed_max_k: float = fields.compressed_max_k()
    n_sources: int = column("Number of sources.", ge=1)
    confidence_width: float = column(
        "Typical g, where value · exp(±g) is the 95 % confidence interval.", gt=0
    )

    class Config:
        name = "solvent_surfaces"
        unique = ("solvent", "property")


class MixtureDeviations(Table):
    """One point of a mixture against the recommended surface."""

    measurement_id: str = mixtures.measurement_id()
    residual_pct: float = column("100 (value / recommended − 1).", unit="%")
    consensus_deviation_pct: float = column(
        "100 (value / consensus of the other sources − 1); null outside their range.",
        unit="%",
        nullable=True,
    )
    outlier: bool = column("It lies far from its own source's curve, and enters no offset.")

    class Config:
        name = "mixture_deviations"
        unique = ("measurement_id",)


class MixtureOffsets(Table, OfSystem):
    """One source against one reference, over its points inside the reference's range."""

    source: str = mixtures.source()
    reference: str = column("Another source, or `consensus`: all sources but this one.")
    n_points: int = fields.n_points()
    temperature_mean_k: float = column("Mean temperature of the points.", unit="K", gt=0)
    offset_pct: float = column("Mean of 100 (source / reference − 1).", unit="%")
    offset_uncertainty_pct: float = column(
        "Its standard uncertainty, from the scatter between the compositions; null for one.",
        unit="%",
        ge=0,
        nullable=True,
    )
    rms_pct: float = column("Root mean square of the deviations.", unit="%", ge=0)

    class Config:
        name = "mixture_offsets"
        unique = ("liquid", "mixed_with", "property", "source", "reference")


class WaterSensitivities(Table):
    """How much 0.1 % of water by mass changes one property of one ionic liquid."""

    liquid: str = column("Label of the liquid, as in `liquids` or `mixture_components`.")
    property: str = fields.property_()
    temperature_k: float = column("The measured temperature nearest 298.15 K.", unit="K", gt=0)
    change_pct: float = column(
        "100 (wet / dry − 1) at 0.1 % of water by mass; of a heat capacity, per mass.", unit="%"
    )
    change_uncertainty_pct: float = column("Its standard uncertainty.", unit="%", ge=0)
    basis: str = column(
        "`measured`: mixtures with up to 10 % of water; `extrapolated`: only wetter ones; "
        "`saturated`: one source's dry and water-saturated samples.",
        isin=["measured", "extrapolated", "saturated"],
    )
    sources: str = column("Keys of the sources, joined by `; `.")

    class Config:
        name = "water_sensitivities"
        unique = ("liquid", "property")
