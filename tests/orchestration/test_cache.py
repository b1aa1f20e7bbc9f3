import polars as pl
import pytest

from pipeline.orchestration import cache
from pipeline.orchestration.cache import Cache, frame_digest

TABLES = {"one": pl.DataFrame({"x": [0.1, None]}), "two": pl.DataFrame({"y": ["é"]})}


def misses(folder, *inputs):
    """Whether the cache lacked the entry, which it has afterwards."""
    stored = Cache(folder).read(inputs)
    found = stored or Cache(folder).write(inputs, TABLES)
    assert list(found) == list(TABLES)
    assert all(found[name].equals(frame) for name, frame in TABLES.items())
    return stored is None


def test_an_entry_serves_only_the_same_inputs_and_code(tmp_path, monkeypatch):
    assert misses(tmp_path, "ab", b"c")
    assert not misses(tmp_path, "ab", b"c")
    assert misses(tmp_path, "a", b"bc")
    monkeypatch.setattr(cache, "code_fingerprint", lambda: "another release")
    assert misses(tmp_path, "ab", b"c")


def test_no_damage_to_an_entry_changes_a_result(tmp_path):
    misses(tmp_path, "a")
    (entry,) = tmp_path.iterdir()
    whole = entry.read_bytes()
    for at in range(0, len(whole), 7):
        entry.write_bytes(whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1 :])
        misses(tmp_path, "a")
    entry.write_bytes(whole[:100])
    assert misses(tmp_path, "a")
    assert not misses(tmp_path, "a")


def test_pruning_keeps_what_was_used(tmp_path):
    misses(tmp_path, "old")
    used = Cache(tmp_path)
    used.write(["new"], TABLES)
    used.prune()
    assert not misses(tmp_path, "new")
    assert misses(tmp_path, "old")


@pytest.mark.parametrize(
    ("one", "other"), [([1.0], [1.0000000000000002]), ([1, 2], [2, 1]), (["", "a"], [None, "a"])]
)
def test_frames_that_differ_have_different_digests(one, other):
    assert frame_digest(pl.DataFrame({"x": one})) != frame_digest(pl.DataFrame({"x": other}))


def test_a_call_is_repeated_only_for_another_frame(tmp_path):
    computed = []

    def doubled(frame):
        computed.append(frame["n"].item())
        return {"result": frame * 2}

    for n in (1, 1, 2):
        assert Cache(tmp_path).call(doubled, pl.DataFrame({"n": [n]}))["result"].item() == 2 * n
    assert computed == [1, 2]
