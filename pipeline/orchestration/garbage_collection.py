"""Python's collector, set for processes that import much and make little cyclic garbage."""

import gc

_ALLOCATIONS_BETWEEN_COLLECTIONS = 10_000
"""Python's default of 700 costs a seventh of curation's time."""


def collect_seldom() -> None:
    gc.set_threshold(_ALLOCATIONS_BETWEEN_COLLECTIONS)
