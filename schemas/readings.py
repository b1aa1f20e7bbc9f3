"""The frame that every reader returns. It is not published."""

import polars as pl

from schemas import fields
from schemas.base import Table, column
from schemas.compositions import MEASURE_UNITS
from schemas.transitions import TRANSITIONS


class Readings(Table):
    """One point as a file gives it, before its liquid, source and unit are resolved.

    All kinds of value travel in this frame, and share curation until `DESTINATION` parts them.
    Rows that agree in all but the point's own columns (`POINT_COLUMNS`) form one series.
    """

    file: str = fields.file()
    table_name: str = fields.table_name()
    file_row: int = fields.file_row()
    format: str = column("The reader.", isin=["paper", "table", "thermoml", "ilthermo"])

    source_key: str = column("A key that the file or the user declares.", nullable=True)
    citation: str = column("The reference as given, full or short.", nullable=True)
    doi: str = fields.doi()
    title: str = fields.title()

    liquid_name: str = column("Name, abbreviation or SMILES as given.", nullable=True)
    smiles: str = column("SMILES or InChI as given.", nullable=True)
    formula: str = column("Molecular formula as given, in plain text.", nullable=True)
    compound_id: str = column("ILThermo's ids, which change with each release.", nullable=True)
    cas: str = column("CAS Registry Number as given.", nullable=True)
    declared_salt: bool = column("ILThermo or the user declares it to be an ionic liquid.")

    sample: str = fields.sample()
    method: str = fields.method()
    purity: str = fields.purity()
    water_mass_fraction: float = fields.water_mass_fraction()
    water_saturated: bool = fields.water_saturated()
    metastable: bool = fields.metastable()
    kind: str = fields.kind()
    quoted_by: str = fields.quoted_by()
    property: str = fields.quantity()
    crystal_form: str = fields.crystal_form()
    compiled: bool = column("True if the file was added with `--compiled`.", nullable=True)

    other_name: str = column("A mixture's second component, as given.", nullable=True)
    other_smiles: str = column("Its SMILES or InChI as given.", nullable=True)
    other_formula: str = column("Its molecular formula as given.", nullable=True)
    other_purity: str = fields.purity()
    other_water_mass_fraction: float = fields.water_mass_fraction()
    composition_measure: str = column(
        "Null for a pure liquid.", isin=list(MEASURE_UNITS), nullable=True
    )
    composition_unit: str = column("Its unit, with any power of ten.", nullable=True)
    composition_of_other: bool = column("It counts the second component.", nullable=True)

    temperature_k: float = column(
        "Not yet checked; null for a transition.", unit="K", nullable=True
    )
    pressure_mpa: float = column("Pressure; null if not stated.", unit="MPa", nullable=True)
    wavelength_nm: float = column("Wavelength, not yet checked.", unit="nm", nullable=True)
    printed_value: str = fields.printed_value()
    printed_unit: str = fields.printed_unit()
    printed_uncertainty: float = column("Absolute, in the printed unit.", nullable=True)
    coverage_factor: float = fields.coverage_factor()
    flag: str = column("Why the file itself marks the point as doubtful.", nullable=True)
    printed_composition: str = column("As printed, with a decimal point.", nullable=True)

    class Config:
        name = "readings"


POINT_COLUMNS = (
    "file_row",
    "temperature_k",
    "pressure_mpa",
    "wavelength_nm",
    "printed_value",
    "printed_unit",
    "printed_uncertainty",
    "coverage_factor",
    "flag",
    "printed_composition",
)
SERIES_COLUMNS = tuple(name for name in Readings.dtypes() if name not in POINT_COLUMNS)

IS_TRANSITION = pl.col("property").is_in(list(TRANSITIONS))
IS_MIXTURE = pl.col("composition_measure").is_not_null()
DESTINATION = (
    pl.when(IS_MIXTURE)
    .then(pl.lit("mixture_measurements"))
    .when("compiled")
    .then(pl.lit("compiled_values"))
    .when(IS_TRANSITION)
    .then(pl.lit("phase_transitions"))
    .otherwise(pl.lit("measurements"))
)
"""The name of the table that a reading goes to."""
