"""The Prefect server that a command reports to: the user's, or one that it starts itself.

Prefect reads its settings on import, so nothing here imports it at the top.
"""

import http.client
import os
import secrets
import subprocess
import sys
import time
from contextlib import closing, suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from schemas.errors import IonbaseError

START_TIMEOUT_S = 300
"""A first start takes about 20 s, and many times that on a busy machine."""
_STOP_TIMEOUT_S = 15
_POLL_S = 0.5

_SETTINGS = {
    # Relative to the server's folder: in a URL, a `%` or `#` of the workspace's path would count.
    "PREFECT_SERVER_DATABASE_CONNECTION_URL": "sqlite+aiosqlite:///prefect.db",
    "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
    "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "ERROR",
}
_WINDOWS_NEW_PROCESS_GROUP = 0x200


class TeamServer:
    """The server that PREFECT_API_URL names."""

    def wait_until_ready(self) -> None:
        from prefect import get_client

        host = urlsplit(os.environ["PREFECT_API_URL"]).netloc.rpartition("@")[2]
        try:
            with get_client(sync_client=True) as client:
                client.hello().raise_for_status()
        except Exception as error:
            status = getattr(getattr(error, "response", None), "status_code", None)
            if status in (401, 403):
                raise IonbaseError(
                    f"The Prefect server at {host} refuses access (HTTP status {status}). Set "
                    "PREFECT_API_AUTH_STRING to its user:password, or PREFECT_API_KEY for "
                    "Prefect Cloud."
                ) from error
            raise IonbaseError(
                f"No Prefect server answers at {host or 'PREFECT_API_URL'} "
                f"({type(error).__name__}). Start it, or unset PREFECT_API_URL and ionbase "
                "starts its own."
            ) from error

    def raise_if_stopped(self) -> None:
        """One that is away may come back."""


class OwnServer:
    """Starts at once, and gets ready while the caller imports what it needs.

    Every user of the machine can reach loopback, so it has a new random password at each start.
    """

    def __init__(self, home: Path, scheduling: bool) -> None:
        self.password = f"ionbase:{secrets.token_urlsafe(24)}"
        self._log = home / ("schedule-server.log" if scheduling else "server.log")
        self._password_file: Path | None = None
        self._home = home
        settings = _SETTINGS | {
            "PREFECT_UI_ENABLED": str(scheduling),
            # Automations are made in the UI, and would be tried on every event of a run.
            "PREFECT_SERVER_SERVICES_TRIGGERS_ENABLED": str(scheduling),
            "PREFECT_SERVER_API_AUTH_STRING": self.password,
            "PREFECT_API_AUTH_STRING": self.password,
        }
        command = [sys.executable, "-P", str(Path(__file__).with_name("server_process.py"))]
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                command + ["--scheduling"] * scheduling,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
                cwd=home,
                env=os.environ | settings,
                **shielded_from_ctrl_c(sys.platform),
            )
        assert self._process.stdout is not None
        self.address = self._process.stdout.readline().strip()
        if not self.address:
            self._process.wait()
            self.raise_if_stopped()

    def wait_until_ready(self) -> None:
        deadline = time.monotonic() + START_TIMEOUT_S
        while not self._is_healthy():
            self.raise_if_stopped()
            if time.monotonic() > deadline:
                raise IonbaseError(
                    f"Prefect's server did not start within {START_TIMEOUT_S} s. Its log is "
                    f"{self._log}, and that folder is safe to delete."
                )

    def save_password(self) -> Path:
        """Write the password to a file that only its owner can read, until the server stops."""
        folder = self._home / "secret"
        folder.mkdir(mode=0o700, exist_ok=True)
        self._password_file = path = folder / "password"
        path.unlink(missing_ok=True)
        path.touch(mode=0o600, exist_ok=False)
        path.write_text(self.password + "\n", encoding="ascii")
        return path

    def raise_if_stopped(self) -> None:
        if self._process.poll() is not None:
            cause = self._log.read_text("utf-8", errors="replace").strip().rpartition("\n")[2]
            raise IonbaseError(
                f"Prefect's server stopped: {cause or 'it left no message'}. Is the disk full? "
                f"Its log is {self._log}, and that folder is safe to delete."
            )

    def stop(self) -> None:
        if self._password_file is not None:
            self._password_file.unlink(missing_ok=True)
        try:
            self._process.communicate(timeout=_STOP_TIMEOUT_S)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.communicate()

    def _is_healthy(self) -> bool:
        """The port is open from the start, so a request waits there until it can be answered."""
        connection = http.client.HTTPConnection(urlsplit(self.address).netloc, timeout=_POLL_S)
        with closing(connection), suppress(TimeoutError):
            with suppress(ConnectionError, http.client.HTTPException):
                connection.request("GET", "/api/health")
                if connection.getresponse().status == 200:
                    return True
            time.sleep(_POLL_S)
        return False


def shielded_from_ctrl_c(platform: str) -> dict[str, Any]:
    """Options of `Popen`. Ctrl-C is for the parent, which still needs the server to finish."""
    if platform == "win32":
        return {"creationflags": _WINDOWS_NEW_PROCESS_GROUP}
    return {"start_new_session": True}
