import hashlib
import random
from functools import partial

import pytest
from typer.testing import CliRunner

from pipeline.cli.main import app
from pipeline.ingest.connection import ATTEMPTS
from pipeline.ingest.ilthermo.settings import URL_VARIABLE
from pipeline.ingest.inbox import walk
from pipeline.ingest.thermoml import download
from tests.ingest.ilthermo.stand_in import respond, serve

CONTENT = random.Random(0).randbytes(40_000)
NAME = download.ARCHIVE.name


def send(handler, *, content=CONTENT, cut_after=None, ranges=True):
    asked = handler.headers.get("Range") if ranges else None
    start = int(asked.removeprefix("bytes=").removesuffix("-")) if asked else 0
    headers = {"Content-Length": len(content) - start}
    if asked:
        headers["Content-Range"] = f"bytes {start}-{len(content) - 1}/{len(content)}"
    respond(handler, content[start:][:cut_after], 206 if asked else 200, headers)


@pytest.fixture
def fetch(tmp_path, monkeypatch):
    """Runs the command against a server that gives these replies; the result has its `ranges`."""
    archive = download.PublishedArchive(NAME, len(CONTENT), hashlib.sha256(CONTENT).hexdigest())
    monkeypatch.setattr(download, "ARCHIVE", archive)
    with serve() as server:
        monkeypatch.setattr(download, "ARCHIVE_URL", server.url + NAME)

        def run(*replies, options=()):
            ranges = []

            def noted(reply, handler):
                ranges.append(handler.headers.get("Range"))
                reply(handler)

            server.failures[NAME] = [partial(noted, reply) for reply in replies]
            arguments = ["fetch", "thermoml", "--pause", "0", "--workspace", str(tmp_path)]
            result = CliRunner().invoke(app, [*arguments, *options])
            result.ranges = ranges
            return result

        run.url = server.url
        yield run


def stored(tmp_path):
    return [path.read_bytes() for path in walk(tmp_path / "inbox")]


def test_the_archive_arrives_with_progress_and_is_not_fetched_twice(fetch, tmp_path, monkeypatch):
    monkeypatch.setenv(URL_VARIABLE, fetch.url + "ilthermo")
    first = fetch(send)
    assert "(100 %)" in first.stderr
    assert stored(tmp_path) == [CONTENT]
    (tmp_path / "inbox/thermoml" / NAME).rename(tmp_path / "inbox/renamed.tgz")
    again = fetch(send)
    assert "already in the inbox" in again.stdout
    assert again.ranges == []


def test_cut_connections_are_resumed_for_as_long_as_the_file_grows(fetch, tmp_path):
    result = fetch(*[partial(send, cut_after=5000)] * 8, options=["--url", fetch.url])
    assert result.ranges == [None, *(f"bytes={n}-" for n in range(5000, 40_000, 5000))]
    assert stored(tmp_path) == [CONTENT]


def test_a_later_fetch_resumes_and_no_run_sees_the_part(fetch, tmp_path):
    failed = fetch(partial(send, cut_after=5000), *[partial(respond, status=503)] * ATTEMPTS)
    assert "fetch again to resume" in str(failed.exception)
    assert stored(tmp_path) == []
    assert fetch(send).ranges == ["bytes=5000-"]
    assert stored(tmp_path) == [CONTENT]


@pytest.mark.parametrize(
    "second",
    [
        partial(send, ranges=False, cut_after=100),
        partial(send, ranges=False),
        partial(respond, body=b"<html>Busy</html>", headers={"Content-Type": "text/html"}),
        partial(respond, status=416),
        partial(respond, body=b"x", status=206, headers={"Content-Range": "bytes 9000-9000/*"}),
        partial(respond, status=302, headers={"Location": NAME}),
        partial(respond, body=CONTENT, headers={"Content-Encoding": "gzip"}),
    ],
    ids=["no range, cut", "no range", "page", "416", "other range", "redirect", "encoded"],
)
def test_a_server_that_does_not_resume_as_asked_still_gives_the_archive(fetch, tmp_path, second):
    assert fetch(partial(send, cut_after=5000), second, send).exit_code == 0
    assert stored(tmp_path) == [CONTENT]


def test_a_server_that_ignores_range_and_always_cuts_is_given_up(fetch):
    result = fetch(*[partial(send, ranges=False, cut_after=5000)] * 20)
    assert len(result.ranges) == ATTEMPTS


@pytest.mark.parametrize("content", [CONTENT[::-1], CONTENT[:100], CONTENT * 2], ids=range(3))
def test_a_wrong_checksum_leaves_nothing(fetch, tmp_path, content):
    assert "checksum" in str(fetch(partial(send, content=content)).exception)
    assert not [path for path in tmp_path.rglob("*") if path.is_file()]


def test_a_complete_part_needs_no_request(fetch, tmp_path):
    (tmp_path / "inbox/thermoml").mkdir(parents=True)
    (tmp_path / f"inbox/thermoml/.{NAME}.part").write_bytes(CONTENT)
    assert fetch(send).ranges == []
    assert stored(tmp_path) == [CONTENT]


def test_filters_are_refused(fetch):
    assert "for ILThermo only" in str(fetch(options=["--year", "2011"]).exception)
