"""What a run reuses, keeps and tells."""

import shutil

import pytest

from pipeline.analysis.jobs import Job
from pipeline.orchestration import steps
from schemas.errors import IonbaseError
from tests.support import (
    HISTORY,
    LAB_LIQUID,
    add_lab_table,
    add_stale_correction,
    assert_same_tables,
    execute,
    outcomes,
    query,
    run_without_prefect,
)
from warehouse.query import open_warehouse


def forbid(*_):
    raise AssertionError("this work should have been reused")


def test_with_nothing_changed_a_run_leaves_only_its_row(workspace, built, monkeypatch):
    monkeypatch.setattr(steps, "curate", forbid)
    (workspace.inbox / ".DS_Store").write_text("hidden")
    assert run_without_prefect(workspace).headline() == "Run 2 succeeded: nothing changed."
    assert query(workspace, "SELECT run_id, rebuilt, n_added > 0 FROM runs") == [
        (1, True, True),
        (2, False, False),
    ]
    assert_same_tables(workspace, built)


def test_jobs_are_reused_when_their_inputs_are_the_same(workspace, monkeypatch):
    monkeypatch.setattr(Job, "run", forbid)
    (workspace.inbox / "broken.zip").write_bytes(b"PK\x03\x04 and no more")
    summary = run_without_prefect(workspace)
    assert (summary.row["rebuilt"], summary.row["n_rejected"]) == (True, 1)


def stored_rows(workspace):
    with open_warehouse(workspace) as reader:
        names = [name for (name,) in reader.rows("SELECT table_name FROM duckdb_tables()")[1]]
        return {n: reader.rows(f"FROM {n} ORDER BY ALL") for n in names if n not in HISTORY}


def test_a_run_that_reuses_work_gives_the_tables_of_a_fresh_one(workspace, built, built_with_lab):
    add_lab_table(workspace)
    run_without_prefect(workspace)
    assert_same_tables(workspace, built_with_lab)
    assert stored_rows(workspace) == stored_rows(built_with_lab)

    (workspace.inbox / "lab.csv").unlink()
    assert run_without_prefect(workspace).row["n_removed"] == 5
    assert_same_tables(workspace, built)
    assert stored_rows(workspace) == stored_rows(built)


@pytest.mark.parametrize(
    "damage",
    [
        lambda w: (w.reports / "fits.parquet").write_bytes(b"PAR1"),
        lambda w: shutil.rmtree(w.reports),
        lambda w: w.database.unlink(),
        lambda w: execute(w, "DROP VIEW deviations"),
        lambda w: execute(w, "UPDATE fit_parameters SET value = value + 1"),
    ],
    ids=["a damaged file", "no reports", "no warehouse", "a dropped view", "an edited table"],
)
def test_outputs_are_mended(workspace, built, damage):
    damage(workspace)
    assert run_without_prefect(workspace).row["rebuilt"]
    assert_same_tables(workspace, built)


def test_a_file_that_arrives_during_a_run_is_not_taken_for_absent(workspace, monkeypatch):
    parse = steps.parse_inbox
    (workspace.reports / "fits.parquet").unlink()
    with monkeypatch.context() as patch:
        patch.setattr(steps, "parse_inbox", lambda w, *more: add_lab_table(w) or parse(w, *more))
        run_without_prefect(workspace)
    (workspace.inbox / "lab.csv").unlink()
    assert run_without_prefect(workspace).row["n_removed"] == 5


def test_a_run_tells_what_was_added_rejected_and_moved(outdated):
    def recommended(temperature_k, pressure_mpa):
        sql = (
            f"SELECT recommended_value('density', '{LAB_LIQUID}', {temperature_k}, {pressure_mpa})"
        )
        return query(outdated, sql)[0][0]

    (outdated.inbox / "<img src=x>.json").write_text("{ broken")
    summary = run_without_prefect(outdated)

    changes = "SELECT {} FROM run_changes WHERE run_id = 2 AND change = '{}'"
    assert query(outdated, changes.format("source, liquid, n_points", "added")) == [
        ("lab", LAB_LIQUID, 5)
    ]
    assert query(outdated, changes.format("file", "rejected")) == [("inbox/<img src=x>.json",)]
    moved = changes.format("temperature_k, pressure_mpa, new, change_pct", "moved")
    ((*state, new, change_pct),) = query(outdated, f"{moved} AND liquid = '{LAB_LIQUID}'")
    assert 0 < change_pct < 0.25, "towards the lab's values, which lie 0.2 % higher"
    assert new == pytest.approx(recommended(*state), rel=1e-9)
    counts = "SELECT n_input_files, n_added, n_removed, n_rejected FROM runs WHERE run_id = 2"
    assert query(outdated, counts) == [(2, 5, 0, 1)]
    assert f"Moved: {LAB_LIQUID} density, +" in summary.text(outdated)
    assert "inbox/<img src=x>.json" in summary.text(outdated)
    assert r"inbox/\<img src=x\>.json" in summary.markdown()

    again = run_without_prefect(outdated)
    assert again.changes.is_empty()
    assert "inbox/<img src=x>.json" in again.text(outdated)


def test_a_failed_run_is_recorded_and_the_next_goes_ahead(workspace, built):
    add_stale_correction(workspace)
    with pytest.raises(IonbaseError) as failure:
        run_without_prefect(workspace)
    assert query(workspace, "SELECT outcome, message FROM runs WHERE run_id = 2") == [
        ("failed", str(failure.value))
    ]
    assert_same_tables(workspace, built)
    workspace.corrections.unlink()
    run_without_prefect(workspace)
    assert outcomes(workspace) == ["succeeded", "failed", "succeeded"]


def test_a_failure_before_the_first_warehouse_enters_its_history(workspace):
    workspace.database.unlink()
    add_stale_correction(workspace)
    with pytest.raises(IonbaseError):
        run_without_prefect(workspace)
    assert not workspace.database.exists()
    workspace.corrections.unlink()
    run_without_prefect(workspace)
    assert outcomes(workspace) == ["failed", "succeeded"]


def test_the_summary_counts_values_that_are_no_measurements(workspace):
    (workspace.inbox / "melting.csv").write_text("source,liquid,Tm / K\nlab,[C4mim][Cl],341\n")
    lines = run_without_prefect(workspace).text(workspace).splitlines()
    assert "0 points added" in lines[0]
    assert lines[0].endswith(" Also 1 transition temperature more.")
    assert lines[2] == "Besides these: 1 transition temperature."
