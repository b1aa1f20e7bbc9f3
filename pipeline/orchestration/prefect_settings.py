"""Prefect as the command uses it: silent, within the workspace, and with a server.

Prefect reads its settings on import, so nothing here imports it at the top.
"""

import contextlib
import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import urlsplit

from schemas.errors import IonbaseError
from warehouse.workspace import Workspace

_NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_TELEMETRY_ENABLE_RESOURCE_METRICS": "false",
}
_OWN_SERVER = {
    "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "ERROR",
}


def default_to_no_telemetry() -> None:
    for name, value in _NO_TELEMETRY.items():
        os.environ.setdefault(name, value)


class TeamServer:
    """The server that PREFECT_API_URL names."""

    def wait_until_ready(self) -> None:
        from prefect.client.orchestration import get_client

        try:
            with get_client(sync_client=True) as client:
                client.hello().raise_for_status()
        except Exception as error:
            host = urlsplit(os.environ["PREFECT_API_URL"]).netloc.rpartition("@")[2]
            raise IonbaseError(
                f"No Prefect server answers at {host or 'PREFECT_API_URL'} "
                f"({type(error).__name__}). Start it, or unset PREFECT_API_URL and ionbase "
                "starts its own."
            ) from error

    def raise_if_stopped(self) -> None:
        """One that is away may come back."""


class OwnServer:
    """Starts at once, and gets ready while the caller imports what it needs."""

    def __init__(self, home: Path, scheduling: bool) -> None:
        self._log = home / ("schedule-server.log" if scheduling else "server.log")
        command = [sys.executable, "-P", str(Path(__file__).with_name("prefect_server.py"))]
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                command + ["--scheduling"] * scheduling,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                env=os.environ | _OWN_SERVER | {"PREFECT_UI_ENABLED": str(scheduling)},
                # Ctrl-C is for the parent, which needs the server to wind up.
                start_new_session=True,
            )
        self.address = self._next_line()

    def wait_until_ready(self) -> None:
        while self._next_line() != "ready":
            pass

    def raise_if_stopped(self) -> None:
        if self._process.poll() is not None:
            cause = self._log.read_text(errors="replace").strip().rpartition("\n")[2]
            raise IonbaseError(
                f"Prefect's server stopped: {cause or 'it left no message'}. Is the disk full? "
                f"Its log is {self._log}, and that folder is safe to delete."
            )

    def stop(self) -> None:
        try:
            self._process.communicate(timeout=15)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.communicate()

    def _next_line(self) -> str:
        assert self._process.stdout is not None
        line = self._process.stdout.readline()
        if not line:
            self._process.wait()
            self.raise_if_stopped()
        return line.strip()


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
    unproxied = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
    os.environ |= {
        "PREFECT_HOME": str(home),
        "PREFECT_UI_STATIC_DIRECTORY": str(home / "ui"),
        "MPLCONFIGDIR": str(workspace.private / "matplotlib"),
        "TMPDIR": str(temporary),
        "PYTHONSAFEPATH": "1",
        "no_proxy": ",".join(filter(None, [unproxied, "127.0.0.1"])),
    }
    if not os.environ.get("IONBASE_DEBUG"):
        os.environ["PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL"] = "CRITICAL"
    tempfile.tempdir = None


def send_last_messages() -> None:
    """Prefect sends events and logs at exit, when a server of our own would be gone."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    for worker in (EventsWorker, APILogWorker):
        worker.drain_all(timeout=10)
