"""Labels and names of a salt, from its structure."""

from itertools import product

from pipeline.chemistry.ions import describe, read_ion
from pipeline.chemistry.registry import SIDES
from pipeline.chemistry.structures import Salt

_SPELLINGS_PER_ION = 3
"""The registry lists the most common first; three give at most 18 spellings of a liquid."""
_MULTIPLIERS = {2: "bis", 3: "tris", 4: "tetrakis"}


def label_of(salt: Salt) -> tuple[str, str]:
    """The label and full name that follow from the structure alone; failing that, its SMILES."""
    cation, anion = describe(salt.cation), describe(salt.anion)
    if not cation or not anion:
        return salt.smiles, salt.smiles
    return _label(salt, cation.abbreviation, anion.abbreviation), _name(
        salt, cation.names[0], anion.names[0]
    )


def spellings(salt: Salt) -> set[str]:
    """The usual names and abbreviations, except those that could also mean another liquid."""
    names, abbreviations = [], []
    for species, side in zip((salt.cation, salt.anion), SIDES, strict=True):
        entry = describe(species)
        if not entry:
            return set()
        names.append(entry.names[:_SPELLINGS_PER_ION])
        short = (entry.abbreviation, *entry.aliases)[:_SPELLINGS_PER_ION]
        abbreviations.append([text for text in short if read_ion(text, side) == {species}])
    return {_name(salt, *pair) for pair in product(*names)} | {
        _label(salt, *pair) for pair in product(*abbreviations)
    }


def _label(salt: Salt, *abbreviations: str) -> str:
    halves = zip(abbreviations, salt.ratio, strict=True)
    return "".join(f"[{text}]{count if count > 1 else ''}" for text, count in halves)


def _name(salt: Salt, *names: str) -> str:
    halves = zip(names, salt.ratio, strict=True)
    return " ".join(
        f"{_MULTIPLIERS[n]}[{text}]" if n in _MULTIPLIERS else text for text, n in halves
    )
