"""The words of a name: listed ones, and those made of a stem and suffixes (`but-3-en-1-yl`)."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from typing import NamedTuple

from rdkit import Chem

from pipeline.chemistry import registry
from pipeline.chemistry.nomenclature.fragments import (
    DEFAULT,
    Fragment,
    FragmentBuilder,
    ImpossibleStructure,
    is_ring_nitrogen,
    template,
)
from pipeline.chemistry.structures import CACHE_SIZE

_COUNTS = {"": 1, "di": 2, "tri": 3, "tetra": 4}
_UNSATURATION = {"an": "", "en": "=", "yn": "#"}
_CHARGES = {"ium": 1, "ide": -1, "ate": -1}
_OPEN_BONDS = {"yl": 1, "ylidene": 2, "ylene": 1, "oyl": 1, "io": 1}
_ACID_ENDINGS = {"acid": ("ate", "ic acid"), "amino acid": ("ate", "ic acid", "ium", "e", "")}
_CARBOXYL = Chem.MolFromSmarts("[OX2H]C=O")
_INDEX_LETTERS = 3
"""Words are indexed by their first letters, and the shortest stems (`eth`, `but`) have three."""


class NamePart(NamedTuple):
    role: str
    smiles: str
    locants: str


class Suffix(NamedTuple):
    locants: tuple[str, ...]
    times: int
    word: str


@cache
def _parts() -> dict[str, list[NamePart]]:
    parts = defaultdict(list)
    for row in registry.rows("name_parts"):
        part = NamePart(row["role"], row["smiles"], row["locants"])
        for word in registry.split_cell(row["words"]):
            parts[word].append(part)
            if part.role == "chain" and len(part.smiles) > 2:
                parts[f"cyclo{word}"].append(part._replace(smiles=f"C1{part.smiles[1:]}1"))
            if word.startswith("l-"):
                mirrored = re.sub("@@?", lambda mark: "@" * (3 - len(mark[0])), part.smiles)
                parts[f"d-{word[2:]}"].append(part._replace(smiles=mirrored))
                parts[f"dl-{word[2:]}"].append(part._replace(smiles=part.smiles.replace("@", "")))
    return dict(parts)


@cache
def _by_start() -> dict[str, list[str]]:
    index = defaultdict(list)
    for word in _parts():
        index[word[:_INDEX_LETTERS]].append(word)
    return dict(index)


def words_of(role: str) -> list[str]:
    return [word for word, parts in _parts().items() if any(p.role == role for p in parts)]


@cache
def chain_stems() -> dict[int, str]:
    """`meth`, `eth`, ... by their number of carbon atoms."""
    chains = (row for row in registry.rows("name_parts") if row["role"] == "chain")
    return {len(row["smiles"]): registry.split_cell(row["words"])[0] for row in chains}


@cache
def _suffix_pattern() -> re.Pattern[str]:
    words = [*words_of("suffix"), *_UNSATURATION, *_CHARGES, *_OPEN_BONDS]
    longest_first = "|".join(sorted(words, key=len, reverse=True))
    return re.compile(rf"[ae]?(?:-((?:\d+|n)(?:,\d+)*)-| )?(di|tri|tetra|)({longest_first})")


def _words_at(text: str, start: int) -> Iterator[tuple[int, NamePart, tuple[Suffix, ...]]]:
    """Each word that starts here: where it ends, its stem and its suffixes."""
    for word in _by_start().get(text[start : start + _INDEX_LETTERS], ()):
        if not text.startswith(word, start):
            continue
        end = start + len(word)
        for part in _parts()[word]:
            if part.role in ("chain", "ring"):
                yield from _with_suffixes(text, end, part)
            elif part.role in _ACID_ENDINGS:
                for ending in _ACID_ENDINGS[part.role]:
                    if text.startswith(ending, end):
                        yield end + len(ending), part, (Suffix((), 1, ending),)
            elif part.role != "suffix":
                yield end, part, ()


def _with_suffixes(
    text: str, end: int, part: NamePart
) -> Iterator[tuple[int, NamePart, tuple[Suffix, ...]]]:
    suffixes: tuple[Suffix, ...] = ()
    while True:
        last = suffixes[-1].word if suffixes else None
        is_bare = last in _UNSATURATION or (not last and part.role == "ring")
        if is_bare and text.startswith("e", end):
            yield end + 1, part, suffixes
        elif (last and not is_bare) or (is_bare and end == len(text)):
            yield end, part, suffixes
        match = _suffix_pattern().match(text, end)
        if not match or last not in (None, *_UNSATURATION, "ium", "ide"):
            return
        locants = tuple(match[1].split(",")) if match[1] else ()
        suffixes += (Suffix(locants, _COUNTS[match[2]], match[3]),)
        end = match.end()


def word_ends(text: str, start: int) -> set[int]:
    return {end for end, _, _ in _words_at(text, start)}


@lru_cache(CACHE_SIZE)
def meanings(word: str, locants: tuple[str, ...] = ()) -> tuple[Fragment, ...]:
    """What a word can stand for. The locants are those written before it, as in `2-propyl`."""
    found = []
    for end, part, suffixes in dict.fromkeys(_words_at(word, 0)):
        if end == len(word):
            with suppress(ImpossibleStructure):
                found.append(_build(part, _with_locants(part, suffixes, locants)))
    return tuple(found)


def _with_locants(
    part: NamePart, suffixes: tuple[Suffix, ...], locants: tuple[str, ...]
) -> list[Suffix]:
    placed = list(suffixes)
    if not locants or (locants == ("n",) and part.role in ("chain", "acid")):
        return placed
    for position, suffix in enumerate(placed):
        if part.role in ("chain", "ring") and not suffix.locants and suffix.word != "an":
            placed[position] = suffix._replace(locants=locants)
            return placed
    raise ImpossibleStructure


@cache
def _template(part: NamePart) -> Fragment:
    fragment = template(part.smiles.replace("[1*]", "*"), part.role, part.locants.split())
    if part.role != "ring":
        return fragment
    nitrogens = tuple(atom.GetIdx() for atom in fragment.mol.GetAtoms() if atom.GetSymbol() == "N")
    sites = dict(fragment.sites)
    if usual := sites.setdefault(DEFAULT, nitrogens):
        sites |= {"n" + "'" * primes: usual[primes:] for primes in range(len(usual))}
    return Fragment(fragment.mol, part.role, sites)


def _build(part: NamePart, suffixes: list[Suffix]) -> Fragment:
    if part.role in _ACID_ENDINGS:
        return _acid(part, suffixes[0].word)
    if part.role == "chain":
        builder = FragmentBuilder(_chain(part.smiles, suffixes))
        suffixes = [suffix for suffix in suffixes if suffix.word not in _UNSATURATION]
    elif part.role == "ring":
        builder = FragmentBuilder(_template(part))
    else:
        return _template(part)
    for suffix in suffixes:
        for count, locant in enumerate(_locants(builder, suffix)):
            _apply(builder, suffix.word, locant, count)
    if not builder.ends:
        return builder.build("parent")
    return builder.build("function" if suffixes[-1].word in ("oxy", "sulfonyl") else "alkyl")


def _chain(smiles: str, suffixes: list[Suffix]) -> Fragment:
    if suffixes[0].word not in (*_UNSATURATION, "yl", "ylene", "ylidene", "oxy", "aminium"):
        raise ImpossibleStructure
    atoms = re.findall("C1?", smiles)
    for suffix in suffixes:
        if bond := _UNSATURATION.get(suffix.word):
            is_obvious = suffix.times == 1 and (len(atoms) <= 3 or "1" in smiles)
            locants = suffix.locants or (("1",) if is_obvious else ())
            if len(locants) != suffix.times:
                raise ImpossibleStructure
            for locant in locants:
                if not locant.isdigit() or not 0 < int(locant) < len(atoms):
                    raise ImpossibleStructure
                atoms[int(locant) - 1] = atoms[int(locant) - 1].rstrip("=#") + bond
    numbers = " ".join(str(number + 1) for number in range(len(atoms)))
    return _template(NamePart("chain", "".join(atoms), numbers))


def _locants(builder: FragmentBuilder, suffix: Suffix) -> tuple[str, ...]:
    """The suffix's locants, written or implied; a charge needs none."""
    times = 2 if suffix.word == "ylene" else suffix.times
    if suffix.locants:
        if len(suffix.locants) != times:
            raise ImpossibleStructure
        return suffix.locants
    if suffix.word in (*_CHARGES, "io"):
        return (DEFAULT,) * times
    atoms = builder.original.numbered()
    is_open_chain = builder.original.role == "chain" and not builder.atom(0).IsInRing()
    if times == 2 and is_open_chain and (len(atoms) <= 2 or suffix.word in ("oate", "oic acid")):
        return "1", str(len(atoms))
    is_plain = builder.original.role == "chain" or (
        builder.atom(0).GetSymbol() == "C"
        and not builder.sites[DEFAULT]
        and "7" not in builder.sites
    )
    if times == 1 and is_plain:
        return ("1",)
    raise ImpossibleStructure


def _apply(builder: FragmentBuilder, word: str, locant: str, count: int) -> None:
    if word in ("ium", "io"):
        index = _basic_atom(builder, locant)
        builder.add_charge(index, 1)
        if word == "io":
            builder.open_bond(builder.site(locant))
    elif word in _CHARGES:
        is_methane = locant == DEFAULT and builder.mol.GetNumAtoms() == 1
        if word == "ate" and not builder.sites.get(DEFAULT):
            raise ImpossibleStructure
        builder.add_charge(0 if is_methane else builder.site(locant), -1)
    elif word in _OPEN_BONDS:
        if word == "oyl":
            builder.attach(builder.site(locant), meanings("oxo")[0])
        builder.open_bond(builder.site(locant), _OPEN_BONDS[word])
    elif word in _UNSATURATION:
        raise ImpossibleStructure
    else:
        _add_group(builder, next(p for p in _parts()[word] if p.role == "suffix"), locant, count)


def _basic_atom(builder: FragmentBuilder, locant: str) -> int:
    """The atom that `-ium` protonates. In an azole that is never the one with a hydrogen."""
    if locant != DEFAULT and locant not in builder.sites:
        raise ImpossibleStructure
    usual = builder.sites.get(DEFAULT, ())
    imines = [index for index in usual if builder.atom(index).GetTotalDegree() == 2]
    for index in (*(builder.sites[locant] if locant != DEFAULT else ()), *imines, *usual):
        atom = builder.atom(index)
        is_pyrrolic = is_ring_nitrogen(atom) and atom.GetNumExplicitHs()
        if not is_pyrrolic and not atom.GetFormalCharge():
            return index
    raise ImpossibleStructure


def _add_group(builder: FragmentBuilder, part: NamePart, locant: str, count: int) -> None:
    """Add a suffix such as `-aminium`, whose nitrogen then has the locant N, N' or N3."""
    group = _template(part)
    bonded = len(group.ends) - part.smiles.count("[1*]")
    offset = builder.attach(builder.site(locant), group, group.ends[:bonded])
    builder.ends += [(offset + index, order) for index, order in group.ends[bonded:]]
    for index in group.sites.get("n", ()):
        labels = ["n" + "'" * count, f"n{locant}"]
        builder.sites |= dict.fromkeys(labels, (offset + index,))
        builder.sites[DEFAULT] = () if count else (offset + index,)


def _acid(part: NamePart, ending: str) -> Fragment:
    builder = FragmentBuilder(_template(part))
    hydroxyls = [match[0] for match in builder.mol.GetSubstructMatches(_CARBOXYL)]
    builder.sites["ester"] = tuple(hydroxyls)
    if ending == "ium":
        builder.add_charge(0, 1)
    elif ending == "ate":
        # Aspartate and glutamate are the singly charged ions.
        for index in hydroxyls[-1:] if part.role == "amino acid" else hydroxyls:
            builder.add_charge(index, -1)
    return builder.build("parent")
