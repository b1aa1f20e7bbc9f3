"""The Prefect flows: wiring only. Each task is one step of a `Run` or of its `Rebuild`."""
# ruff: noqa: E402

from pipeline.orchestration.prefect_settings import default_to_no_telemetry

default_to_no_telemetry()  # Prefect's analytics start on its import.

import sys
from contextlib import suppress
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Any

from prefect import flow, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.runtime import flow_run

from pipeline.analysis.jobs import all_jobs
from pipeline.ingest.ilthermo.settings import Filters
from pipeline.orchestration.dask_cluster import mapper_on
from pipeline.orchestration.rebuild import Rebuild
from pipeline.orchestration.run import Run, recorded_run
from pipeline.orchestration.schedules import cancel_overdue_runs
from pipeline.orchestration.summary import Summary, failure_markdown
from schemas.errors import plain_message
from warehouse.workspace import Workspace

__all__ = ["run_pipeline", "scheduled_run"]

# Prefect's own cache would hash frames and write outside the workspace.
_step = partial(task, cache_policy=NO_CACHE, persist_result=False)

_fetch = _step(Run.fetch, name="fetch")
_finish_if_up_to_date = _step(Run.finish_if_up_to_date, name="look for changes")
_curate = _step(Rebuild.curate, name="ingest and validate")
_compute = _step(Rebuild.compute)
_publish = _step(Rebuild.publish, name="publish")


@flow(name="ionbase", persist_result=False)
def run_pipeline(workspace: Path | str = "ionbase-data", dask: str | None = None) -> Summary:
    """Bring a workspace up to date. `dask` is the address of a Dask cluster's scheduler."""
    return _steps(Workspace(Path(workspace).absolute()), None, dask)


@flow(name="ionbase-schedule", persist_result=False)
def scheduled_run(
    workspace: str, fetch: Filters | None = None, dask: str | None = None
) -> dict[str, Any]:
    """What `ionbase schedule` serves: perhaps a fetch from ILThermo, then a run."""
    try:
        cancel_overdue_runs()
        summary = _steps(Workspace(Path(workspace)), fetch, dask)
    except Exception as error:
        _tell(f"The run failed: {plain_message(error)}")
        raise
    _tell(" ".join(filter(None, [summary.headline(), summary.row["message"]])))
    return summary.row


def _steps(workspace: Workspace, fetch: Filters | None, dask: str | None) -> Summary:
    try:
        with recorded_run(workspace, flow_run.id) as run:
            if fetch is not None:
                _fetch(run, fetch)
            summary = _finish_if_up_to_date(run)
            if summary is None:
                with mapper_on(dask) as mapper, run.rebuild() as rebuild:
                    _curate(rebuild)
                    for job in all_jobs():
                        _compute.with_options(name=job.name)(rebuild, job, mapper)
                    summary = _publish(rebuild)
    except Exception as error:
        _leave_artifact(failure_markdown(plain_message(error)))
        raise
    _leave_artifact(summary.markdown())
    return summary


def _leave_artifact(markdown: str) -> None:
    with suppress(Exception):  # `runs` has the same, and a run's outcome must not depend on it.
        create_markdown_artifact(markdown, key="ionbase-run", description="What the run changed")


def _tell(news: str) -> None:
    print(f"{datetime.now():%Y-%m-%d %H:%M:%S}  {news}", file=sys.stderr, flush=True)
