"""Structures that are well-formed text, but no real substance."""

from rdkit import Chem, rdBase

from pipeline.chemistry.memo import memoized
from pipeline.chemistry.structures import NON_METALS

_NITROXIDE = Chem.MolFromSmarts("[OX1+0][NX3+0]([#6])[#6]")
"""The one stable radical that ionic liquids carry, as in TEMPO."""
_HYPERVALENT = Chem.MolFromSmarts(
    "[$([S,Se;v4,v5,v6]),$([P,As;v5,v6]),$([Cl,Br,I;!H0;!X1]);!$(*~[!#6]);!$(*=*);!$(*:*)]"
)
"""RDKit allows these valences for the sake of oxides and fluorides; here only C and H are bound."""


def is_salt_smiles(text: str) -> bool:
    """Whether the text is written as the SMILES of ions, whatever their valences."""
    if "." not in text or "+" not in text or not text.isascii() or " " in text:
        return False
    with rdBase.BlockLogs():
        return Chem.MolFromSmiles(text, sanitize=False) is not None


@memoized
def valence_fault(smiles: str) -> str | None:
    """What is wrong with the bonds of a SMILES, if anything. Metals may have any valence."""
    with rdBase.BlockLogs():
        mol = Chem.MolFromSmiles(smiles)
        if mol is None:
            return _sanitization_fault(smiles)
    stable = {match[0] for match in mol.GetSubstructMatches(_NITROXIDE)}
    for atom in map(mol.GetAtomWithIdx, range(mol.GetNumAtoms())):
        symbol = atom.GetSymbol() if atom.GetNumRadicalElectrons() else None
        if symbol in NON_METALS and atom.GetIdx() not in stable:
            return f"an unpaired electron on {symbol}"
    if match := mol.GetSubstructMatch(_HYPERVALENT):
        return f"an impossible valence on {mol.GetAtomWithIdx(match[0]).GetSymbol()}"
    return None


def _sanitization_fault(smiles: str) -> str | None:
    mol = Chem.MolFromSmiles(smiles, sanitize=False)
    for problem in Chem.DetectChemistryProblems(mol) if mol else ():
        if problem.GetType() == "AtomValenceException":
            symbol = mol.GetAtomWithIdx(problem.GetAtomIdx()).GetSymbol()
            return f"an impossible valence on {symbol}"
    return "an aromatic ring that lacks a charge or a hydrogen" if mol else None
