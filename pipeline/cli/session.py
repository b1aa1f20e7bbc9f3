"""What `run` and `schedule` do around Prefect."""

import logging
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from warehouse.workspace import Workspace

if TYPE_CHECKING:
    from pipeline.orchestration.servers import OwnServer, TeamServer

DaskOption = Annotated[
    str | None,
    typer.Option(
        "--dask", metavar="ADDRESS", help="Compute on the Dask cluster whose scheduler is there."
    ),
]

log = logging.getLogger("ionbase")


@contextmanager
def session(
    folder: Path, scheduling: bool = False
) -> "Iterator[tuple[Workspace, OwnServer | TeamServer]]":
    """The workspace, by its absolute path, and a Prefect server that may still be starting."""
    from pipeline.orchestration.prefect_settings import prefect_for
    from warehouse.query import refuse_newer_format

    workspace = Workspace(folder.resolve())
    workspace.refuse_unusable_path()
    refuse_newer_format(workspace)
    log.addHandler(logging.StreamHandler(sys.stderr))
    log.setLevel(logging.INFO)
    log.propagate = False
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    log.info("Starting Prefect")
    with prefect_for(workspace, scheduling) as server:
        yield workspace, server
