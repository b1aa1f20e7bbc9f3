"""The curated tables of binary mixtures. No table of pure liquids depends on them."""

from functools import partial

import pandera.polars as pa

from schemas import fields
from schemas.base import Table, column
from schemas.compositions import MEASURE_UNITS
from schemas.curated import Sources
from schemas.provenance import CORRECTABLE_COLUMNS, Copies

source = partial(fields.source, references="mixture_sources.source")
dataset_id = partial(fields.dataset_id, references="mixture_datasets.dataset_id")
measurement_id = partial(fields.measurement_id, references="mixture_measurements.measurement_id")
component = partial(column, references="mixture_components.component")
liquid = partial(component, "Label of the ionic liquid; of two, the first in alphabetical order.")
mixed_with = partial(component, "Label of the solvent, or of the second ionic liquid.")
mole_fraction = partial(column, "Mole fraction x of `liquid`.", ge=0, le=1)


class OfSystem(pa.DataFrameModel):
    """The columns that name one property of one binary system."""

    liquid: str = liquid()
    mixed_with: str = mixed_with()
    property: str = fields.property_()


class MixtureSources(Sources, Table):
    """One paper or lab record on mixtures, under the same key as in `sources` if it is there."""

    class Config:
        name = "mixture_sources"
        unique = ("source",)


class MixtureComponents(Table):
    """One ionic liquid or solvent that occurs in a mixture, labelled as in `liquids` if there."""

    component: str = column("Label of the compound.")
    name: str = column("Full name.")
    ionic: bool = column("True for an ionic liquid, false for a molecular solvent.")
    smiles: str = column("Canonical SMILES, where the structure is known.", nullable=True)
    inchikey: str = fields.inchikey()
    formula: str = fields.formula()
    molar_mass_g_mol: float = column("Molar mass.", unit="g/mol", gt=0)

    class Config:
        name = "mixture_components"
        unique = ("component",)


class MixtureDatasets(Table):
    """One series of one property of one binary system."""

    dataset_id: str = dataset_id(references=None)
    source: str = source()
    liquid: str = liquid()
    mixed_with: str = mixed_with()
    property: str = fields.property_()
    sample: str = fields.sample()
    method: str = fields.method()
    purity: str = column("Origin and purity of `liquid`, as stated.", nullable=True)
    water_mass_fraction: float = column(
        "Stated water content of `liquid` before mixing.", ge=0, le=1, nullable=True
    )
    mixed_with_purity: str = column("Origin and purity of `mixed_with`, as stated.", nullable=True)
    metastable: bool = fields.metastable()
    kind: str = fields.kind()
    quoted_by: str = fields.quoted_by()
    n_points: int = fields.n_points()
    file: str = fields.file()
    table_name: str = fields.table_name()

    class Config:
        name = "mixture_datasets"
        unique = ("dataset_id",)


class MixtureMeasurements(Table):
    """One point of a binary mixture, once, with corrections applied; also a series' pure ends."""

    measurement_id: str = measurement_id(references=None)
    dataset_id: str = dataset_id()
    source: str = source()
    liquid: str = liquid()
    mixed_with: str = mixed_with()
    property: str = fields.property_()
    mole_fraction: float = mole_fraction()
    mass_fraction: float = column("Mass fraction of `liquid`.", ge=0, le=1)
    temperature_k: float = fields.temperature_k()
    pressure_mpa: float = fields.pressure_mpa()
    value: float = fields.value(gt=0)
    uncertainty: float = fields.uncertainty()
    coverage_factor: float = fields.coverage_factor()
    wavelength_nm: float = fields.wavelength_nm()
    pressure_assumed: bool = fields.pressure_assumed()
    flag: str = fields.flag()
    comparable: bool = column("Measured and not flagged: used in fits and comparisons.")
    printed_composition: str = column("The composition as printed, with a decimal point.")
    composition_measure: str = column("What that number is.", isin=list(MEASURE_UNITS))
    composition_unit: str = column("Its unit, with any power of ten.")
    composition_of: str = component("The component that it counts.")
    printed_value: str = fields.printed_value()
    printed_unit: str = fields.printed_unit()
    file_row: int = fields.file_row()

    class Config:
        name = "mixture_measurements"
        unique = ("measurement_id",)


class MixtureCopies(Copies, Table):
    """One further copy of a mixture's point, which came by another route and was not kept."""

    measurement_id: str = measurement_id()

    class Config:
        name = "mixture_copies"


class MixtureCorrections(Table):
    """One changed or flagged cell of `mixture_measurements`."""

    measurement_id: str = measurement_id()
    column_name: str = column("The column.", isin=[*CORRECTABLE_COLUMNS, "mole_fraction"])
    old: float = fields.old()
    new: float = fields.new()
    reason: str = fields.evidence()
    file: str = fields.file()
    file_row: int = fields.file_row()

    class Config:
        name = "mixture_corrections"
