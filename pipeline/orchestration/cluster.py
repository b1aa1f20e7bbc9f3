"""Computing on a Dask cluster."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from pipeline.orchestration.fingerprints import code_fingerprint
from schemas.errors import IonbaseError

_CONNECT_TIMEOUT_S = 10
_WORKER_TIMEOUT_S = 60


@contextmanager
def dask_cluster(address: str) -> Iterator[tuple[int, Callable[..., Any]]]:
    """The number of its threads, and a function that calls another on one of them."""
    try:
        from distributed import Client
    except ImportError as error:
        raise IonbaseError("Dask is an extra; install ionbase as 'ionbase[dask]'.") from error
    unanswered = IonbaseError(f"No Dask cluster with a worker answers at {address}.")
    try:
        client = Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise unanswered from error

    def execute(function: Callable[..., Any], *arguments: Any) -> Any:
        # Scattered, the data go to a worker without becoming part of the scheduler's graph.
        sent = client.scatter(_Call(function, arguments), hash=False)
        return client.submit(_Call.run, sent, pure=False).result()

    with client:
        try:
            client.wait_for_workers(1, timeout=_WORKER_TIMEOUT_S)
        except OSError as error:
            raise unanswered from error
        yield sum(client.nthreads().values()), execute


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
