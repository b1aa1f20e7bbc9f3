"""Prefect's server on a free port of loopback, as a child process that ends with its parent.

The port is printed before the slow imports, so the parent can do its own meanwhile. A second line
says that the server is ready. The end of standard input, however it comes, stops the server.
"""

import asyncio
import gc
import os
import socket
import sqlite3
import sys
import threading
import time
import zlib
from contextlib import closing
from importlib.metadata import version
from pathlib import Path

from filelock import FileLock

_GRACE_S = 5


def serve(scheduling: bool) -> None:
    listener = socket.create_server(("127.0.0.1", 0))
    address = f"http://127.0.0.1:{listener.getsockname()[1]}"
    print(address, flush=True)
    os.environ["PREFECT_UI_API_URL"] = f"{address}/api"
    # By default any page in the user's browser may call the server.
    os.environ["PREFECT_SERVER_CORS_ALLOWED_ORIGINS"] = address
    ready, orphaned = threading.Event(), threading.Event()
    threading.Thread(target=_watch_parent, args=(ready, orphaned), daemon=True).start()

    gc.disable()  # The imports make millions of objects and no garbage.
    _prepare_database(Path(os.environ["PREFECT_HOME"]))
    import uvicorn
    from prefect.server.api.server import create_app

    app = create_app(ephemeral=not scheduling, final=True)
    gc.freeze()
    gc.enable()

    class Server(uvicorn.Server):
        async def on_tick(self, counter: int) -> bool:
            if not ready.is_set():
                ready.set()
                print("ready", flush=True)
            return orphaned.is_set() or await super().on_tick(counter)

    Server(uvicorn.Config(app, log_level="error", lifespan="on")).run([listener])
    os._exit(0)


def _watch_parent(ready: threading.Event, orphaned: threading.Event) -> None:
    os.read(sys.stdin.fileno(), 1)
    orphaned.set()
    if ready.is_set():
        time.sleep(_GRACE_S)
    os._exit(0)


def _prepare_database(home: Path) -> None:
    """Migrate Prefect's database once for each of its releases.

    A migration that is killed leaves a database on which every later start fails. So a finished
    one is stamped, and a database without a stamp is made anew.
    """
    database = home / "prefect.db"
    release = zlib.crc32(version("prefect").encode()) >> 1
    with FileLock(home / "migration.lock"):
        stamp = _stamp(database)
        if stamp == release:
            return
        if not stamp:
            for file in home.glob("prefect.db*"):
                file.unlink()
        from prefect.server.database import provide_database_interface

        _set_stamp(database, 0)
        asyncio.run(provide_database_interface().create_db())
        _set_stamp(database, release)


def _stamp(database: Path) -> int:
    try:
        with closing(sqlite3.connect(database)) as connection:
            connection.execute("SELECT count(*) FROM sqlite_master")
            return int(connection.execute("PRAGMA user_version").fetchone()[0])
    except sqlite3.OperationalError:  # Locked, or the disk is full: no sign of damage.
        raise
    except sqlite3.DatabaseError:
        return 0


def _set_stamp(database: Path, stamp: int) -> None:
    with closing(sqlite3.connect(database)) as connection:
        connection.execute(f"PRAGMA user_version = {stamp}")


if __name__ == "__main__":
    serve(scheduling="--scheduling" in sys.argv)
