"""Prefect's server on a free port of loopback, as a child process that ends with its parent.

The address is printed before the slow imports, so the parent can do its own meanwhile. The end of
standard input, however it comes, stops the server.
"""

import asyncio
import gc
import os
import signal
import socket
import sqlite3
import subprocess
import sys
import threading
import time
import traceback
import zlib
from collections.abc import Callable
from contextlib import closing, suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any

from filelock import FileLock

_GRACE_S = 5
"""For the server to store its last events."""
_SKIP_SETUP = {
    "PREFECT_SERVER_DATABASE_MIGRATE_ON_START": "false",
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
}


class _ParentWatch:
    """Ends this process when the parent has closed the pipe, after `stop` if that is set."""

    def __init__(self) -> None:
        self.stop: Callable[[], None] | None = None
        # On Windows a read that waits on standard input itself blocks the loading of libraries.
        pipe = os.dup(0)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        threading.Thread(target=self._watch, args=(pipe,), daemon=True).start()

    def _watch(self, pipe: int) -> None:
        os.read(pipe, 1)
        if self.stop is not None:
            self.stop()
            time.sleep(_GRACE_S)
        os._exit(0)


def serve(scheduling: bool) -> None:
    listener = socket.create_server(("127.0.0.1", 0))
    port = listener.getsockname()[1]
    address = f"http://127.0.0.1:{port}"
    print(address, flush=True)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # Nobody reads the pipe from here on.
    os.environ["PREFECT_UI_API_URL"] = f"{address}/api"
    # By default any page in the user's browser may call the server.
    os.environ["PREFECT_SERVER_CORS_ALLOWED_ORIGINS"] = address
    watch, settings = _ParentWatch(), dict(os.environ)
    try:
        server = _lean_server(scheduling)
    except (ImportError, AttributeError, TypeError):
        traceback.print_exc()
        listener.close()
        os._exit(_run_prefects_command(port, settings, watch))
    watch.stop = lambda: signal.raise_signal(signal.SIGINT)
    with suppress(KeyboardInterrupt):
        server.run(sockets=[listener])
    os._exit(0)


def _lean_server(scheduling: bool) -> Any:
    """Seconds faster to start than Prefect's command, but made of parts that may be renamed."""
    os.environ.update(_SKIP_SETUP)
    gc.disable()  # The imports make millions of objects and no garbage.
    _prepare_database(Path(os.environ["PREFECT_HOME"]))
    import uvicorn
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=not scheduling, final=True)
    gc.freeze()
    gc.enable()
    return uvicorn.Server(uvicorn.Config(app, log_level="error", lifespan="on"))


def _run_prefects_command(port: int, settings: dict[str, str], watch: _ParentWatch) -> int:
    """The documented way to start a server, which every release of Prefect has."""
    command = [sys.executable, "-m", "prefect", "server", "start", "--host", "127.0.0.1"]
    with subprocess.Popen([*command, "--port", str(port)], env=settings) as server:
        watch.stop = server.terminate
        return server.wait()


def _prepare_database(home: Path) -> None:
    """Migrate Prefect's database once for each of its releases.

    A migration that is killed leaves a database on which every later start fails. So a finished
    one stores a version number, and a database without one is made anew.
    """
    database = home / "prefect.db"
    release = zlib.crc32(version("prefect").encode()) >> 1
    with FileLock(home / "migration.lock"):
        number = _stored_version(database)
        if number == release:
            return
        if not number:
            for file in home.glob("prefect.db*"):
                file.unlink()
        from prefect.server.database import provide_database_interface

        _set_version(database, 0)
        asyncio.run(provide_database_interface().create_db())
        _set_version(database, release)


def _stored_version(database: Path) -> int:
    try:
        with closing(sqlite3.connect(database)) as connection:
            connection.execute("SELECT count(*) FROM sqlite_master")
            return int(connection.execute("PRAGMA user_version").fetchone()[0])
    except sqlite3.OperationalError:  # Locked, or the disk is full: no sign of damage.
        raise
    except sqlite3.DatabaseError:
        return 0


def _set_version(database: Path, number: int) -> None:
    with closing(sqlite3.connect(database)) as connection:
        connection.execute(f"PRAGMA user_version = {number}")


if __name__ == "__main__":
    serve(scheduling="--scheduling" in sys.argv)
