import numpy as np
import pytest

from pipeline.analysis.jobs import all_jobs
from schemas.catalog import published_tables
from schemas.curated import Datasets, Liquids, Measurements

OWN_JOBS = ("fit_datasets", "derive_properties", "walden_analysis", "water_analysis")


def run_jobs(tables, names=OWN_JOBS):
    """The tables, with those that these jobs make and validate."""
    tables = {"printed_parameters": published_tables()["printed_parameters"].from_rows()} | tables
    for job in all_jobs():
        if job.name in names:
            tables |= job.run(tables)
    return tables


def curated(*series, molar_mass=419.36):
    """Curated tables from dicts of columns; each is one data set of one liquid."""
    rows, sets = [], []
    for number, given in enumerate(series):
        columns = {
            "dataset_id": f"set{number}",
            "source": "lab",
            "liquid": "[C4mim][NTf2]",
            "property": "density",
            "pressure_mpa": 0.101325,
            "water_saturated": False,
            "kind": "measured",
            "flag": None,
        } | given
        cells = zip(
            *(c.ravel().tolist() for c in np.broadcast_arrays(*columns.values())), strict=True
        )
        for index, cell in enumerate(cells):
            row = dict(zip(columns, cell, strict=True))
            sound = row["kind"] == "measured" and not row["flag"] and not row["water_saturated"]
            rows.append(row | {"measurement_id": f"{number}-{index:04}", "comparable": sound})
        sets.append(rows[-1])
    liquid = {"liquid": "[C4mim][NTf2]", "molar_mass_g_mol": molar_mass}
    return {
        "measurements": Measurements.from_rows(rows),
        "datasets": Datasets.from_rows(sets),
        "liquids": Liquids.from_rows([liquid]),
    }


@pytest.fixture(scope="session")
def run():
    return run_jobs


@pytest.fixture(scope="session")
def analyse():
    """Run the jobs on synthetic data sets."""
    return lambda *series, **liquid: run_jobs(curated(*series, **liquid))


@pytest.fixture(scope="session")
def papers(paper_tables):
    """The five papers, fitted."""
    makers = [
        job.name
        for job in all_jobs()
        if any(t.table() == "printed_parameters" for t in job.outputs)
    ]
    return run_jobs(paper_tables, (*makers, *OWN_JOBS))
