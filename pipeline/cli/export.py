"""`ionbase export`."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from pipeline.cli.options import DEFAULT_WORKSPACE, WorkspaceOption
from warehouse.workspace import Workspace


class ExportFormat(StrEnum):
    thermoml = "thermoml"
    bibtex = "bibtex"


def export(
    format: Annotated[
        ExportFormat,
        typer.Argument(
            metavar="thermoml|bibtex", help="The measurements as ThermoML, or their sources."
        ),
    ],
    liquids: Annotated[
        list[str] | None,
        typer.Option("--liquid", metavar="NAME", help="Only this liquid; may be repeated."),
    ] = None,
    sources: Annotated[
        list[str] | None,
        typer.Option("--source", metavar="KEY", help="Only this source; may be repeated."),
    ] = None,
    properties: Annotated[
        list[str] | None,
        typer.Option("--property", metavar="NAME", help="Only this property; may be repeated."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="PATH",
            help="Where to write, instead of standard output. ThermoML takes one file a source: "
            "name a folder or a .zip, or for a single source an .xml.",
        ),
    ] = None,
    workspace: WorkspaceOption = DEFAULT_WORKSPACE,
) -> None:
    """Export a selection of measurements as ThermoML, or their sources as BibTeX."""
    from pipeline.reports.exports.export import Selection, export_bibtex, export_thermoml
    from warehouse.query import open_warehouse

    write = export_thermoml if format is ExportFormat.thermoml else export_bibtex
    with open_warehouse(Workspace(workspace)) as reader:
        selection = Selection.find(
            reader,
            liquids or [],
            sources or [],
            properties or [],
            for_thermoml=format is ExportFormat.thermoml,
        )
        write(reader, selection, output)
    print(f"Exported {selection} to {output or 'standard output'}.", file=sys.stderr)
