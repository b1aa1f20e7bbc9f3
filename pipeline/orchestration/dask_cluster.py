"""Jobs' batches on a Dask cluster, through prefect-dask."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import copy_context
from functools import partial
from itertools import pairwise
from typing import Any

from prefect import task
from prefect.cache_policies import NO_CACHE

from pipeline.analysis.jobs import Mapper
from pipeline.orchestration.fingerprints import code_fingerprint
from schemas.errors import IonbaseError

_TASKS_PER_THREAD = 2
_MOST_TASKS = 64
"""Each task costs Prefect a few tenths of a second, and hundreds stall a small server."""


@task(name="batches", cache_policy=NO_CACHE, persist_result=False)
def _work(share: Callable[[], list[Any]]) -> list[Any]:
    return share()


def _apply(function: Callable[[Any], Any], batches: list[Any], code: str) -> list[Any]:
    if code != code_fingerprint():
        raise IonbaseError(
            "A Dask worker has another release of ionbase, or of a library with which it "
            "computes, so its results could differ. Install the same ones on all machines."
        )
    return [function(batch) for batch in batches]


@contextmanager
def mapper_on(address: str | None) -> Iterator[Mapper]:
    """A `map` that works on the cluster whose scheduler is at `address`, or here without one."""
    if address is None:
        yield map
        return
    try:
        from prefect_dask import DaskTaskRunner
    except ImportError as error:
        raise IonbaseError("Dask is an extra; install ionbase as 'ionbase[dask]'.") from error

    with DaskTaskRunner(address=address, client_kwargs={"timeout": 10}) as runner:
        try:
            runner.client.wait_for_workers(1, timeout=60)
        except (OSError, ValueError) as error:
            raise IonbaseError(f"No Dask cluster with a worker answers at {address}.") from error
        threads = sum(runner.client.nthreads().values())
        # Submitted from within a job's task, each share would carry all of that task's arguments.
        as_the_flow = copy_context().run

        def mapper(function: Callable[[Any], Any], batches: Iterable[Any]) -> list[Any]:
            waiting = list(batches)
            tasks = min(len(waiting), _TASKS_PER_THREAD * threads, _MOST_TASKS)
            cuts = [len(waiting) * n // max(tasks, 1) for n in range(tasks + 1)]
            # Inside a partial, Prefect does not search the data for futures.
            shares = [
                partial(_apply, function, waiting[start:end], code_fingerprint())
                for start, end in pairwise(cuts)
            ]
            futures = [as_the_flow(runner.submit, _work, {"share": share}) for share in shares]
            return [result for future in futures for result in future.result()]

        yield mapper
