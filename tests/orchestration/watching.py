"""Watching a command that is running, and asking Prefect what it has recorded."""

import os
import signal
import subprocess
import time
from contextlib import contextmanager, suppress

import httpx
import psutil

from tests.support import (
    IONBASE,
    environment,
    query,
)

PATIENCE_S = 300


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
