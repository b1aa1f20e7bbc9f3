"""`ionbase export`."""

import io
import sys
from contextlib import redirect_stdout, suppress
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from pipeline.cli.options import (
    DEFAULT_WORKSPACE,
    Evaluation,
    EvaluationOption,
    Format,
    WorkspaceOption,
)
from pipeline.cli.output import print_rows
from schemas.errors import IonbaseError
from schemas.wording import count
from warehouse.workspace import Workspace

_Filters = tuple[list[str], list[str], list[str]]
"""Liquids, sources and properties, as typed."""


class ExportFormat(StrEnum):
    thermoml = "thermoml"
    bibtex = "bibtex"
    correlations = "correlations"


def export(
    format: Annotated[
        ExportFormat,
        typer.Argument(
            metavar="thermoml|bibtex|correlations",
            help="The measurements as ThermoML, their sources, or DIPPR coefficients as CSV.",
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
            "name a folder or a .zip, or for a single source an .xml. "
            "A name in .json gives the correlations as JSON.",
        ),
    ] = None,
    evaluation: EvaluationOption = None,
    workspace: WorkspaceOption = DEFAULT_WORKSPACE,
) -> None:
    """Export measurements as ThermoML, sources as BibTeX, or correlations for a simulator."""
    writers = {
        ExportFormat.thermoml: _thermoml,
        ExportFormat.bibtex: _bibtex,
        ExportFormat.correlations: _correlations,
    }
    filters = liquids or [], sources or [], properties or []
    written = writers[format](Workspace(workspace), evaluation, filters, output)
    print(f"Exported {written} to {output or 'standard output'}.", file=sys.stderr)


def _thermoml(
    workspace: Workspace, evaluation: Evaluation | None, filters: _Filters, output: Path | None
) -> str:
    from pipeline.reports.exports.export import Selection, export_thermoml
    from warehouse.query import open_warehouse

    if evaluation is Evaluation.reference:
        raise IonbaseError("The reference evaluation holds no measurements; `fetch` gets them.")
    with open_warehouse(workspace) as reader:
        selection = Selection.find(reader, *filters, for_thermoml=True)
        export_thermoml(reader, selection, output)
    return str(selection)


def _bibtex(
    workspace: Workspace, evaluation: Evaluation | None, filters: _Filters, output: Path | None
) -> str:
    from pipeline.reports.exports.bibtex import write_bibtex
    from pipeline.reports.exports.citations import cited_sources, reference_sources
    from pipeline.reports.exports.export import write_output
    from warehouse.evaluations import open_evaluations

    liquids, keys, properties = filters
    shipped = []
    with open_evaluations(workspace, evaluation) as reader:
        sources = cited_sources(reader, *filters)
        if liquids and not keys:
            with suppress(IonbaseError):  # A solvent selects mixtures, but names no liquid.
                shipped = reference_sources(reader, liquids, properties)
    write_output(write_bibtex(sources).encode(), output)
    if more := {row["source"] for row in shipped} - {row["source"] for row in sources}:
        print(
            f"These are the workspace's sources. The reference evaluation has {len(more):,} more; "
            "to cite a value that it gave, add --evaluation reference.",
            file=sys.stderr,
        )
    return count(len(sources), "source")


def _correlations(
    workspace: Workspace, evaluation: Evaluation | None, filters: _Filters, output: Path | None
) -> str:
    from pipeline.queries.lookup.names import labels_of
    from pipeline.reports.exports.correlations import COLUMNS, MIN_SPAN_K, correlations
    from pipeline.reports.exports.export import write_output
    from schemas.properties import find_property
    from warehouse.evaluations import open_evaluations

    liquids, sources, properties = filters
    if sources:
        raise IonbaseError("A correlation is of the consensus of all sources; leave out --source.")
    with open_evaluations(workspace, evaluation) as reader:
        names = labels_of(reader, liquids), list(map(find_property, properties))
        rows = list(correlations(reader, *names))
    if not rows:
        raise IonbaseError(
            f"Nothing that matches the filters was measured over {MIN_SPAN_K:g} K or more, so "
            "nothing was written. `ionbase get` may predict values."
        )
    as_json = output is not None and output.suffix.lower() == ".json"
    with redirect_stdout(io.StringIO()) as text:
        print_rows(COLUMNS, rows, Format.json if as_json else Format.csv)
    write_output(text.getvalue().encode(), output)
    return count(len(rows), "correlation")
