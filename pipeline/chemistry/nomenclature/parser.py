"""The parser's entry point: from a standardised name to the species that it can mean."""

import re
from functools import lru_cache

from rdkit import Chem, rdBase

from pipeline.chemistry.nomenclature.grammar import molecules
from pipeline.chemistry.nomenclature.metallates import metallate
from pipeline.chemistry.nomenclature.stereo import configure, split_descriptors
from pipeline.chemistry.nomenclature.tokens import Token, tokenise
from pipeline.chemistry.structures import CACHE_SIZE, Ion, ion

_MAX_TOKENS = 30
"""At one level of brackets. It bounds the number of groupings that the grammar tries."""
_MAX_BRACKETS = 24
"""Bounds the depth of recursion."""
_OXIDATION_STATE = re.compile(r" ?\((?:iii|v|1[-+])\)$")


@lru_cache(CACHE_SIZE)
def parse(name: str) -> tuple[Ion, ...]:
    """The ion or molecule of that name: none if it cannot be read, several if it is ambiguous."""
    if name.count("(") > _MAX_BRACKETS:
        return ()
    name, descriptors = split_descriptors(name)
    if complex_anion := metallate(name):
        mols = [complex_anion]
    else:
        tokens = tokenise(_OXIDATION_STATE.sub("", name))
        if not tokens or _longest_sequence(tokens) > _MAX_TOKENS:
            return ()
        mols = [Chem.Mol(fragment.mol) for fragment in molecules(tokens)]
    found = set()
    with rdBase.BlockLogs():
        for mol in mols:
            if Chem.SanitizeMol(mol, catchErrors=True):
                continue
            Chem.AssignStereochemistry(mol, cleanIt=True, force=True)
            if isomer := configure(mol, descriptors) if descriptors else mol:
                found.add(ion(Chem.MolToSmiles(isomer)))
    return tuple(sorted(found))


def _longest_sequence(tokens: tuple[Token, ...]) -> int:
    return max([len(tokens), *(_longest_sequence(t) for t in tokens if isinstance(t, tuple))])
