"""The salts of registered ions that have a given formula."""

from collections import Counter
from collections.abc import Iterator

from pipeline.chemistry import registry, series
from pipeline.chemistry.formulas import atoms
from pipeline.chemistry.structures import Salt, ion


def known_isomers(formula: str) -> set[Salt]:
    """Registered anions, each with the registered or homologous cations that make up the rest."""
    return {salt for salt in _candidates(atoms(formula)) if salt.formula == formula}


def _candidates(total: Counter[str]) -> Iterator[Salt]:
    cations = [ion(entry.smiles) for entry in registry.entries("cation")]
    for entry in registry.entries("anion"):
        anion = ion(entry.smiles)
        if anion.atoms <= total:
            homologues = series.cations_with(total - anion.atoms)
            yield from (Salt(cation, anion) for cation in (*cations, *homologues))
