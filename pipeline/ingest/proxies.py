"""The user's proxy settings, as the HTTP clients of ionbase and of Prefect need them."""

import os
import urllib.request
from urllib.parse import urlsplit

from schemas.errors import IonbaseError

LOOPBACK = ("127.0.0.1", "localhost", "::1")
_SUPPORTED = ("http", "https", "socks5", "socks5h")
_TRAFFIC = ("http", "https", "all")


def proxy_for(url: str) -> str | None:
    """The proxy through which `url` is reached, from the environment or the system's settings."""
    target = urlsplit(url)
    if target.hostname in LOOPBACK or urllib.request.proxy_bypass(target.netloc):
        return None
    proxies = urllib.request.getproxies()
    traffic = next((kind for kind in (target.scheme, "all") if proxies.get(kind)), None)
    if traffic is None:
        return None
    proxy = _with_scheme(proxies[traffic])
    if not _is_supported(proxy):
        raise IonbaseError(
            f"{traffic.upper()}_PROXY names a {proxy.partition('://')[0]} proxy, which ionbase "
            "cannot use. Give an http://, https:// or socks5:// proxy."
        )
    return proxy


def bypass_proxies_on_loopback() -> None:
    """Set the environment so that Prefect's clients, here and in child processes, go direct."""
    # With `no_proxy` set, Python no longer asks the system, so its proxies are written out too.
    proxies = urllib.request.getproxies()
    variables = {f"{traffic}_proxy" for traffic in (*_TRAFFIC, "no")}
    for name in list(os.environ):
        if name.lower() in variables:
            del os.environ[name]
    for traffic in _TRAFFIC:
        # httpx refuses to start with a proxy of an unknown kind, even if nothing would use it.
        if proxies.get(traffic) and _is_supported(proxy := _with_scheme(proxies[traffic])):
            os.environ[f"{traffic}_proxy"] = proxy
    bypassed = proxies.get("no", "")
    if bypassed != "*":
        bypassed = ",".join(filter(None, [bypassed, *LOOPBACK]))
    os.environ["no_proxy"] = bypassed


def _with_scheme(proxy: str) -> str:
    """Desktops write `socks://` for SOCKS5, and a bare host is an HTTP proxy."""
    scheme, separator, rest = proxy.partition("://")
    if not separator:
        return f"http://{proxy}"
    return f"{'socks5' if scheme.lower() == 'socks' else scheme.lower()}://{rest}"


def _is_supported(proxy: str) -> bool:
    return proxy.partition("://")[0] in _SUPPORTED
