"""Parsed files kept between runs, so that a file is parsed again only when it has changed."""

from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from pipeline.ingest.inbox import Input, parse, read_inbox
from pipeline.ingest.limits import MAX_FILE_BYTES
from pipeline.ingest.parsed import Parsed
from pipeline.orchestration.cache import Cache
from pipeline.orchestration.workers import Workers, local_workers
from schemas.base import Tables
from warehouse.digests import digest
from warehouse.workspace import Workspace

_MIN_SENT_BYTES = 20_000
"""A table of this size is parsed sooner than a worker has started."""


def read_inbox_cached(workspace: Workspace, workers: Workers) -> tuple[Parsed, bool]:
    """The inbox, and whether all of it came from the cache."""
    cache = _cache(workspace)
    hits = []

    def parse_cached(inputs: Sequence[Input]) -> Parsed:
        key = _key(inputs)
        tables = cache.read(key)
        hits.append(tables is not None)
        tables = tables or cache.write(key, _frames(_parse_on(workers, inputs)))
        return Parsed(tables["readings"], tables["rejections"])

    with ThreadPoolExecutor(workers.size) as threads:
        parsed = read_inbox(workspace, parse_cached, threads.map)
    cache.prune()
    return parsed, bool(hits) and all(hits)


def parse_side_by_side(batches: Sequence[Sequence[Input]]) -> Iterator[Parsed]:
    """Each batch in turn. Only several large files repay starting other processes."""
    sizes = sorted(sum(one.size for one in inputs) for inputs in batches)
    with local_workers(sum(sizes[:-1])) as workers, ThreadPoolExecutor(workers.size) as threads:
        yield from threads.map(partial(_parse_on, workers), batches)


def _parse_on(workers: Workers, inputs: Sequence[Input]) -> Parsed:
    if sum(one.size for one in inputs) < _MIN_SENT_BYTES:
        return parse(inputs)
    if not workers.remote:
        return workers.call(parse, inputs)
    # A cluster cannot open this machine's files, and the largest archives do not fit a message.
    if any(one.size > MAX_FILE_BYTES for one in inputs):
        return parse(inputs)
    return workers.call(parse, [one.in_memory() for one in inputs])


def keep_parsed(workspace: Workspace, stored: Input, parsed: Parsed) -> None:
    """Save the next run from parsing a large file that `add` has just parsed."""
    if stored.is_large:
        _cache(workspace).write(_key([stored]), _frames(parsed))


def _cache(workspace: Workspace) -> Cache:
    return Cache(workspace.cache / "parsed")


def _key(inputs: Sequence[Input]) -> list[str]:
    return [digest(part for one in inputs for part in (one.name, repr(one.options), one.content))]


def _frames(parsed: Parsed) -> Tables:
    return {"readings": parsed.readings, "rejections": parsed.rejections}
