"""Pieces of a molecule with numbered atoms, and the ways in which a name joins them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from rdkit import Chem

from pipeline.chemistry.resonance import BOND_TYPES

DEFAULT = "_"
REQUIRED = "!"
_MAX_ATOMS = 400
"""Far above any real ion; nested multipliers would grow a molecule exponentially."""


End = tuple[int, int]


class ImpossibleStructure(Exception):
    """This parse of a name needs a position or a bond that does not exist."""


@dataclass(frozen=True, eq=False)
class Fragment:
    """Atoms with explicit hydrogens, which substituents replace.

    `sites` maps a locant to its atoms. Substituents without a locant go to the DEFAULT sites, and
    the REQUIRED ones must be substituted. `ends` are the open bonds: atom and order.
    """

    mol: Chem.Mol
    role: str
    sites: Mapping[str, tuple[int, ...]]
    ends: tuple[End, ...] = ()

    def numbered(self) -> list[int]:
        return [atoms[0] for locant, atoms in self.sites.items() if locant.isdigit()]


def template(smiles: str, role: str, locants: Sequence[str]) -> Fragment:
    """A fragment from a SMILES whose `*` are open bonds, and its other atoms' locants in order."""
    mol = Chem.RWMol(Chem.MolFromSmiles(smiles, sanitize=False))
    mol.UpdatePropertyCache(strict=False)
    Chem.FastFindRings(mol)
    atoms = [mol.GetAtomWithIdx(index) for index in range(mol.GetNumAtoms())]
    stars = [atom.GetIdx() for atom in atoms if not atom.GetAtomicNum()]
    real = [atom for atom in atoms if atom.GetAtomicNum()]
    places = {atom.GetIdx(): place for place, atom in enumerate(real)}
    for atom in real:
        atom.SetNumExplicitHs(atom.GetTotalNumHs())
        atom.SetNoImplicit(True)
    sites: dict[str, tuple[int, ...]] = {}
    for place, (atom, labels) in enumerate(zip(real, locants, strict=False)):
        for label in labels.replace(REQUIRED, f"{REQUIRED}/{DEFAULT}").split("/"):
            sites[label] = (*sites.get(label, ()), place)
            if label.isdigit():
                atom.SetProp("locant", label)
    ends = []
    for star in stars:
        (bond,) = atoms[star].GetBonds()
        ends.append((places[bond.GetOtherAtomIdx(star)], int(bond.GetBondTypeAsDouble())))
    for star in reversed(stars):
        mol.RemoveAtom(star)
    return Fragment(mol, role, sites, tuple(ends))


class FragmentBuilder:
    """A fragment while it is being changed."""

    def __init__(self, fragment: Fragment) -> None:
        self.original = fragment
        self.mol = Chem.RWMol(fragment.mol)
        self.sites = dict(fragment.sites)
        self.ends = list(fragment.ends)

    def build(self, role: str | None = None) -> Fragment:
        role = role or self.original.role
        return replace(
            self.original, mol=self.mol, role=role, sites=self.sites, ends=tuple(self.ends)
        )

    def atom(self, index: int) -> Chem.Atom:
        return self.mol.GetAtomWithIdx(index)

    def hydrogens(self, index: int) -> int:
        return self.atom(index).GetNumExplicitHs()

    def site(self, locant: str) -> int:
        """The locant's first atom that still has a hydrogen, else its first."""
        atoms = self.sites.get(locant) or self.sites.get(
            locant.rstrip("'") if locant[0].isdigit() else ""
        )
        if not atoms:
            raise ImpossibleStructure
        return next((index for index in atoms if self.hydrogens(index)), atoms[0])

    def take_hydrogens(self, index: int, count: int) -> None:
        atom = self.atom(index)
        if not atom.GetNumExplicitHs() and is_ring_nitrogen(atom):
            self._tautomerise(atom)
        if atom.GetNumExplicitHs() < count:
            raise ImpossibleStructure
        atom.SetNumExplicitHs(atom.GetNumExplicitHs() - count)

    def _tautomerise(self, atom: Chem.Atom) -> None:
        """Bring an azole's hydrogen, and its charge, to the nitrogen that is to be substituted."""
        if atom.GetDegree() != 2 or any(atom.GetIdx() == index for index, _ in self.ends):
            return
        for other in map(self.atom, self.original.numbered()):
            if is_ring_nitrogen(other) and other.GetNumExplicitHs():
                atom.SetNumExplicitHs(1)
                atom.SetFormalCharge(other.GetFormalCharge())
                other.SetNumExplicitHs(0)
                other.SetFormalCharge(0)
                return

    def add_charge(self, index: int, change: int) -> None:
        """Add or remove a proton."""
        if change < 0:
            self.take_hydrogens(index, 1)
        else:
            self.atom(index).SetNumExplicitHs(self.hydrogens(index) + 1)
        self.atom(index).SetFormalCharge(self.atom(index).GetFormalCharge() + change)

    def open_bond(self, index: int, order: int = 1) -> None:
        self.take_hydrogens(index, order)
        self.ends.append((index, order))

    def insert(self, other: Fragment) -> int:
        """Add the other's atoms, unconnected; returns the offset of their indices."""
        offset = self.mol.GetNumAtoms()
        if offset + other.mol.GetNumAtoms() > _MAX_ATOMS:
            raise ImpossibleStructure
        self.mol.InsertMol(other.mol)
        return offset

    def bond(self, first: int, second: int, order: int) -> None:
        if self.mol.GetBondBetweenAtoms(first, second):
            raise ImpossibleStructure
        self.mol.AddBond(first, second, BOND_TYPES[order])

    def attach(self, index: int, other: Fragment, ends: Iterable[End] | None = None) -> int:
        """Bond the other's ends, by default all, to one atom; returns the offset of its atoms."""
        offset = self.insert(other)
        for end, order in other.ends if ends is None else ends:
            self.take_hydrogens(index, order)
            self.bond(index, offset + end, order)
        return offset


def is_ring_nitrogen(atom: Chem.Atom) -> bool:
    return atom.GetIsAromatic() and atom.GetAtomicNum() == 7
