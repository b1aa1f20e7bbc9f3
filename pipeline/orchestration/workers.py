"""Where a task's computation runs: in its own thread, in a local process, or on a Dask cluster.

The Prefect task and the cache always stay in the run's process. So a Dask worker needs neither the
workspace nor Prefect's server.
"""

import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, closing, contextmanager, suppress
from typing import Any, TypeVar

from loky import cpu_count

from pipeline.analysis.jobs import all_jobs
from pipeline.ingest.inbox import walk
from pipeline.orchestration.cluster import dask_cluster
from pipeline.orchestration.processes import local_processes
from warehouse.workspace import Workspace

_MAX_LOCAL_WORKERS = 4
"""More cost memory, and the longest chain of tasks leaves them nothing to do."""
_MIN_BYTES_FOR_PROCESSES = 1_000_000
"""A process takes seconds to import its libraries, which a smaller inbox does not repay."""

Result = TypeVar("Result")
log = logging.getLogger("ionbase")


def _in_this_thread(function: Callable[..., Any], *arguments: Any) -> Any:
    return function(*arguments)


class Workers:
    """Lets `size` computations run at a time. Those that are `remote` cannot open our files."""

    def __init__(
        self, size: int = 1, execute: Callable[..., Any] = _in_this_thread, remote: bool = False
    ) -> None:
        self.size, self.remote, self._execute = size, remote, execute
        self._slots = threading.Semaphore(size)
        self._stopped = False
        self._announced: dict[str, object] = {}

    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        with self._slots:
            if self._stopped:
                raise CancelledError("the run has ended")
            return self._execute(function, *arguments)

    def announce(self, work: str) -> None:
        """Tell the user once, however many partitions the work has."""
        first = object()
        if self._announced.setdefault(work, first) is first:
            log.info(work)

    def close(self) -> None:
        """Start no further computation."""
        self._stopped = True


@contextmanager
def local_workers(n_bytes: int, prepare: Callable[[], object] = int) -> Iterator[Workers]:
    """This machine's cores, for input of that size. A new process first calls `prepare`."""
    cores = min(cpu_count(), _MAX_LOCAL_WORKERS)
    with ExitStack() as stack:
        if cores > 1 and n_bytes >= _MIN_BYTES_FOR_PROCESSES:
            workers = Workers(cores, stack.enter_context(local_processes(cores, prepare)))
        else:
            workers = Workers(cores)
        yield stack.enter_context(closing(workers))


@contextmanager
def open_workers(workspace: Workspace, dask: str | None) -> Iterator[Workers]:
    """Those of the cluster whose scheduler is at `dask`, or else this machine's cores."""
    if dask is None:
        with local_workers(_inbox_bytes(workspace), all_jobs) as workers:
            yield workers
    else:
        with dask_cluster(dask) as cluster, closing(Workers(*cluster, remote=True)) as workers:
            yield workers


def _inbox_bytes(workspace: Workspace) -> int:
    total = 0
    for path in walk(workspace.inbox):
        with suppress(OSError):
            total += path.stat().st_size
    return total
