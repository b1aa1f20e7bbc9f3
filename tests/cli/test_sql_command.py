import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from pipeline.cli.main import app
from schemas.errors import IonbaseError
from tests.support import IONBASE, digests, ionbase, notebook, query
from warehouse.query import open_warehouse
from warehouse.workspace import Workspace


def test_rows_are_utf_8_in_any_locale(built):
    sql = (
        "SELECT 'Tomé, kg/m³' AS text, count(*) AS n FROM measurements WHERE source = 'gardas2007'"
    )
    done = ionbase(
        "sql", sql, "--format", "json", IONBASE_WORKSPACE=built.root, PYTHONIOENCODING="ascii"
    )
    assert json.loads(done.stdout) == [{"text": "Tomé, kg/m³", "n": 480}]


def test_a_failure_is_one_plain_message(tmp_path):
    done = ionbase("sql", "SELECT 1", cwd=tmp_path)
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.startswith("Error: There is no warehouse in ionbase-data yet")
    assert done.stderr.count("\n") == 1
    assert list(tmp_path.iterdir()) == []


def test_a_closed_pipe_is_quiet(built):
    command = [IONBASE, "sql", "FROM range(200000)", "--workspace", built.root]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""


@pytest.mark.parametrize(
    "arguments",
    [
        ["--help"],
        ["run", "--help"],
        ["sql", "SELECT 1"],
        ["get", "density", "[C4mim][NTf2]", "-T", "300"],
    ],
)
def test_light_commands_import_nothing_heavy(built, arguments):
    done = ionbase(*arguments, IONBASE_WORKSPACE=built.root, PYTHONPROFILEIMPORTTIME=1)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0
    assert "typer" in imported
    assert not imported & {"prefect", "pandera", "polars", "scipy", "pint", "rdkit"}


@pytest.mark.parametrize(
    "sql",
    [
        "DELETE FROM copies",
        "CREATE TABLE mine AS SELECT 1",
        "COPY sources TO 'out.csv'",
        "SELECT 1; COPY sources TO 'out.csv'",
        "EXPORT DATABASE 'out'",
        "ATTACH 'other.duckdb'",
        "FROM read_text('mine.txt')",
        "SET enable_external_access = true",
        "SET temp_directory = 'out'",
        "PRAGMA enable_profiling",
        "CREATE PERSISTENT SECRET mine (TYPE http, BEARER_TOKEN 'x')",
        "INSTALL 'mine.duckdb_extension'",
        "LOAD 'mine.duckdb_extension'",
        "FROM 'http://127.0.0.1:9/x.csv'",
    ],
)
def test_a_query_can_only_read_the_warehouse(workspace, tmp_path, monkeypatch, sql):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "mine.txt").write_text("private")
    before = digests(tmp_path)
    with pytest.raises(IonbaseError):
        query(workspace, sql)
    assert digests(tmp_path) == before


REATTACH = "ATTACH ':memory:' AS m; USE m; DETACH ionbase; ATTACH '{file}' AS w (READ_WRITE);"


@pytest.mark.parametrize(
    ("sql", "refusal"),
    [
        (REATTACH + "DELETE FROM w.run_changes", "ATTACH is refused"),
        ("/* first */ dEtAcH ionbase", "DETACH is refused"),
        ("SELECT 1; COPY sources TO '{file}' (USE_TMP_FILE false)", "COPY is refused"),
        ("EXPORT DATABASE '{file}.wal'", "EXPORT is refused"),
        ("EXPLAIN ANALYZE COPY sources TO '{file}.wal'", "may only read"),
        ("PREPARE p AS COPY sources TO '{file}.wal'; EXECUTE p", "may only read"),
        ("WITH w AS (COPY sources TO '{file}.wal') SELECT 1", "may only read"),
    ],
)
def test_the_warehouses_own_files_cannot_be_written_either(workspace, sql, refusal):
    before = digests(workspace.root)
    sql = sql.format(file=str(workspace.database).replace("'", "''"))
    result = CliRunner().invoke(app, ["sql", sql, "--workspace", str(workspace.root)])
    assert refusal in str(result.exception)
    assert digests(workspace.root) == before


@pytest.mark.parametrize(
    "sql",
    [
        "CREATE TEMP TABLE t AS SELECT 400 AS n; UPDATE t SET n = n + 80; FROM t",
        "CREATE TEMP MACRO twice(x) AS 2 * x; SELECT twice(240)",
        "SET VARIABLE n = 480; SELECT getvariable('n')",
        "SELECT gardas2007 FROM (PIVOT (SELECT source FROM measurements) ON source USING count(*))",
        "SELECT 480 WHERE 'ATTACH; COPY' IS NOT NULL",
    ],
)
def test_temporary_objects_variables_and_pivots_work(built, sql):
    arguments = ["sql", sql, "--format", "csv", "--workspace", str(built.root)]
    assert CliRunner().invoke(app, arguments).stdout.splitlines()[1:] == ["480"]


def test_rows_records_arrays_and_frames_agree(built):
    sql = "SELECT value FROM measurements WHERE source = $source ORDER BY value LIMIT 3"
    chosen = {"source": "tome2011"}
    with open_warehouse(built) as reader:
        values = [value for (value,) in reader.rows(sql, chosen)[1]]
        assert len(values) == 3
        assert [record["value"] for record in reader.records(sql, chosen)] == values
        assert reader.arrays(sql, chosen)["value"].tolist() == values
        assert reader.frame(sql, chosen)["value"].to_list() == values


def test_a_writer_is_named(workspace):
    with (
        notebook(workspace, read_only=False) as (held, _),
        pytest.raises(IonbaseError, match=rf"open for writing .*process {held.pid}"),
    ):
        query(workspace, "SELECT 1")


def test_files_that_are_no_warehouse_are_told_apart(tmp_path):
    workspace = Workspace(tmp_path)
    workspace.database.write_bytes(b"not a database" * 1000)
    with pytest.raises(IonbaseError, match="cannot be read, and was left untouched"):
        query(workspace, "SELECT 1")
    workspace.database.unlink()
    create = "import duckdb, sys; duckdb.connect(sys.argv[1]).close()"
    subprocess.run([sys.executable, "-c", create, workspace.database], check=True)
    with pytest.raises(IonbaseError, match="ionbase did not make"):
        query(workspace, "SELECT 1")
