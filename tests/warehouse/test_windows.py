"""Publishing under Windows' rule: a file that any process has open cannot be renamed or deleted."""

import errno
import os
import sys
from contextlib import suppress

import psutil
import pytest

from schemas.errors import IonbaseError
from tests.support import (
    assert_same_tables,
    digests,
    notebook,
    outcomes,
    python,
    query,
    run_without_prefect,
)
from warehouse import atomic, swap

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the emulation is for Linux")

LAB_POINTS = "SELECT count(*) FROM measurements WHERE source = 'lab'"


def refuse_if_open(*paths):
    this = psutil.Process()
    for process in (this, *this.children()):
        with suppress(psutil.Error):
            if {file.path for file in process.open_files()} & set(map(str, paths)):
                raise PermissionError(errno.EACCES, "Access is denied", str(paths[0]))


@pytest.fixture(autouse=True)
def windows(monkeypatch):
    replace, unlink = os.replace, os.unlink

    def no_exchange(*_):
        raise OSError("folders cannot be exchanged here")

    monkeypatch.setattr(os, "replace", lambda *paths: refuse_if_open(*paths) or replace(*paths))
    monkeypatch.setattr(os, "unlink", lambda path, **at: refuse_if_open(path) or unlink(path, **at))
    monkeypatch.setattr(swap, "_exchange", no_exchange)
    monkeypatch.setattr(atomic, "IN_USE_TIMEOUT_S", 3)


def test_later_runs_publish(outdated, built_with_lab):
    run_without_prefect(outdated)
    run_without_prefect(outdated)
    assert outcomes(outdated) == ["succeeded"] * 3
    assert query(outdated, LAB_POINTS) == [(5,)]
    assert_same_tables(outdated, built_with_lab)


@pytest.mark.parametrize(
    "held",
    [lambda w: notebook(w, read_only=True), lambda w: (w.reports / "fits.parquet").open("rb")],
    ids=["the warehouse", "a Parquet file"],
)
def test_a_file_that_stays_open_is_named_and_nothing_is_half_published(outdated, built, held):
    with held(outdated), pytest.raises(IonbaseError, match=r"(duckdb|parquet) cannot be replaced"):
        run_without_prefect(outdated)
    assert query(outdated, LAB_POINTS) == [(0,)]
    assert_same_tables(outdated, built)
    assert digests(outdated.reports).keys() == digests(built.reports).keys()


def test_a_write_between_letting_go_and_replacing_is_not_lost(workspace, monkeypatch):
    replace = os.replace
    write = "import duckdb, sys; duckdb.connect(sys.argv[1]).sql('CREATE TABLE mine AS SELECT 1')"

    def with_a_writer_in_the_way(source, target):
        if target == workspace.database:
            refuse_if_open(target)
            monkeypatch.setattr(os, "replace", replace)
            python(write, target)
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", with_a_writer_in_the_way)
    monkeypatch.setattr(atomic, "IN_USE_TIMEOUT_S", 120)
    with pytest.raises(IonbaseError, match="Another program wrote"):
        run_without_prefect(workspace)
    assert query(workspace, "FROM mine") == [(1,)]
