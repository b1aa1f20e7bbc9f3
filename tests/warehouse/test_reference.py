"""The shipped reference evaluation: what it holds, and that today's code gives it."""

import json
from datetime import date

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from benchmarks.corpus import BESIDE, curated_corpus
from pipeline.analysis.jobs import all_jobs
from pipeline.analysis.prediction.answer import predict
from pipeline.chemistry.liquids import resolve
from schemas import reference
from schemas.catalog import published_tables
from schemas.transitions import quantities
from warehouse.query import open_warehouse
from warehouse.reference import write_reference

SHIPPED = (*reference.RESULT_TABLES, *reference.MODEL_TABLES)
UNMEASURED = "[C13mim][FSI]", "[C7mpyr][N(CN)2]", "[P4445][OTf]"


def shipped(table):
    return pl.read_parquet(reference.parquet_file(table))


def test_it_is_small_dated_and_valid():
    assert sum(file.stat().st_size for file in reference.FOLDER.iterdir()) <= 10e6
    assert set(reference.FOLDER.glob("*.parquet")) == set(map(reference.parquet_file, SHIPPED))
    manifest = reference.manifest()
    assert date.fromisoformat(manifest["date"]).year >= 2026
    assert manifest["counts"]["surfaces"] == shipped("recommended_surfaces").height
    for table in SHIPPED:
        published_tables()[table].check(shipped(table))


def test_it_holds_no_measured_point_and_cites_every_source():
    for table in SHIPPED:
        assert not {"measurement_id", "dataset_id", "printed_value"} & set(shipped(table).columns)
    for table, listed in (
        ("recommended_surfaces", "sources"),
        ("recommended_transitions", "sources"),
        ("mixture_surfaces", "mixture_sources"),
    ):
        cited = {key for keys in shipped(table)["sources"] for key in keys.split("; ")}
        assert cited <= set(shipped(listed)["source"])


def test_it_can_be_made_from_any_workspace(built_with_lab, tmp_path):
    with open_warehouse(built_with_lab) as reader:
        write_reference(reader, tmp_path)
    made = pl.read_parquet(tmp_path / "recommended_surfaces.parquet")
    assert_frame_equal(
        made, pl.read_parquet(built_with_lab.reports / "recommended_surfaces.parquet")
    )
    counts = json.loads((tmp_path / "manifest.json").read_text())["counts"]
    measured = pl.read_parquet(built_with_lab.reports / "measurements.parquet")
    assert counts["measurements"] == measured.height


def computed(tables, wanted):
    """`tables`, with those of the jobs that the wanted ones need."""
    needed, jobs = set(wanted), []
    for job in reversed(all_jobs()):
        if any(model.table() in needed for model in job.outputs):
            needed.update(job.inputs)
            jobs.insert(0, job)
    for job in jobs:
        tables |= job.run(tables)
    return tables


def test_it_is_what_todays_code_gives(corpus):
    """If this fails after a change to the results, make it anew; see docs/development.md."""
    tables = computed(curated_corpus(*BESIDE), SHIPPED)
    for table in (*reference.RESULT_TABLES, "compiled_curves"):
        # A shipped note also has the remark on anomalies, which a workspace adds as it answers.
        ours, theirs = (
            frame.drop("note", strict=False) if table == "recommended_surfaces" else frame
            for frame in (tables[table], shipped(table))
        )
        # The predictor computes in single precision, whose last digits depend on the processor.
        assert_frame_equal(ours, theirs, rel_tol=1e-3, abs_tol=1e-5)

    liquids = list(map(resolve, UNMEASURED))
    for name in quantities():
        ours, theirs = (
            [one[:3] for one in predict(read, name, liquids, 330.0)]
            for read in (
                lambda table: tables[table].to_dict(as_series=False),
                lambda table: shipped(table).to_dict(as_series=False),
            )
        )
        assert np.array(ours, dtype=float) == pytest.approx(np.array(theirs, dtype=float), rel=1e-3)
