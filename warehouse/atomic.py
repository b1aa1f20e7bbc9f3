"""Write or replace a file so that it is never seen half written."""

import os
import shutil
import time
import uuid
from collections.abc import Callable
from pathlib import Path

from schemas.errors import IonbaseError

IN_USE_TIMEOUT_S = 10.0
"""Virus scanners, sync clients and short queries let go of a file within seconds."""
_RETRY_S = 0.1


def write_atomically(path: Path, content: bytes | Path) -> None:
    """Until it is complete the file is hidden, so a run that reads the inbox passes it over."""
    partial = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with partial.open("wb") as file:
            if isinstance(content, Path):
                with content.open("rb") as original:
                    shutil.copyfileobj(original, file)
            else:
                file.write(content)
            file.flush()
            os.fsync(file.fileno())
        replace_when_free(partial, path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        partial.unlink(missing_ok=True)


def replace_when_free(
    source: Path, target: Path, before_retry: Callable[[], None] = lambda: None
) -> None:
    """Rename `source` to `target`. Windows refuses that while any program has either open."""
    deadline = time.monotonic() + IN_USE_TIMEOUT_S
    while True:
        try:
            source.replace(target)
            return
        except PermissionError as error:
            if time.monotonic() >= deadline:
                raise IonbaseError(
                    f"{target} cannot be replaced: it is open in another program, or you may not "
                    "write there. Close it, and try again."
                ) from error
        time.sleep(_RETRY_S)
        before_retry()


def wait_until_free(path: Path) -> None:
    """Raise unless the file could be replaced now. Renaming it to its own name changes nothing."""
    if path.exists():
        replace_when_free(path, path)
