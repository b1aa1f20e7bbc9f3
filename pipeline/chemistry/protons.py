"""Where a base takes a proton, and where an acid gives one up."""

from rdkit import Chem
from rdkit.Chem import rdChemReactions


def _patterns(*smarts: str) -> list[Chem.Mol]:
    return [Chem.MolFromSmarts(pattern) for pattern in smarts]


# Each list runs from strong to weak, and a pattern's first atom is the site.
BASES = _patterns(
    "[O-][C,S]=O",  # of a zwitterion
    "[NX2+0]=C[NX3]",
    "[NX3+0;!$(N-[!#6]);!$(N[#6]=,:,#*)]",
    "[nX2+0]",
    "[NX3+0;!$(N[#6,#16,#15]=[O,S,N])]",
    "[PX3+0]",
)
ACIDS = _patterns(
    "[F,Cl,Br,I;H1;+0]",
    "[OH][$(S=O),$([Cl,N;!+0]),$(Cl=O)]",
    "[NH]([$(S(=O)=O),$(C#N)])[$(S(=O)=O),$(C=O),$(C#N)]",
    "[$([SH]C#N),$([NH]=C=S),$([NH]=C=NC#N)]",
    "[OH]P=O",
    "[OH][CX3]=O",
)
# These count only where the name shows that the compound is a salt.
WEAK_BASES = [*BASES, *_patterns("[NX3+0]C=O")]
WEAK_ACIDS = [
    *ACIDS,
    *_patterns(
        "[OH]c", "[nH+0]", "[N+;!H0]", "[CX4H]([$(C#N),$(S=O)])([$(C#N),$(S=O)])[$(C#N),$(S=O)]"
    ),
]
# Sites for the reverse reactions, the most reactive first.
CONJUGATE_BASES = _patterns("[O-]C=O", "[O-][P,S]=O")
AMIDATES = _patterns("[N-;!$(NS)]C=O", "[O-]C=N")
CONJUGATE_ACIDS = _patterns("[nH+]", "[N+;H3]", "[N+;H2]", "[N+;H1]")
# Databases draw imidazolium with a proton on a saturated nitrogen, where none would stay: with two
# hydrogens too many, or, if it is protic, on the wrong nitrogen.
_MISDRAWN_IMIDAZOLIUM = [
    rdChemReactions.ReactionFromSmarts(smarts)
    for smarts in (
        "[NX4H1+:1]1[CX3:2]=[CX3:3][NX3+0:4][CX4H2:5]1>>[NH0+:1]1-[*:2]=[*:3]-[*:4]-[CH1:5]=1",
        "[NX4H1+:1]1[CX3:2]=[CX3:3][NX3+0:4][CX4H1:5]1>>[NH0+:1]1-[*:2]=[*:3]-[*:4]-[CH0:5]=1",
        "[NX4H1+:1]1[CX3:2]=[CX3:3][NX2+0:4]=[CX3:5]1>>[NH0+0:1]1-[*:2]=[*:3]-[NH1+:4]=[*:5]-1",
    )
]


def with_aromatic_imidazolium(smiles: str) -> str:
    """The species, with each misdrawn imidazolium ring as it is meant.

    >>> with_aromatic_imidazolium("CC[NH+]1C=CN(C)C1")
    'CC[n+]1ccn(C)c1'
    """
    mol = Chem.MolFromSmiles(smiles) if "[NH+]" in smiles else None
    for reaction in _MISDRAWN_IMIDAZOLIUM if mol else ():
        if products := reaction.RunReactants((mol,), 1):
            Chem.SanitizeMol(products[0][0])
            return with_aromatic_imidazolium(Chem.MolToSmiles(products[0][0]))
    return smiles


def move_proton(smiles: str, sites: list[Chem.Mol], change: int) -> str | None:
    """The molecule with one proton more (+1) or less (-1) at its best site, if it has one.

    Among equally good sites it takes the first, so a canonical SMILES makes the choice repeatable.
    """
    mol = Chem.MolFromSmiles(smiles)
    for pattern in sites if mol else ():
        if match := mol.GetSubstructMatch(pattern):
            atom = mol.GetAtomWithIdx(match[0])
            atom.SetNumExplicitHs(atom.GetTotalNumHs() + change)
            atom.SetNoImplicit(True)
            atom.SetFormalCharge(atom.GetFormalCharge() + change)
            return None if Chem.SanitizeMol(mol, catchErrors=True) else Chem.MolToSmiles(mol)
    return None


def acidity(smiles: str) -> int:
    """A rank: higher for a stronger acid, 0 for none."""
    mol = Chem.MolFromSmiles(smiles)
    return max(
        (i for i, acid in enumerate(ACIDS[::-1], 1) if mol.HasSubstructMatch(acid)), default=0
    )
