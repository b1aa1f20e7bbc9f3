"""How the command's processes manage their memory."""

import ctypes
import gc
import sys

_ALLOCATIONS_BETWEEN_COLLECTIONS = 10_000
"""Python's default of 700 costs a seventh of curation's time."""


def collect_seldom() -> None:
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)


def release_freed_memory() -> None:
    """Glibc keeps what each thread has freed, and a run has a thread for each task."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)
