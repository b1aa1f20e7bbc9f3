"""Published ion volumes, and those of their homologues."""

import tomllib
from functools import cache
from typing import Any, NamedTuple

from pipeline.analysis.estimates.errors import NoEstimate
from pipeline.chemistry.groups import formula_without_methylenes, ions_of, without_methylenes
from raw import RAW

VOLUME_SOURCES = {"ye_shreeve": ("ye2007",), "gardas_coutinho": ("ye2007", "tome2011")}
"""The files that each method takes its molecular volumes from; a later one overrides."""


class IonVolume(NamedTuple):
    volume_a3: float
    basis: str
    published_in: str | None = None


@cache
def method_file(key: str) -> dict[str, Any]:
    return tomllib.loads((RAW / "methods" / f"{key}.toml").read_text(encoding="utf-8"))


def expansion_coefficients() -> tuple[float, float, float]:
    """The a, b and c of Gardas and Coutinho."""
    file = method_file("gardas2008")
    return file["a"], file["b"], file["c"]


@cache
def _by_skeleton(method: str) -> dict[str, tuple[float, int, str]]:
    volumes = {}
    for key in VOLUME_SOURCES[method]:
        for smiles, volume in method_file(key)["ions"].items():
            skeleton, methylenes = without_methylenes(smiles)
            volumes[skeleton] = (volume, methylenes, key)
    return volumes


@cache
def _formulas(method: str) -> set[frozenset[tuple[str, int]]]:
    return set(map(formula_without_methylenes, _by_skeleton(method)))


def published_volume(ion: str, method: str) -> IonVolume | None:
    """The ion's volume, if it or one that differs only in its alkyl chains' lengths is listed."""
    if formula_without_methylenes(ion) not in _formulas(method):
        return None
    skeleton, methylenes = without_methylenes(ion)
    if skeleton not in _by_skeleton(method):
        return None
    volume, listed_methylenes, key = _by_skeleton(method)[skeleton]
    added = methylenes - listed_methylenes
    basis = "homologue" if added else "published"
    return IonVolume(volume + added * method_file("ye2007")["methylene"], basis, key)


def molecular_volume(smiles: str, method: str) -> float:
    """The volume of a formula unit in Å³, from published volumes alone, or `NoEstimate`."""
    total = 0.0
    for ion, count in ions_of(smiles).items():
        found = published_volume(ion, method)
        if found is None:
            raise NoEstimate(f"No volume is known for {ion}.")
        total += count * found.volume_a3
    return total
