"""`ionbase get`."""

from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from pipeline.cli.options import (
    DEFAULT_WORKSPACE,
    EvaluationOption,
    Format,
    FormatOption,
    WorkspaceOption,
    states_in,
)
from pipeline.cli.output import print_rows
from schemas.conditions import POSSIBLE_TEMPERATURE_K, STANDARD_PRESSURE_MPA, ZERO_CELSIUS_K
from schemas.derived_properties import DERIVED_PROPERTIES, find_any_quantity, unit_of
from schemas.errors import IonbaseError
from schemas.transitions import TRANSITIONS, quantities
from warehouse.workspace import Workspace

if TYPE_CHECKING:
    from pipeline.queries.lookup.answers import Answer
    from pipeline.queries.lookup.batch import Query
    from pipeline.queries.lookup.units import OutputUnit
    from warehouse.query import Reader


def get(
    property_name: Annotated[
        str,
        typer.Argument(
            metavar="PROPERTY", help=f"One of {', '.join([*quantities(), *DERIVED_PROPERTIES])}."
        ),
    ],
    liquid: Annotated[
        str | None, typer.Argument(metavar="[LIQUID]", help="A name, abbreviation or SMILES.")
    ] = None,
    temperatures: Annotated[
        list[str] | None,
        typer.Option(
            "-T",
            "--temperature",
            metavar="T",
            help="In K, or with a unit (25C), or a range with both ends (280:360:10). "
            "May be repeated. A transition needs none.",
        ),
    ] = None,
    pressures: Annotated[
        list[str] | None,
        typer.Option(
            "-p",
            "--pressure",
            metavar="P",
            help="In MPa, or with a unit (100bar), or a range. May be repeated. "
            "Atmospheric if left out.",
        ),
    ] = None,
    unit: Annotated[
        str | None,
        typer.Option("--unit", metavar="UNIT", help="Of the value and its intervals, such as cP."),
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
            help="A text table with the columns liquid, temperature_k and pressure_mpa, or with "
            "other units (T / °C). A transition needs only the first; a mixture also "
            "mixed_with, and mole_fraction or mass_fraction. Each row gives one row, in order.",
        ),
    ] = None,
    evaluation: EvaluationOption = None,
    format: FormatOption = Format.table,
    workspace: WorkspaceOption = DEFAULT_WORKSPACE,
) -> None:
    """Give the best value, with its 95 % intervals and its sources."""
    from pipeline.cli.answer_table import print_answers
    from pipeline.queries.lookup.answers import Answer
    from pipeline.queries.lookup.batch import MIXTURE_COLUMNS, Query, read_queries
    from pipeline.queries.lookup.units import OutputUnit
    from warehouse.evaluations import open_evaluations

    quantity = find_any_quantity(property_name)
    output_unit = OutputUnit.read(quantity, unit)
    mixture = mixed_with and mixed_with.strip(), mole_fraction, mass_fraction
    if batch is None:
        typed = _typed_queries(quantity, liquid, temperatures, pressures)
        queries = [Query(*query[:4], *mixture) for query in typed]
    elif liquid or temperatures or pressures or set(mixture) != {None}:
        raise IonbaseError("--batch takes liquids and states from its file; give no others.")
    else:
        queries = read_queries(batch, needs_temperature=quantity not in TRANSITIONS)

    with open_evaluations(Workspace(workspace), evaluation) as reader:
        answers = _answers(reader, quantity, queries, output_unit, strict=batch is None)
    omitted = () if any(query.is_mixture for query in queries) else MIXTURE_COLUMNS
    columns = [name for name in Answer._fields if name not in omitted]
    if format is Format.table:
        in_celsius = any("c" in text.lower() for text in temperatures or ())
        print_answers(answers, columns, in_celsius)
    else:
        print_rows(columns, (each[: len(columns)] for each in answers), format)


def _answers(
    reader: "Reader", quantity: str, queries: "list[Query]", unit: "OutputUnit", *, strict: bool
) -> "list[Answer]":
    """One for each query, in order. With `strict`, a query that is not understood is an error."""
    from pipeline.queries.lookup.derived import answer_quantity
    from pipeline.queries.lookup.names import NameResolver

    pure, mixed = ([q for q in queries if q.is_mixture == wanted] for wanted in (False, True))
    names = NameResolver(reader, (q.liquid for q in pure if not q.fault))
    if strict and names.refusals and not names.not_salts:
        raise IonbaseError(*names.refusals.values())
    of_pure = answer_quantity(reader, quantity, pure, names)
    found = {False: (unit.convert(one, names.molar_mass(one.liquid)) for one in of_pure)}
    if mixed:
        from pipeline.queries.lookup.mixtures import answer_mixtures

        if unit.molar_mass_power:
            raise IonbaseError(f"For a mixture, give a unit that converts to {unit_of(quantity)}.")
        of_mixed = answer_mixtures(reader, quantity, mixed, strict=strict)
        found[True] = (unit.convert(one, None) for one in of_mixed)
    return [_with_hint(next(found[query.is_mixture])) for query in queries]


def _typed_queries(
    quantity: str, liquid: str | None, temperatures: list[str] | None, pressures: list[str] | None
) -> "list[Query]":
    """Each pressure at each temperature."""
    from pipeline.queries.lookup.answers import state_fault
    from pipeline.queries.lookup.batch import Query
    from pipeline.queries.lookup.conditions import MAX_STATES

    if liquid is None or not (temperatures or quantity in TRANSITIONS):
        raise IonbaseError(
            "Give a liquid and -T, or --batch FILE. "
            "Try: ionbase get density '[C4mim][NTf2]' -T 298.15"
        )
    kelvins, mpas = states_in("temperature", temperatures), states_in("pressure", pressures)
    if len(kelvins) * len(mpas) > MAX_STATES:
        raise IonbaseError(f"The temperatures and pressures make more than {MAX_STATES:,} states.")
    at: Sequence[float | None] = kelvins or (None,)
    states = product(at, mpas or [STANDARD_PRESSURE_MPA])
    queries = [Query(liquid.strip(), *state) for state in states]
    for query in queries:
        if fault := state_fault(query, quantity):
            raise IonbaseError(f"{fault[0].upper()}{fault[1:]}.")
    return queries


def _with_hint(answer: "Answer") -> "Answer":
    """A temperature at which no salt is liquid was probably meant in °C."""
    typed = answer.temperature_k
    if answer.basis != "none" or typed is None or not 0 < typed < POSSIBLE_TEMPERATURE_K[0]:
        return answer
    hint = (
        f"temperatures are in kelvin: {typed:g} °C is {typed + ZERO_CELSIUS_K:g} K, or {typed:g}C"
    )
    return answer._replace(reason=f"{hint}; {answer.reason}")
