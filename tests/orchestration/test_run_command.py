"""`run` as users start it. Each test costs a start of Prefect, so they are few."""

import importlib.util
import os
import socket
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import psutil
import pytest

from pipeline.orchestration.graph import job_graph
from pipeline.orchestration.prefect_settings import prefect_for
from tests.orchestration.watching import (
    artifact,
    assert_ended,
    started,
    task_runs,
    wait_for,
)
from tests.support import (
    add_lab_table,
    add_stale_correction,
    assert_same_tables,
    environment,
    ionbase,
    query,
)
from warehouse.workspace import Workspace


def test_prefect_shows_the_graph_of_jobs_their_logs_and_what_was_cached(
    workspace, team_server, paper_tables
):
    (workspace.inbox / "sound.csv").write_text(
        "source,liquid,T / K,speed of sound / (m/s)\nlab,[C4mim][NTf2],298.15,1227\n"
    )
    done = ionbase("run", "--workspace", workspace.root, **team_server)
    assert done.returncode == 0, done.stderr
    tasks = task_runs(team_server, workspace, 2, last="publish")

    assert tasks["curate"]["upstream"] == {"parse"}
    for node in job_graph(paper_tables):
        assert tasks[node.name]["upstream"] == set(node.upstream)
        assert node.name in tasks["publish"]["upstream"]
    assert "paper_checks" in tasks["derive_properties"]["upstream"]
    assert tasks["paper_checks"]["state"] == "Cached"
    assert "Read from the cache" in tasks["paper_checks"]["log"]
    assert tasks["curate"]["state"] == "Completed"
    for job in ("fit_datasets", "compare_sources"):
        assert tasks[f"{job}[density]"]["state"] == "Cached"
        assert tasks[f"{job}[speed_of_sound]"]["state"] == "Completed"
    assert "measurements (1,575 rows)" in tasks["curate"]["log"]


@pytest.mark.parametrize("command", [["run"], ["schedule", "--every", "60"]])
def test_a_path_with_a_question_mark_is_refused_before_anything_is_written(tmp_path, command):
    done = ionbase(*command, "--workspace", tmp_path / "which?" / "data")
    assert done.returncode == 1
    assert "a path with a question mark" in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_first_run_is_brief_and_stays_in_its_workspace(cluttered, outside, built, tmp_path):
    clutter = set(cluttered.iterdir())
    workspace = Workspace(cluttered / "ionbase-data")
    # What a run leaves that is killed while Prefect makes its database.
    (workspace.private / "prefect").mkdir(parents=True)
    with closing(sqlite3.connect(workspace.private / "prefect" / "prefect.db")) as half_made:
        half_made.execute("CREATE TABLE flow (id)")

    proxies = {
        "http_proxy": "http://127.0.0.1:9",
        "ALL_PROXY": "socks5://127.0.0.1:9",
        "https_proxy": "socks4://127.0.0.1:9",
    }
    done = ionbase("run", cwd=cluttered, HOME=outside, TMPDIR=outside, **proxies)

    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith("Run 1 succeeded")
    assert "Warehouse: ionbase-data/ionbase.duckdb" in done.stdout
    assert len((done.stdout + done.stderr).splitlines()) <= 24
    assert " | " not in done.stderr, "a line of Prefect's log"
    assert set(cluttered.iterdir()) - clutter == {workspace.root}
    assert list(outside.iterdir()) == []
    assert set(tmp_path.iterdir()) == {cluttered, outside}
    assert_same_tables(workspace, built)


def test_the_server_ends_with_a_run_that_is_killed(workspace):
    with started("run", "--workspace", workspace.root) as run:
        children = wait_for(psutil.Process(run.pid).children, run)
        run.kill()
    assert_ended(children)


def test_no_telemetry_and_no_settings_of_another_server(tmp_path, monkeypatch):
    monkeypatch.setattr(os, "environ", environment(PREFECT_HOME=tmp_path / "theirs"))
    monkeypatch.setattr("tempfile.tempdir", None)
    os.environ.pop("DO_NOT_TRACK", None)
    with prefect_for(Workspace(tmp_path)) as server:
        (settings,) = (
            child.environ()
            for child in psutil.Process().children()
            if Path(child.cwd()).is_relative_to(tmp_path)
        )
    assert server.address.startswith("http://127.0.0.1:")
    assert settings["PREFECT_HOME"] == str(tmp_path / ".ionbase" / "prefect")
    assert settings["PREFECT_SERVER_API_AUTH_STRING"] == server.password
    assert settings["DO_NOT_TRACK"] == "1"
    assert settings["PREFECT_SERVER_ANALYTICS_ENABLED"] == "false"


def test_a_failed_run_gives_one_message_and_an_artifact(workspace, team_server):
    add_stale_correction(workspace)
    done = ionbase("run", "--workspace", workspace.root, **team_server)
    ((message,),) = query(workspace, "SELECT message FROM runs WHERE outcome = 'failed'")
    assert (done.returncode, done.stdout) == (1, "")
    assert done.stderr.endswith(f"Error: {message}\n")
    assert "Traceback" not in done.stderr
    assert "The run failed" in artifact(team_server, workspace, 2)


def test_a_teams_server_that_is_down_is_named(workspace):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{deaf.getsockname()[1]}"
        done = ionbase(
            "run", "--workspace", workspace.root, PREFECT_API_URL=f"http://{address}/api"
        )
    assert done.returncode == 1
    assert f"Error: No Prefect server answers at {address}" in done.stderr


def test_a_teams_server_that_refuses_the_password_says_so(workspace, team_server):
    wrong = team_server | {"PREFECT_API_AUTH_STRING": "me:wrong"}
    done = ionbase("run", "--workspace", workspace.root, **wrong)
    assert done.returncode == 1
    assert "refuses access (HTTP status 401). Set PREFECT_API_AUTH_STRING" in done.stderr


@pytest.mark.skipif(not importlib.util.find_spec("distributed"), reason="the dask extra is absent")
def test_from_python_and_on_dask_the_flow_gives_the_same_tables(
    built_with_lab, team_server, tmp_path
):
    script = """if __name__ == "__main__":
        import sys
        from pipeline.flows import run_pipeline
        from distributed import LocalCluster
        with LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
        ) as cluster:
            print(run_pipeline(sys.argv[1], dask=cluster.scheduler_address).row["n_added"])
            print(cluster.scheduler.n_tasks)
    """
    clustered = Workspace(tmp_path / "clustered")
    add_lab_table(clustered)
    settings = environment(**team_server, PREFECT_HOME=tmp_path, TMPDIR=tmp_path)
    printed = subprocess.check_output([sys.executable, "-c", script, clustered.root], env=settings)
    added, tasks = map(int, printed.split())
    assert [(added,)] == query(built_with_lab, "SELECT count(*) FROM measurements")
    assert tasks > 0
    assert_same_tables(clustered, built_with_lab)
