"""Synthetic liquids that obey known laws, with noise."""

from dataclasses import asdict

import numpy as np
import polars as pl
from rdkit import Chem
from rdkit.Chem import Descriptors, rdMolDescriptors

from pipeline.analysis.consensus.job import compare_sources
from pipeline.analysis.jobs import all_jobs
from pipeline.analysis.prediction.answer import predict
from pipeline.analysis.prediction.inputs import PredictionInputs, training_set
from pipeline.analysis.prediction.job import describe_ions
from pipeline.chemistry.liquids import Liquid
from schemas.catalog import published_tables
from schemas.curated import CompiledValues, Datasets, Liquids, Measurements, Sources

# Molar volume in cm³/mol, and a share of the logarithm of the viscosity.
HEADS = {
    "n1cc[n+](C)c1": (85, 0.0),
    "[n+]1ccccc1": (80, 0.3),
    "[N+]1(C)CCCC1": (100, 0.5),
    "[N+](CC)(CC)CC": (135, 1.0),
}
ANIONS = {
    "F[B-](F)(F)F": (40, 0.8),
    "F[P-](F)(F)(F)(F)F": (60, 1.6),
    "N#C[N-]C#N": (46, -0.3),
    "CC(=O)[O-]": (42, 1.5),
    "CS(=O)(=O)[O-]": (52, 2.0),
    "O=S(=O)([O-])C(F)(F)F": (74, 0.6),
    "O=S(=O)([N-]S(=O)(=O)C(F)(F)F)C(F)(F)F": (145, 0.1),
}
NOISE = {"density": 0.002, "viscosity": 0.05, "conductivity": 0.05}


def salt(smiles):
    mol = Chem.MolFromSmiles(smiles)
    ions = sorted(Chem.GetMolFrags(mol, asMols=True), key=Chem.GetFormalCharge)
    label = Chem.MolToSmiles(mol)
    return Liquid(
        liquid=label,
        name=label,
        smiles=label,
        formula=rdMolDescriptors.CalcMolFormula(mol),
        molar_mass_g_mol=Descriptors.MolWt(mol),
        cation_smiles=Chem.MolToSmiles(ions[-1]),
        anion_smiles=Chem.MolToSmiles(ions[0]),
    )


def member(carbons, head, anion):
    return salt(f"{'C' * carbons}{head}.{anion}")


def true_value(property_, carbons, head, anion, temperature, pressure=0.1):
    volume, log_viscosity = np.add(HEADS[head], ANIONS[anion])
    if property_ == "density":
        volume = (volume + 17 * carbons) * np.exp(6e-4 * (temperature - 298))
        compression = 1 - 0.0894 * np.log((200 + pressure) / 200.1)
        return 1000 * member(carbons, head, anion).molar_mass_g_mol / volume / compression
    viscosity = 2e-4 * np.exp((4.8 + log_viscosity + 0.15 * carbons) * 128 / (temperature - 170))
    return viscosity if property_ == "viscosity" else 0.025 * viscosity**-0.9


def synthetic_inputs(chains=(2, 4, 6, 8), properties=tuple(NOISE), wrong=None, hottest=353):
    """The job's inputs. `wrong` maps (carbons, head, anion) to a factor on its values."""
    random = np.random.default_rng(1)
    members = [(n, head, anion) for n in chains for head in HEADS for anion in ANIONS]
    liquids, rows = [member(*one) for one in members], []
    for number, (one, liquid) in enumerate(zip(members, liquids, strict=True)):
        for property_ in properties:
            offset = np.exp(random.normal(0, NOISE[property_])) * (wrong or {}).get(one, 1)
            pressures = [0.1, 20, 40] if property_ == "density" and number % 3 == 0 else [0.1]
            t, p = (x.ravel() for x in np.meshgrid(np.linspace(293, hottest, 5), pressures))
            values = true_value(property_, *one, t, p) * offset
            rows += [
                (f"{number}-{property_}", f"s{number}", liquid.liquid, property_, *state)
                for state in zip(t, p, values, strict=True)
            ]
    keys = ["dataset_id", "source", "liquid", "property"]
    points = pl.DataFrame(rows, [*keys, "temperature_k", "pressure_mpa", "value"], orient="row")
    measurements = Measurements.from_rows(
        row | {"measurement_id": str(index), "comparable": True, "water_saturated": False}
        for index, row in enumerate(points.to_dicts())
    )
    sets = points.group_by(keys, maintain_order=True).len("n_points").to_dicts()
    plain = {"kind": "measured", "water_saturated": False, "metastable": False}
    datasets = Datasets.from_rows(row | plain for row in sets)
    sources = Sources.from_rows({"source": s, "citation": s} for s in sorted(set(points["source"])))
    return {
        "liquids": Liquids.from_rows(map(asdict, liquids)),
        "measurements": measurements,
        "recommended_surfaces": surfaces_of(measurements, datasets, sources),
    }


def surfaces_of(measurements, datasets, sources):
    return compare_sources(measurements, datasets, sources)["recommended_surfaces"]


def inputs_of(curated):
    surfaces = surfaces_of(curated["measurements"], curated["datasets"], curated["sources"])
    return {name: curated[name] for name in ("liquids", "measurements")} | {
        "recommended_surfaces": surfaces
    }


def trained(inputs):
    """With the tables of the prediction's jobs. An input that is not given is empty."""
    tables = complete(inputs)
    (job,) = (job for job in all_jobs() if job.name == "learn_predictions")
    return tables | job.run(tables)


def complete(inputs):
    models = published_tables()
    empty = {name: models[name].from_rows() for name in PredictionInputs._fields if name in models}
    return empty | inputs | describe_ions((empty | inputs)["liquids"])


def training_of(inputs, property_="density"):
    tables = PredictionInputs(**complete(inputs))
    return training_set(property_, tables, tables.compiled_curves(property_))


def predict_at(tables, property_, liquids, temperature=298.15, pressure=0.1):
    """Liquids, temperatures and pressures broadcast."""
    liquids, temperature, pressure = np.broadcast_arrays(
        np.array(liquids, dtype=object, ndmin=1), temperature, pressure
    )
    return predict(
        lambda table: tables[table].to_dict(as_series=False),
        property_,
        list(liquids),
        temperature,
        pressure,
    )


def compiled_inputs(values):
    """The job's inputs from (liquid, property, temperature, pressure, value), without citations."""
    values = list(values)
    names = ("liquid", "property", "temperature_k", "pressure_mpa", "value")
    rows = (
        dict(zip(names, (liquid.liquid, *cells), strict=True)) | {"comparable": True}
        for liquid, *cells in values
    )
    liquids = dict.fromkeys(liquid for liquid, *_ in values)
    return {
        "liquids": Liquids.from_rows(map(asdict, liquids)),
        "compiled_values": CompiledValues.from_rows(rows),
    }
