"""Ions and salts in canonical form, from SMILES or InChI."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cache, cached_property
from math import gcd

from rdkit import Chem, rdBase
from rdkit.Chem import rdinchi, rdMolDescriptors

from pipeline.chemistry import formulas, protons, registry
from pipeline.chemistry.errors import MIXTURE, MOLECULE, UNBALANCED, NotAnIonicLiquid
from pipeline.chemistry.memo import memoized
from pipeline.chemistry.resonance import canonical_form

CACHE_SIZE = 1 << 15
"""Entries in each cache of names or structures: several times the ions in the literature."""
NON_METALS = {
    *("H", "B", "C", "N", "O", "F", "Si", "P", "S", "Cl", "As", "Se", "Br", "Te", "I"),
    *("D", "T", "He", "Ne", "Ar", "Kr", "Xe"),
}
SKELETON_LENGTH = 14
"""The first block of an InChIKey, which encodes connectivity without stereochemistry."""


@dataclass(frozen=True, order=True)
class Ion:
    """One connected species. Its InChIKey ignores where charge and mobile hydrogen are drawn."""

    inchikey: str
    smiles: str = field(compare=False)
    charge: int = field(compare=False)
    atoms: Counter[str] = field(compare=False)

    @property
    def has_metal(self) -> bool:
        return not self.atoms.keys() <= NON_METALS


@dataclass(frozen=True, order=True)
class Salt:
    """One kind of cation with one kind of anion, in the ratio that their charges set."""

    cation: Ion
    anion: Ion

    @property
    def ratio(self) -> tuple[int, int]:
        common = gcd(self.cation.charge, self.anion.charge)
        return -self.anion.charge // common, self.cation.charge // common

    @property
    def smiles(self) -> str:
        cations, anions = self.ratio
        return ".".join([self.cation.smiles] * cations + [self.anion.smiles] * anions)

    @cached_property
    def formula(self) -> str:
        cations, anions = self.ratio
        units = [self.cation.atoms] * cations + [self.anion.atoms] * anions
        return formulas.hill(sum(units, Counter()))

    @property
    def inchikey(self) -> str:
        return inchikey(self.smiles)

    @property
    def is_inorganic(self) -> bool:
        """A salt of a bare metal ion or of ammonium."""
        cation = self.cation
        return cation.smiles == "[NH4+]" or (cation.has_metal and not cation.atoms["C"])


@memoized
def inchikey(smiles: str) -> str:
    with rdBase.BlockLogs():
        return rdinchi.MolToInchiKey(Chem.MolFromSmiles(smiles))


@memoized
def ion(smiles: str) -> Ion:
    """The canonical form of one species, from a valid SMILES."""
    with rdBase.BlockLogs():
        mol = canonical_form(Chem.MolFromSmiles(smiles))
        canonical = Chem.MolToSmiles(mol)
        key = inchikey(canonical) or canonical
        if entry := registry.by_inchikey().get(key):
            canonical = Chem.CanonSmiles(entry.smiles)
    counts = formulas.atoms(rdMolDescriptors.CalcMolFormula(mol, separateIsotopes=True))
    return Ion(key, canonical, Chem.GetFormalCharge(mol), counts)


def read_species(text: str) -> tuple[Ion, ...]:
    """The species of a SMILES or InChI, each as often as it is written; none if it is neither."""
    if not text.isascii() or len(text.split()) != 1:
        return ()
    # Most salts repeat an ion of another. Only a ring closure across a dot needs the whole.
    parts = [] if text.startswith("InChI=") else [_read(part) for part in text.split(".")]
    return sum(parts, ()) if parts and all(parts) else _read(text)


@memoized
def _read(text: str) -> tuple[Ion, ...]:
    is_inchi = text.startswith("InChI=")
    with rdBase.BlockLogs():
        mol = _from_inchi(text) if is_inchi else Chem.MolFromSmiles(text)
        if not mol or not mol.GetNumAtoms() or ("*" in text and not is_inchi):
            return ()
        if ":" in text:
            for atom in mol.GetAtoms():
                atom.SetAtomMapNum(0)
        parts = Chem.MolToSmiles(mol).split(".")
        if not all(map(Chem.MolFromSmiles, parts)):
            return ()
        return tuple(ion(protons.with_aromatic_imidazolium(part)) for part in parts)


def _from_inchi(inchi: str) -> Chem.Mol | None:
    mol = rdinchi.InchiToMol(inchi, False, False)[0]
    if not mol or Chem.SanitizeMol(mol, catchErrors=True):
        return None
    # InChI does not say where a proton is missing, and may take it from an amide beside an acid.
    parts = Chem.MolToSmiles(Chem.RemoveHs(mol)).split(".")
    for position, part in enumerate(parts):
        neutral = protons.move_proton(part, protons.AMIDATES, 1)
        parts[position] = (neutral and protons.move_proton(neutral, protons.ACIDS, -1)) or part
    return Chem.MolFromSmiles(".".join(parts))


def salt_of(species: tuple[Ion, ...], text: str) -> Salt:
    """The one salt that the species make up. If each ion is listed once, charges set the ratio."""
    counts = Counter(_join_complex(species))
    if not any(part.charge for part in counts):
        counts = _transfer_protons(counts) or counts
    elif counts.total() == 2 and (salt := _from_pair(*counts.elements())):
        return salt
    cations = [part for part in counts if part.charge > 0]
    anions = [part for part in counts if part.charge < 0]
    if len(counts) == 1 and not cations + anions:
        raise NotAnIonicLiquid(text, MOLECULE)
    if sum(part.charge * n for part, n in counts.items()):
        raise NotAnIonicLiquid(text, UNBALANCED)
    if len(counts) > 2 or not cations:
        raise NotAnIonicLiquid(text, MIXTURE)
    return Salt(cations[0], anions[0])


def _from_pair(first: Ion, second: Ion) -> Salt | None:
    """A cation with an anion, or a protonated base with an acid that was left neutral."""
    other, cation = sorted((first, second), key=lambda part: part.charge)
    if other.charge < 0 < cation.charge:
        return Salt(cation, other)
    is_protic = cation.charge == 1 and with_protons(cation, protons.CONJUGATE_ACIDS, -1)
    anion = with_protons(other, protons.ACIDS, -1) if is_protic and not other.charge else None
    return Salt(cation, anion) if anion else None


def _join_complex(species: tuple[Ion, ...]) -> tuple[Ion, ...]:
    """InChI, and often SMILES, writes a complex anion as a metal and its ligands."""
    # InChI writes a bridging halogen as a cation of one atom.
    cations = tuple(p for p in species if p.charge > 0 and not p.has_metal and p.atoms.total() > 1)
    rest = [part for part in species if part not in cations]
    if cations and len(rest) > 1 and any(part.has_metal for part in rest):
        key = inchikey(".".join(part.smiles for part in rest))
        if entry := registry.by_inchikey().get(key):
            return (*cations, ion(entry.smiles))
        if halometallate := _halometallates().get(_composition(rest)):
            return (*cations, halometallate)
        metals = [part for part in rest if part.has_metal]
        ligands = [part.smiles[1:-2] for part in rest if part.atoms.total() == 1 == -part.charge]
        if len(metals) == 1 == metals[0].atoms.total() and len(ligands) == len(rest) - 1:
            (metal,) = metals[0].atoms
            charge = sum(part.charge for part in rest)
            bonded = f"[{metal}{charge:+}]" + "".join(f"([{ligand}])" for ligand in ligands)
            return (*cations, *(read_species(bonded) or rest))
    return species


def _composition(species: list[Ion]) -> tuple[str, int]:
    atoms = sum((part.atoms for part in species), Counter[str]())
    return formulas.hill(atoms), sum(part.charge for part in species)


@cache
def _halometallates() -> dict[tuple[str, int], Ion]:
    """The registry's anions of a metal and a halogen, which have no isomers, by composition."""
    anions = [ion(entry.smiles) for entry in registry.entries("anion")]
    return {
        _composition([anion]): anion
        for anion in anions
        if anion.has_metal and len(anion.atoms) == 2
    }


def _transfer_protons(counts: Counter[Ion]) -> Counter[Ion] | None:
    """The ions of a protic salt that is written as its neutral acid and base."""
    if len(counts) != 2:
        return None
    first, second = sorted(counts)
    unit = gcd(*counts.values())
    for base, acid in ((first, second), (second, first)):
        cation = with_protons(base, protons.BASES, counts[acid] // unit)
        anion = with_protons(acid, protons.ACIDS, -(counts[base] // unit))
        # An amino acid is both: the stronger acid of the two gives the proton.
        if cation and anion and protons.acidity(acid.smiles) >= protons.acidity(base.smiles):
            return Counter({cation: counts[base], anion: counts[acid]})
    return None


def with_protons(species: Ion, sites: list[Chem.Mol], count: int) -> Ion | None:
    """The species with `count` protons more, or fewer if the count is negative."""
    smiles: str | None = species.smiles
    for _ in range(abs(count)):
        smiles = smiles and protons.move_proton(smiles, sites, 1 if count > 0 else -1)
    return ion(smiles) if smiles else None
