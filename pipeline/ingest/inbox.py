"""The user's files: finding them, reading them in batches, and putting new ones there."""

import os
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Self

from pipeline.ingest.archives import is_archive
from pipeline.ingest.files import read_files
from pipeline.ingest.limits import MIB, check_file_size, check_unpacked_size
from pipeline.ingest.parsed import Options, Parsed
from schemas.errors import IonbaseError
from warehouse.atomic import write_atomically
from warehouse.workspace import Workspace

_OPTIONS_SUFFIX = ".ionbase.json"

_MAX_BATCHED_BYTES = 128 * 1024
"""A fetched inbox holds thousands of files below this size, too many to parse one by one."""
_BATCHES = 16
"""Few enough to be cheap, and enough that a changed file leaves most batches cached."""
_MAX_HELD_ARCHIVE_BYTES = 16 * MIB
"""A larger archive stays on disk, and is read from there as a stream."""


@dataclass(frozen=True)
class Input:
    name: str
    """As the column `file` gives it."""
    content: bytes | Path
    """The path of a file that is read only when it is needed."""
    options: Options

    @property
    def size(self) -> int:
        return self.content.stat().st_size if isinstance(self.content, Path) else len(self.content)

    @property
    def is_large(self) -> bool:
        return self.size > _MAX_BATCHED_BYTES

    def in_memory(self) -> Self:
        if isinstance(self.content, Path):
            return replace(self, content=self.content.read_bytes())
        return self


def read_inbox(
    workspace: Workspace,
    parser: Callable[[Sequence[Input]], Parsed],
    map_batches: Callable[
        [Callable[[list[Path]], Parsed], list[list[Path]]], Iterable[Parsed]
    ] = map,
) -> Parsed:
    """Everything in the inbox. `parser` is `parse`, or a caching wrapper of it.

    `map_batches` may run the batches side by side. Each is in memory only while it is parsed.
    """

    def read_batch(paths: list[Path]) -> Parsed:
        inputs, rejections = [], []
        for path in paths:
            name = name_in_inbox(workspace, path)
            try:
                inputs.append(Input(name, read_content(path), stored_options(path)))
            except IonbaseError as error:
                rejections.append({"file": name, "fault": True, "reason": str(error)})
        parts = [Parsed.from_rows(rejections=rejections)] if rejections else []
        return Parsed.concat([*parts, parser(inputs)] if inputs else parts)

    return Parsed.concat(map_batches(read_batch, _batches(workspace)))


def _batches(workspace: Workspace) -> list[list[Path]]:
    """Each large file alone, and then the small ones, whose names decide their batch."""
    large, small = [], defaultdict(list)
    for path in walk(workspace.inbox):
        if _size(path) > _MAX_BATCHED_BYTES:
            large.append([path])
        else:
            small[zlib.crc32(name_in_inbox(workspace, path).encode()) % _BATCHES].append(path)
    return [*large, *(small[number] for number in sorted(small))]


def _size(path: Path) -> int:
    try:
        return path.stat().st_size
    except OSError:  # Reported when the file is read.
        return 0


def walk(folder: Path) -> Iterator[Path]:
    """The files below `folder`, in order of name, without hidden ones and stored options."""
    seen = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        if (real := Path(parent).resolve()) in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for name in sorted(names):
            if not name.startswith(".") and not name.endswith(_OPTIONS_SUFFIX):
                yield Path(parent, name)


def name_in_inbox(workspace: Workspace, path: Path) -> str:
    # A name in a legacy encoding arrives with surrogates, which no table can hold.
    return path.relative_to(workspace.root).as_posix().encode(errors="replace").decode()


def read_content(path: Path) -> bytes | Path:
    """The file's bytes, or the path of a large archive."""
    try:
        size = path.stat().st_size
        if not path.is_file():
            raise IonbaseError("not an ordinary file")
        if size > _MAX_HELD_ARCHIVE_BYTES and is_archive(path):
            check_unpacked_size(size)
            return path
        check_file_size(size)
        return path.read_bytes()
    except OSError as error:
        raise IonbaseError(f"cannot be read: {error.strerror}") from error


def stored_options(path: Path) -> Options:
    """The flags with which a file of the inbox was added."""
    stored = _options_path(path)
    if not stored.exists():
        return Options()
    try:
        return Options.from_json(stored.read_bytes())
    except (OSError, ValueError, TypeError) as error:
        raise IonbaseError(f"{stored.name} beside it is damaged; add the file again") from error


def parse(inputs: Sequence[Input]) -> Parsed:
    files = [(one.content, one.name, one.options) for one in inputs]
    cited = read_files(file for file in files if not file[2].compiled)
    compiled = [file for file in files if file[2].compiled]
    return Parsed.concat([cited, read_files(compiled).as_compiled()]) if compiled else cited


def store(workspace: Workspace, new: Input) -> None:
    """Put a file into the inbox; its options first, so that no run sees it without them."""
    path = workspace.root / new.name
    path.parent.mkdir(parents=True, exist_ok=True)
    if new.options == Options():
        _options_path(path).unlink(missing_ok=True)
    else:
        write_atomically(_options_path(path), new.options.to_json())
    if not path.exists():
        write_atomically(path, new.content)


def _options_path(path: Path) -> Path:
    return path.with_name(path.name + _OPTIONS_SUFFIX)
