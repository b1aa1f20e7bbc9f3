"""Prefect as the command uses it: silent, within the workspace, and with a server.

Prefect reads its settings on import, so nothing here imports it at the top.
"""

import contextlib
import os
import tempfile
from collections.abc import Iterator
from pathlib import Path

from pipeline.ingest.proxies import bypass_proxies_on_loopback
from pipeline.orchestration.servers import OwnServer, TeamServer
from warehouse.workspace import Workspace

_NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}
_DRAIN_TIMEOUT_S = 10


def default_to_no_telemetry() -> None:
    for name, value in _NO_TELEMETRY.items():
        os.environ.setdefault(name, value)


@contextlib.contextmanager
def prefect_for(workspace: Workspace, scheduling: bool = False) -> Iterator[OwnServer | TeamServer]:
    """Set this process up for Prefect, before its import. `workspace` is absolute."""
    home = workspace.private / "prefect"
    team = bool(os.environ.get("PREFECT_API_URL"))
    _confine(workspace, home, keep_settings=team)
    # Prefect obeys a .env, prefect.toml or pyproject.toml in the current folder.
    with contextlib.chdir(home):
        if team:
            yield TeamServer()
            return
        server = OwnServer(home, scheduling)
        os.environ["PREFECT_API_URL"] = f"{server.address}/api"
        os.environ["PREFECT_API_AUTH_STRING"] = server.password
        try:
            yield server
        finally:
            server.stop()


def _confine(workspace: Workspace, home: Path, keep_settings: bool) -> None:
    temporary = workspace.private / "tmp"
    for folder in (home, temporary):
        folder.mkdir(parents=True, exist_ok=True)
    for name in list(os.environ):
        if name.startswith("PREFECT_PROFILE") or (
            name.startswith("PREFECT_") and not keep_settings
        ):
            del os.environ[name]
    default_to_no_telemetry()
    bypass_proxies_on_loopback()
    os.environ |= {
        "PREFECT_HOME": str(home),
        "PREFECT_UI_STATIC_DIRECTORY": str(home / "ui"),
        "MPLCONFIGDIR": str(workspace.private / "matplotlib"),
        "TMPDIR": str(temporary),
        "PYTHONSAFEPATH": "1",
    }
    if not os.environ.get("IONBASE_DEBUG"):
        os.environ["PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL"] = "CRITICAL"
    tempfile.tempdir = None


def send_last_messages() -> None:
    """Prefect sends events and logs at exit, when a server of our own would be gone."""
    # These are Prefect's internals. Without them only the last entries of its UI are lost.
    with contextlib.suppress(ImportError, AttributeError, TypeError):
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        for worker in (EventsWorker, APILogWorker):
            worker.drain_all(timeout=_DRAIN_TIMEOUT_S)
