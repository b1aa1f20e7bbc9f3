"""What to fetch, and from where. Light enough for `--help` to import."""

import os
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from schemas.errors import IonbaseError

DEFAULT_URL = "https://ilthermo.boulder.nist.gov/ILT2/"
URL_VARIABLE = "IONBASE_ILTHERMO_URL"
PAUSE_S = 0.3
"""Between requests, to keep the load on a public service low."""
TIMEOUT_S = 60.0
"""A search returns all its results in one reply, which can be slow."""
_MAX_WAIT_S = 3600
"""A longer pause or time-out is a mistake, such as milliseconds given for seconds."""


def default_url() -> str:
    return os.environ.get(URL_VARIABLE) or DEFAULT_URL


@dataclass(frozen=True)
class Filters:
    """A data set must pass all that are given. No property means all that ionbase holds."""

    properties: tuple[str, ...] = ()
    liquid: str | None = None
    author: str | None = None
    year: int | None = None
    mixtures: bool = False
    """Binary mixtures too."""


@dataclass(frozen=True)
class Server:
    url: str = field(default_factory=default_url)
    pause_s: float = PAUSE_S
    timeout_s: float = TIMEOUT_S

    def __post_init__(self) -> None:
        try:
            parts = urlsplit(self.url)
            usable = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            usable = False
        if not usable or not self.url.isprintable():
            raise IonbaseError(f"{self.url!r} is no web address; give one like {DEFAULT_URL}")
        if not (0 <= self.pause_s <= _MAX_WAIT_S and 0 < self.timeout_s <= _MAX_WAIT_S):
            raise IonbaseError(
                f"The pause and the time-out must lie between 0 and {_MAX_WAIT_S} seconds."
            )
