"""One text for a liquid whose cation and anion are given apart."""

from functools import lru_cache

from pipeline.chemistry.ions import describe, read_ion
from pipeline.chemistry.names import read_name
from pipeline.chemistry.registry import Side
from pipeline.chemistry.spelling import clean
from pipeline.chemistry.structures import CACHE_SIZE, Ion, read_species
from pipeline.chemistry.valences import is_salt_smiles

_MAX_CHARACTERS = 500
"""Half the limit for a liquid. Longer text is joined unread, and refused as a whole."""


@lru_cache(CACHE_SIZE)
def join_ions(cation: str, anion: str) -> str:
    """The salt's name or SMILES. Each ion is a name, an abbreviation, a SMILES or an InChI."""
    cation, anion = cation.strip(), anion.strip()
    if max(len(cation), len(anion)) > _MAX_CHARACTERS:
        return f"{cation} {anion}"
    if is_salt_smiles(smiles := f"{cation}.{anion}") and "-]" in anion:
        return smiles
    cations, is_cation_drawn = _read(cation, "cation")
    anions, is_anion_drawn = _read(anion, "anion")
    if (is_cation_drawn or is_anion_drawn) and len(cations) == len(anions) == 1:
        return f"{cations.pop().smiles}.{anions.pop().smiles}"
    if is_salt_smiles(smiles) and (is_cation_drawn or not cations) and is_anion_drawn:
        return smiles
    # Beside an ambiguous or unknown ion, a structure is abbreviated, so that the message is clear.
    return _name(
        _abbreviation(cations) or cation if is_cation_drawn else cation,
        _abbreviation(anions) or anion if is_anion_drawn else anion,
    )


def _read(text: str, side: Side) -> tuple[set[Ion], bool]:
    """The possible ions, and whether the text is a structure. `SCN` is the ion, not a SMILES."""
    if named := read_ion(clean(_bare(text)), side) or read_ion(clean(text), side):
        return set(named), False
    drawn = set(read_species(text))
    return drawn, bool(drawn)


def _bare(text: str) -> str:
    text = text.rstrip("+-−⁺⁻")
    return text[1:-1] if text.startswith("[") and text.endswith("]") else text


def _abbreviation(species: set[Ion]) -> str | None:
    entry = describe(min(species)) if len(species) == 1 else None
    return entry.abbreviation if entry else None


def _name(cation: str, anion: str) -> str:
    spaced, bracketed = f"{cation} {anion}", f"[{_bare(cation)}][{_bare(anion)}]"
    forms = (spaced, bracketed) if cation.lower().endswith("ium") else (bracketed, spaced)
    return next((form for form in forms if read_name(clean(form)).salts), forms[0])
