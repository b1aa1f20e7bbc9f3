"""Salts as the matrices on which the covariance is built."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipeline.analysis.prediction.descriptors import Descriptors
from pipeline.analysis.prediction.physics import FormulaUnit
from pipeline.chemistry.groups import without_methylenes
from pipeline.chemistry.liquids import Liquid

Floats = NDArray[np.float64]
Rows = NDArray[np.intp]
Pair = tuple[str, str]
"""SMILES of a cation and an anion."""

METHYLENE = "CH2"

_TYPICAL_ATOM_A3 = 20.0
"""About one heavy atom's volume. It brings counts per volume to the order of 1."""
_TYPICAL_SALT_A3, _TYPICAL_DALTON_PER_A3 = 300.0, 1.1
"""The origins of the block `bulk`."""


class IonFeatures(NamedTuple):
    """The cations or the anions of some salts. The matrices have one row an ion."""

    of_salt: Rows
    counts: Floats
    """Square roots of the counts of atoms and bonds."""
    fragments: NDArray[np.float32]
    """1 for each occurrence of a Morgan fragment that another of the ions has too."""
    n_fragments: Floats
    """The number of all its fragments."""


@dataclass(frozen=True)
class SaltFeatures:
    """One row a salt."""

    sums: FormulaUnit
    groups: dict[str, Floats]
    """Blocks of group counts, on which a property depends linearly."""
    ions: dict[str, IonFeatures]
    features: Floats
    feature_names: list[str]
    """Those of the cation, of the anion, and of the pair."""

    def take(self, rows: Rows | slice) -> "SaltFeatures":
        return SaltFeatures(
            FormulaUnit(*(column[rows] for column in self.sums)),
            {name: block[rows] for name, block in self.groups.items()},
            {role: ions._replace(of_salt=ions.of_salt[rows]) for role, ions in self.ions.items()},
            self.features[rows],
            self.feature_names,
        )


def pair_of(liquid: Liquid) -> Pair:
    return str(liquid.cation_smiles), str(liquid.anion_smiles)


def is_simple_salt(liquid: Liquid) -> bool:
    """Its structure is known, and holds one kind of cation, one kind of anion and nothing else."""
    known = liquid.smiles and liquid.cation_smiles and liquid.anion_smiles
    return bool(known) and len(set(str(liquid.smiles).split("."))) == 2


def stoichiometry(cation: Descriptors, anion: Descriptors) -> tuple[int, int]:
    """The numbers of cations and anions in a formula unit."""
    positive, negative = int(cation["ion:charge"]), int(anion["ion:charge"])
    common = int(np.gcd(positive, negative))
    return negative // common, positive // common


def additive_parts(pair: Pair, ions: Mapping[str, Descriptors]) -> dict[str, int]:
    """A formula unit split for the ion-volume methods: ions with their chains cut, and CH2."""
    parts = {METHYLENE: 0}
    for ion, count in zip(pair, stoichiometry(ions[pair[0]], ions[pair[1]]), strict=True):
        skeleton, methylenes = without_methylenes(ion)
        parts[skeleton] = count
        parts[METHYLENE] += count * methylenes
    return parts


def tabulate(pairs: Sequence[Pair], ions: Mapping[str, Descriptors]) -> SaltFeatures:
    """The salts of these pairs, over every descriptor that any of them has."""
    cations, anions = (_IonTable([pair[side] for pair in pairs], ions) for side in (0, 1))
    charges = [side.column("ion:charge").astype(int) for side in (cations, anions)]
    n_anions, n_cations = (np.array(charges) // np.gcd(*charges))[:, :, None]

    def total(names: Sequence[str]) -> Floats:
        return n_cations * cations.columns(names) + n_anions * anions.columns(names)

    sums = FormulaUnit(*total(["ion:volume", "ion:mass", "ion:parachor", "ion:refraction"]).T)
    size = sums.volume
    # Dividing by the volume makes the molar volume additive in the counts.
    groups = {
        f"{kind}s": total(sorted({*cations.names(kind), *anions.names(kind)}))
        * (_TYPICAL_ATOM_A3 / size[:, None])
        for kind in ("element", "atom", "bond")
    }
    # Sizes vary about twice as widely as masses per volume.
    groups["bulk"] = np.column_stack(
        [np.log(size / _TYPICAL_SALT_A3) / 2, np.log(sums.mass / size / _TYPICAL_DALTON_PER_A3)]
    )

    features: dict[str, Floats] = {}
    for role, side in (("cation", cations), ("anion", anions)):
        names = side.names("trait", "shape")
        labels = (name.replace("shape", f"{role}_shape").replace("trait", role) for name in names)
        features.update(zip(labels, side.columns(names).T, strict=True))
    basicity = anions.column("trait:basicity")
    hydroxyl = cations.column("trait:hydroxyl")
    features |= {
        "pair:size": np.log(size),
        "pair:size_ratio": cations.column("trait:size") - anions.column("trait:size"),
        "pair:hydroxyls": (hydroxyl**2 + anions.column("trait:hydroxyl") ** 2) / size,
        "pair:basicity": basicity / size,
        "pair:protic_bonding": basicity * (cations.column("trait:protic") > 0),
        "pair:hydroxyl_bonding": basicity * hydroxyl,
    }
    by_role = {"cation": cations.features(), "anion": anions.features()}
    return SaltFeatures(sums, groups, by_role, np.column_stack([*features.values()]), [*features])


class _IonTable:
    """The descriptors of one ion of each salt, as a sparse matrix with a row for each ion."""

    def __init__(self, smiles: list[str], ions: Mapping[str, Descriptors]) -> None:
        distinct, self.of_salt = np.unique(np.array(smiles, dtype=object), return_inverse=True)
        described = [ions[ion] for ion in distinct]
        self.n_ions = len(described)
        self.position = {name: i for i, name in enumerate(sorted(set().union(*described)))}
        self.row = np.repeat(np.arange(self.n_ions), [len(ion) for ion in described])
        self.key = np.array([self.position[name] for ion in described for name in ion])
        self.value = np.array([value for ion in described for value in ion.values()])

    def names(self, *kinds: str) -> list[str]:
        prefixes = tuple(f"{kind}:" for kind in kinds)
        return [name for name in self.position if name.startswith(prefixes)]

    def columns(self, names: Sequence[str]) -> Floats:
        """With a row for each salt."""
        return self._dense(names)[self.of_salt]

    def column(self, name: str) -> Floats:
        return self.columns([name])[:, 0]

    def features(self) -> IonFeatures:
        counts = np.sqrt(self._dense(self.names("atom", "bond", "shell")))
        row, key, count = self._entries(self.names("fragment"))
        # With a column for a fragment's first occurrence, one for its second and so on, a scalar
        # product is the sum of the smaller counts.
        entry = np.repeat(np.arange(len(row)), count.astype(int))
        occurrence = np.arange(len(entry)) - np.searchsorted(entry, entry)
        _, column, holders = np.unique(
            key[entry] * len(entry) + occurrence, return_inverse=True, return_counts=True
        )
        shared = holders[column] > 1
        fragments = np.zeros((self.n_ions, (holders > 1).sum()), dtype=np.float32)
        fragments[row[entry][shared], (np.cumsum(holders > 1) - 1)[column[shared]]] = 1
        totals = np.bincount(row, count, self.n_ions).astype(float)
        return IonFeatures(self.of_salt, counts, fragments, totals)

    def _entries(self, names: Sequence[str]) -> tuple[Rows, Rows, Floats]:
        """The row, the place in `names` and the value of each non-zero entry."""
        place = np.full(len(self.position), -1)
        for index, name in enumerate(names):
            if name in self.position:
                place[self.position[name]] = index
        kept = place[self.key] >= 0
        return self.row[kept], place[self.key[kept]], self.value[kept]

    def _dense(self, names: Sequence[str]) -> Floats:
        row, column, value = self._entries(names)
        matrix = np.zeros((self.n_ions, len(names)))
        matrix[row, column] = value
        return matrix
