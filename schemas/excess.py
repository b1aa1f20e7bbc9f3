"""Excess properties of mixtures, and the Redlich-Kister equations fitted to them."""

from functools import partial

from schemas import fields, mixtures
from schemas.base import Table, column
from schemas.mixtures import OfSystem

EXCESS_UNITS = {"density": "cm³/mol", "viscosity": "Pa·s", "refractive_index": "1"}
"""The properties that have an excess quantity, and its unit."""

_fit_id = partial(column, "The isotherm's fit.", references="redlich_kister_fits.fit_id")
_volume = partial(column, unit="cm³/mol", nullable=True)
_end = partial(column, isin=["own", "recommended"], nullable=True)
_error = partial(_volume, "Its standard error, from the scatter about the fit.", ge=0)


class RedlichKisterFits(Table, OfSystem):
    """One isotherm of one data set, fitted by x·(1 − x)·Σ Aₖ·(2x − 1)ᵏ, with x that of `liquid`."""

    fit_id: str = _fit_id(references=None)
    dataset_id: str = mixtures.dataset_id()
    source: str = mixtures.source()
    temperature_k: float = fields.temperature_k()
    pressure_mpa: float = fields.pressure_mpa()
    wavelength_nm: float = fields.wavelength_nm()
    status: str = column(
        "`ok`; `partial_range`: the curve holds only between its points; `poor`: it misses them; "
        "`dilute`, `no_pure_end` or `too_few_points`: there is no curve.",
        isin=["ok", "partial_range", "poor", "dilute", "no_pure_end", "too_few_points"],
    )
    note: str = column(
        "The reason for the status, or that a pure end is not the source's.", nullable=True
    )
    n_points: int = column("Number of points, without the pure ends.", ge=1)
    n_terms: int = column("Number of parameters, chosen by an F-test.", ge=1, nullable=True)
    sigma: float = column(
        "Standard deviation of the residuals, with n − k degrees of freedom, in the unit of "
        "`excess_properties.excess`.",
        ge=0,
        nullable=True,
    )
    mole_fraction_min: float = column("Lowest mole fraction of `liquid`.", gt=0, lt=1)
    mole_fraction_max: float = column("Highest mole fraction of `liquid`.", gt=0, lt=1)
    liquid_limiting_volume: float = _volume(
        "Partial molar volume of `liquid` at infinite dilution; for a dilute series, the limit of "
        "its apparent molar volume."
    )
    liquid_limiting_volume_error: float = _error()
    mixed_with_limiting_volume: float = _volume(
        "Partial molar volume of `mixed_with` at infinite dilution in `liquid`."
    )
    mixed_with_limiting_volume_error: float = _error()

    class Config:
        name = "redlich_kister_fits"
        unique = ("fit_id",)


class RedlichKisterParameters(Table):
    """One parameter of a fit, in the unit of `excess_properties.excess`."""

    fit_id: str = _fit_id()
    parameter: str = column("`A0`, `A1`, ...")
    value: float = column("Value of the parameter.")
    standard_error: float = column("From the scatter about the fit.", ge=0)

    class Config:
        name = "redlich_kister_parameters"
        unique = ("fit_id", "parameter")


class RedlichKisterCovariances(Table):
    """One element of the covariance matrix of a fit's parameters, in both triangles."""

    fit_id: str = _fit_id()
    parameter: str = column("The first parameter.")
    other_parameter: str = column("The second parameter.")
    covariance: float = column("In the square of the parameters' unit.")

    class Config:
        name = "redlich_kister_covariances"


class ExcessProperties(Table):
    """One mixture's density, viscosity or refractive index against its two pure components."""

    measurement_id: str = mixtures.measurement_id()
    excess: float = column(
        "y − x·y₁ − (1 − x)·y₂. For a density, y is the molar volume in cm³/mol; else it is the "
        "value, in its unit. Null if a pure component is not known at this state.",
        nullable=True,
    )
    liquid_end: str = _end("Whose value of the pure `liquid` was used: the source's or ionbase's.")
    mixed_with_end: str = _end("The same for `mixed_with`.")
    apparent_molar_volume: float = _volume("Of `liquid`; it needs only the pure `mixed_with`.")
    fit_id: str = _fit_id(nullable=True)
    residual: float = column("`excess` minus the fit's value.", nullable=True)
    liquid_partial_volume: float = _volume("Partial molar volume of `liquid`, from the fit.")
    mixed_with_partial_volume: float = _volume("That of `mixed_with`.")

    class Config:
        name = "excess_properties"
        unique = ("measurement_id",)
