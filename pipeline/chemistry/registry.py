"""The data files of raw/ions."""

import csv
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from typing import Literal

from raw import RAW

Side = Literal["cation", "anion"]
SIDES: tuple[Side, ...] = ("cation", "anion")


@dataclass(frozen=True)
class IonEntry:
    """A registered ion. Its first name is the preferred one."""

    abbreviation: str
    names: tuple[str, ...]
    aliases: tuple[str, ...]
    smiles: str
    inchikey: str


@cache
def rows(table: str) -> tuple[dict[str, str], ...]:
    with (RAW / "ions" / f"{table}.csv").open(encoding="utf-8", newline="") as file:
        return tuple(csv.DictReader(file))


def split_cell(cell: str) -> tuple[str, ...]:
    return tuple(cell.split("|")) if cell else ()


@cache
def entries(side: Side) -> tuple[IonEntry, ...]:
    return tuple(
        IonEntry(
            row["abbreviation"],
            split_cell(row["names"]),
            split_cell(row["aliases"]),
            row["smiles"],
            row["inchikey"],
        )
        for row in rows(f"{side}s")
    )


@cache
def by_inchikey() -> dict[str, IonEntry]:
    return {entry.inchikey: entry for side in SIDES for entry in entries(side)}


def by_abbreviation(text: str, side: Side) -> list[IonEntry | str]:
    """The ions with that abbreviation, several if it is ambiguous. Exact matches come first.

    An ion of abbreviations.csv is given as the label or name that stands there.
    """
    return abbreviations(side).get(text) or _loose(side).get(loose_spelling(text), [])


def loose_spelling(abbreviation: str) -> str:
    return abbreviation.casefold().replace("-", "")


@cache
def abbreviations(side: Side) -> dict[str, list[IonEntry | str]]:
    """Every listed abbreviation, as it is written, with its ions."""
    found: dict[str, list[IonEntry | str]] = defaultdict(list)
    for entry in entries(side):
        for spelling in dict.fromkeys((entry.abbreviation, *entry.aliases)):
            found[spelling].append(entry)
    for row in rows("abbreviations"):
        for spelling in split_cell(row["abbreviations"]) if row["side"] == side else ():
            found[spelling].append(row["ion"])
    return dict(found)


@cache
def _loose(side: Side) -> dict[str, list[IonEntry | str]]:
    found: dict[str, list[IonEntry | str]] = defaultdict(list)
    for spelling, meanings in abbreviations(side).items():
        found[loose_spelling(spelling)] += meanings
    return dict(found)
