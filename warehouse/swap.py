"""Putting staged files in the place of published ones, so that no reader sees half of either."""

import ctypes
import os
import shutil
import sys
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from warehouse.atomic import replace_when_free, wait_until_free

_AT_FDCWD = -100
_EXCHANGE = 2


def files_in(folder: Path) -> list[str]:
    return sorted(p.relative_to(folder).as_posix() for p in folder.rglob("*") if p.is_file())


def flush(path: Path) -> None:
    """Have a file, or a folder's list of names, on the disk before anything relies on it."""
    if os.name == "nt" and path.is_dir():
        return
    descriptor = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


@contextmanager
def folder_replaced(live: Path, staged: Path, obsolete: Collection[str]) -> Iterator[None]:
    """Give `live` all files of `staged` in one step, and take that back if the block fails.

    Whatever else `live` holds stays, but for `obsolete`. Where the system cannot exchange the two
    folders, the files are replaced one by one after the block.
    """
    fresh = files_in(staged)
    for name in fresh:
        flush(staged / name)
    live.mkdir(exist_ok=True)
    left_behind = {*fresh, *obsolete}
    try:
        if sys.platform not in ("linux", "darwin") or live.is_symlink():
            raise OSError("folders cannot be exchanged here")
        _link_missing(live, staged, left_behind)
        flush(staged)
        _exchange(live, staged)
    except OSError:
        with files_replaced(live, staged, fresh):
            yield
        for name in left_behind.difference(fresh):
            with suppress(OSError):  # Everything is published; an old file may be open.
                (live / name).unlink()
        return
    try:
        yield
    except Exception:
        _exchange(live, staged)
        raise
    # A file that the user saved in the instant before the exchange lies in the old folder.
    _link_missing(staged, live, left_behind)


@contextmanager
def files_replaced(live: Path, staged: Path, names: Collection[str]) -> Iterator[None]:
    """Replace each file whole after the block. A full disk or an open file fails before it."""
    waiting = {live / name: (live / name).with_name(f".{Path(name).name}.new") for name in names}
    try:
        for name, (target, beside) in zip(names, waiting.items(), strict=True):
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(staged / name, beside)
            flush(beside)
            wait_until_free(target)
        yield
        for target, beside in waiting.items():
            replace_when_free(beside, target)
    finally:
        for beside in waiting.values():
            with suppress(OSError):
                beside.unlink()


def _link_missing(source: Path, target: Path, skipped: Collection[str], inside: str = "") -> None:
    """Hard links, so that the user's files are in both folders whenever the process dies."""
    for entry in (source / inside).iterdir():
        name = f"{inside}{entry.name}"
        if name in skipped:
            continue
        if entry.is_dir() and not entry.is_symlink():
            (target / name).mkdir(exist_ok=True)
            _link_missing(source, target, skipped, f"{name}/")
        elif not os.path.lexists(target / name):
            os.link(entry, target / name, follow_symlinks=False)
    shutil.copymode(source / inside, target / inside)


def _exchange(live: Path, staged: Path) -> None:
    """Python has no call that swaps two names atomically; Linux and macOS do."""
    paths = os.fsencode(live), os.fsencode(staged)
    system = ctypes.CDLL(None, use_errno=True)
    if hasattr(system, "renameat2"):
        failed = system.renameat2(_AT_FDCWD, paths[0], _AT_FDCWD, paths[1], _EXCHANGE)
    else:
        failed = not hasattr(system, "renamex_np") or system.renamex_np(*paths, _EXCHANGE)
    if failed:
        raise OSError(ctypes.get_errno(), "folders cannot be exchanged here")
