"""`ionbase fetch`."""

from enum import StrEnum
from typing import Annotated

import typer

from pipeline.cli.options import DEFAULT_WORKSPACE, WorkspaceOption
from pipeline.ingest.ilthermo.settings import (
    PAUSE_S,
    TIMEOUT_S,
    URL_VARIABLE,
    Filters,
    Server,
    default_url,
)
from schemas.errors import IonbaseError
from warehouse.workspace import Workspace


class Service(StrEnum):
    ilthermo = "ilthermo"
    thermoml = "thermoml"


def fetch(
    service: Annotated[
        Service,
        typer.Argument(
            metavar="ilthermo|thermoml", help="NIST's ILThermo, or its ThermoML archive (189 MB)."
        ),
    ],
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
    mixtures: Annotated[
        bool, typer.Option("--mixtures", help="Binary mixtures too; there are several times more.")
    ] = False,
    url: Annotated[
        str | None,
        typer.Option(
            "--url",
            metavar="URL",
            help=f"Another address than NIST's; for ILThermo also {URL_VARIABLE}.",
        ),
    ] = None,
    pause: Annotated[
        float, typer.Option(metavar="SECONDS", help="The wait between requests.")
    ] = PAUSE_S,
    timeout: Annotated[
        float, typer.Option(metavar="SECONDS", help="How long one reply may take.")
    ] = TIMEOUT_S,
    workspace: WorkspaceOption = DEFAULT_WORKSPACE,
) -> None:
    """Download NIST's data on ionic liquids to the inbox, skipping what it has."""
    filters = Filters(tuple(properties or ()), liquid, author, year, mixtures)
    if service is Service.ilthermo:
        server = Server(default_url() if url is None else url, pause, timeout)
        _fetch_ilthermo(Workspace(workspace), filters, server)
    elif filters != Filters(mixtures=mixtures):
        raise IonbaseError("The ThermoML archive is one file; the filters are for ILThermo only.")
    else:
        _fetch_thermoml(Workspace(workspace), url, pause, timeout)


def _fetch_ilthermo(workspace: Workspace, filters: Filters, server: Server) -> None:
    from pipeline.ingest.ilthermo.download import fetch_ilthermo

    outcome = fetch_ilthermo(workspace, filters, server)
    advice = " Load them with `ionbase run`." if outcome.downloaded else ""
    print(f"Data sets from ILThermo: {outcome}.{advice}")


def _fetch_thermoml(workspace: Workspace, url: str | None, pause: float, timeout: float) -> None:
    from pipeline.ingest.thermoml.download import ARCHIVE_URL, fetch_thermoml

    server = Server(ARCHIVE_URL if url is None else url, pause, timeout)
    path, downloaded = fetch_thermoml(workspace, server)
    if downloaded:
        print(f"Downloaded {path}, with NIST's checksum. Load it with `ionbase run`.")
        print("NIST's licence asks that you acknowledge the archive; cite the papers too.")
    else:
        print(f"The ThermoML archive is already in the inbox, with NIST's checksum: {path}")
