"""The liquids' names, once read, are kept in the workspace for later commands."""

from contextlib import suppress
from pickle import UnpicklingError

import polars as pl

from pipeline.chemistry import memo
from pipeline.orchestration.cache import Cache
from warehouse.workspace import Workspace


def load_names(workspace: Workspace) -> int:
    """Spare this process the names that earlier commands have read. Gives their number."""
    with suppress(UnpicklingError):
        if stored := _cache(workspace).read([]):
            return memo.load_results(stored["memo"].item())
    return 0


def keep_names(workspace: Workspace) -> None:
    """Store the names that this process has read, with those that are stored already."""
    if load_names(workspace) < memo.count_results():
        cache = _cache(workspace)
        # `add` and a run may write at the same time, and a lost entry costs only time.
        with suppress(OSError):
            cache.write([], {"memo": pl.DataFrame({"results": [memo.dump_results()]})})
            cache.prune()


def _cache(workspace: Workspace) -> Cache:
    return Cache(workspace.cache / "names")
