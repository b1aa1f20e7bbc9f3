"""Which inputs gave which outputs, so that a run can tell that there is nothing to do."""

import json
import os
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

from pipeline.ingest.inbox import stored_options, walk
from pipeline.ingest.limits import check_file_size
from schemas.errors import IonbaseError
from warehouse.atomic import write_atomically
from warehouse.digests import digest, file_digest
from warehouse.workspace import Workspace


@dataclass(frozen=True)
class InputsDigest:
    n_files: int
    digest: str

    @classmethod
    def of(cls, workspace: Workspace) -> Self:
        beside = (workspace.corrections, workspace.structures)
        files = [*walk(workspace.inbox), *filter(os.path.lexists, beside)]
        parts = (part for file in files for part in _describe(workspace, file))
        return cls(len(files), digest(parts))


@dataclass(frozen=True)
class BuildManifest:
    """It is checked against the outputs themselves, so a stale or lost one only costs time."""

    code: str = ""
    inputs: str = ""
    tables: str = ""
    reports: dict[str, str] = field(default_factory=dict)

    @classmethod
    def read(cls, workspace: Workspace) -> Self:
        try:
            return cls(**json.loads(_file(workspace).read_bytes()))
        except (OSError, ValueError, TypeError):
            return cls()

    def write(self, workspace: Workspace) -> None:
        write_atomically(_file(workspace), json.dumps(asdict(self)).encode())

    def reports_intact(self, workspace: Workspace) -> bool:
        return all(_state(workspace.reports / name) == was for name, was in self.reports.items())


def _describe(workspace: Workspace, file: Path) -> Iterator[str]:
    yield file.relative_to(workspace.root).as_posix()
    yield _state(file)
    try:
        yield repr(stored_options(file))
    except IonbaseError as error:
        yield str(error)


def _state(file: Path) -> str:
    """The content's digest, or why it cannot be had."""
    try:
        check_file_size(file.stat().st_size)
        return file_digest(file) if file.is_file() else "not an ordinary file"
    except OSError as error:
        return f"errno {error.errno}"
    except IonbaseError as error:
        return str(error)


def _file(workspace: Workspace) -> Path:
    return workspace.private / "seal.json"  # The name under which the first release wrote it.
