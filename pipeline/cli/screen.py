"""`ionbase screen`."""

import sys
from typing import TYPE_CHECKING, Annotated, Any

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
from pipeline.cli.rounding import rounded
from schemas.conditions import POSSIBLE_TEMPERATURE_K, STANDARD_PRESSURE_MPA
from schemas.errors import IonbaseError
from schemas.transitions import TRANSITIONS
from schemas.wording import printable
from warehouse.workspace import Workspace

if TYPE_CHECKING:
    from pipeline.queries.screening import ScreenedLiquid

_SUFFIXES = ("", "_unit", "_basis", "_interval_passes", "_evaluation", "_reason")


def screen(
    where: Annotated[
        list[str],
        typer.Option(
            "--where",
            metavar="CONDITION",
            help='Such as "viscosity < 40 cP" or "melting_temperature < 0C"; may be repeated.',
        ),
    ],
    temperature: Annotated[
        list[str] | None,
        typer.Option("-T", "--temperature", metavar="T", help="In K, or with a unit: 25C."),
    ] = None,
    pressure: Annotated[
        list[str] | None,
        typer.Option(
            "-p", "--pressure", metavar="P", help="In MPa, or with a unit; else atmospheric."
        ),
    ] = None,
    predicted: Annotated[
        bool,
        typer.Option(
            "--predicted", help="Predict what is not measured, and add unmeasured pairs of ions."
        ),
    ] = False,
    evaluation: EvaluationOption = None,
    format: FormatOption = Format.table,
    workspace: WorkspaceOption = DEFAULT_WORKSPACE,
) -> None:
    """List the liquids that meet all conditions, and are not known to be solid."""
    from pipeline.queries.screening import Condition, screen_liquids
    from warehouse.evaluations import open_evaluations

    conditions = list(map(Condition.read, where))
    kelvin, mpa = _one("temperature", temperature), _one("pressure", pressure)
    if kelvin is None and any(each.quantity not in TRANSITIONS for each in conditions):
        raise IonbaseError("Give the temperature at which the conditions hold, as in -T 25C.")
    if kelvin is not None and kelvin < POSSIBLE_TEMPERATURE_K[0]:
        raise IonbaseError(f"No salt is liquid at {kelvin:g} K. For °C, write -T 25C.")
    if mpa is not None and mpa < 0:
        raise IonbaseError("The pressure must not be negative.")
    with open_evaluations(Workspace(workspace), evaluation) as reader:
        mpa = STANDARD_PRESSURE_MPA if mpa is None else mpa
        screened = screen_liquids(reader, conditions, kelvin, mpa, predicted)
    found = [one for one in screened if one.passes]

    units = {each.quantity: each.unit.text for each in reversed(conditions)}
    quantities = list(dict.fromkeys(each.quantity for each in conditions))
    heads: list[tuple[str, ...]]
    if format is Format.table:
        heads = [(f"{name} / {units[name]}", "basis", "interval") for name in quantities]
        rows = [_for_reading(one) for one in found]
    else:
        heads = [tuple(name + suffix for suffix in _SUFFIXES) for name in quantities]
        rows = [_in_full(one) for one in found]
    print_rows(["liquid", "state", *(name for head in heads for name in head)], rows, format)
    summary = f"{len(found):,} {'liquid passes' if len(found) == 1 else 'liquids pass'}."
    more = " Only those with measurements of every quantity were tried; --predicted tries more."
    print(summary + more * (not predicted), file=sys.stderr)
    _print_warnings("Warnings:", found)
    _print_warnings("Left out only by a doubtful value:", [x for x in screened if not x.passes])


def _print_warnings(heading: str, liquids: "list[ScreenedLiquid]") -> None:
    lines = []
    for found in liquids:
        for quantity, screened in found.values.items():
            if screened.warning and screened.passes == found.passes:
                one, label = screened.answer, quantity.replace("_", " ")
                value, low, high = rounded(one.value, *one.leading_interval)
                numbers = f"{value} ({low} to {high}) {one.unit}".removesuffix(" 1")
                lines.append(f"{found.liquid}, {label} {numbers}: {screened.warning}")
    if lines:
        print(heading, *map(printable, lines), sep="\n  ", file=sys.stderr)


def _one(role: str, texts: list[str] | None) -> float | None:
    values = states_in(role, texts)
    if len(values) > 1:
        raise IonbaseError(f"`screen` takes one {role}. Run it once for each.")
    return values[0] if values else None


def _in_full(found: "ScreenedLiquid") -> list[Any]:
    row: list[Any] = [found.liquid, found.state]
    for value in found.values.values():
        one = value.answer
        row += [one.value, one.unit, one.basis, value.interval_passes, one.evaluation, one.reason]
    return row


def _for_reading(found: "ScreenedLiquid") -> list[Any]:
    row: list[Any] = [found.liquid, found.state]
    for value in found.values.values():
        one = value.answer
        number = rounded(one.value, *one.leading_interval)[0]
        row += [number, one.basis, "passes" if value.interval_passes else "may fail"]
    return row
