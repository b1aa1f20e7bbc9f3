"""The best value of each property of each liquid, what went into it and how good it is."""

from functools import partial

import pandera.polars as pa

from schemas import fields
from schemas.base import Table, column

STATUSES = ["used", "weighted_down", "set_aside"]

_status = partial(column, "How it was used in the recommended surface.", isin=STATUSES)
_reason = partial(column, "Why it was weighted down or set aside.", nullable=True)


class Surface(pa.DataFrameModel):
    """The columns of a surface; pipeline/equations/surface.py has its equation."""

    n_points: int = fields.n_points()
    temperature_min_k: float = fields.temperature_min_k()
    temperature_max_k: float = fields.temperature_max_k()
    pressure_min_mpa: float = fields.pressure_min_mpa()
    pressure_max_mpa: float = fields.pressure_max_mpa()
    compressed_min_k: float = fields.compressed_min_k()
    compressed_max_k: float = fields.compressed_max_k()
    bend_per_k: float = column(
        "b in x = ΔT / (100 K · (1 + b · ΔT)), where ΔT = T − 298.15 K.", unit="1/K", ge=0
    )
    pressure_scale_mpa: float = column("B in q = ln(1 + (p − 0.101325 MPa) / B).", unit="MPa", gt=0)
    c00: float = fields.coefficient("1")
    c10: float = fields.coefficient("x")
    c20: float = fields.coefficient("x²")
    c30: float = fields.coefficient("x³")
    c01: float = fields.coefficient("q")
    c11: float = fields.coefficient("x · q")
    c21: float = fields.coefficient("x² · q")
    c02: float = fields.coefficient("q²")
    c12: float = fields.coefficient("x · q²")
    slope_below: float = column("Slope of the logarithm in x below the measured temperatures.")
    slope_above: float = column("Slope of the logarithm in x above the measured temperatures.")


class _OfLiquid(pa.DataFrameModel):
    liquid: str = fields.liquid()
    property: str = fields.property_()


class RecommendedSurfaces(Table, Surface, _OfLiquid):
    """The consensus of all sources on one property of one liquid. `recommended` evaluates it."""

    n_sources: int = fields.n_sources()
    sources: str = fields.sources()
    temperature_centre_k: float = column("Where the surface is best known.", unit="K", gt=0)
    uncertainty_pct: float = column(
        "Standard uncertainty of the surface itself at that temperature.", unit="%", ge=0
    )
    width: float = column(
        "h at that temperature, where value · exp(±h) holds 95 % of independent measurements.", gt=0
    )
    width_per_x: float = column("Growth of h, in quadrature, with x from the centre.", ge=0)
    width_per_q: float = column("Growth of h, in quadrature, with q.", ge=0)
    widening_per_x: float = column("What h gains for each unit of x beyond the data.", gt=0)
    widening_per_q: float = column("What h gains for each unit of q beyond the data.", gt=0)
    note: str = column(
        "A warning: the sources conflict and none prevails, or it breaks a physical bound.",
        nullable=True,
    )

    class Config:
        name = "recommended_surfaces"
        unique = ("liquid", "property")


class RecommendedWeights(Table):
    """The weight of one data set in the recommended surface."""

    dataset_id: str = fields.dataset_id()
    source: str = fields.source()
    liquid: str = fields.liquid()
    property: str = fields.property_()
    weight: float = column("Its share in the level of the surface; they sum to 1.", ge=0, le=1)
    expected_scatter_pct: float = column(
        "How far such a data set usually lies from the others, predicted from its stated "
        "uncertainty, method, purity, smoothness and its authors' record.",
        unit="%",
        gt=0,
        nullable=True,
    )
    status: str = _status()
    reason: str = _reason()

    class Config:
        name = "recommended_weights"
        unique = ("dataset_id",)


class RecommendedPoints(Table):
    """One measured point against the recommended surface."""

    measurement_id: str = fields.measurement_id()
    residual_pct: float = column(
        "100 (value / recommended − 1); null outside the surface's range, and for a point that is "
        "not comparable.",
        unit="%",
        nullable=True,
    )
    consensus_deviation_pct: float = column(
        "100 (value / consensus of the other sources − 1); null outside their range, and for a "
        "point that is not comparable.",
        unit="%",
        nullable=True,
    )
    stray: bool = column("It is an outlier from its own data set's curve, and enters no offset.")
    status: str = _status()
    reason: str = _reason()

    class Config:
        name = "recommended_points"
        unique = ("measurement_id",)


class RecommendedAccuracy(Table):
    """How well the recommended values of one property predict held-out papers.

    Scored on liquids with three or more other sources, at atmospheric pressure and 273 to 374 K.
    """

    property: str = fields.property_()
    measured_on: str = column(
        "`workspace`, or `corpus` for the shipped figures where the workspace has too few series.",
        isin=["workspace", "corpus"],
    )
    n_series: int = column("Number of liquid-and-paper series left out.", ge=1)
    n_points: int = fields.n_points()
    median_error_pct: float = column(
        "Median over the series of the mean absolute deviation.", unit="%", ge=0
    )
    pooled_error_pct: float = column(
        "The same for one least-squares fit through all other points.", unit="%", ge=0
    )
    coverage_pct: float = column("Share of the points inside the 95 % interval.", unit="%", ge=0)
    interval_score_pct: float = column(
        "Mean width of the interval plus 40 times any miss, in the logarithm; less is better.",
        unit="%",
        ge=0,
    )
    constant_score_pct: float = column(
        "The same for the best constant width, chosen with hindsight.", unit="%", ge=0
    )

    class Config:
        name = "recommended_accuracy"
        unique = ("property",)
