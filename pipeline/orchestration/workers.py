"""Where a task's computation runs: in its own thread, or on a Dask cluster.

Either way the Prefect task and the cache stay on the run's machine. So a Dask worker needs neither
the workspace nor Prefect's server.
"""

import logging
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from typing import Any, TypeVar

from pipeline.orchestration.fingerprints import code_fingerprint
from schemas.errors import IonbaseError

_MOST_LOCAL_THREADS = 4
"""Jobs hold Python's global lock for part of their time, so more threads only cost memory."""
_CONNECT_TIMEOUT_S = 10
_WORKER_TIMEOUT_S = 60

Result = TypeVar("Result")
log = logging.getLogger("ionbase")


class Workers:
    """Lets `size` computations run at a time. `client` is a Dask client."""

    def __init__(self, size: int = 1, client: Any = None) -> None:
        self.size, self._client = size, client
        self._slots = threading.Semaphore(size)
        self._stopped = False
        self._announced: dict[str, object] = {}

    @property
    def remote(self) -> bool:
        return self._client is not None

    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        with self._slots:
            if self._stopped:
                raise CancelledError("the run has ended")
            if self._client is None:
                return function(*arguments)
            call = _Call(function, arguments)
            # Scattered, the data go to a worker without becoming part of the scheduler's graph.
            sent = self._client.scatter(call, hash=False)
            return self._client.submit(_Call.run, sent, pure=False).result()

    def announce(self, work: str) -> None:
        """Tell the user once, however many partitions the work has."""
        first = object()
        if self._announced.setdefault(work, first) is first:
            log.info(work)

    def stop(self) -> None:
        """Start no further computation; those that are running finish."""
        self._stopped = True


class _Call:
    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        self._function, self._arguments = function, arguments
        self._code = code_fingerprint()

    def run(self) -> Any:
        if self._code != code_fingerprint():
            raise IonbaseError(
                "A Dask worker has another release of ionbase, or of a library with which it "
                "computes, so its results could differ. Install the same ones on all machines."
            )
        return self._function(*self._arguments)


@contextmanager
def open_workers(dask: str | None) -> Iterator[Workers]:
    """Those of the cluster whose scheduler is at `dask`, or else this machine's cores."""
    with _dask_client(dask) as client:
        cores = min(os.cpu_count() or 1, _MOST_LOCAL_THREADS)
        workers = Workers(cores if client is None else sum(client.nthreads().values()), client)
        try:
            yield workers
        finally:
            workers.stop()


@contextmanager
def _dask_client(address: str | None) -> Iterator[Any]:
    if address is None:
        yield None
        return
    try:
        from distributed import Client
    except ImportError as error:
        raise IonbaseError("Dask is an extra; install ionbase as 'ionbase[dask]'.") from error
    unanswered = IonbaseError(f"No Dask cluster with a worker answers at {address}.")
    try:
        client = Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise unanswered from error
    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_TIMEOUT_S)
        except OSError as error:
            raise unanswered from error
        yield client
