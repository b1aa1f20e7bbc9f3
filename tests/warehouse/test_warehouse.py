import os
import subprocess
import tarfile

import duckdb
import polars as pl
import pytest
from typer.testing import CliRunner

from pipeline.cli.main import app
from schemas.catalog import published_tables
from schemas.errors import IonbaseError
from schemas.sql_names import sql_name
from tests.support import (
    LAB_LIQUID,
    ROOT,
    add_lab_table,
    command_rows,
    digests,
    execute,
    ionbase,
    outcomes,
    query,
    run_without_prefect,
)
from tests.warehouse.make_fixture import FIXTURES
from warehouse import connection, migrations
from warehouse.connection import FORMAT_VERSION
from warehouse.dictionary import data_dictionary
from warehouse.draft import open_draft
from warehouse.query import open_warehouse
from warehouse.workspace import Workspace


@pytest.mark.parametrize("kind", ["table", "view", "column", "function"])
def test_everything_has_a_comment(built, kind):
    # The columns of a private view are those of the tables behind it.
    public = " AND table_name[1] <> '_'" * (kind == "column")
    listed = f"FROM duckdb_{kind}s() WHERE NOT internal{public}"
    rows = query(built, f"SELECT {kind}_name, comment {listed}")
    assert rows
    assert [name for name, comment in rows if not comment] == []


def test_each_table_and_view_has_its_parquet_file(built):
    names = [name for (name,) in query(built, "SHOW TABLES")]
    assert set(names) > set(map(sql_name, published_tables()))
    names = [name for name in names if not name.startswith("_")]
    assert sorted(file.stem for file in built.reports.glob("*.parquet")) == sorted(names)
    with open_warehouse(built) as reader:
        for name in names:
            exported = pl.read_parquet(built.reports / f"{name}.parquet").sort(pl.all())
            assert exported.equals(reader.frame(f"FROM {name}").sort(pl.all())), name


@pytest.mark.parametrize(
    "changed",
    [
        "measurement_id AS measurement_id",
        "'new' AS measurement_id, 'nobody' AS source",
        "'new' AS measurement_id, -1 AS temperature_k",
        "'new' AS measurement_id, 'nan'::DOUBLE AS value",
        "'new' AS measurement_id, NULL AS value",
        "'new' AS measurement_id, 'colour' AS property",
    ],
)
def test_keys_and_checks_hold(workspace, changed):
    insert = "INSERT INTO measurements SELECT * REPLACE ({}) FROM measurements LIMIT 1"
    execute(workspace, insert.format("'sound' AS measurement_id"))
    with pytest.raises(duckdb.ConstraintException):
        execute(workspace, insert.format(changed))


def test_the_file_has_the_storage_of_duckdb_1(workspace):
    run_without_prefect(workspace)
    assert int.from_bytes(workspace.database.read_bytes()[12:20], "little") == 64


@pytest.mark.skipif(
    not os.environ.get("IONBASE_OLD_DUCKDB"),
    reason="IONBASE_OLD_DUCKDB does not name a Python that has DuckDB 1.1",
)
def test_duckdb_1_1_reads_every_table_and_view_and_the_next_run_keeps_its_writes(workspace):
    add_lab_table(workspace)
    run_without_prefect(workspace)  # Extends some tables and makes others anew.
    script = """if True:
        import duckdb, sys
        assert duckdb.__version__.startswith("1.1.")
        connection = duckdb.connect(sys.argv[1])
        for (name,) in connection.execute("SHOW TABLES").fetchall():
            print(name, len(connection.execute(f"FROM {name}").fetchall()))
        connection.execute("CREATE TABLE mine AS SELECT 1")
        connection.close()
    """
    names = query(workspace, "SHOW TABLES")
    expected = [f"{n} {query(workspace, f'SELECT count(*) FROM {n}')[0][0]}" for (n,) in names]
    command = [os.environ["IONBASE_OLD_DUCKDB"], "-c", script, workspace.database]
    assert subprocess.check_output(command, text=True).splitlines() == expected
    (workspace.reports / "fits.parquet").unlink()
    run_without_prefect(workspace)
    assert query(workspace, "FROM mine") == [(1,)]


def test_the_data_dictionary_is_current():
    committed = (ROOT / "docs" / "data-dictionary.md").read_text(encoding="utf-8")
    assert committed == data_dictionary(), (
        "python -m warehouse.dictionary > docs/data-dictionary.md"
    )


@pytest.mark.parametrize("command", [["run"], ["schedule", "--every", "60"], ["sql", "SELECT 1"]])
def test_a_newer_format_is_refused_untouched(workspace, command):
    execute(workspace, "UPDATE warehouse_format SET format_version = format_version + 1")
    before = sorted(workspace.root.rglob("*")), digests(workspace.root)
    done = ionbase(*command, "--workspace", workspace.root)
    assert done.returncode == 1
    assert "newer than the format" in done.stderr
    with pytest.raises(IonbaseError, match="newer than the format"):
        run_without_prefect(workspace)
    assert (sorted(workspace.root.rglob("*")), digests(workspace.root)) == before


def test_an_older_format_is_migrated_in_the_draft_alone(workspace, monkeypatch):
    for module in (connection, migrations):
        monkeypatch.setattr(module, "FORMAT_VERSION", FORMAT_VERSION + 1)
    monkeypatch.setitem(migrations.STEPS, FORMAT_VERSION, "UPDATE runs SET message = 'migrated'")
    with open_draft(workspace) as draft:
        assert draft.read(published_tables()["runs"])["message"].to_list() == ["migrated"]
    assert query(workspace, "SELECT message FROM runs") == [(None,)]


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_the_workspace_of_every_released_format_opens_and_runs(tmp_path, version):
    with tarfile.open(FIXTURES / f"format-{version}.tar.xz") as archive:
        archive.extractall(tmp_path, filter="data")
    workspace = Workspace(tmp_path)
    public = "SELECT table_name, column_index, column_name FROM duckdb_columns() WHERE NOT internal"
    macros = "SELECT function_name AS f FROM duckdb_functions() WHERE NOT internal AND f[1] <> '_'"
    ids = "SELECT dataset_id, measurement_id FROM measurements UNION SELECT fit_id, '' FROM fits"
    promised = {row for sql in (public, macros, ids) for row in query(workspace, sql)}
    assert query(workspace, "FROM my_count") == [(5,)]
    # Before its next run it lacks the newer tables and macros, and its user may have their names.
    execute(workspace, "CREATE TABLE IF NOT EXISTS phase_transitions AS SELECT 1 AS mine")
    (own,) = command_rows("get", "density", LAB_LIQUID, "-T", 300, workspace=workspace)
    assert (own["evaluation"], own["basis"]) == ("workspace", "measured")
    for kind, found in (("bibtex", "{lab,"), ("correlations", f"{LAB_LIQUID},density,105")):
        line = ["export", kind, "--liquid", LAB_LIQUID, "--workspace", str(workspace.root)]
        assert found in CliRunner().invoke(app, line, catch_exceptions=False).stdout
    execute(workspace, "DROP TABLE phase_transitions")

    run_without_prefect(workspace)

    assert outcomes(workspace) == ["succeeded", "succeeded"]
    assert query(workspace, "FROM my_count") == [(5,)]
    assert query(workspace, "FROM my_notes") == [("lab", "Dried for two days")]
    assert promised <= {row for sql in (public, macros, ids) for row in query(workspace, sql)}
