"""Fields that several tables share: one quantity has one name and one description."""

from functools import partial

from schemas.base import column
from schemas.properties import PROPERTIES
from schemas.transitions import quantities

KINDS = ("measured", "handbook", "extrapolated")
_UNITS = ", ".join(f"{p.name} {p.unit}" for p in PROPERTIES.values())

source = partial(column, "Key of the paper or lab record.", references="sources.source")
liquid = partial(column, "Label of the liquid.", references="liquids.liquid")
dataset_id = partial(column, "The data set.", references="datasets.dataset_id")
measurement_id = partial(column, "The point.", references="measurements.measurement_id")
property_ = partial(column, "The property.", isin=list(PROPERTIES))
quantity = partial(column, "The property or transition.", isin=list(quantities()))
value = partial(column, f"Value, in the property's unit: {_UNITS}.")

temperature_k = partial(column, "Temperature.", unit="K", gt=0)
pressure_mpa = partial(column, "Absolute pressure.", unit="MPa", ge=0)
wavelength_nm = partial(
    column, "Wavelength of a refractive index, where stated.", unit="nm", gt=0, nullable=True
)
n_points = partial(column, "Number of points.", ge=0)
temperature_min_k = partial(column, "Lowest temperature covered.", unit="K", gt=0)
temperature_max_k = partial(column, "Highest temperature covered.", unit="K", gt=0)
pressure_min_mpa = partial(column, "Lowest pressure covered.", unit="MPa", ge=0)
pressure_max_mpa = partial(column, "Highest pressure covered.", unit="MPa", ge=0)
compressed_min_k = partial(
    column, "Lowest temperature covered above atmospheric pressure, or else at all.", unit="K", gt=0
)
compressed_max_k = partial(
    column,
    "Highest temperature covered above atmospheric pressure, or else at all.",
    unit="K",
    gt=0,
)
n_sources = partial(column, "Number of sources that were not set aside.", ge=1)
sources = partial(column, "Their keys, in order of weight, joined by `; `.")

file = partial(column, "File of origin; a member of an archive follows the archive's name.")
table_name = partial(column, "Table, sheet or data set within the file.", nullable=True)
file_row = partial(
    column, "Line or row in the file, or the point's number in its set, from 1.", nullable=True
)
printed_value = partial(column, "The value as printed, with a decimal point.")
printed_unit = partial(column, "Unit of the printed value, with any power of ten.")
uncertainty = partial(column, "As stated, in the unit of the value.", ge=0, nullable=True)
pressure_assumed = partial(column, "No pressure was stated, so 0.101325 MPa is assumed.")
flag = partial(column, "Why the point is doubtful; it then stays out of fits.", nullable=True)
coverage_factor = partial(
    column, "Coverage factor k of the uncertainty, where stated.", gt=0, nullable=True
)

inchikey = partial(column, "Standard InChIKey.", nullable=True)
formula = partial(column, "Molecular formula, in Hill order.", nullable=True)

old = partial(column, "What was there, in the column's unit.")
new = partial(column, "What is there now; null where the point is only flagged.", nullable=True)
evidence = partial(column, "The evidence.")

doi = partial(column, "DOI, in lower case, without a resolver's address.", nullable=True)
title = partial(column, "Title of the paper.", nullable=True)
sample = partial(column, "The source's own label for the sample.", nullable=True)
method = partial(column, "Method of measurement, as stated.", nullable=True)
purity = partial(column, "Origin and purity of the sample, as stated.", nullable=True)
water_mass_fraction = partial(
    column, "Stated water content of the sample, or its upper bound.", ge=0, le=1, nullable=True
)
water_saturated = partial(column, "The sample was saturated with water; never pooled with dry.")
crystal_form = partial(column, "The crystal that melts, as the source names it.", nullable=True)
metastable = partial(column, "The liquid was supercooled.")
kind = partial(
    column,
    "How the value came about; only measured values enter fits and comparisons.",
    isin=list(KINDS),
)
quoted_by = partial(column, "The source from whose table the value was taken.", nullable=True)


def coefficient(term: str) -> float:
    """Of a surface; pipeline/equations/surface.py has its equation."""
    return column(f"Coefficient of {term} in the natural logarithm of the value.")
