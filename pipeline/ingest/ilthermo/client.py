"""A polite HTTP client for ILThermo: paced, with time-outs and retries."""

import codecs
import json
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import httpx

from pipeline.ingest.connection import (
    ATTEMPTS,
    BACKOFF_FACTOR,
    MAX_QUOTED_LENGTH,
    Connection,
    FetchError,
    TransientError,
    check_status,
)
from pipeline.ingest.ilthermo.settings import Server
from pipeline.ingest.limits import MAX_FILE_BYTES

Reply = dict[str, Any]
_DEFAULT_CHARSETS = ("ascii", "iso8859-1")
"""Servers declare these when they know nothing, and browsers read both as Windows-1252."""


@dataclass
class IlthermoClient:
    connection: Connection
    server: Server
    _not_before: float = 0.0

    def get(
        self, call: str, parameters: dict[str, str], expected: Callable[[Reply], bool]
    ) -> tuple[Reply, bytes]:
        """A reply of the `expected` shape, parsed and as UTF-8."""
        for attempt in range(1, ATTEMPTS + 1):
            time.sleep(max(0.0, self._not_before - time.monotonic()))
            wait_s = self.server.pause_s
            try:
                text = self._download(call, parameters)
                return _parse(text, expected), text.encode(errors="replace")
            except TransientError as error:
                failure = error
                wait_s = max(
                    wait_s * BACKOFF_FACTOR**attempt if attempt < ATTEMPTS else wait_s,
                    error.retry_after_s,
                )
            finally:
                self._not_before = time.monotonic() + wait_s
        raise FetchError(f"{failure} ({ATTEMPTS} attempts)")

    def _download(self, call: str, parameters: dict[str, str]) -> str:
        # httpx times each read alone, which a reply that trickles in would never exceed.
        deadline = time.monotonic() + self.server.timeout_s
        url = f"{self.server.url.rstrip('/')}/{call}"
        content = bytearray()
        with self.connection.get(url, {"Accept": "application/json"}, parameters) as response:
            check_status(response)
            for chunk in response.iter_bytes():
                content += chunk
                if len(content) > MAX_FILE_BYTES:
                    raise FetchError("the reply is past the limit for one file")
                if time.monotonic() > deadline:
                    raise httpx.ReadTimeout("too slow")
        return _decode(bytes(content), response.charset_encoding)


@contextmanager
def connect(server: Server) -> Iterator[IlthermoClient]:
    with closing(Connection(server.url, server.timeout_s)) as connection:
        yield IlthermoClient(connection, server)


def _decode(content: bytes, declared: str | None) -> str:
    """By the declared charset, unless that is a server's default and the bytes are Unicode."""
    with suppress(LookupError, ValueError):
        if declared and codecs.lookup(declared).name not in _DEFAULT_CHARSETS:
            return content.decode(declared).removeprefix("\ufeff")
    with suppress(UnicodeDecodeError):
        return content.decode(json.detect_encoding(content))
    return content.decode("cp1252", errors="replace")


def _parse(text: str, expected: Callable[[Reply], bool]) -> Reply:
    try:
        reply = json.loads(text, strict=False)
    except (ValueError, RecursionError):
        raise TransientError("the reply is not JSON, so probably an error page") from None
    if isinstance(reply, dict) and reply.get("errors"):
        raise FetchError(f"ILThermo reports {str(reply['errors'])[:MAX_QUOTED_LENGTH]}")
    if not isinstance(reply, dict) or not expected(reply):
        raise TransientError("the reply is not of the known shape")
    return reply
