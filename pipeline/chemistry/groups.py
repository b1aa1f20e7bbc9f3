"""The parts of an ion: its groups and its alkyl chains."""

from collections import Counter
from collections.abc import Mapping
from functools import cache

from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import CalcMolFormula

from pipeline.chemistry.formulas import atoms
from pipeline.chemistry.resonance import canonical_form
from schemas.errors import IonbaseError


class UncoveredAtom(IonbaseError):
    """An atom of the structure belongs to none of the groups of a method."""


@cache
def _pattern(smarts: str) -> Chem.Mol:
    return Chem.MolFromSmarts(smarts)


def count_groups(smiles: str, patterns: Mapping[str, str]) -> Counter[str]:
    """How often each group (name: SMARTS) occurs. An atom counts for its first matching group."""
    mol = Chem.MolFromSmiles(smiles)
    unassigned = set(range(mol.GetNumAtoms()))
    counts: Counter[str] = Counter()
    for group, smarts in patterns.items():
        for match in mol.GetSubstructMatches(_pattern(smarts)):
            if unassigned.issuperset(match):
                unassigned.difference_update(match)
                counts[group] += 1
        if not unassigned:
            return counts
    elements = sorted({mol.GetAtomWithIdx(index).GetSymbol() for index in unassigned})
    raise UncoveredAtom(f"No group covers {' or '.join(elements)} as it is bound in {smiles}.")


def ions_of(smiles: str) -> Counter[str]:
    """The ions of a formula unit, and how many of each."""
    return Counter(sorted(smiles.split(".")))


@cache
def formula_without_methylenes(smiles: str) -> frozenset[tuple[str, int]]:
    """What all homologues share: a test that is far quicker than cutting their chains.

    >>> formula_without_methylenes("CCCC[NH3+]") == formula_without_methylenes("C[NH3+]")
    True
    """
    counts = atoms(CalcMolFormula(Chem.MolFromSmiles(smiles)))
    counts["H"] -= 2 * counts.pop("C", 0)
    return frozenset(item for item in counts.items() if item[1])


@cache
def without_methylenes(smiles: str) -> tuple[str, int]:
    """The ion with every straight alkyl chain cut to methyl, and the number of CH2 removed.

    >>> without_methylenes("CCCC[N+](C)(C)CC")
    ('C[N+](C)(C)C', 4)
    """
    mol = Chem.MolFromSmiles(smiles)
    chains = alkyl_chains(mol)
    return _cut(mol, chains), sum(len(chain) - 1 for chain in chains)


@cache
def homologous_series(smiles: str) -> tuple[str, int] | None:
    """The ion with its longest straight alkyl chain cut to methyl, and that chain's carbons.

    >>> homologous_series("CCCCCC[N+](CC)(CC)CC")
    ('CC[N+](C)(CC)CC', 6)
    """
    mol = Chem.MolFromSmiles(smiles)
    chains = alkyl_chains(mol)
    if not chains:
        return None
    longest = max(map(len, chains))
    return min(_cut(mol, [chain]) for chain in chains if len(chain) == longest), longest


def alkyl_chains(mol: Chem.Mol) -> list[list[int]]:
    """The atoms of each unbranched alkyl chain, from its methyl inwards."""
    methylenes = {index for (index,) in mol.GetSubstructMatches(_pattern("[CX4H2;!R]"))}
    chains = []
    for (methyl,) in mol.GetSubstructMatches(_pattern("[CX4H3]")):
        chain = [methyl]
        while next_atoms := [
            atom.GetIdx()
            for atom in mol.GetAtomWithIdx(chain[-1]).GetNeighbors()
            if atom.GetIdx() in methylenes and atom.GetIdx() not in chain
        ]:
            chain.append(next_atoms[0])
        chains.append(chain)
    return chains


def _cut(mol: Chem.Mol, chains: list[list[int]]) -> str:
    cut = Chem.RWMol(mol)
    with cut:
        for index in (index for chain in chains for index in chain[:-1]):
            cut.RemoveAtom(index)
    cut.UpdatePropertyCache()
    return _canonical_smiles(Chem.MolToSmiles(cut))


@cache
def _canonical_smiles(smiles: str) -> str:
    return Chem.MolToSmiles(canonical_form(Chem.MolFromSmiles(smiles)))
