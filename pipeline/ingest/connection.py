"""What both downloads need of HTTP: the user's proxy, and which failures are worth a retry."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from http import HTTPStatus
from importlib.metadata import version
from urllib.parse import urlsplit

import httpx
from socksio import SOCKSError

from pipeline.ingest.proxies import proxy_for
from schemas.errors import IonbaseError
from schemas.wording import printable

ATTEMPTS = 4
"""With the default pause, the retries outlast an outage of about ten seconds."""
BACKOFF_FACTOR = 3
"""With the default pause, the waits are 0.9, 2.7 and 8.1 s."""
MAX_QUOTED_LENGTH = 200
"""Of the server's text in an error message, which should stay a few lines long."""
_MAX_RETRY_AFTER_S = 120
"""If the server asks for a longer wait, the fetch ends instead of appearing to hang."""
_RETRIED_CLIENT_ERRORS = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
"""The only 4xx statuses that a later request can avoid."""


class FetchError(IonbaseError):
    """A request failed, or its reply is unusable."""


class PauseRequested(IonbaseError):
    """The server asks for a long pause. It is no `FetchError`: no other request may follow."""


class TransientError(FetchError):
    """A failure that is retried, no sooner than the server asks."""

    def __init__(self, message: str, retry_after_s: int = 0) -> None:
        super().__init__(message)
        self.retry_after_s = retry_after_s


class Connection:
    """Requests to one service, through the proxy that the user has set for its address."""

    def __init__(self, url: str, timeout_s: float, *, follow_redirects: bool = False) -> None:
        self._timeout_s = timeout_s
        proxy = proxy_for(url)
        try:
            # With a transport of its own, httpx leaves the environment's other proxies alone.
            transport = httpx.HTTPTransport(proxy=proxy)
            self._via = f" through the proxy {_without_password(proxy)}" if proxy else ""
        except (httpx.InvalidURL, ValueError):
            raise IonbaseError(
                "The proxy's address cannot be read. Set HTTPS_PROXY, HTTP_PROXY or ALL_PROXY to "
                "one like http://host:3128 or socks5://user:password@host:1080."
            ) from None
        self._http = httpx.Client(
            transport=transport,
            headers={"User-Agent": f"ionbase/{version('ionbase')}"},
            timeout=timeout_s,
            follow_redirects=follow_redirects,
        )

    def close(self) -> None:
        self._http.close()

    @contextmanager
    def get(
        self, url: str, headers: dict[str, str], parameters: dict[str, str] | None = None
    ) -> Iterator[httpx.Response]:
        """The reply as a stream. A failure, also while it is read, is a `TransientError`."""
        try:
            with self._http.stream("GET", url, headers=headers, params=parameters) as response:
                yield response
        except httpx.TimeoutException as error:
            raise TransientError(f"no reply within {self._timeout_s:g} s{self._via}") from error
        except httpx.HTTPError as error:
            raise TransientError(f"the connection{self._via} failed: {error}") from error
        except SOCKSError as error:
            raise FetchError(f"the connection{self._via} failed: it is no SOCKS5 proxy") from error


def _without_password(proxy: str) -> str:
    parts = urlsplit(proxy)
    if not parts.hostname:
        raise ValueError("no host")
    return f"{parts.scheme}://{parts.hostname}" + (f":{parts.port}" if parts.port else "")


def check_status(response: httpx.Response) -> None:
    status = response.status_code
    if status == HTTPStatus.OK:
        return
    if response.has_redirect_location:
        raise FetchError(
            f"redirected to {response.headers['location'][:MAX_QUOTED_LENGTH]}; see --url"
        )
    if status == HTTPStatus.PROXY_AUTHENTICATION_REQUIRED:
        raise FetchError("the proxy asks for a password; give it as http://user:password@host:port")
    if status < HTTPStatus.INTERNAL_SERVER_ERROR and status not in _RETRIED_CLIENT_ERRORS:
        raise FetchError(f"HTTP status {status}")
    asked = response.headers.get("retry-after", "")
    retry_after_s = int(asked[:9]) if asked.isascii() and asked.isdigit() else 0
    if retry_after_s > _MAX_RETRY_AFTER_S:
        raise PauseRequested(
            f"The server asks for a pause of {retry_after_s} s. Fetch again after it: what was "
            "downloaded is kept."
        )
    raise TransientError(f"HTTP status {status}", retry_after_s)


def report(message: str) -> None:
    """A line of a download's progress."""
    print(printable(message), file=sys.stderr, flush=True)
