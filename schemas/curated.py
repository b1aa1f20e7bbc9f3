"""The curated tables, from which every job starts."""

from schemas import fields
from schemas.base import Table, column


class Sources(Table):
    """One paper or lab record."""

    source: str = fields.source(references=None)
    citation: str = column("The fullest reference seen; a lab record's is its key.")
    doi: str = fields.doi()
    title: str = fields.title()
    authors: str = column("Authors as `Surname, Initials`, joined by `; `.", nullable=True)
    year: int = column("Year of publication.", nullable=True)
    journal: str = column("Journal, as cited.", nullable=True)
    volume: str = column("Volume.", nullable=True)
    pages: str = column("Pages or article number.", nullable=True)

    class Config:
        name = "sources"
        unique = ("source",)


class Liquids(Table):
    """One pure ionic liquid. The structure's columns are null where it is not known."""

    liquid: str = fields.liquid(references=None)
    name: str = column("Full name.")
    smiles: str = column("Canonical SMILES of one formula unit.", nullable=True)
    inchikey: str = fields.inchikey()
    formula: str = fields.formula()
    molar_mass_g_mol: float = column("Molar mass.", unit="g/mol", gt=0, nullable=True)
    cation: str = column("Abbreviation of the cation, where it has one.", nullable=True)
    anion: str = column("Abbreviation of the anion, where it has one.", nullable=True)
    cation_smiles: str = column("Canonical SMILES of the cation.", nullable=True)
    anion_smiles: str = column("Canonical SMILES of the anion.", nullable=True)

    class Config:
        name = "liquids"
        unique = ("liquid",)


class LiquidNames(Table):
    """One name under which a liquid is known or was met in a file."""

    name: str = column("The name, as written.")
    liquid: str = fields.liquid()

    class Config:
        name = "liquid_names"
        unique = ("name", "liquid")


class Datasets(Table):
    """One series of one property on one sample."""

    dataset_id: str = fields.dataset_id(references=None)
    source: str = fields.source()
    liquid: str = fields.liquid()
    property: str = fields.property_()
    sample: str = fields.sample()
    method: str = fields.method()
    purity: str = fields.purity()
    water_mass_fraction: float = fields.water_mass_fraction()
    water_saturated: bool = fields.water_saturated()
    metastable: bool = fields.metastable()
    kind: str = fields.kind()
    quoted_by: str = fields.quoted_by()
    n_points: int = fields.n_points()
    file: str = fields.file()
    table_name: str = fields.table_name()

    class Config:
        name = "datasets"
        unique = ("dataset_id",)


class Measurements(Table):
    """One measured point, once, with corrections applied. No fit or offset ever changes it."""

    measurement_id: str = fields.measurement_id(references=None)
    dataset_id: str = fields.dataset_id()
    source: str = fields.source()
    liquid: str = fields.liquid()
    property: str = fields.property_()
    temperature_k: float = fields.temperature_k()
    pressure_mpa: float = fields.pressure_mpa()
    value: float = fields.value(gt=0)
    uncertainty: float = fields.uncertainty()
    coverage_factor: float = fields.coverage_factor()
    wavelength_nm: float = fields.wavelength_nm()
    pressure_assumed: bool = fields.pressure_assumed()
    water_saturated: bool = fields.water_saturated()
    flag: str = fields.flag()
    comparable: bool = column("Measured, on a dry sample and not flagged: used in comparisons.")
    printed_value: str = fields.printed_value()
    printed_unit: str = fields.printed_unit()
    file_row: int = fields.file_row()

    class Config:
        name = "measurements"
        unique = ("measurement_id",)


class CompiledValues(Table):
    """One second-hand value that has lost its citation. It only trains the predictor."""

    liquid: str = fields.liquid()
    property: str = fields.quantity()
    temperature_k: float = column(
        "Temperature; null for a transition.", unit="K", gt=0, nullable=True
    )
    pressure_mpa: float = fields.pressure_mpa()
    value: float = column("Value, in the unit of `measurements`; a transition's in K.", gt=0)
    uncertainty: float = fields.uncertainty()
    wavelength_nm: float = fields.wavelength_nm()
    comparable: bool = column("On a dry sample, not flagged and not of a metastable crystal.")
    printed_value: str = fields.printed_value()
    printed_unit: str = fields.printed_unit()
    file: str = fields.file()
    table_name: str = fields.table_name()
    file_row: int = fields.file_row()

    class Config:
        name = "compiled_values"
