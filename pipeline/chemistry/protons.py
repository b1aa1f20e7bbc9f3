"""Where a base takes a proton, and where an acid gives one up."""

from rdkit import Chem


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
