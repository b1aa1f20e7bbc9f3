"""Equations fitted to single data sets."""

from functools import partial

from schemas import fields
from schemas.base import Table, column

USABLE_FIT_STATUSES = ("ok", "undetermined", "on_bound")
"""The statuses of a fit whose curve can be used, whatever its parameters mean."""
CLOSE_FIT_STATUSES = (*USABLE_FIT_STATUSES, "unphysical")
"""The statuses of a fit whose curve follows its points."""

fit_id = partial(column, "The fit.", references="fits.fit_id")
model = partial(column, "Name of the equation: `tait`, `vft`, `sanchez_lacombe`, `cell`, ...")
parameter = partial(column, "Name of the parameter, as in the fit's equation.")


class Fits(Table):
    """One equation fitted by ionbase to one data set, or to one of its isobars or isotherms."""

    fit_id: str = fit_id(references=None)
    dataset_id: str = fields.dataset_id()
    source: str = fields.source()
    liquid: str = fields.liquid()
    property: str = fields.property_()
    model: str = model()
    equation: str = column("The equation, for T in K, p in MPa and y in the property's unit.")
    status: str = column(
        "`ok`; `undetermined` or `on_bound`: the curve holds in its range, but a parameter has no "
        "meaning alone; `poor`: it misses the points, or they do not fix it in all its range; "
        "`pole`: it is singular in its range; `too_few_points` or `failed`: there is no curve; "
        "`unphysical`: it follows the points, but no ionic liquid has its value, slope or "
        "parameter.",
        isin=[*USABLE_FIT_STATUSES, "poor", "pole", "too_few_points", "failed", "unphysical"],
    )
    note: str = column("The reason for the status.", nullable=True)
    n_points: int = fields.n_points()
    sigma: float = column(
        "Standard deviation of the residuals, with n − k degrees of freedom, in the property's "
        "unit.",
        ge=0,
        nullable=True,
    )
    aad_pct: float = column("Mean of the absolute deviations.", unit="%", ge=0, nullable=True)
    rms_pct: float = column("Root mean square of the deviations.", unit="%", ge=0, nullable=True)
    bias_pct: float = column("Mean of the deviations.", unit="%", nullable=True)
    max_deviation_pct: float = column("Largest absolute deviation.", unit="%", ge=0, nullable=True)
    temperature_min_k: float = fields.temperature_min_k()
    temperature_max_k: float = fields.temperature_max_k()
    pressure_min_mpa: float = fields.pressure_min_mpa()
    pressure_max_mpa: float = fields.pressure_max_mpa()
    wavelength_nm: float = fields.wavelength_nm()
    water_saturated: bool = fields.water_saturated()

    class Config:
        name = "fits"
        unique = ("fit_id",)


class FitParameters(Table):
    """One parameter of a fit. Parameters are correlated: use them with all their digits."""

    fit_id: str = fit_id()
    parameter: str = parameter()
    value: float = column("Value of the parameter.")
    standard_error: float = column("From the scatter about the fit.", ge=0, nullable=True)
    unit: str = column("Unit of the value and its standard error.")
    role: str = column(
        "`fitted`, `given` beforehand, or `derived` from the others.",
        isin=["fitted", "given", "derived"],
    )

    class Config:
        name = "fit_parameters"
        unique = ("fit_id", "parameter")


class FitCovariances(Table):
    """One element of the covariance matrix of a fit's fitted parameters, in both triangles."""

    fit_id: str = fit_id()
    parameter: str = parameter()
    other_parameter: str = column("The second parameter.")
    covariance: float = column("In the product of the two parameters' units.")

    class Config:
        name = "fit_covariances"
        unique = ("fit_id", "parameter", "other_parameter")


class Residuals(Table):
    """One point in a fit."""

    fit_id: str = fit_id()
    measurement_id: str = fields.measurement_id()
    temperature_k: float = fields.temperature_k()
    pressure_mpa: float = fields.pressure_mpa()
    fitted: float = column("The fit's value, in the property's unit.")
    residual: float = column("Measured minus fitted, in the property's unit.")
    deviation_pct: float = column("100 (measured − fitted) / measured.", unit="%")

    class Config:
        name = "residuals"
        unique = ("fit_id", "measurement_id")
