"""Complex anions of one metal atom: `tetrachloroferrate(III)`."""

import re
from functools import cache

from rdkit import Chem

from pipeline.chemistry import registry
from pipeline.chemistry.nomenclature.tokens import ALL, Multiplier, tokenise
from pipeline.chemistry.nomenclature.words import meanings

_OXIDATION_STATES = {"i": 1, "ii": 2, "iii": 3, "iv": 4, "v": 5, "vi": 6}
_NAME = re.compile(r"(.+ate) ?(?:\((i{1,3}|iv|vi?)\)|\((\d)-\))?")
_MAX_LIGANDS = 8
"""The highest usual coordination number, as in octacyanomolybdate."""
# `thiocyanato` is written for either linkage; all but these metals bind the nitrogen.
_SULFUR_BOUND = ("Cu", "Ag", "Au", "Pd", "Hg")


@cache
def _metals() -> dict[str, dict[str, str]]:
    return {row["anion"]: row for row in registry.rows("metals") if row["anion"]}


def metallate(name: str) -> Chem.Mol | None:
    """The anion, with the metal in its usual oxidation state unless the name gives one."""
    match = _NAME.fullmatch(re.sub("(?<=[rmdn])ido", "o", name))
    ending = match and next((word for word in _metals() if match[1].endswith(word)), None)
    if not match or not ending:
        return None
    metal, prefixes = _metals()[ending], match[1].removesuffix(ending)
    if metal["symbol"] not in _SULFUR_BOUND:
        prefixes = re.sub("(?:iso)?thiocyanato", "isothiocyanato", prefixes)
    ligands, times = [], 1
    for token in tokenise(prefixes) or ():
        word = token[0] if isinstance(token, tuple) and len(token) == 1 else token
        if isinstance(word, Multiplier) and word.times != ALL:
            times = word.times
        elif isinstance(word, str) and word.endswith("o") and meanings(word):
            ligands += [meanings(word)[0]] * times
            times = 1
        else:
            return None
    state = _OXIDATION_STATES[match[2]] if match[2] else int(metal["oxidation_state"])
    charge = -int(match[3]) if match[3] else state - len(ligands)
    is_simple = all(len(ligand.ends) == 1 == ligand.ends[0][1] for ligand in ligands)
    if charge >= 0 or not is_simple or not 1 < len(ligands) <= _MAX_LIGANDS:
        return None
    mol = Chem.RWMol(Chem.MolFromSmiles(f"[{metal['symbol']}{charge}]", sanitize=False))
    for ligand in ligands:
        offset = mol.GetNumAtoms()
        mol.InsertMol(ligand.mol)
        mol.AddBond(0, offset + ligand.ends[0][0], Chem.BondType.SINGLE)
    return mol
