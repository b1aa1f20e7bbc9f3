"""The canonical resonance form of an ion with a delocalised charge."""

from collections.abc import Iterator

from rdkit import Chem

# The charges of a nitro or azido group stay where they are.
_MOVABLE = Chem.MolFromSmarts(
    "[$([+;!$(*~[-]);$(*=,:*),#6]),$([-;!$(*~[+]);#6,#7,#8,#16;$(*-,:*=,:,#*)])]"
)
# Where chemists draw the charge, the most usual place first.
_PREFERRED_SITES = [
    Chem.MolFromSmarts(smarts)
    for smarts in (
        "[#6+;r3]",
        "[nH+]",
        "[n+]",
        "[N+;!H0]",
        "[N+;!$(*[O-])]",
        "[o+,s+]",
        "[N-;D2]S(=O)=O",
        "[O-][c;!$(c:n)]",
        "[n-]",
        "[N-;D2]",
        "[O-][#6]",
        "[S-]",
        "[C-]",
    )
]
BOND_TYPES = {1: Chem.BondType.SINGLE, 2: Chem.BondType.DOUBLE, 3: Chem.BondType.TRIPLE}
_MAX_FORMS = 64
"""Bounds the search in large conjugated systems; the usual ions have fewer than ten forms."""
_MAX_PATH_BONDS = 10
"""Long enough to cross two fused rings; it bounds the search."""


def canonical_form(mol: Chem.Mol) -> Chem.Mol:
    """The same resonance form, whichever one is given."""
    charged = frozenset(index for (index,) in mol.GetSubstructMatches(_MOVABLE))
    if not charged:
        return mol
    kekule = Chem.Mol(mol)
    Chem.Kekulize(kekule, clearAromaticFlags=True)
    forms = {charged: kekule}
    pending = [charged]
    while pending and len(forms) < _MAX_FORMS:
        sites = pending.pop()
        form = forms[sites]
        for start in sites:
            for path in _paths(form.GetAtomWithIdx(start)):
                moved = sites - {start} | {path[-1][0]}
                if moved not in forms:
                    forms[moved] = _shift(form, start, path)
                    pending.append(moved)
    if len(forms) == 1:
        return mol
    valid = [form for form in forms.values() if not Chem.SanitizeMol(form, catchErrors=True)]
    for site in _PREFERRED_SITES:
        if len(valid) > 1:
            counts = [len(form.GetSubstructMatches(site)) for form in valid]
            valid = [form for form, n in zip(valid, counts, strict=True) if n == max(counts)]
    return min(valid, key=Chem.MolToSmiles, default=mol)


# Each step is the atom reached and the change in the order of the bond to it.
_Path = tuple[tuple[int, int], ...]


def _paths(start: Chem.Atom) -> Iterator[_Path]:
    """Chains of alternating bonds along which the atom's charge can move."""
    charge = start.GetFormalCharge()

    def walk(atom: Chem.Atom, change: int, path: _Path) -> Iterator[_Path]:
        for bond in atom.GetBonds():
            if bond.GetBondTypeAsDouble() + change not in BOND_TYPES:
                continue
            other = bond.GetOtherAtom(atom)
            index = other.GetIdx()
            if index == start.GetIdx() or any(index == seen for seen, _ in path):
                continue
            longer = (*path, (index, change))
            if _takes_charge(other, charge, change):
                yield longer
            if len(longer) < _MAX_PATH_BONDS:
                yield from walk(other, -change, longer)

    is_onium = charge > 0 and start.GetSymbol() != "C"
    return walk(start, -1 if is_onium else 1, ())


def _takes_charge(atom: Chem.Atom, charge: int, change: int) -> bool:
    if atom.GetFormalCharge():
        return False
    if change < 0:
        return charge < 0 or (atom.GetSymbol() == "C" and atom.IsInRingSize(3))
    return charge > 0 and (atom.GetSymbol(), atom.GetTotalDegree()) in {
        ("N", 3),
        ("O", 2),
        ("S", 2),
    }


def _shift(mol: Chem.Mol, start: int, path: _Path) -> Chem.Mol:
    form = Chem.Mol(mol)
    source, target = form.GetAtomWithIdx(start), form.GetAtomWithIdx(path[-1][0])
    for atom in (source, target):
        atom.SetNumExplicitHs(atom.GetTotalNumHs())
        atom.SetNoImplicit(True)
    target.SetFormalCharge(source.GetFormalCharge())
    source.SetFormalCharge(0)
    previous = start
    for index, change in path:
        bond = form.GetBondBetweenAtoms(previous, index)
        bond.SetBondType(BOND_TYPES[int(bond.GetBondTypeAsDouble()) + change])
        previous = index
    form.UpdatePropertyCache(strict=False)
    return form
