"""`ionbase get`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pipeline.cli.options import DEFAULT_WORKSPACE, Format, FormatOption, WorkspaceOption
from pipeline.cli.output import print_rows
from schemas.conditions import POSSIBLE_TEMPERATURE_K, STANDARD_PRESSURE_MPA, ZERO_CELSIUS_K
from schemas.errors import IonbaseError
from schemas.transitions import TRANSITIONS, find_quantity, quantities
from warehouse.workspace import Workspace

if TYPE_CHECKING:
    from pipeline.queries.lookup.answers import Answer
    from pipeline.queries.lookup.batch import Query
    from warehouse.query import Reader

_SOURCES_SHOWN = 5
"""More would make a table's row too wide for a terminal."""
_ROUNDED = (
    "value",
    "low",
    "high",
    "confidence_low",
    "confidence_high",
    "mole_fraction",
    "mass_fraction",
)


def get(
    property_name: Annotated[
        str, typer.Argument(metavar="PROPERTY", help=f"One of {', '.join(quantities())}.")
    ],
    liquid: Annotated[
        str | None, typer.Argument(metavar="[LIQUID]", help="A name, abbreviation or SMILES.")
    ] = None,
    temperature_k: Annotated[
        float | None,
        typer.Option(
            "-T", "--temperature", metavar="KELVIN", help="Temperature; a transition needs none."
        ),
    ] = None,
    pressure_mpa: Annotated[
        float | None,
        typer.Option("-p", "--pressure", metavar="MPA", help="Pressure; atmospheric if left out."),
    ] = None,
    mixed_with: Annotated[
        str | None,
        typer.Option("--mixed-with", metavar="NAME", help="A solvent or a second ionic liquid."),
    ] = None,
    mole_fraction: Annotated[
        float | None,
        typer.Option("--mole-fraction", metavar="X", help="Of LIQUID in the mixture, 0 to 1."),
    ] = None,
    mass_fraction: Annotated[
        float | None,
        typer.Option("--mass-fraction", metavar="W", help="Of LIQUID in the mixture, 0 to 1."),
    ] = None,
    batch: Annotated[
        Path | None,
        typer.Option(
            "--batch",
            metavar="FILE",
            help="A text table with the columns liquid, temperature_k and pressure_mpa. "
            "A transition needs only the first; a mixture also mixed_with, and mole_fraction or "
            "mass_fraction. Each of its rows gives one row, in order.",
        ),
    ] = None,
    format: FormatOption = Format.table,
    workspace: WorkspaceOption = DEFAULT_WORKSPACE,
) -> None:
    """Give the best value, with its 95 % intervals and its sources."""
    from pipeline.queries.lookup.answers import Answer, state_fault
    from pipeline.queries.lookup.batch import MIXTURE_COLUMNS, Query, read_queries
    from warehouse.query import open_warehouse

    property_name = find_quantity(property_name)
    needs_temperature = property_name not in TRANSITIONS
    mixture = mixed_with and mixed_with.strip(), mole_fraction, mass_fraction
    if batch is not None:
        if {liquid, temperature_k, pressure_mpa, *mixture} != {None}:
            raise IonbaseError("--batch takes liquids and states from its file; give no others.")
        queries = read_queries(batch, needs_temperature=needs_temperature)
    elif liquid is None or (temperature_k is None and needs_temperature):
        raise IonbaseError(
            "Give a liquid and -T, or --batch FILE. "
            "Try: ionbase get density '[C4mim][NTf2]' -T 298.15"
        )
    else:
        pressure = STANDARD_PRESSURE_MPA if pressure_mpa is None else pressure_mpa
        queries = [Query(liquid.strip(), temperature_k, pressure, None, *mixture)]
        if fault := state_fault(queries[0], property_name):
            raise IonbaseError(f"{fault[0].upper()}{fault[1:]}.")

    with open_warehouse(Workspace(workspace)) as reader:
        answers = map(_with_hint, _answers(reader, property_name, queries, strict=batch is None))
    width = len(Answer._fields) - len(MIXTURE_COLUMNS) * (not any(q.is_mixture for q in queries))
    shown = map(_brief, answers) if format is Format.table else answers
    print_rows(Answer._fields[:width], (each[:width] for each in shown), format)


def _answers(
    reader: "Reader", property_name: str, queries: list["Query"], *, strict: bool
) -> list["Answer"]:
    """One for each query, in order. With `strict`, a query that is not understood is an error."""
    from pipeline.queries.lookup.answers import answer
    from pipeline.queries.lookup.names import NameResolver

    pure, mixed = ([q for q in queries if q.is_mixture == wanted] for wanted in (False, True))
    names = NameResolver(reader, (q.liquid for q in pure if not q.fault))
    if strict and names.refusals and not names.not_salts:
        raise IonbaseError(*names.refusals.values())
    found = {False: iter(answer(reader, property_name, pure, names))}
    if mixed:
        from pipeline.queries.lookup.mixtures import answer_mixtures

        found[True] = iter(answer_mixtures(reader, property_name, mixed, strict=strict))
    return [next(found[query.is_mixture]) for query in queries]


def _with_hint(answer: "Answer") -> "Answer":
    """A temperature at which no salt is liquid was probably meant in °C."""
    typed = answer.temperature_k
    if answer.basis != "none" or typed is None or not 0 < typed < POSSIBLE_TEMPERATURE_K[0]:
        return answer
    hint = f"temperatures are in kelvin: {typed:g} °C is {typed + ZERO_CELSIUS_K:g} K"
    return answer._replace(reason=f"{hint}; {answer.reason}")


def _brief(answer: "Answer") -> "Answer":
    """For reading: six digits, and the sources of most weight. CSV and JSON have everything."""
    sources = (answer.sources or "").split("; ")
    if len(sources) > _SOURCES_SHOWN + 1:
        sources[_SOURCES_SHOWN:] = [f"and {len(sources) - _SOURCES_SHOWN} more"]
    numbers = {name: getattr(answer, name) for name in _ROUNDED}
    rounded = {name: n and float(f"{n:.6g}") for name, n in numbers.items()}
    return answer._replace(**rounded, sources="; ".join(sources))
