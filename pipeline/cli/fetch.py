"""`ionbase fetch`."""

from enum import StrEnum
from typing import Annotated

import typer

from pipeline.cli.options import DEFAULT_WORKSPACE, WorkspaceOption
from pipeline.ingest.ilthermo.settings import (
    DEFAULT_URL,
    PAUSE_S,
    TIMEOUT_S,
    URL_VARIABLE,
    Filters,
    Server,
)
from warehouse.workspace import Workspace


class Service(StrEnum):
    ilthermo = "ilthermo"


def fetch(
    service: Annotated[Service, typer.Argument(metavar="ilthermo", help="NIST's ILThermo.")],
    properties: Annotated[
        list[str] | None,
        typer.Option("--property", metavar="NAME", help="Only this property; may be repeated."),
    ] = None,
    liquid: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Name, abbreviation or SMILES, or a part of a name."),
    ] = None,
    author: Annotated[str | None, typer.Option(metavar="NAME", help="An author's surname.")] = None,
    year: Annotated[
        int | None, typer.Option("--year", metavar="YEAR", min=1, help="Year of publication.")
    ] = None,
    url: Annotated[
        str, typer.Option("--url", metavar="URL", envvar=URL_VARIABLE, help="The base address.")
    ] = DEFAULT_URL,
    pause: Annotated[
        float, typer.Option(metavar="SECONDS", help="The wait between requests.")
    ] = PAUSE_S,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="How long one reply may take.")
    ] = TIMEOUT_S,
    workspace: WorkspaceOption = DEFAULT_WORKSPACE,
) -> None:
    """Download data sets of pure ionic liquids to the inbox, skipping those it has."""
    from pipeline.ingest.ilthermo.download import fetch_ilthermo

    filters = Filters(tuple(properties or ()), liquid, author, year)
    outcome = fetch_ilthermo(Workspace(workspace), filters, Server(url, pause, timeout))
    advice = " Load them with `ionbase run`." if outcome.downloaded else ""
    print(f"Data sets from ILThermo: {outcome}.{advice}")
