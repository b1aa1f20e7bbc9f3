"""Both downloads through proxies on loopback, which connect every name to the stand-in."""

import hashlib
import os
import socket
import socketserver
import threading
from contextlib import contextmanager
from functools import partial
from urllib.parse import urlsplit

import pytest

from pipeline.ingest.ilthermo.download import fetch_ilthermo
from pipeline.ingest.ilthermo.settings import Filters, Server
from pipeline.ingest.thermoml import download
from schemas.errors import IonbaseError
from tests.ingest.ilthermo.stand_in import respond, serve
from warehouse.workspace import Workspace

# A reserved name that only the proxies know; loopback itself would bypass them.
SERVER = Server("http://nist.test/ILT2/", pause_s=0, timeout_s=10)


@pytest.fixture(autouse=True)
def no_other_proxies(monkeypatch):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)


def socks5(client):
    """The host that the client asks for, and its first request."""
    client.recv(257)
    client.sendall(b"\5\0")
    request = client.recv(262)
    client.sendall(b"\5\0\0\1" + bytes(6))
    return request[5 : 5 + request[4]].decode(), client.recv(4096)


def http(client):
    request = client.recv(4096)
    return urlsplit(request.split()[1].decode()).hostname, request


def refusing(client):
    client.recv(4096)
    client.sendall(b"HTTP/1.0 407 Proxy Authentication Required\r\nContent-Length: 0\r\n\r\n")


@contextmanager
def proxy(handshake, stand_in=None):
    hosts = []

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            if opened := handshake(self.request):
                hosts.append(opened[0])
                with socket.create_connection(("127.0.0.1", urlsplit(stand_in.url).port)) as target:
                    target.sendall(opened[1])
                    while reply := target.recv(4096):
                        self.request.sendall(reply)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield f"127.0.0.1:{server.server_address[1]}", hosts
        finally:
            server.shutdown()


@pytest.mark.parametrize(
    ("variable", "scheme", "handshake"),
    [("ALL_PROXY", "socks5", socks5), ("all_proxy", "socks", socks5), ("HTTP_PROXY", "http", http)],
)
def test_both_downloads_go_through_the_proxy(tmp_path, monkeypatch, variable, scheme, handshake):
    archive = download.PublishedArchive("a.tgz", 3, hashlib.sha256(b"abc").hexdigest())
    monkeypatch.setattr(download, "ARCHIVE", archive)
    with serve() as stand_in, proxy(handshake, stand_in) as (address, hosts):
        monkeypatch.setenv(variable, f"{scheme}://{address}")
        # A proxy for other traffic, of a kind that httpx does not know, must not matter.
        monkeypatch.setenv("HTTPS_PROXY", f"socks4://{address}")
        stand_in.offer("aaaaa")
        stand_in.failures["a.tgz"] = [partial(respond, body=b"abc")]
        assert fetch_ilthermo(Workspace(tmp_path), Filters(("density",)), SERVER).downloaded == 1
        assert download.fetch_thermoml(Workspace(tmp_path), SERVER)[0].read_bytes() == b"abc"
    assert hosts == ["nist.test"] * 4


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("socks4://{}", "socks4 proxy, which ionbase cannot use"),
        ("socks5://me:secret@{}", r"through the proxy socks5://127\.0\.0\.1:\d+ .*no SOCKS5"),
        ("http://{}", "the proxy asks for a password"),
        ("http://me:secret@{}x", "The proxy's address cannot be read"),
    ],
)
def test_a_proxy_that_cannot_be_used_is_named(tmp_path, monkeypatch, setting, message):
    with proxy(refusing) as (address, _):
        monkeypatch.setenv("ALL_PROXY", setting.format(address))
        with pytest.raises(IonbaseError, match=message) as raised:
            fetch_ilthermo(Workspace(tmp_path), Filters(), SERVER)
    assert "secret" not in str(raised.value)
