import os
import urllib.request

import httpx
import pytest

from pipeline.ingest.proxies import bypass_proxies_on_loopback, proxy_for
from schemas.errors import IonbaseError

# These tests only read settings; none makes a connection.
REMOTE = "https://data.example/set"


@pytest.fixture(autouse=True)
def no_proxies(monkeypatch):
    kept = {name: value for name, value in os.environ.items() if "proxy" not in name.lower()}
    monkeypatch.setattr(os, "environ", kept)


@pytest.mark.parametrize(
    ("settings", "proxy"),
    [
        ({}, None),
        ({"ALL_PROXY": "socks5://127.0.0.1:9"}, "socks5://127.0.0.1:9"),
        ({"all_proxy": "socks://127.0.0.1:9/"}, "socks5://127.0.0.1:9/"),
        ({"https_proxy": "127.0.0.1:8", "ALL_PROXY": "socks4://127.0.0.1:9"}, "http://127.0.0.1:8"),
        ({"ALL_PROXY": "socks5://127.0.0.1:9", "NO_PROXY": "data.example"}, None),
        ({"ALL_PROXY": "socks5://127.0.0.1:9", "NO_PROXY": "*"}, None),
    ],
)
def test_a_download_takes_the_users_proxy_also_within_a_schedule(settings, proxy):
    os.environ.update(settings)
    assert proxy_for(REMOTE) == proxy
    assert proxy_for("http://127.0.0.1:4200/api") is None
    bypass_proxies_on_loopback()
    assert proxy_for(REMOTE) == proxy
    httpx.Client().close()  # As Prefect makes one. It raises on a proxy that it cannot use.


def test_the_systems_proxy_is_not_hidden(monkeypatch):
    """On Windows and macOS, Python asks the system only if the environment names no proxy."""
    from_environment = urllib.request.getproxies_environment
    system = {"https": "http://127.0.0.1:9"}
    monkeypatch.setattr(urllib.request, "getproxies", lambda: from_environment() or system)
    bypass_proxies_on_loopback()
    assert proxy_for(REMOTE) == system["https"]


def test_a_proxy_that_cannot_be_used_is_named():
    os.environ["ALL_PROXY"] = "socks4://127.0.0.1:9"
    with pytest.raises(IonbaseError, match="ALL_PROXY names a socks4 proxy"):
        proxy_for(REMOTE)
