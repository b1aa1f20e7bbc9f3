"""`schedule` as users start it. Each test costs several runs, so they are few."""

import os
import shutil
import signal
from itertools import pairwise

import httpx
import psutil
import pytest

from tests.ingest.ilthermo import stand_in
from tests.orchestration.watching import (
    PATIENCE_S,
    artifact,
    ask,
    assert_ended,
    started,
    task_runs,
    wait_for,
)
from tests.support import (
    add_lab_table,
    add_stale_correction,
    ionbase,
    outcomes,
    query,
)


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
    workspace, built_with_lab, cluttered, outside
):
    shutil.copytree(built_with_lab.cache, workspace.cache, dirs_exist_ok=True)  # For speed.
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
