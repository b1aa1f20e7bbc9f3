"""Identifying molecular solvents: all names and structures of one resolve to one `Solvent`."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cache, lru_cache

from pipeline.chemistry import registry
from pipeline.chemistry.errors import FormulaMismatch, LiquidError
from pipeline.chemistry.formulas import atoms, hill, molar_mass, read_formula
from pipeline.chemistry.nomenclature.parser import parse
from pipeline.chemistry.spelling import clean, standardise, strip_punctuation
from pipeline.chemistry.structures import CACHE_SIZE, SKELETON_LENGTH, Ion, read_species
from schemas.properties import PROPERTIES

GAS = "a dissolved gas, not a liquid solvent"
METAL_SALT = "a metal or inorganic salt, not a molecular solvent"
_UNDEFINED = "no single compound, so it has no molar mass"
_MAX_CHARACTERS = 300
"""Several times the longest real name; it bounds the time spent parsing."""
_KETONE_WITHOUT_LOCANT = re.compile(r"(?i)(?!cyclo)[a-z]+anone")
_MOLECULAR_ELEMENTS = {"H", "D", "B", "C", "N", "O", "F", "Si", "P", "S", "Cl", "Br", "I"}


class NotASolvent(LiquidError):
    """The compound is recognised, but a mixture with it is out of scope."""


@dataclass(frozen=True)
class Solvent:
    label: str
    formula: str
    smiles: str | None = None
    inchikey: str | None = None

    @property
    def molar_mass_g_mol(self) -> float:
        return molar_mass(self.formula)

    @property
    def identity(self) -> str:
        """Equal for one solvent under all its names."""
        return self.inchikey or f"{_name_key(self.label)} {self.formula}"


@lru_cache(CACHE_SIZE)
def find_solvent(
    name: str | None, structure: str | None = None, formula: str | None = None
) -> Solvent | None:
    """The molecule that a name, SMILES or InChI stands for; None if nothing shows it to be one."""
    name, structure = clean(name or ""), (structure or "").strip()
    if max(len(name), len(structure)) > _MAX_CHARACTERS:
        return None
    stated = read_formula(clean(formula or ""))
    if row := _rows_by_name().get(_name_key(name)):
        solvent = _registered(row, name)
    elif molecule := _molecule(name, structure, stated):
        row = _rows_by_structure().get(_structure_key(molecule))
        solvent = _registered(row, name) if row else _unregistered(molecule, name)
    else:
        return None
    if stated not in (None, solvent.formula):
        raise FormulaMismatch(
            name, f"{solvent.formula} by its name but {stated} by its formula: correct one"
        )
    return solvent


def solvent_by_formula(name: str, formula: str) -> Solvent | None:
    """A compound that is no salt, known only by its name and its stated formula."""
    stated = read_formula(clean(formula))
    if not (stated and name):
        return None
    if "C" not in atoms(stated):
        raise NotASolvent(name, METAL_SALT)
    return _checked(Solvent(clean(name), stated))


def typical_values() -> list[tuple[str, str, float]]:
    """Label, property and rough value at room temperature, to tell a series' two ends apart."""
    return [
        (registry.split_cell(row["names"])[0], name, float(row[name]))
        for row in registry.rows("solvents")
        for name in PROPERTIES
        if row.get(name)
    ]


def _molecule(name: str, structure: str, formula: str | None) -> Ion | None:
    candidates: tuple[Ion, ...]
    if structure and (given := read_species(structure)):
        candidates = given if len(given) == 1 else ()
    elif _KETONE_WITHOUT_LOCANT.fullmatch(name):
        candidates = ()
    elif named := parse(standardise(name)):
        candidates = tuple(each for each in named if formula in (None, hill(each.atoms)))
    else:
        # Capitals alone are an abbreviation, although some are valid SMILES too.
        candidates = () if name.isalpha() and not set(name) <= set("CO") else read_species(name)
    return candidates[0] if len(candidates) == 1 and not candidates[0].charge else None


def _registered(row: dict[str, str], text: str) -> Solvent:
    if row["gas"] or not row["smiles"]:
        raise NotASolvent(text, GAS if row["gas"] else _UNDEFINED)
    (molecule,) = read_species(row["smiles"])
    label = registry.split_cell(row["names"])[0]
    return Solvent(label, hill(molecule.atoms), molecule.smiles, molecule.inchikey)


def _unregistered(molecule: Ion, name: str) -> Solvent:
    label = name if name and not name.startswith("InChI=") else molecule.smiles
    return _checked(Solvent(label, hill(molecule.atoms), molecule.smiles, molecule.inchikey))


def _checked(solvent: Solvent) -> Solvent:
    counts = atoms(solvent.formula)
    if not counts.keys() <= _MOLECULAR_ELEMENTS:
        raise NotASolvent(solvent.label, METAL_SALT)
    if _boils_below_room_temperature(counts):
        raise NotASolvent(solvent.label, GAS)
    return solvent


def _boils_below_room_temperature(counts: Counter[str]) -> bool:
    """Hydrocarbons up to butane, and the refrigerants, which are too many to register."""
    carbons, others = counts["C"], set(counts) - {"C", "H"}
    if not others:
        return carbons <= 4
    if others == {"F"}:
        return carbons <= 3
    if others == {"F", "O"}:
        return carbons <= 2 and counts["F"] >= counts["H"]
    return others == {"F", "Cl"} and carbons <= 2 and counts["F"] >= 2 * counts["Cl"]


def _name_key(name: str) -> str:
    return strip_punctuation(standardise(name))


def _structure_key(molecule: Ion) -> tuple[str, str]:
    """Stereoisomers count as one solvent; heavy water differs from water by its formula."""
    return molecule.inchikey[:SKELETON_LENGTH], hill(molecule.atoms)


@cache
def _rows_by_name() -> dict[str, dict[str, str]]:
    rows = registry.rows("solvents")
    return {_name_key(name): row for row in rows for name in registry.split_cell(row["names"])}


@cache
def _rows_by_structure() -> dict[tuple[str, str], dict[str, str]]:
    rows = [row for row in registry.rows("solvents") if row["smiles"]]
    return {_structure_key(read_species(row["smiles"])[0]): row for row in rows}
