"""What `ionbase add` does: name new files, check them as a run would, and store them."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path, PurePosixPath

import polars as pl

from pipeline.curation.curate import preview
from pipeline.curation.names import read_names
from pipeline.ingest import inbox
from pipeline.ingest.inbox import Input
from pipeline.ingest.parsed import ColumnReading, Options, Parsed
from pipeline.ingest.tables.declared import check_flag
from schemas.errors import IonbaseError
from schemas.wording import shortened
from warehouse.digests import digest
from warehouse.workspace import Workspace

_KEY = re.compile(r"\w[\w.+-]{0,79}")
_UNSAFE_IN_A_NAME = re.compile(r'[\x00-\x1f<>:"\\|?*\ud800-\udfff]|^\.')
_MAX_LISTED_HEADERS = 6
"""As many as fit a line."""
_SUFFIX_LENGTH = 6
"""Hex digits of the content hash that tell apart different files of one name."""


@dataclass(frozen=True)
class CandidateFile:
    path: Path
    """As the user gave it."""
    input: Input
    in_folder: bool
    note: str | None
    """Set if the inbox already holds the same content or the same name."""


@dataclass(frozen=True)
class FileCheck:
    candidate: CandidateFile
    parsed: Parsed | None
    n_points: int
    rejections: pl.DataFrame
    accepted: bool
    columns: list[ColumnReading]

    @property
    def refused(self) -> bool:
        """A folder may hold files that are not about pure ionic liquids; a named file may not."""
        return not self.accepted and (
            self.rejections["fault"].any() or not self.candidate.in_folder
        )


def _parse_in_turn(batches: list[list[Input]]) -> Iterable[Parsed]:
    return map(inbox.parse, batches)


def check_files(
    workspace: Workspace,
    paths: Sequence[Path],
    options: Options,
    parse_batches: Callable[[list[list[Input]]], Iterable[Parsed]] = _parse_in_turn,
) -> tuple[list[FileCheck], pl.DataFrame]:
    """The result of checking each file, and the points of the accepted files."""
    if options.source is not None and not _KEY.fullmatch(options.source):
        raise IonbaseError(
            f"--source {options.source!r} is no key; use letters, digits and _ . + -, "
            "as in smith2025"
        )
    for flag in options.columns:
        check_flag(flag)
    candidates = list(_candidates(workspace, paths, options))
    alone = [c.input for c in candidates if c.input.is_large or not c.in_folder]
    together = [c.input for c in candidates if c.in_folder and not c.input.is_large]
    parts = []
    for part in parse_batches([*([one] for one in alone), together]):
        parts.append(part)
        read_names(part.readings)  # While other processes parse the later files.
    parsed_files = {one.name: part for one, part in zip(alone, parts, strict=False)}
    parsed = Parsed.concat(parts)
    _refuse_unused_flags(options, parsed)
    points, rejections = preview(parsed, workspace)

    names = {candidate.input.name for candidate in candidates}
    points, rejections, readings = (
        _with_input_name(frame, names) for frame in (points, rejections, parsed.readings)
    )
    n_points = dict(points["input_name"].value_counts().rows())
    rejections_by_file = rejections.partition_by("input_name", as_dict=True)
    multi_source = _files_of_many_sources(readings, rejections)
    columns = defaultdict(list)
    for column in parsed.columns:
        columns[_input_name(column.file, names)].append(column)
    checks = []
    for candidate in candidates:
        name = candidate.input.name
        left_out = rejections_by_file.get((name,), rejections.clear())
        tolerates_faults = options.skip_faults or name in multi_source
        accepted = name in n_points and (tolerates_faults or not left_out["fault"].any())
        checks.append(
            FileCheck(
                candidate,
                parsed_files.get(name),
                n_points.get(name, 0),
                left_out,
                accepted,
                columns[name],
            )
        )
    accepted_names = [check.candidate.input.name for check in checks if check.accepted]
    return checks, points.filter(pl.col("input_name").is_in(accepted_names))


def store_files(workspace: Workspace, checks: Sequence[FileCheck]) -> None:
    for check in checks:
        if check.accepted:
            inbox.store(workspace, check.candidate.input)


def _refuse_unused_flags(options: Options, parsed: Parsed) -> None:
    """A mistyped header would leave its column unread, be it the pressure."""
    used = {column.flag for column in parsed.columns}
    unused = [flag for flag in options.columns if flag not in used]
    if unused and (parsed.columns or not parsed.rejections["fault"].any()):
        headers = list(dict.fromkeys(column.header for column in parsed.columns if column.header))
        nearest = get_close_matches(unused[0].partition("=")[0], headers, _MAX_LISTED_HEADERS, 0)
        listed = ", ".join(repr(shortened(header)) for header in nearest)
        raise IonbaseError(
            f"--column {unused[0]!r} names no column of a table"
            + (f"; the most similar headers are {listed}" if listed else "")
        )


def _candidates(
    workspace: Workspace, paths: Sequence[Path], options: Options
) -> Iterator[CandidateFile]:
    index = _InboxIndex(workspace)
    given = set()
    for path, name, in_folder in _expand(workspace, paths):
        try:
            content = inbox.read_content(path)
        except IonbaseError as error:
            raise IonbaseError(f"{path}: {error}. Nothing was added.") from error
        # A folder can be as large as NIST's archive unpacked, so its files are read as needed.
        new, note = index.assign_name(Input(name, path if in_folder else content, options))
        if new.name not in given:
            given.add(new.name)
            yield CandidateFile(path, new, in_folder, note)


def _expand(workspace: Workspace, paths: Sequence[Path]) -> Iterator[tuple[Path, str, bool]]:
    """Each file, its preferred name in the inbox, and whether it was found in a given folder."""
    for path in paths:
        if path.name in (workspace.corrections.name, workspace.structures.name):
            raise IonbaseError(
                f"{path}: this is no table of measurements; save it as {workspace.root / path.name}"
            )
        if not path.is_dir():
            yield path, _inbox_name([path.name]), False
            continue
        own = workspace.root.resolve()
        files = [file for file in inbox.walk(path) if own not in file.resolve().parents]
        if not files:
            raise IonbaseError(f"{path}: the folder holds no file to add")
        for file in files:
            yield file, _inbox_name([path.resolve().name, *file.relative_to(path).parts]), True


def _inbox_name(parts: Sequence[str]) -> str:
    return "/".join(["inbox", *(_UNSAFE_IN_A_NAME.sub("_", part) for part in parts if part)])


class _InboxIndex:
    """The names of stored and new files, compared as on a case-insensitive file system."""

    def __init__(self, workspace: Workspace) -> None:
        self._root = workspace.root
        self._new: dict[str, Input] = {}
        self._digests: dict[str, str] = {}
        self._names: dict[str, str] = {}
        self._by_size: dict[int, list[str]] = {}
        for path in filter(Path.is_file, inbox.walk(workspace.inbox)):
            self._register(path.relative_to(self._root).as_posix(), path.stat().st_size)

    def assign_name(self, new: Input) -> tuple[Input, str | None]:
        """`new` under its final name, and a note for the user. No file is ever overwritten."""
        new_digest = digest([new.content])
        existing = self._names.get(new.name.casefold())
        for name in self._by_size.get(new.size, []):
            if self._digest(name) == new_digest:
                if self._options(name) == new.options:
                    return Input(name, new.content, new.options), f"is there already as {name}"
                if name == existing:
                    note = f"is there already as {name}; the new flags now hold"
                    return Input(name, new.content, new.options), note
        if existing:
            path = PurePosixPath(new.name)
            name = str(path.with_stem(f"{path.stem}-{new_digest[:_SUFFIX_LENGTH]}"))
            new = Input(name, new.content, new.options)
        self._new[new.name], self._digests[new.name] = new, new_digest
        self._register(new.name, new.size)
        clash = f"differs from {existing}, which stays; delete that if this file replaces it"
        return new, clash if existing else None

    def _register(self, name: str, size: int) -> None:
        self._names[name.casefold()] = name
        self._by_size.setdefault(size, []).append(name)

    def _digest(self, name: str) -> str:
        if name not in self._digests:
            self._digests[name] = digest([self._root / name])
        return self._digests[name]

    def _options(self, name: str) -> Options | None:
        try:
            new = self._new.get(name)
            return new.options if new else inbox.stored_options(self._root / name)
        except IonbaseError:
            return None


def _with_input_name(frame: pl.DataFrame, names: set[str]) -> pl.DataFrame:
    """`frame` with `input_name`: each row's `file`, or the archive that contains it."""
    input_names = {file: _input_name(file, names) for file in frame["file"].unique()}
    return frame.with_columns(input_name=pl.col("file").replace(input_names))


def _input_name(file: str, names: set[str]) -> str:
    parts = file.split("/")
    prefixes = ("/".join(parts[:end]) for end in range(len(parts), 0, -1))
    return next(prefix for prefix in prefixes if prefix in names)


def _files_of_many_sources(readings: pl.DataFrame, rejections: pl.DataFrame) -> set[str]:
    """The files that cite several papers, and the archives of several records."""
    references = readings.select(
        "input_name", record=pl.struct("source_key", "citation", "doi").hash()
    )
    members = pl.concat(
        frame.select("input_name", record=pl.col("file").hash())
        for frame in (readings, rejections.filter("fault"))
    )
    return {
        input_name
        for records in (references, members)
        for input_name in records.unique().filter(pl.len().over("input_name") > 1)["input_name"]
    }
