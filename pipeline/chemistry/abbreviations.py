"""The parser's reading of the usual abbreviations, listed for clients that cannot call it."""

import re
from collections.abc import Iterable, Iterator

from pipeline.chemistry import chain_codes, registry, series
from pipeline.chemistry.ions import describe, other_charges, read_ion
from pipeline.chemistry.names import read_name
from pipeline.chemistry.registry import Side
from pipeline.chemistry.structures import Ion, ion

Reading = tuple[str, str | None]
"""A spelling and its SMILES, which is None if the spelling is ambiguous."""
_ONIUM = re.compile(r"([NPS])(\d+(?:,\d+)+)")


def ion_readings(side: Side, smiles: Iterable[str]) -> Iterator[Reading]:
    """Every listed abbreviation, and the names and series' abbreviations of the given ions."""
    spellings = set(registry.abbreviations(side))
    if side == "cation":
        spellings.update(chain_codes.usual_codes())
    for species in map(ion, smiles):
        spellings.update(_spellings(species))
    for spelling in sorted(spellings):
        if found := read_ion(spelling, side):
            species = min(found)
            # `sulfate` may stand for hydrogen sulfate.
            is_clear = len(found) == 1 and not any(other_charges(species))
            yield spelling, species.smiles if is_clear else None


def salt_readings() -> Iterator[Reading]:
    """The short and trade names of whole liquids."""
    cells = (registry.split_cell(row["names"]) for row in registry.rows("trade_names"))
    for name in sorted({name for names in cells for name in names}):
        salts = read_name(name).salts
        yield name, min(salts).smiles if len(salts) == 1 else None


def _spellings(species: Ion) -> Iterator[str]:
    if not (entry := describe(species)):
        return
    yield from entry.names
    for spelling in series.spellings_of(species):
        yield spelling
        if match := _ONIUM.fullmatch(spelling):
            chains = match[2].split(",")
            rising = sorted(chains, key=int)
            for order in (chains[::-1], rising, rising[::-1]):
                yield from (match[1] + comma.join(order) for comma in ("", ","))
