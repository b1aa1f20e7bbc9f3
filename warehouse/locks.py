"""Keeping other runs, and other writers, out while a run publishes."""

import logging
import shutil
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout

from schemas.errors import IonbaseError
from warehouse.atomic import replace_when_free
from warehouse.connection import OFFLINE, WarehouseBusyError, attach_read_only
from warehouse.workspace import Workspace

RUN_TIMEOUT_S = 900.0
WRITER_TIMEOUT_S = 10.0

log = logging.getLogger("ionbase")


@contextmanager
def sole_run(workspace: Workspace) -> Iterator[None]:
    """Wait until no other run uses the workspace. The system frees the lock of one that dies."""
    workspace.private.mkdir(parents=True, exist_ok=True)
    lock = FileLock(workspace.private / "run.lock")
    with ExitStack() as stack:
        try:
            stack.enter_context(lock.acquire(timeout=0))
        except Timeout:
            log.info("Waiting for another run in this workspace to end")
            try:
                stack.enter_context(lock.acquire(timeout=RUN_TIMEOUT_S))
            except Timeout:
                raise IonbaseError(
                    f"Another run has been using {workspace.root} for more than "
                    f"{RUN_TIMEOUT_S / 60:.0f} minutes. Try again when it has ended."
                ) from None
        yield


class HeldWarehouse:
    """The published file, open as a reader has it, which keeps writers out."""

    def __init__(self, database: Path, format_version: int, handles: ExitStack) -> None:
        self.format_version = format_version
        self._database, self._handles = database, handles
        self._as_copied = self._state()

    def replace_with(self, staged: Path) -> None:
        replace_when_free(staged, self._database, before_retry=self._release)

    def _release(self) -> None:
        """Windows counts our own handles too. Without them a writer could get in, so check."""
        self._handles.close()
        if self._state() != self._as_copied:
            raise WarehouseBusyError(
                f"Another program wrote to {self._database} while the run was publishing. Its "
                "changes are kept, and nothing was published. Run again."
            )

    def _state(self) -> tuple[int, int, bool]:
        found = self._database.stat()
        return found.st_size, found.st_mtime_ns, write_ahead_log(self._database).exists()


@contextmanager
def copied_and_held(database: Path, copy: Path, timeout_s: float) -> Iterator[HeldWarehouse]:
    """Copy the warehouse, and hold it as a reader does, so that no write to it can be lost."""
    deadline = time.monotonic() + timeout_s
    announced = False
    with ExitStack() as stack:
        while True:
            try:
                version = _hold(database, stack)
                break
            except WarehouseBusyError:
                if time.monotonic() >= deadline:
                    raise
                if not announced:
                    log.info("Waiting for a program that has the warehouse open for writing")
                    announced = True
                time.sleep(0.25)
        # Closing any handle of a file frees the process's lock on it, so this one stays open.
        original = stack.enter_context(database.open("rb"))
        with copy.open("wb") as target:
            shutil.copyfileobj(original, target)
        shutil.copymode(database, copy)
        yield HeldWarehouse(database, version, stack)


def write_ahead_log(database: Path) -> Path:
    return database.with_name(database.name + ".wal")


def _hold(database: Path, stack: ExitStack) -> int:
    with ExitStack() as attempt:
        holder = attempt.enter_context(duckdb.connect(config={**OFFLINE, "temp_directory": ""}))
        version = attach_read_only(holder, database, "published")
        if not write_ahead_log(database).exists():
            stack.push(attempt.pop_all())
            return version
    # A writer died and left committed work in its log, which would not match the next file.
    try:
        with duckdb.connect(database, config=OFFLINE) as recovery:
            recovery.execute("CHECKPOINT")
            write_ahead_log(database).unlink(missing_ok=True)
    except duckdb.Error as error:
        raise WarehouseBusyError(
            f"A program ended while writing to {database}, and its changes cannot be saved while "
            f"others have the file open. Close them and try again. ({str(error).splitlines()[0]})"
        ) from error
    return _hold(database, stack)
