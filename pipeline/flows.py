"""The Prefect flows: wiring only."""
# ruff: noqa: E402

from pipeline.orchestration.prefect_settings import default_to_no_telemetry

default_to_no_telemetry()  # Prefect's analytics start on its import.

import sys
from datetime import datetime
from pathlib import Path
from typing import Any

from prefect import allow_failure, flow
from prefect.runtime import flow_run
from prefect.states import State

from pipeline.ingest.ilthermo.settings import Filters
from pipeline.orchestration import tasks
from pipeline.orchestration.graph import CURATE, job_graph, nodes_by_job
from pipeline.orchestration.run import Run, recorded_run
from pipeline.orchestration.schedules import cancel_overdue_runs
from pipeline.orchestration.steps import all_tables
from pipeline.orchestration.summary import Summary, failure_markdown
from pipeline.orchestration.workers import open_workers
from schemas.errors import plain_message
from warehouse.workspace import Workspace

__all__ = ["run_pipeline", "scheduled_run"]


@flow(name="ionbase", persist_result=False)
def run_pipeline(workspace: Path | str = "ionbase-data", dask: str | None = None) -> Summary:
    """Bring a workspace up to date. `dask` is the address of a Dask cluster's scheduler."""
    return _update(Workspace(Path(workspace).absolute()), None, dask)


@flow(name="ionbase-schedule", persist_result=False)
def scheduled_run(
    workspace: str, fetch: Filters | None = None, dask: str | None = None
) -> dict[str, Any]:
    """What `ionbase schedule` serves: perhaps a fetch from ILThermo, then a run."""
    try:
        cancel_overdue_runs()
        summary = _update(Workspace(Path(workspace)), fetch, dask)
    except Exception as error:
        _print_status(f"The run failed: {plain_message(error)}")
        raise
    _print_status(" ".join(filter(None, [summary.headline(), summary.row["message"]])))
    return summary.row


def _update(workspace: Workspace, fetch: Filters | None, dask: str | None) -> Summary:
    try:
        with recorded_run(workspace, flow_run.id) as run:
            after = []
            if fetch is not None:
                fetched = tasks.fetch(workspace, fetch, return_state=True)
                if fetched.is_failed():
                    run.note_failed_fetch(fetched.result(raise_on_failure=False))
                after.append(allow_failure(fetched))
            checked = tasks.finish_if_up_to_date(run, wait_for=after, return_state=True)
            summary = checked.result() or _rebuild(workspace, run, dask, checked)
    except Exception as error:
        tasks.leave_artifact(failure_markdown(plain_message(error)))
        raise
    tasks.leave_artifact(summary.markdown())
    return summary


def _rebuild(workspace: Workspace, run: Run, dask: str | None, checked: State[Any]) -> Summary:
    with run.rebuild() as rebuild:
        with open_workers(workspace, dask) as workers:
            inbox = tasks.parse.submit(workspace, workers, wait_for=[checked])
            inbox.result()  # A failure is raised here, and not as a later task that is not ready.
            futures = {CURATE: tasks.curate.submit(workspace, inbox)}
            graph = job_graph(futures[CURATE].result().tables)
            for node in graph:
                upstream = [futures[name] for name in node.upstream]
                compute = tasks.compute.with_options(name=node.name)
                futures[node.name] = compute.submit(node, upstream, rebuild.cache, workers)
            for names in nodes_by_job(graph):
                rebuild.load(all_tables([futures[name].result() for name in names]))
        return tasks.publish(rebuild, wait_for=list(futures.values()))


def _print_status(status: str) -> None:
    print(f"{datetime.now():%Y-%m-%d %H:%M:%S}  {status}", file=sys.stderr, flush=True)
