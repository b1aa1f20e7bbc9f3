"""Options that commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from schemas.errors import IonbaseError


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


class DryRunTable(StrEnum):
    measurements = "measurements"
    phase_transitions = "phase_transitions"
    mixture_measurements = "mixture_measurements"


class Evaluation(StrEnum):
    workspace = "workspace"
    reference = "reference"


DEFAULT_WORKSPACE = Path("ionbase-data")

WorkspaceOption = Annotated[
    Path,
    typer.Option(
        "--workspace", envvar="IONBASE_WORKSPACE", metavar="DIR", help="The workspace's folder."
    ),
]
EvaluationOption = Annotated[
    Evaluation | None,
    typer.Option(
        "--evaluation",
        help="Use only the workspace's own results, or only those that ship with ionbase.",
    ),
]
FormatOption = Annotated[Format, typer.Option("--format", help="How rows are printed.")]
SourceOption = Annotated[
    str | None,
    typer.Option("--source", metavar="KEY", help="The source of tables that name none."),
]
ColumnOption = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="HEADER=MEANING",
        help="What a column holds: a header that ionbase knows, such as 'T / K', or 'ignore'. "
        "Repeatable.",
    ),
]
SkipFaultsOption = Annotated[
    bool,
    typer.Option(
        "--skip-faults", help="Take the sound rows of a faulty file, and list the others."
    ),
]
LiquidOption = Annotated[
    str | None,
    typer.Option(
        "--liquid", metavar="NAME", help="The liquid of tables that name none: name or SMILES."
    ),
]


def states_in(role: str, texts: list[str] | None) -> list[float]:
    """The temperatures of `-T` in K, or the pressures of `-p` in MPa."""
    from pipeline.queries.lookup.conditions import read_states

    try:
        return [value for text in texts or () for value in read_states(role, text)]
    except IonbaseError as error:
        raise typer.BadParameter(str(error), param_hint=f"'--{role}'") from error


def workspace_flag(workspace: Path) -> list[str]:
    """For a command that is printed for the user to run."""
    return [] if workspace == DEFAULT_WORKSPACE else ["--workspace", str(workspace)]
