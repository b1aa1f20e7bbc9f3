"""Kills, full disks and other programs."""

import errno
import itertools
import os
import resource
import shutil
import subprocess
import sys
import threading

import duckdb
import polars as pl
import pytest

from schemas.errors import IonbaseError
from tests.support import (
    ROOT,
    assert_same_tables,
    digests,
    execute,
    notebook,
    outcomes,
    query,
    run_without_prefect,
)
from warehouse import locks
from warehouse.draft import open_draft
from warehouse.workspace import Workspace

LAB_POINTS = "SELECT count(*) FROM measurements WHERE source = 'lab'"
STILL_WRITTEN = shutil.ignore_patterns("*.wal*")  # By the thread that fills the draft.


def stepwise_run(workspace):
    command = [sys.executable, "-m", "tests.orchestration.stepwise_run", workspace.root]
    return subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=ROOT
    )


def assert_recovers(workspace):
    run_without_prefect(workspace)
    assert query(workspace, LAB_POINTS) == [(5,)]
    exported = pl.read_parquet(workspace.reports / "measurements.parquet")
    assert exported.filter(source="lab").height == 5
    assert pl.read_parquet(workspace.reports / "runs.parquet").height == len(outcomes(workspace))
    assert not (workspace.private / "staging").exists()
    assert list((workspace.private / "journal").iterdir()) == []


def identity(path):
    found = path.stat()
    return found.st_ino, found.st_size, found.st_mtime_ns


def test_at_every_step_of_publishing_the_outputs_are_whole_and_a_run_can_follow(outdated, tmp_path):
    """A process that stands still leaves on the disk what one that is killed there leaves."""

    def state():
        reports = {path: identity(path) for path in outdated.reports.rglob("*") if path.is_file()}
        private = outdated.private
        rest = (private / "staging").exists(), len(list(private.glob("journal/*")))
        return identity(outdated.database), reports, rest, identity(private / "seal.json")

    (outdated.reports / "mine.txt").write_text("mine")
    old = state()
    states, remains = [], []
    with stepwise_run(outdated) as run:
        for steps, _ in enumerate(run.stdout):
            if state() not in states:
                states.append(state())
                copy = shutil.copytree(outdated.root, tmp_path / str(steps), ignore=STILL_WRITTEN)
                remains.append(Workspace(copy))
            print(file=run.stdin, flush=True)
    new = state()

    assert run.returncode == 0
    assert steps > 20 and len(states) >= 5
    assert all(database in (old[0], new[0]) for database, *_ in states)
    assert all(reports in (old[1], new[1]) for _, reports, *_ in states)
    for left in remains:
        published = query(left, LAB_POINTS) == [(5,)]
        assert_recovers(left)
        assert outcomes(left)[1:] == ["succeeded" if published else "interrupted", "succeeded"]
        assert (left.reports / "mine.txt").read_text() == "mine"


def test_a_second_run_waits_and_goes_ahead_when_the_first_is_killed(outdated, monkeypatch):
    before = digests(outdated.reports), outdated.database.read_bytes()
    with stepwise_run(outdated) as first:
        while first.stdout.readline() and not any(outdated.private.glob("staging/reports/*")):
            print(file=first.stdin, flush=True)
        with pytest.raises(duckdb.IOException, match="lock"):
            execute(outdated, "CREATE TABLE would_be_lost AS SELECT 1")
        with monkeypatch.context() as patch:
            patch.setattr(locks, "RUN_TIMEOUT_S", 0.1)
            with pytest.raises(IonbaseError, match="Another run"):
                run_without_prefect(outdated)
        assert (digests(outdated.reports), outdated.database.read_bytes()) == before
        threading.Timer(0.5, first.kill).start()
        assert_recovers(outdated)
    assert outcomes(outdated) == ["succeeded", "interrupted", "succeeded"]


def test_the_hold_on_the_warehouse_outlasts_its_copying(workspace):
    write = [sys.executable, "-c", "import duckdb, sys; duckdb.connect(sys.argv[1])"]
    with open_draft(workspace):
        refused = subprocess.run([*write, workspace.database], capture_output=True, text=True)
    assert "lock" in refused.stderr


@pytest.mark.parametrize("room", [0, 20_000, 1_000_000], ids=["journal", "cache", "warehouse"])
@pytest.mark.parametrize("first", [False, True], ids=["later run", "first run"])
def test_writes_that_the_system_refuses_cost_nothing(outdated, built, room, first):
    if first:
        outdated.database.unlink()
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (room, limits[1]))
    try:
        with pytest.raises((OSError, IonbaseError), match="File too large"):
            run_without_prefect(outdated)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert digests(outdated.reports) == digests(built.reports)
    assert not outdated.database.exists() if first else query(outdated, LAB_POINTS) == [(0,)]
    assert not (outdated.private / "staging").exists()
    if room > 20_000:
        assert_recovers(outdated)
        assert outcomes(outdated)[-2:] == ["failed", "succeeded"]


def test_a_disk_that_is_full_at_the_last_rename_takes_the_reports_back(
    outdated, built, monkeypatch
):
    replace, calls = os.replace, itertools.count()

    def full_once(source, target):
        if target == outdated.database and next(calls) == 0:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        replace(source, target)

    monkeypatch.setattr(os, "replace", full_once)
    with pytest.raises(OSError, match="No space"):
        run_without_prefect(outdated)
    assert_same_tables(outdated, built)
    assert query(outdated, LAB_POINTS) == [(0,)]
    assert outcomes(outdated) == ["succeeded", "failed"]


def test_a_reader_neither_blocks_a_run_nor_is_disturbed(outdated):
    with notebook(outdated, read_only=True) as (_, ask):
        assert_recovers(outdated)
        assert ask(LAB_POINTS) == "[(0,)]"


def test_a_writer_gets_a_message_or_a_wait_and_loses_nothing(outdated, monkeypatch):
    with notebook(outdated, read_only=False) as (held, ask):
        ask("CREATE TABLE mine AS SELECT 1")
        monkeypatch.setattr(locks, "WRITER_TIMEOUT_S", 0.1)
        with pytest.raises(IonbaseError, match="open for writing"):
            run_without_prefect(outdated)
        ask("INSERT INTO mine VALUES (2)")
        monkeypatch.setattr(locks, "WRITER_TIMEOUT_S", 60)
        monkeypatch.setattr(
            locks.log, "info", lambda text, *_: "Wait" in text and held.stdin.close()
        )
        assert_recovers(outdated)
    assert query(outdated, "FROM mine") == [(1,), (2,)]
    assert outcomes(outdated) == ["succeeded", "failed", "succeeded"]


def test_a_writer_in_the_flows_own_process_is_noticed_too(workspace, monkeypatch):
    monkeypatch.setattr(locks, "WRITER_TIMEOUT_S", 0)
    with duckdb.connect(workspace.database), pytest.raises(IonbaseError, match="open for writing"):
        run_without_prefect(workspace)


def test_what_a_killed_writer_committed_is_kept(outdated):
    with notebook(outdated, read_only=False) as (held, ask):
        ask("CREATE TABLE mine AS SELECT 1")
        held.kill()
    assert locks.write_ahead_log(outdated.database).exists()
    assert_recovers(outdated)
    assert query(outdated, "FROM mine") == [(1,)]
    assert not locks.write_ahead_log(outdated.database).exists()
