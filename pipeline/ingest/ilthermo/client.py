"""A polite HTTP client for ILThermo: paced, with time-outs and retries."""

import json
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from http import HTTPStatus
from importlib.metadata import version
from typing import Any

import httpx

from pipeline.ingest.ilthermo.settings import Server
from pipeline.ingest.limits import MAX_FILE_BYTES
from schemas.errors import IonbaseError

ATTEMPTS = 4
"""With the default pause, the retries outlast an outage of about ten seconds."""
_MAX_RETRY_AFTER_S = 120
"""If the server asks for a longer wait, the fetch ends instead of appearing to hang."""

Reply = dict[str, Any]
_BACKOFF_FACTOR = 3
"""With the default pause, the waits are 0.9, 2.7 and 8.1 s."""
_MAX_QUOTED_LENGTH = 200
"""Of the server's text in an error message, which should stay a few lines long."""
_RETRIED_CLIENT_ERRORS = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
"""The only 4xx statuses that a later request can avoid."""


class FetchError(IonbaseError):
    """A request failed, or its reply is unusable."""


class PauseRequested(IonbaseError):
    """The server asks for a long pause. It is no `FetchError`: no other request may follow."""


class _TransientError(FetchError):
    """A failure that is retried, no sooner than the server asks."""

    def __init__(self, message: str, retry_after_s: int = 0) -> None:
        super().__init__(message)
        self.retry_after_s = retry_after_s


@dataclass
class IlthermoClient:
    http: httpx.Client
    server: Server
    _not_before: float = 0.0

    def get(
        self, call: str, parameters: dict[str, str], expected: Callable[[Reply], bool]
    ) -> tuple[Reply, bytes]:
        """A reply of the `expected` shape, parsed and as it came."""
        for attempt in range(1, ATTEMPTS + 1):
            time.sleep(max(0.0, self._not_before - time.monotonic()))
            wait_s = self.server.pause_s
            try:
                content = self._download(call, parameters)
                return _parse(content, expected), content
            except _TransientError as error:
                failure = error
                wait_s = max(
                    wait_s * _BACKOFF_FACTOR**attempt if attempt < ATTEMPTS else wait_s,
                    error.retry_after_s,
                )
            finally:
                self._not_before = time.monotonic() + wait_s
        raise FetchError(f"{failure} ({ATTEMPTS} attempts)")

    def _download(self, call: str, parameters: dict[str, str]) -> bytes:
        # httpx times each read alone, which a reply that trickles in would never exceed.
        deadline = time.monotonic() + self.server.timeout_s
        content = bytearray()
        try:
            with self.http.stream("GET", call, params=parameters) as response:
                _check_status(response)
                for chunk in response.iter_bytes():
                    content += chunk
                    if len(content) > MAX_FILE_BYTES:
                        raise FetchError("the reply is past the limit for one file")
                    if time.monotonic() > deadline:
                        raise httpx.ReadTimeout("too slow")
        except httpx.TimeoutException as error:
            raise _TransientError(f"no reply within {self.server.timeout_s:g} s") from error
        except httpx.HTTPError as error:
            raise _TransientError(f"the connection failed: {error}") from error
        return bytes(content)


@contextmanager
def connect(server: Server) -> Iterator[IlthermoClient]:
    headers = {"User-Agent": f"ionbase/{version('ionbase')}", "Accept": "application/json"}
    with httpx.Client(base_url=server.url, headers=headers, timeout=server.timeout_s) as http:
        yield IlthermoClient(http, server)


def _check_status(response: httpx.Response) -> None:
    status = response.status_code
    if status == HTTPStatus.OK:
        return
    if response.has_redirect_location:
        raise FetchError(
            f"redirected to {response.headers['location'][:_MAX_QUOTED_LENGTH]}; see --url"
        )
    if status < HTTPStatus.INTERNAL_SERVER_ERROR and status not in _RETRIED_CLIENT_ERRORS:
        raise FetchError(f"HTTP status {status}")
    asked = response.headers.get("retry-after", "")
    retry_after_s = int(asked[:9]) if asked.isascii() and asked.isdigit() else 0
    if retry_after_s > _MAX_RETRY_AFTER_S:
        raise PauseRequested(
            f"ILThermo asks for a pause of {retry_after_s} s. Fetch again after it: what was "
            "downloaded is kept."
        )
    raise _TransientError(f"HTTP status {status}", retry_after_s)


def _parse(content: bytes, expected: Callable[[Reply], bool]) -> Reply:
    try:
        reply = json.loads(content.decode("utf-8-sig", errors="replace"), strict=False)
    except (ValueError, RecursionError):
        raise _TransientError("the reply is not JSON, so probably an error page") from None
    if isinstance(reply, dict) and reply.get("errors"):
        raise FetchError(f"ILThermo reports {str(reply['errors'])[:_MAX_QUOTED_LENGTH]}")
    if not isinstance(reply, dict) or not expected(reply):
        raise _TransientError("the reply is not of the known shape")
    return reply
