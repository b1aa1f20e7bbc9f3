"""Molecular descriptors of an ion: group counts, and measures of size, shape and polarity."""

import math
from collections import Counter
from functools import lru_cache

import numpy as np
from rdkit import Chem
from rdkit.Chem import rdFingerprintGenerator, rdMolDescriptors, rdPartialCharges

from pipeline.analysis.prediction.physics import PARACHOR, REFRACTION

Descriptors = dict[str, float]
"""Non-zero values by `kind:name`. The kinds `trait` and `shape` are continuous features."""

_DECIMALS = 6
"""Descriptors are rounded, so that their last bits do not vary by machine."""

# The volume that atomic spheres share, in Å³ (Zhao, Abraham and Zissimos, 2003).
_BOND_OVERLAP_A3 = 5.92
_AROMATIC_RING_OVERLAP_A3 = 14.7
_ALIPHATIC_RING_OVERLAP_A3 = 3.8
_MIN_VOLUME_FRACTION = 0.2
"""Of the spheres' volume. Cage ions have so many bonds that the overlaps would exceed it."""

_CACHED_IONS = 10_000
"""Each takes about 1 ms to describe, and a screening asks for it once for each property."""
_MORGAN = rdFingerprintGenerator.GetMorganGenerator(radius=2)
_LONG_CHAIN_BONDS = 8
"""Beyond about this length, alkyl chains pack with each other and raise the melting point."""
_DONOR = Chem.MolFromSmarts("[#7,#8;!H0]")

_GROUPS = {
    name: Chem.MolFromSmarts(smarts)
    for name, smarts in {
        "hydroxyl": "[OX2H]",
        "acid": "[OH][C,S,P]=O",
        "ether": "[OX2H0]",
        "amine_hydrogen": "[#7;!H0;+0]",
        "carbonyl": "C=O",
        "carboxylate": "C(=O)[O-]",
        "oxo": "[S,P]=O",
        "nitrile": "C#N",
        "alkene": "C=C",
        "methyl": "[CH3]",
        "methylene": "[CH2;!R]([#6])[#6]",
        "branch": "[CX4;D3,D4;!$(CF)]",
        "benzene": "c1ccccc1",
        "pyridinium": "[n+;r6]",
        "acidic_ring_hydrogen": "n[cH]n",
        "phosphonium": "[P+]",
        "sulfonium": "[S+]",
    }.items()
}

# A rough rank of how strongly an anion accepts hydrogen bonds; the first match counts.
_BASICITY = [
    (Chem.MolFromSmarts(smarts), rank)
    for smarts, rank in (
        ("[O-][#6;!$(C=O)]", 4.0),
        ("[O-]C(=O)C(F)F", 1.5),
        ("[$([O-]C=O),n-]", 3.0),
        ("[$([O-]P),Cl-,F-]", 2.7),
        ("[Br-]", 2.2),
        ("[O-]S(=O)(=O)CF", 1.0),
        ("[$([O-]S(=O)(=O)O),$([O-][N+]),I-]", 1.7),
        ("[O-]S", 2.1),
        ("[N-](S(=O)=O)S(=O)=O", 0.3),
        ("[!#6;!#7;!#8;!#16;!#9;!#17;!#35;!#53]", 0.4),
        ("*", 1.4),
    )
]

# Atoms that share a formal charge by resonance, as in imidazolium, guanidinium or sulfonate.
_SHARED_CHARGE = [
    Chem.MolFromSmarts(smarts) for smarts in ("[#7+]=,:[#6]-,:[#7X3]", "[O-]*=O", "[n+]:[nX3]")
]


@lru_cache(_CACHED_IONS)
def describe(ion_smiles: str) -> Descriptors:
    """The descriptors of one ion, from its canonical SMILES."""
    ion = Chem.MolFromSmiles(ion_smiles)
    charge = Chem.GetFormalCharge(ion)
    atoms = [ion.GetAtomWithIdx(index) for index in range(ion.GetNumAtoms())]
    symbols = [atom.GetSymbol() for atom in atoms]
    hydrogens = [atom.GetTotalNumHs() for atom in atoms]
    kinds = [_atom_kind(atom) for atom in atoms]
    distances = Chem.GetDistanceMatrix(ion)
    centre = _charged_atoms(ion, atoms, charge)
    from_charge = distances[centre].min(axis=0).astype(int)

    elements = Counter(symbols) + Counter(H=sum(hydrogens))
    counts = Counter({f"element:{symbol}": count for symbol, count in elements.items()})
    counts.update(f"atom:{kind}" for kind in kinds)
    counts.update({"atom:ion": 1, "atom:ring": ion.GetRingInfo().NumRings()})
    counts.update(
        "bond:" + "-".join(sorted((kinds[first], kinds[second])))
        for first, second in np.argwhere(np.triu(distances == 1)).tolist()
    )
    counts.update(f"centre:{symbols[index]}" for index in centre)
    counts.update(f"shell:{s}{d}" for s, d in zip(symbols, from_charge.tolist(), strict=True))
    fragments = _MORGAN.GetSparseCountFingerprint(ion).GetNonzeroElements()
    counts.update({f"fragment:{key:x}": count for key, count in fragments.items()})

    volume = _van_der_waals_volume(ion, elements)
    mass = rdMolDescriptors._CalcMolWt(ion)
    features = {
        **_group_features(ion, elements),
        **_polarity_features(ion, volume, charge),
        "size": math.log(volume),
        "heaviness": mass / volume,
        "reach": math.log1p(from_charge.max()),
        "mean_reach": math.log1p(from_charge.mean()),
        "charge_shielding": float(np.mean([atoms[index].GetDegree() for index in centre])),
        "protic": math.sqrt(sum(hydrogens[index] for index in centre if symbols[index] == "N")),
        "aromatic": math.sqrt(sum(atom.GetIsAromatic() for atom in atoms)),
        "asymmetry": len(set(zip(kinds, distances.sum(axis=0), strict=True))) / len(atoms),
    }
    shape = _shape_features(ion, distances, centre)
    described = {
        **counts,
        **{f"trait:{name}": round(value, _DECIMALS) for name, value in features.items()},
        **{f"shape:{name}": round(value, _DECIMALS) for name, value in shape.items()},
        "ion:parachor": round(PARACHOR.total(ion, elements), _DECIMALS),
        "ion:refraction": round(REFRACTION.total(ion, elements), _DECIMALS),
        "ion:charge": abs(charge),
        "ion:volume": round(volume, _DECIMALS),
        "ion:mass": round(mass, _DECIMALS),
    }
    return {name: float(value) for name, value in described.items() if value}


def _atom_kind(atom: Chem.Atom) -> str:
    ring = "a" if atom.GetIsAromatic() else "r" if atom.IsInRing() else ""
    return f"{atom.GetSymbol()}({ring}D{atom.GetDegree()}H{atom.GetTotalNumHs()})"


def _charged_atoms(ion: Chem.Mol, atoms: list[Chem.Atom], charge: int) -> list[int]:
    charged = {index for index, atom in enumerate(atoms) if atom.GetFormalCharge() * charge > 0}
    for pattern in _SHARED_CHARGE:
        charged |= {match[-1] for match in ion.GetSubstructMatches(pattern) if match[0] in charged}
    return sorted(charged)


def _van_der_waals_volume(ion: Chem.Mol, elements: Counter[str]) -> float:
    """In Å³: the atoms' spheres, less an overlap for each bond and ring."""
    radius = Chem.GetPeriodicTable().GetRvdw
    spheres = sum(4 / 3 * math.pi * radius(symbol) ** 3 * n for symbol, n in elements.items())
    overlap = (
        _BOND_OVERLAP_A3 * (ion.GetNumBonds() + elements["H"])
        + _AROMATIC_RING_OVERLAP_A3 * rdMolDescriptors.CalcNumAromaticRings(ion)
        + _ALIPHATIC_RING_OVERLAP_A3 * rdMolDescriptors.CalcNumAliphaticRings(ion)
    )
    return max(spheres - overlap, _MIN_VOLUME_FRACTION * spheres)


def _group_features(ion: Chem.Mol, elements: Counter[str]) -> dict[str, float]:
    atoms = ion.GetNumAtoms()
    found = {name: len(ion.GetSubstructMatches(pattern)) for name, pattern in _GROUPS.items()}
    rotors = rdMolDescriptors.CalcNumRotatableBonds(ion)
    return {
        # The first group of a kind changes a liquid more than the next.
        **{name: math.sqrt(count) for name, count in found.items()},
        "fluorine": math.sqrt(elements["F"]),
        "rings": ion.GetRingInfo().NumRings(),
        "saturated_rings": rdMolDescriptors.CalcNumAliphaticRings(ion),
        "rotors": math.log1p(rotors),
        "monatomic": float(atoms == 1),
        "rotor_share": rotors / atoms,
        "ether_share": found["ether"] / atoms,
        "hydroxyl_share": found["hydroxyl"] / atoms,
        "fluorine_share": elements["F"] / atoms,
        "oxygen_share": elements["O"] / atoms,
        "nitrogen_share": elements["N"] / atoms,
        "halogen_share": (elements["Cl"] + elements["Br"] + elements["I"]) / atoms,
    }


def _shape_features(ion: Chem.Mol, distances: np.ndarray, centre: list[int]) -> dict[str, float]:
    """Symmetry, flexibility and the lengths of the side chains, which decide how ions pack."""
    atoms = len(distances)
    ends = (distances == 1).sum(axis=1) == 1
    chains = [*sorted(distances[centre].min(axis=0)[ends], reverse=True), 0, 0, 0]
    mean_distance = distances.mean(axis=1)
    return {
        "distinct_atoms": len(set(Chem.CanonicalRankAtoms(ion, breakTies=False))) / atoms,
        "long_chain": math.sqrt(max(chains[0] - _LONG_CHAIN_BONDS, 0)),
        "second_chain": math.log1p(chains[1]),
        "third_chain": math.log1p(chains[2]),
        "diameter": math.log1p(distances.max()),
        "charge_off_centre": math.log1p(mean_distance[centre].mean() - mean_distance.min()),
        "elongation": math.log1p(distances.mean()) / math.log1p(atoms),
        "end_share": float(ends.mean()),
        "flexibility": math.log1p(max(rdMolDescriptors.CalcPhi(ion), 0)) if atoms > 2 else 0,
        "saturated_carbon_share": rdMolDescriptors.CalcFractionCSP3(ion),
        "donors": math.sqrt(len(ion.GetSubstructMatches(_DONOR))),
    }


def _polarity_features(ion: Chem.Mol, volume: float, charge: int) -> dict[str, float]:
    log_p, refraction = rdMolDescriptors.CalcCrippenDescriptors(ion)
    rdPartialCharges.ComputeGasteigerCharges(ion)
    partial = np.array([atom.GetDoubleProp("_GasteigerCharge") for atom in ion.GetAtoms()])
    partial[~np.isfinite(partial)] = 0  # metals have no parameters
    ranks = (rank for pattern, rank in _BASICITY if ion.HasSubstructMatch(pattern))
    return {
        "charge": abs(charge),
        "basicity": next(ranks) if charge < 0 else 0,
        "lipophilicity": log_p / math.sqrt(volume),
        "polarizability": refraction / volume,
        "polar_surface": rdMolDescriptors.CalcTPSA(ion) / volume,
        "lowest_partial_charge": float(partial.min()),
        "partial_charges": float(np.linalg.norm(partial)),
    }
