"""Download NIST's ThermoML archive into the inbox, resuming where an earlier try stopped."""

import re
import time
from contextlib import closing
from dataclasses import dataclass
from http import HTTPStatus
from pathlib import Path

import httpx

from pipeline.ingest.connection import (
    ATTEMPTS,
    BACKOFF_FACTOR,
    Connection,
    FetchError,
    TransientError,
    check_status,
    report,
)
from pipeline.ingest.ilthermo.settings import Server
from pipeline.ingest.inbox import walk
from schemas.errors import IonbaseError
from schemas.wording import printable
from warehouse.digests import file_digest
from warehouse.query import refuse_newer_format
from warehouse.workspace import Workspace


@dataclass(frozen=True)
class PublishedArchive:
    name: str
    size: int
    sha256: str


ARCHIVE = PublishedArchive(
    "ThermoML.v2020-09-30.tgz",
    189_433_115,
    "231161b5e443dc1ae0e5da8429d86a88474cb722016e5b790817bb31c58d7ec2",
)
ARCHIVE_URL = f"https://data.nist.gov/od/ds/mds2-2422/{ARCHIVE.name}"
_PROGRESS_STEPS = 20
"""Lines of progress in a whole download: enough to follow it without filling a log."""


def fetch_thermoml(workspace: Workspace, server: Server) -> tuple[Path, bool]:
    """The archive's place in the inbox, and whether it had to be downloaded."""
    refuse_newer_format(workspace)
    if present := next(filter(_is_archive, walk(workspace.inbox)), None):
        return present, False
    path = workspace.inbox / "thermoml" / ARCHIVE.name
    if path.exists():
        raise IonbaseError(f"{path} does not have NIST's checksum. Delete it and fetch again.")
    path.parent.mkdir(parents=True, exist_ok=True)
    # Hidden, so that a run passes it over.
    partial = path.with_name(f".{path.name}.part")
    url = server.url + ARCHIVE.name if server.url.endswith("/") else server.url
    try:
        _download(url, partial, server)
    except FetchError as error:
        size = _size(partial)
        kept = f" The {_megabytes(size)} so far are kept; fetch again to resume." if size else ""
        raise IonbaseError(printable(f"The download from {url} failed: {error}.{kept}")) from error
    if not _is_archive(partial):
        found = f"{_size(partial):,} bytes with the SHA-256 checksum {file_digest(partial)}"
        partial.unlink()
        raise IonbaseError(
            f"The download is not NIST's archive, and was deleted: it has {found}, not "
            f"{ARCHIVE.size:,} bytes with {ARCHIVE.sha256}. Fetch again, or see --url."
        )
    partial.replace(path)
    return path, True


def _is_archive(path: Path) -> bool:
    return _size(path) == ARCHIVE.size and file_digest(path) == ARCHIVE.sha256


def _size(path: Path) -> int:
    return path.stat().st_size if path.is_file() else 0


def _download(url: str, partial: Path, server: Server) -> None:
    """Tries for as long as the file grows, and `ATTEMPTS` times when it does not."""
    failures, furthest = 0, _size(partial)
    # A large file may be served by another host. The checksum vouches for what arrives.
    with closing(Connection(url, server.timeout_s, follow_redirects=True)) as connection:
        while _size(partial) < ARCHIVE.size:
            try:
                _download_rest(connection, url, partial)
                return
            except TransientError as error:
                failures = 1 if _size(partial) > furthest else failures + 1
                furthest = max(furthest, _size(partial))
                if failures == ATTEMPTS:
                    raise FetchError(f"{error} ({ATTEMPTS} attempts)") from error
                report(f"Trying again: {error}.")
                time.sleep(max(server.pause_s * BACKOFF_FACTOR**failures, error.retry_after_s))


def _download_rest(connection: Connection, url: str, partial: Path) -> None:
    start = _size(partial)
    headers = {"Accept-Encoding": "identity"} | ({"Range": f"bytes={start}-"} if start else {})
    with connection.get(url, headers) as response:
        if start and response.status_code == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
            partial.unlink()
            raise TransientError("the server's file is shorter than the part downloaded before")
        position = _first_byte(response, start)
        if start:
            report(f"Resuming at {_megabytes(position)}." if position else "Starting over.")
        with partial.open("ab") as file:
            file.truncate(position)
            # Raw, since some servers call a .tgz gzip-encoded, and httpx would then unpack it.
            for chunk in response.iter_raw():
                file.write(chunk)
                before, position = position, position + len(chunk)
                if position > ARCHIVE.size:
                    return
                if _step(position) > _step(before):
                    share = 100 * position // ARCHIVE.size
                    report(f"{_megabytes(position)} of {_megabytes(ARCHIVE.size)} ({share} %)")
    # A stated length that was all received is a wrong file, which the checksum will report.
    is_whole = response.status_code == HTTPStatus.OK and "content-length" in response.headers
    if position < ARCHIVE.size and not is_whole:
        raise TransientError("the reply ended early")


def _first_byte(response: httpx.Response, asked: int) -> int:
    """Where in the file the reply begins. A server may ignore `Range` and send it all."""
    if response.status_code != HTTPStatus.PARTIAL_CONTENT:
        check_status(response)
        if response.headers.get("content-type", "").startswith("text/html"):
            raise TransientError("the reply is a web page, so probably an error page")
        return 0
    stated = re.match(r"bytes (\d{1,18})-", response.headers.get("content-range", ""))
    if not stated or int(stated[1]) > asked:
        raise TransientError("the server sent another part of the file than was asked for")
    return int(stated[1])


def _step(position: int) -> int:
    return _PROGRESS_STEPS * position // ARCHIVE.size


def _megabytes(size: int) -> str:
    return f"{size / 1e6:.1f} MB"
