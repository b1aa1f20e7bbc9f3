"""`run` and `schedule` as users start them. Each test costs a start of Prefect, so they are few."""

import importlib.util
import os
import signal
import socket
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, contextmanager, suppress
from itertools import pairwise
from pathlib import Path

import httpx
import psutil
import pytest

from pipeline.orchestration.graph import job_graph
from pipeline.orchestration.prefect_settings import prefect_for
from tests.ingest.ilthermo import stand_in
from tests.support import (
    IONBASE,
    add_lab_table,
    add_stale_correction,
    assert_same_tables,
    environment,
    ionbase,
    outcomes,
    query,
)
from warehouse.workspace import Workspace

PATIENCE_S = 300


@pytest.fixture
def cluttered(tmp_path):
    """A folder whose name a URL would misread, with files that Python or Prefect would obey."""
    folder = tmp_path / "%41 #1 $HOME [a]"
    folder.mkdir()
    for module in ("pipeline", "uvicorn", "prefect", "schemas"):
        (folder / f"{module}.py").write_text("open(__file__ + '.ran', 'w'); raise SystemExit(9)")
    (folder / ".env").write_text("PREFECT_API_URL=http://127.0.0.1:9/api\n")
    (folder / "prefect.toml").write_text("this is [not TOML")
    return folder


@pytest.fixture
def outside(tmp_path):
    """The home and temporary folders, which must stay empty."""
    folder = tmp_path / "outside"
    folder.mkdir()
    return folder


def wait_for(condition, process):
    deadline = time.monotonic() + PATIENCE_S
    while not (found := condition()):
        assert process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.3)
    return found


@contextmanager
def started(*arguments, cwd=None, **variables):
    process = subprocess.Popen(
        [IONBASE, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        cwd=cwd,
        env=environment(**variables),
        start_new_session=True,
    )
    with process:
        try:
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)


def assert_ended(processes):
    def alive(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() != psutil.STATUS_ZOMBIE

    deadline = time.monotonic() + 15
    while any(map(alive, processes)) and time.monotonic() < deadline:
        time.sleep(0.1)
    assert processes
    assert [process.cmdline() for process in filter(alive, processes)] == []


def ask(server, path, **chosen):
    """The rows that Prefect's API gives its UI."""
    login = tuple(server["PREFECT_API_AUTH_STRING"].split(":"))
    url = f"{server['PREFECT_API_URL']}/{path}/filter"
    return httpx.post(url, json=chosen, auth=login, trust_env=False).raise_for_status().json()


def artifact(server, workspace, run_id):
    ((flow_run,),) = query(workspace, f"SELECT flow_run_id FROM runs WHERE run_id = {run_id}")
    chosen = {"artifacts": {"flow_run_id": {"any_": [flow_run]}, "key": {"any_": ["ionbase-run"]}}}
    found = ask(server, "artifacts", **chosen)
    return found and found[0]["data"]


def task_runs(server, workspace, run_id, last):
    """A run's tasks by name, as the UI gets them, once the task `last` has ended."""
    ((flow_run,),) = query(workspace, f"SELECT flow_run_id FROM runs WHERE run_id = {run_id}")

    deadline = time.monotonic() + PATIENCE_S
    while True:  # The server records tasks from their events, a little later.
        found = ask(server, "task_runs", flow_runs={"id": {"any_": [flow_run]}})
        names = {task["id"]: task["name"].rpartition("-")[0] for task in found}
        ended = {names[task["id"]] for task in found if task["end_time"]}
        if last in ended and len(ended) == len(found):
            break
        assert time.monotonic() < deadline
        time.sleep(0.3)
    logs = ask(server, "logs", logs={"flow_run_id": {"any_": [flow_run]}})
    return {
        names[task["id"]]: {
            "state": task["state_name"],
            "attempts": task["run_count"],
            "upstream": {names[one["id"]] for each in task["task_inputs"].values() for one in each},
            "log": " ".join(line["message"] for line in logs if line["task_run_id"] == task["id"]),
        }
        for task in found
    }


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


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        ([], "either --cron EXPR or --every SECONDS"),
        (["--every", "5", "--cron", "* * * * *"], "either --cron"),
        (["--every", "5", "--property", "density"], "need --fetch"),
    ],
)
def test_a_schedule_that_makes_no_sense_is_refused(tmp_path, arguments, complaint):
    done = ionbase("schedule", *arguments, cwd=tmp_path)
    assert done.returncode == 1
    assert complaint in done.stderr
    assert list(tmp_path.iterdir()) == []


def test_a_wrong_cron_expression_is_refused(workspace, team_server):
    done = ionbase(
        "schedule",
        "--cron",
        "nightly",
        IONBASE_WORKSPACE=workspace.root,
        **team_server,
    )
    assert done.returncode == 1
    assert "'nightly' is no cron expression" in done.stderr


def test_a_schedule_fires_outlives_a_failure_and_stops_what_it_started(
    workspace, cluttered, outside
):
    clutter = set(cluttered.iterdir())
    add_stale_correction(workspace)
    arguments = ["schedule", "--every", 3, "--workspace", workspace.root]
    with started(*arguments, cwd=cluttered, HOME=outside, TMPDIR=outside) as schedule:
        ui = schedule.stdout.readline().split()[-1]
        assert "<html" in httpx.get(ui, follow_redirects=True, trust_env=False).text
        (secret,) = workspace.private.rglob("password")
        assert [path.stat().st_mode & 0o077 for path in (secret, secret.parent)] == [0, 0]
        own = {"PREFECT_API_URL": f"{ui}/api", "PREFECT_API_AUTH_STRING": secret.read_text()[:-1]}
        assert httpx.post(f"{ui}/api/deployments/filter", trust_env=False).status_code == 401
        wait_for(lambda: "failed" in outcomes(workspace), schedule)
        add_lab_table(workspace)
        workspace.corrections.unlink()
        added = "SELECT run_id FROM runs WHERE run_id > 1 AND n_added = 5"
        ((run_id,),) = wait_for(lambda: query(workspace, added), schedule)
        told = wait_for(lambda: artifact(own, workspace, run_id), schedule)
        children = psutil.Process(schedule.pid).children(recursive=True)
        schedule.send_signal(signal.SIGTERM)
        _, progress = schedule.communicate(timeout=PATIENCE_S)

    assert schedule.returncode == 0
    assert "The run failed" in progress
    assert str(secret) in progress and not secret.exists()
    assert own["PREFECT_API_AUTH_STRING"] not in progress
    assert "Traceback" not in progress
    assert "## Added" in told
    assert "## Recommended values that moved" in told
    times = query(workspace, "SELECT started_at, finished_at FROM runs ORDER BY run_id")
    assert all(earlier[1] < later[0] for earlier, later in pairwise(times))
    assert_ended(children)
    assert set(cluttered.iterdir()) == clutter
    assert list(outside.iterdir()) == []


def test_on_a_teams_server_a_schedule_fetches_and_a_failed_fetch_costs_no_run(
    workspace, team_server
):
    with stand_in.serve() as ilthermo:
        ilthermo.offer("aaaaa")
        ilthermo.offer("bbbbb")
        ilthermo.failures["bbbbb"] += [lambda handler: stand_in.respond(handler, status=404)] * 99
        with started(
            *("schedule", "--every", 3, "--fetch", "--property", "density"),
            IONBASE_WORKSPACE=workspace.root,
            IONBASE_ILTHERMO_URL=ilthermo.url,
            **team_server,
        ) as schedule:
            second = "SELECT outcome, n_input_files, message FROM runs WHERE run_id = 2"
            ((outcome, n_files, message),) = wait_for(lambda: query(workspace, second), schedule)
            wait_for(lambda: len(ilthermo.asked("ilprpls")) > 3, schedule)
            os.killpg(schedule.pid, signal.SIGINT)  # Ctrl-C, in the middle of the next run.
            printed, progress = schedule.communicate(timeout=PATIENCE_S)

    assert (outcome, n_files) == ("succeeded", 1)
    assert message.startswith("The fetch failed. The fetch is incomplete")
    tasks = task_runs(team_server, workspace, 2, last="publish")
    assert (tasks["fetch"]["state"], tasks["fetch"]["attempts"]) == ("Failed", 3)
    assert tasks["look for changes"]["upstream"] == {"fetch"}
    assert (schedule.returncode, printed) == (0, "")
    assert "Traceback" not in progress
    deployments = ask(team_server, "deployments")
    assert [deployment["paused"] for deployment in deployments] == [True]
    # No path, which on Windows cannot be made relative to a workspace on another drive.
    assert deployments[0]["entrypoint"] == "pipeline.flows.scheduled_run"
