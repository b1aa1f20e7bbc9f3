"""One ion, from its name or its abbreviation, and back."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache

from pipeline.chemistry import protons, registry, series
from pipeline.chemistry.chain_codes import read_chain_code
from pipeline.chemistry.memo import memoized
from pipeline.chemistry.nomenclature.parser import parse
from pipeline.chemistry.nomenclature.words import words_of
from pipeline.chemistry.registry import IonEntry, Side
from pipeline.chemistry.spelling import standardise, strip_punctuation
from pipeline.chemistry.structures import Ion, ion, with_protons

_MAX_ION_ABBREVIATION_LENGTH = 24
"""Longer text is a name, so the abbreviations are not searched."""
_PLAIN = str.maketrans("{}", "()", "_ ")
_CHARGE = re.compile(r"\(?[+-]\)?$")
_HYDROGEN = re.compile(r"(?:(di)?hydrogen[ -]?|bi(?!s))(.+)")
_ESTER = re.compile(r"(.+?(?:ine|acid)),? (\S+yl) ?ester|(\S+yl) (\S+in)ate")
# With any other ending, `ethyl ...ate` is a neutral ester.
_NEUTRAL_ESTER = re.compile(r"yl\)? (?!.*(?:sulf|phosph|carbonate|borate|imide|amide))")
_MIN_ANION_SIMILARITY = 0.87
"""About one wrong letter in eight; the names of different anions are often nearly this close."""
_MAX_ANION_MATCHES = 2
"""The nearest name may be a homologue, so the formula chooses between the nearest two."""
_MIN_PARENT_SIMILARITY = 0.7
"""Lower than for anions, because only the cation's parent is compared, and parents are few."""


def describe(species: Ion) -> IonEntry | None:
    """The ion's abbreviation and names, where the registry or a series has them."""
    return registry.by_inchikey().get(species.inchikey) or series.recognise(species)


@memoized
def read_ion(text: str, side: Side) -> frozenset[Ion]:
    """Every ion that a cleaned name or abbreviation can stand for."""
    return _from_abbreviation(text, side) or _from_name(standardise(text), side)


def _from_abbreviation(text: str, side: Side) -> frozenset[Ion]:
    text = _CHARGE.sub("", text.translate(_PLAIN))
    if not 0 < len(text) <= _MAX_ION_ABBREVIATION_LENGTH:
        return frozenset()
    if entries := registry.by_abbreviation(text, side):
        return frozenset(
            species
            for entry in entries
            for species in (
                read_ion(entry, side) if isinstance(entry, str) else [ion(entry.smiles)]
            )
        )
    found = series.expand(text, side)
    if not found and side == "cation":
        found = read_chain_code(registry.loose_spelling(text))
    return frozenset(found)


@cache
def _registered_names(side: Side) -> dict[str, IonEntry]:
    return {
        strip_punctuation(standardise(name)): entry
        for entry in registry.entries(side)
        for name in entry.names
    }


def _from_name(name: str, side: Side) -> frozenset[Ion]:
    if entry := _registered_names(side).get(strip_punctuation(name)):
        return frozenset([ion(entry.smiles)])
    found = _cations(name) if side == "cation" else _anions(name)
    return frozenset(species for species in found if species)


def _cations(name: str) -> Iterator[Ion | None]:
    """A cation may be named as its neutral base: `triethylamine acetate`."""
    if match := _ESTER.fullmatch(name):
        name = f"ester-({match[2] or match[3]})-{match[1] or match[4] + 'e'}"
    for species in parse(name):
        if species.charge > 0:
            yield species
        elif not species.charge:
            yield with_protons(species, protons.WEAK_BASES, 1)


def _anions(name: str) -> Iterator[Ion | None]:
    """An anion may be named as its neutral acid, or as `hydrogen` and a dianion."""
    if _NEUTRAL_ESTER.search(name):
        return
    found = parse(name)
    for species in found:
        if species.charge < 0:
            yield species
        elif not species.charge:
            yield with_protons(species, protons.WEAK_ACIDS, -1)
    if not found and (match := _HYDROGEN.fullmatch(name)):
        count = 2 if match[1] else 1
        for species in _from_name(match[2], "anion"):
            if species.charge + count < 0:
                yield with_protons(species, protons.CONJUGATE_BASES, count)


def other_charges(species: Ion) -> Iterator[Ion]:
    """The less charged forms of a polyion, which often go by its name: `phosphate` for H2PO4-."""
    for count in range(1, abs(species.charge)):
        if species.charge < 0:
            form = with_protons(species, protons.CONJUGATE_BASES, count)
        else:
            form = with_protons(species, protons.CONJUGATE_ACIDS, -count)
        if form:
            yield form


@memoized
def spelling_corrections(text: str, side: Side) -> frozenset[Ion]:
    """The ions that a misspelt name may mean. One is accepted only if a formula confirms it."""
    name = standardise(text)
    if side == "anion":
        known = _registered_names(side)
        near = get_close_matches(
            strip_punctuation(name), known, _MAX_ANION_MATCHES, _MIN_ANION_SIMILARITY
        )
        return frozenset(ion(known[spelling].smiles) for spelling in near)
    if match := re.fullmatch(r"(.+ium)[a-z]", name):
        return _from_name(match[1], side)
    match = re.fullmatch(r"(.*(?:yl|[-)]))([a-z]{7,})", name)
    cores = [f"{ring}ium" for ring in words_of("ring")] + words_of("parent")
    if match and (near := get_close_matches(match[2], cores, 1, _MIN_PARENT_SIMILARITY)):
        return _from_name(match[1] + near[0], side)
    return frozenset()
