import polars as pl
import pytest
from polars.testing import assert_frame_equal

from pipeline.analysis.jobs import all_jobs
from pipeline.analysis.partitions import rows_on

JOBS = {job.name: job for job in all_jobs()}


@pytest.mark.parametrize("name", ["fit_datasets", "compare_sources"])
def test_the_partitions_give_what_the_whole_gives(name, paper_tables):
    job = JOBS[name]
    whole = job.compute(job.select(paper_tables, None), None)
    for table, frame in job.run(paper_tables).items():
        assert_frame_equal(frame, whole[table], check_row_order=False)


def test_a_partition_sees_only_what_its_rows_name():
    tables = {
        "datasets": pl.DataFrame(
            {
                "property": ["density", "viscosity"],
                "liquid": ["a", "b"],
                "source": ["x", "y"],
                "quoted_by": ["z", None],
            }
        ),
        "liquids": pl.DataFrame({"liquid": ["a", "b"]}),
        "sources": pl.DataFrame({"source": ["x", "y", "z"]}),
    }
    seen = rows_on(tables, ["density"])
    assert seen["datasets"]["property"].to_list() == ["density"]
    assert seen["liquids"]["liquid"].to_list() == ["a"]
    assert seen["sources"]["source"].to_list() == ["x", "z"]
