"""What `ionbase add` does: name new files, check them as a run would, and judge each."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

import polars as pl

from pipeline.curation.curate import preview
from pipeline.ingest import inbox
from pipeline.ingest.inbox import Input
from pipeline.ingest.parsed import Options, Parsed
from schemas.errors import IonbaseError
from warehouse.digests import digest
from warehouse.workspace import Workspace

_KEY = re.compile(r"\w[\w.+-]{0,79}")
_UNSAFE_IN_A_NAME = re.compile(r'[\x00-\x1f<>:"\\|?*\ud800-\udfff]|^\.')


@dataclass(frozen=True)
class Candidate:
    path: Path
    """As the user gave it."""
    input: Input
    in_folder: bool
    note: str | None
    """How it stands to what the inbox holds already."""


@dataclass(frozen=True)
class Verdict:
    candidate: Candidate
    parsed: Parsed | None
    n_points: int
    rejections: pl.DataFrame
    taken: bool

    @property
    def refused(self) -> bool:
        """A folder may hold files that are not about pure ionic liquids; a named file may not."""
        return not self.taken and (self.rejections["fault"].any() or not self.candidate.in_folder)


def check_files(
    workspace: Workspace, paths: Sequence[Path], options: Options
) -> tuple[list[Verdict], pl.DataFrame]:
    """A verdict on each file, and the points of the files that can be taken."""
    if options.source is not None and not _KEY.fullmatch(options.source):
        raise IonbaseError(
            f"--source {options.source!r} is no key; use letters, digits and _ . + -, "
            "as in smith2025"
        )
    candidates = list(_candidates(workspace, paths, options))
    alone = {c.input.name: inbox.parse([c.input]) for c in candidates if not c.in_folder}
    together = inbox.parse([c.input for c in candidates if c.in_folder])
    parsed = Parsed.concat([*alone.values(), together])
    points, rejections = preview(parsed, workspace)

    names = {candidate.input.name for candidate in candidates}
    points, rejections, readings = (
        _with_owner(frame, names) for frame in (points, rejections, parsed.readings)
    )
    n_points = dict(points["owner"].value_counts().rows())
    refusals = rejections.partition_by("owner", as_dict=True)
    mixed = _files_of_many_sources(readings, rejections)
    verdicts = []
    for candidate in candidates:
        name = candidate.input.name
        left_out = refusals.get((name,), rejections.clear())
        taken = name in n_points and (name in mixed or not left_out["fault"].any())
        verdicts.append(Verdict(candidate, alone.get(name), n_points.get(name, 0), left_out, taken))
    accepted = [verdict.candidate.input.name for verdict in verdicts if verdict.taken]
    return verdicts, points.filter(pl.col("owner").is_in(accepted))


def store_files(workspace: Workspace, verdicts: Sequence[Verdict]) -> None:
    for verdict in verdicts:
        if verdict.taken:
            inbox.store(workspace, verdict.candidate.input)


def _candidates(
    workspace: Workspace, paths: Sequence[Path], options: Options
) -> Iterator[Candidate]:
    shelf = _Shelf(workspace)
    given = set()
    for path, name, in_folder in _expand(workspace, paths):
        try:
            content = inbox.read_content(path)
        except IonbaseError as error:
            raise IonbaseError(f"{path}: {error}. Nothing was added.") from error
        new, note = shelf.place(Input(name, content, options))
        if new.name not in given:
            given.add(new.name)
            yield Candidate(path, new, in_folder, note)


def _expand(workspace: Workspace, paths: Sequence[Path]) -> Iterator[tuple[Path, str, bool]]:
    """Each file, the name that it would like in the inbox, and whether a folder brought it."""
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


class _Shelf:
    """The inbox's names and those about to join them, as a case-insensitive disk sees them."""

    def __init__(self, workspace: Workspace) -> None:
        self._root = workspace.root
        self._new: dict[str, Input] = {}
        self._names: dict[str, str] = {}
        self._by_size: dict[int, list[str]] = {}
        for path in filter(Path.is_file, inbox.walk(workspace.inbox)):
            self._note(path.relative_to(self._root).as_posix(), path.stat().st_size)

    def place(self, new: Input) -> tuple[Input, str | None]:
        """`new` under the name that it gets. No file of the inbox is ever overwritten."""
        holder = self._names.get(new.name.casefold())
        for name in self._by_size.get(len(new.content), []):
            if self._content(name) == new.content:
                if self._options(name) == new.options:
                    return Input(name, new.content, new.options), f"is there already as {name}"
                if name == holder:
                    note = f"is there already as {name}; the new --source and --liquid now hold"
                    return Input(name, new.content, new.options), note
        if holder:
            path = PurePosixPath(new.name)
            name = str(path.with_stem(f"{path.stem}-{digest([new.content])[:6]}"))
            new = Input(name, new.content, new.options)
        self._new[new.name] = new
        self._note(new.name, len(new.content))
        clash = f"differs from {holder}, which stays; delete that if this file replaces it"
        return new, clash if holder else None

    def _note(self, name: str, size: int) -> None:
        self._names[name.casefold()] = name
        self._by_size.setdefault(size, []).append(name)

    def _content(self, name: str) -> bytes:
        return self._new[name].content if name in self._new else (self._root / name).read_bytes()

    def _options(self, name: str) -> Options | None:
        try:
            new = self._new.get(name)
            return new.options if new else inbox.stored_options(self._root / name)
        except IonbaseError:
            return None


def _with_owner(frame: pl.DataFrame, names: set[str]) -> pl.DataFrame:
    """`frame` with the given file in which each row's `file` lies, as `owner`."""
    owners = {}
    for file in frame["file"].unique():
        parts = file.split("/")
        prefixes = ("/".join(parts[:end]) for end in range(len(parts), 0, -1))
        owners[file] = next(prefix for prefix in prefixes if prefix in names)
    return frame.with_columns(owner=pl.col("file").replace(owners))


def _files_of_many_sources(readings: pl.DataFrame, rejections: pl.DataFrame) -> set[str]:
    """Those that cite several papers, and archives of several records."""
    references = readings.select("owner", record=pl.struct("source_key", "citation", "doi").hash())
    members = pl.concat(
        frame.select("owner", record=pl.col("file").hash())
        for frame in (readings, rejections.filter("fault"))
    )
    return {
        owner
        for records in (references, members)
        for owner in records.unique().filter(pl.len().over("owner") > 1)["owner"]
    }
