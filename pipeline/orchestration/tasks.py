"""A run's steps as Prefect tasks, each with its log, and in the state `Cached` where it was."""

from collections.abc import Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from prefect import get_run_logger, task
from prefect.artifacts import create_markdown_artifact
from prefect.cache_policies import NO_CACHE
from prefect.states import Completed, State

from pipeline.ingest.connection import PauseRequested
from pipeline.ingest.ilthermo.download import fetch_ilthermo
from pipeline.ingest.ilthermo.settings import Filters, Server
from pipeline.orchestration import steps
from pipeline.orchestration.cache import Cache
from pipeline.orchestration.graph import CURATE, Node
from pipeline.orchestration.rebuild import Rebuild
from pipeline.orchestration.run import Run
from pipeline.orchestration.steps import StepResult
from pipeline.orchestration.summary import Summary
from pipeline.orchestration.workers import Workers
from warehouse.workspace import Workspace

_FETCH_RETRY_DELAYS_S = [3.0, 10.0]
"""Short, since each request has had its own retries, and the run is waiting."""

# Prefect's own cache would hash the frames slowly, and write outside the workspace.
_task = partial(task, cache_policy=NO_CACHE, persist_result=False)


def _may_retry(_task: Any, _run: Any, state: State[Any]) -> bool:
    try:
        state.result()
    except Exception as error:
        return not isinstance(error, PauseRequested)
    return False


@_task(
    retries=len(_FETCH_RETRY_DELAYS_S),
    retry_delay_seconds=_FETCH_RETRY_DELAYS_S,
    retry_condition_fn=_may_retry,
)
def fetch(workspace: Workspace, filters: Filters) -> None:
    """A retry downloads only what is still missing."""
    get_run_logger().info("ILThermo's data sets: %s.", fetch_ilthermo(workspace, filters, Server()))


@_task(name="look for changes")
def finish_if_up_to_date(run: Run) -> Summary | None:
    summary = run.finish_if_up_to_date()
    get_run_logger().info(summary.headline() if summary else "Inputs, code or outputs changed.")
    return summary


@_task
def parse(workspace: Workspace, workers: Workers) -> State[StepResult]:
    return _completed(steps.parse_inbox(workspace, workers))


@_task(name=CURATE)
def curate(workspace: Workspace, inbox: StepResult) -> State[StepResult]:
    return _completed(steps.curate_readings(workspace, inbox))


@_task
def compute(
    node: Node, upstream: Sequence[StepResult], cache: Cache, workers: Workers
) -> State[StepResult]:
    return _completed(steps.compute_job(node, upstream, cache, workers))


@_task
def publish(rebuild: Rebuild) -> Summary:
    summary = rebuild.publish()
    get_run_logger().info(summary.headline())
    return summary


def leave_artifact(markdown: str) -> None:
    with suppress(Exception):  # `runs` has the same, and a run's outcome must not depend on it.
        create_markdown_artifact(markdown, key="ionbase-run", description="What the run changed")


def _completed(result: StepResult) -> State[Any]:
    get_run_logger().info("%s", result)
    return Completed(name="Cached" if result.cached else "Completed", data=result)
