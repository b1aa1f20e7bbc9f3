import json
import threading
from concurrent.futures import ThreadPoolExecutor
from functools import cache

from pipeline.ingest import inbox, units
from pipeline.orchestration.parse_cache import read_inbox_cached
from pipeline.orchestration.workers import Workers
from tests.ingest.builders import ilthermo_set, tarred
from warehouse.workspace import Workspace


class TwoRemoteWorkers(Workers):
    """Like a cluster, they cannot open this machine's files. Each waits for the other to start."""

    def __init__(self):
        super().__init__(2, remote=True)
        self.both_started = threading.Barrier(2, timeout=60)

    def call(self, function, inputs):
        assert all(isinstance(one.content, bytes) for one in inputs)
        self.both_started.wait()
        return function(inputs)


def test_large_files_go_to_the_workers_side_by_side_and_then_come_from_the_cache(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(inbox, "_MAX_HELD_ARCHIVE_BYTES", 1000)
    workspace = Workspace(tmp_path)
    workspace.inbox.mkdir()
    padded = json.dumps(ilthermo_set()).encode().ljust(200_000)
    for name in ("a.tar", "b.tar"):
        (workspace.inbox / name).write_bytes(tarred({"set.json": padded}))

    parsed, cached = read_inbox_cached(workspace, TwoRemoteWorkers())
    assert (parsed.readings.height, cached) == (4, False)
    assert read_inbox_cached(workspace, Workers())[1]
    (workspace.inbox / "b.tar").write_bytes(tarred({"set.json": padded.replace(b"1308", b"1309")}))
    assert read_inbox_cached(workspace, Workers())[0].readings["printed_value"][-1] == "1309.6"


def test_threads_that_start_together_share_one_registry_of_units(monkeypatch):
    monkeypatch.setattr(units, "_registry", cache(units._registry.__wrapped__))
    with ThreadPoolExecutor(2) as threads:
        first, second = threads.map(lambda _: units.registry(), range(2))
    assert first is second
