"""Frames kept between runs, under a key made of everything that decides them."""

import io
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path

import polars as pl

from pipeline.orchestration.fingerprints import code_fingerprint
from schemas.base import Tables
from warehouse.atomic import replace_when_free
from warehouse.digests import digest


class Cache:
    """One folder of entries. An entry is a zip of Arrow files, whose checksums show damage."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._used: set[Path] = set()

    def read(self, inputs: Iterable[str | bytes]) -> Tables | None:
        """What was written for these inputs under this code, if it is there and undamaged."""
        return _read(self._entry(inputs))

    def write(self, inputs: Iterable[str | bytes], tables: Tables) -> Tables:
        """Store the tables, and give them as `read` would."""
        # Stored frames come back in one chunk, and a sum's last digit depends on the chunks.
        tables = {name: frame.rechunk() for name, frame in tables.items()}
        _write(self._entry(inputs), tables)
        return tables

    def call(self, function: Callable[[pl.DataFrame], Tables], frame: pl.DataFrame) -> Tables:
        """The function's result, which is computed only if the frame has changed."""
        key = [function.__module__, function.__name__, frame_digest(frame)]
        return self.read(key) or self.write(key, function(frame))

    def prune(self) -> None:
        """Delete the entries that this object was not asked for."""
        for entry in self._folder.glob("*"):
            if entry not in self._used:
                entry.unlink()

    def _entry(self, inputs: Iterable[str | bytes]) -> Path:
        entry = self._folder / f"{digest([code_fingerprint(), *inputs])}.zip"
        self._used.add(entry)
        return entry


def frame_digest(frame: pl.DataFrame) -> str:
    """Equal for frames with the same columns, rows and order, however they lie in memory."""
    # The hashes may change with Polars's release, as does the key of every entry.
    return digest([str(frame.schema), frame.hash_rows().to_numpy().tobytes()])


def _read(entry: Path) -> Tables | None:
    try:
        with zipfile.ZipFile(entry) as archive:
            tables = {n: pl.read_ipc(archive.read(n)).rechunk() for n in archive.namelist()}
            return tables if archive.comment == _contents(tables) else None
    except Exception:  # Absent, or damaged in any of the ways in which a zip can be.
        return None


def _write(entry: Path, tables: Tables) -> None:
    entry.parent.mkdir(parents=True, exist_ok=True)
    partial = entry.with_suffix(".partial")
    try:
        with zipfile.ZipFile(partial, "w") as archive:
            archive.comment = _contents(tables)
            for name, frame in tables.items():
                buffer = io.BytesIO()
                frame.write_ipc(buffer, compression="lz4")
                archive.writestr(name, buffer.getbuffer())
        replace_when_free(partial, entry)
    finally:
        partial.unlink(missing_ok=True)


def _contents(tables: Tables) -> bytes:
    """No checksum covers a zip's list of members, so its comment repeats the list."""
    return digest(tables).encode()
