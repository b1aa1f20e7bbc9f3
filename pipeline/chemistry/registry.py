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


def by_abbreviation(text: str, side: Side) -> list[IonEntry]:
    """The ions with that abbreviation, several if it is ambiguous. Exact matches come first."""
    exact, loose = _abbreviations(side)
    return list(exact.get(text) or loose.get(loose_spelling(text), []))


def loose_spelling(abbreviation: str) -> str:
    return abbreviation.casefold().replace("-", "")


@cache
def _abbreviations(side: Side) -> tuple[dict[str, list[IonEntry]], dict[str, list[IonEntry]]]:
    exact, loose = defaultdict(list), defaultdict(list)
    for entry in entries(side):
        spellings = {entry.abbreviation, *entry.aliases}
        for spelling in spellings:
            exact[spelling].append(entry)
        for spelling in {loose_spelling(spelling) for spelling in spellings}:
            loose[spelling].append(entry)
    return dict(exact), dict(loose)
