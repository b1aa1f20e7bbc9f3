"""Computing in local processes, since threads would wait for Python's global lock.

Unlike those of the standard library, loky's processes do not run the user's script again.
"""

import gc
import os
import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from loky import BrokenProcessPool, ProcessPoolExecutor

from pipeline.orchestration.memory import collect_seldom, release_freed_memory
from schemas.errors import IonbaseError

_PARENT_POLL_S = 1.0
_IDLE_TIMEOUT_S = 900
"""Ends a process that a killed run left behind on Windows, where its parent's id stays."""
_ENVIRONMENT = {"LOKY_MAX_MEMORY_LEAK_SIZE": "1e15"}
"""Loky would take a large job after a small one for a leak, and start the process anew."""


@contextmanager
def local_processes(
    count: int, prepare: Callable[[], object] = int
) -> Iterator[Callable[..., Any]]:
    """A function that calls another in one of `count` processes, which start at once."""
    pool = ProcessPoolExecutor(
        count,
        timeout=_IDLE_TIMEOUT_S,
        initializer=_start,
        initargs=[os.getpid(), prepare],
        env=_ENVIRONMENT,
    )

    def execute(function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return pool.submit(_call, function, *arguments).result()
        except BrokenProcessPool as error:
            raise IonbaseError(
                "A computing process was ended from outside, perhaps for want of memory."
            ) from error
        finally:
            release_freed_memory()

    try:
        pool.submit(int)
        yield execute
    finally:
        pool.shutdown(kill_workers=True)


def _start(parent: int, prepare: Callable[[], object]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the run, which then ends this.
    threading.Thread(target=_end_with, args=[parent], daemon=True).start()
    collect_seldom()
    prepare()
    gc.freeze()


def _call(function: Callable[..., Any], *arguments: Any) -> Any:
    release_freed_memory()
    return function(*arguments)


def _end_with(parent: int) -> None:
    # On Windows a launcher may stand between the two, and the id would never match.
    while os.getppid() == parent or os.name == "nt":
        time.sleep(_PARENT_POLL_S)
    os._exit(1)
