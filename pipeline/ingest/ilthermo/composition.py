"""The composition of an ILThermo data set on a binary mixture: a column, or a constraint."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from pipeline.ingest import mixtures, scope
from pipeline.ingest.collector import RejectedInput

_CONSTRAINT = re.compile(r"(?P<label>.+) of (?P<value>[\d.eE+-]+)(?: (?P<unit>\S+))?")


@dataclass(frozen=True)
class SetComposition:
    series: dict[str, Any]
    """Its columns of `Readings`."""
    column: int | None = None
    fixed: str | None = None


def refuse_other_mixtures(names: Sequence[str], solvent: str, phases: Sequence[str]) -> None:
    """Raise unless the set is one liquid phase of two components."""
    everything = list(dict.fromkeys([*names, solvent] if solvent else names))
    if len(everything) > 2:
        raise RejectedInput(mixtures.MANY_COMPONENTS, " + ".join(everything))
    if len(names) < 2:
        raise RejectedInput(mixtures.NO_COMPOSITION, " + ".join(everything))
    mixtures.refuse_coexisting(phases, names)


def find_composition(
    names: Sequence[str], labels: Sequence[str], constraints: Sequence[str]
) -> SetComposition:
    found = [
        SetComposition(_columns(label, names), column=column)
        for column, label in enumerate(labels)
        if mixtures.is_composition(label)
    ]
    for text in filter(mixtures.is_composition, constraints):
        if not (match := _CONSTRAINT.fullmatch(text)):
            raise RejectedInput(scope.OTHER_CONDITION, text)
        label = ", ".join(filter(None, (match["label"], match["unit"])))
        found.append(SetComposition(_columns(label, names), fixed=match["value"]))
    if len(found) != 1:
        reason = scope.OTHER_CONDITION if found else mixtures.NO_COMPOSITION
        raise RejectedInput(reason, " + ".join(names))
    return found[0]


def _columns(label: str, names: Sequence[str]) -> dict[str, Any]:
    """The label reads `MolaLity of NAME, mol/kg` or `Mole ratio to solvent: NAME`."""
    for position, name in enumerate(names):
        if match := re.fullmatch(rf"(.+?)(?: of|:) {re.escape(name)}(, [a-z]+/\w+)?", label):
            return mixtures.composition_columns(match[1] + (match[2] or ""), of_other=position == 1)
    raise RejectedInput("the composition names neither component; correct it", label, fault=True)
