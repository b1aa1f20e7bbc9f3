"""Salts as the matrices on which the covariance is built."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pipeline.analysis.prediction.descriptors import Descriptors
from pipeline.chemistry.groups import without_methylenes
from pipeline.chemistry.liquids import Liquid

Floats = NDArray[np.float64]
Rows = NDArray[np.intp]
Pair = tuple[str, str]
"""SMILES of a cation and an anion."""

METHYLENE = "CH2"

_TYPICAL_ATOM_A3 = 20.0
"""About one heavy atom's volume. It brings counts per volume to the order of 1."""


@dataclass(frozen=True)
class SaltFeatures:
    """One row a salt."""

    volume: Floats
    """Van der Waals volume of a formula unit, in Å³."""
    molar_mass: Floats
    groups: dict[str, Floats]
    """Blocks of group counts, on which a property depends linearly."""
    features: Floats
    feature_names: list[str]
    """Those of the cation, of the anion, and of the pair."""

    def take(self, rows: Rows | slice) -> "SaltFeatures":
        groups = {name: block[rows] for name, block in self.groups.items()}
        return SaltFeatures(
            self.volume[rows],
            self.molar_mass[rows],
            groups,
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
    smiles, index = np.unique(np.array(pairs, dtype=object), return_inverse=True)
    cation, anion = index.reshape(-1, 2).T
    described = [ions[ion] for ion in smiles]
    names = sorted(set().union(*described))
    position = {name: column for column, name in enumerate(names)}
    table = np.zeros((len(smiles), len(names)))
    for row, descriptors in zip(table, described, strict=True):
        row[[position[name] for name in descriptors]] = list(descriptors.values())
    counts = np.array([stoichiometry(ions[first], ions[second]) for first, second in pairs])

    def columns(*prefixes: str) -> Rows:
        return np.flatnonzero([name.startswith(prefixes) for name in names])

    def total(*prefixes: str) -> Floats:
        block = table[:, columns(*prefixes)]
        return counts[:, :1] * block[cation] + counts[:, 1:] * block[anion]

    def present(side: Rows, *prefixes: str) -> Rows:
        among = columns(*prefixes)
        return among[table[np.unique(side)][:, among].any(axis=0)]

    volume = total("ion:volume")
    # Dividing by the volume makes the molar volume additive in the counts.
    groups = {
        "elements": total("element:") * (_TYPICAL_ATOM_A3 / volume),
        "atoms": total("atom:") * (_TYPICAL_ATOM_A3 / volume),
        "bonds": total("bond:") * (_TYPICAL_ATOM_A3 / volume),
    }
    features, feature_names = [], []
    for role, side in (("cation", cation), ("anion", anion)):
        groups[role] = np.sqrt(table[:, present(side, "atom:", "bond:", "shell:")])[side]
        held = present(side, "trait:")
        features.append(table[:, held][side])
        feature_names += [names[column].replace("trait", role, 1) for column in held]

    def feature(side: Rows, name: str) -> Floats:
        return np.array([ion.get(f"trait:{name}", 0.0) for ion in described])[side]

    size, basicity = volume[:, 0], feature(anion, "basicity")
    together = {
        "pair:size": np.log(size),
        "pair:size_ratio": feature(cation, "size") - feature(anion, "size"),
        "pair:hydroxyls": (feature(cation, "hydroxyl") ** 2 + feature(anion, "hydroxyl") ** 2)
        / size,
        "pair:basicity": basicity / size,
        "pair:protic_bonding": basicity * (feature(cation, "protic") > 0),
        "pair:hydroxyl_bonding": basicity * feature(cation, "hydroxyl"),
    }
    every = np.column_stack([*features, *together.values()])
    return SaltFeatures(size, total("ion:mass")[:, 0], groups, every, [*feature_names, *together])
