"""Stereo descriptors: (S), (1R,2S), (9Z), cis and trans."""

import re
from collections import Counter

from rdkit import Chem
from rdkit.Chem import rdCIPLabeler
from rdkit.Chem.rdEnumerateStereoisomers import StereoisomerEnumerator

_DESCRIPTORS = re.compile(r"\((\d*[rsez](?:,\d*[rsez])*)\)-?|\b(cis|trans)-")
_MAX_ISOMERS = 64
"""Six stereocentres. Every isomer is enumerated, and each further centre doubles the time."""


def split_descriptors(name: str) -> tuple[str, list[str]]:
    """The name without its descriptors, and the descriptors, such as `1r` and `s`."""
    found = [
        descriptor
        for listed, word in _DESCRIPTORS.findall(name)
        for descriptor in (listed.split(",") if listed else ["z" if word == "cis" else "e"])
    ]
    return _DESCRIPTORS.sub("", name), found


def configure(mol: Chem.Mol, descriptors: list[str]) -> Chem.Mol | None:
    """The one stereoisomer that the descriptors allow, if there is exactly one."""
    enumerator = StereoisomerEnumerator(mol)
    if enumerator.GetStereoisomerCount() > _MAX_ISOMERS:
        return None
    wanted = Counter(descriptors)
    isomers = [isomer for isomer in iter(enumerator.next, None) if wanted <= _labels(isomer)]
    return isomers[0] if len(isomers) == 1 else None


def _labels(mol: Chem.Mol) -> Counter[str]:
    """Each CIP label, both with and without its locant."""
    rdCIPLabeler.AssignCIPLabels(mol)
    places = [(atom, atom) for atom in mol.GetAtoms()]
    places += [(bond, bond.GetBeginAtom()) for bond in mol.GetBonds()]
    labels: Counter[str] = Counter()
    for place, atom in places:
        if place.HasProp("_CIPCode"):
            code = place.GetProp("_CIPCode").lower()
            labels[code] += 1
            if atom.HasProp("locant"):
                labels[atom.GetProp("locant") + code] += 1
    return labels
