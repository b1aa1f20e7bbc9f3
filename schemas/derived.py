"""What follows from the fits, and from several properties of one sample."""

from dataclasses import dataclass
from functools import partial

from schemas import fields
from schemas.base import Table, column
from schemas.bounds import COMPRESSIBILITY_BOUND, EXPANSIVITY_BOUND
from schemas.fits import fit_id, model


@dataclass(frozen=True)
class DerivedQuantity:
    unit: str
    physical: tuple[float, float] = (0.0, float("inf"))
    """No ionic liquid lies outside this range."""


QUANTITIES = {
    "density": DerivedQuantity("kg/m³"),
    "molar_volume": DerivedQuantity("cm³/mol"),
    "free_volume": DerivedQuantity("cm³/mol"),
    "isothermal_compressibility": DerivedQuantity("1/GPa", COMPRESSIBILITY_BOUND.range),
    "isentropic_compressibility": DerivedQuantity("1/GPa", COMPRESSIBILITY_BOUND.range),
    "isobaric_expansivity": DerivedQuantity("1/K", EXPANSIVITY_BOUND.range),
    "thermal_pressure_coefficient": DerivedQuantity("MPa/K", (0.3, 5.0)),
    "isobaric_heat_capacity": DerivedQuantity("J/(mol·K)"),
    "isochoric_heat_capacity": DerivedQuantity("J/(mol·K)"),
}

_quantity = partial(column, "The quantity.", isin=list(QUANTITIES))
_unit = partial(column, "Unit of the quantity.")
_distance = partial(column, "Decades below the KCl line: log10(fluidity / molar conductivity).")


class DerivedProperties(Table):
    """One quantity at one state, calculated from a fit."""

    fit_id: str = fit_id()
    dataset_id: str = fields.dataset_id()
    source: str = fields.source()
    liquid: str = fields.liquid()
    model: str = column("The fit's model, or `acoustic` for the integration of its speed of sound.")
    water_saturated: bool = fields.water_saturated()
    temperature_k: float = fields.temperature_k()
    pressure_mpa: float = fields.pressure_mpa()
    quantity: str = _quantity()
    value: float = column("Value; null where it is unphysical.", gt=0, nullable=True)
    uncertainty: float = column(
        "Standard uncertainty from the fit's covariance: scatter only, not calibration or purity. "
        "Null for a heat capacity integrated from a printed isobar, or without a covariance.",
        ge=0,
        nullable=True,
    )
    unit: str = _unit()
    status: str = column(
        "`ok`; `undetermined`: the fit does not fix it within ±25 % at 95 % confidence; "
        "`unphysical`: here or elsewhere, the fit implies a value that no ionic liquid has.",
        isin=["ok", "undetermined", "unphysical"],
    )

    class Config:
        name = "derived_properties"
        unique = ("fit_id", "temperature_k", "pressure_mpa", "quantity")


class AcousticIntegrations(Table):
    """The inputs from which one speed-of-sound fit was integrated into `derived_properties`."""

    fit_id: str = fit_id()
    source: str = fields.source()
    liquid: str = fields.liquid()
    density_source: str = column("Source of the density isobar.", references="sources.source")
    density_fit_id: str = column("Its fit; null for a printed correlation.", nullable=True)
    heat_capacity_source: str = column(
        "Source of the heat capacity isobar.", references="sources.source"
    )
    heat_capacity_fit_id: str = column("Its fit; null for a printed correlation.", nullable=True)
    temperature_min_k: float = fields.temperature_min_k()
    temperature_max_k: float = fields.temperature_max_k()
    pressure_max_mpa: float = fields.pressure_max_mpa()

    class Config:
        name = "acoustic_integrations"
        unique = ("fit_id",)


class AcousticDeviations(Table):
    """One derivative of a density fit, at a measured state, against the acoustic integration."""

    acoustic_fit_id: str = column(
        "The speed-of-sound fit.", references="acoustic_integrations.fit_id"
    )
    fit_id: str = fit_id()
    source: str = fields.source()
    liquid: str = fields.liquid()
    model: str = model()
    temperature_k: float = fields.temperature_k()
    pressure_mpa: float = fields.pressure_mpa()
    quantity: str = _quantity()
    direct: float = column("From the density fit.", gt=0)
    acoustic: float = column("From the integration.", gt=0)
    unit: str = _unit()
    deviation_pct: float = column("100 (direct / acoustic − 1).", unit="%")

    class Config:
        name = "acoustic_deviations"
        unique = ("acoustic_fit_id", "fit_id", "temperature_k", "pressure_mpa", "quantity")


class WaldenPoints(Table):
    """One measured conductivity, with the same source's viscosity and density there."""

    measurement_id: str = fields.measurement_id()
    source: str = fields.source()
    liquid: str = fields.liquid()
    temperature_k: float = fields.temperature_k()
    molar_conductivity_s_cm2_mol: float = column("Λ = σ·M/ρ.", unit="S·cm²/mol", gt=0)
    fluidity_per_poise: float = column("φ = 1/η.", unit="1/P", gt=0)
    distance: float = _distance()

    class Config:
        name = "walden_points"
        unique = ("measurement_id",)


class WaldenFits(Table):
    """One source's Walden line for one liquid, at atmospheric pressure."""

    source: str = fields.source()
    liquid: str = fields.liquid()
    n_points: int = fields.n_points()
    temperature_min_k: float = fields.temperature_min_k()
    temperature_max_k: float = fields.temperature_max_k()
    slope: float = column("Of log Λ against log φ; needs three points over 10 K.", nullable=True)
    slope_uncertainty: float = column("Its standard error.", ge=0, nullable=True)
    distance: float = column("Mean of the points' decades below the KCl line.")
    walden_class: str = column(
        "`superionic` below a distance of −0.1, `poor` from 1, and `good` between.",
        isin=["superionic", "good", "poor"],
    )

    class Config:
        name = "walden_fits"
        unique = ("source", "liquid")


class WaterContents(Table):
    """One data set's stated water content, as a mole fraction too."""

    dataset_id: str = fields.dataset_id()
    source: str = fields.source()
    liquid: str = fields.liquid()
    water_saturated: bool = fields.water_saturated()
    water_mass_fraction: float = fields.water_mass_fraction()
    water_mole_fraction: float = column("The same content, per mole of water and salt.", ge=0, le=1)

    class Config:
        name = "water_contents"
        unique = ("dataset_id",)


class WaterEffects(Table):
    """One point of a water-saturated sample against the same source's dry one."""

    measurement_id: str = fields.measurement_id()
    dataset_id: str = fields.dataset_id()
    source: str = fields.source()
    liquid: str = fields.liquid()
    property: str = fields.property_()
    temperature_k: float = fields.temperature_k()
    saturated: float = column("The measured value, in the property's unit.", gt=0)
    dry: float = column("The dry sample's value, interpolated to this temperature.", gt=0)
    ratio: float = column("Dry over saturated.", gt=0)

    class Config:
        name = "water_effects"
        unique = ("measurement_id",)
