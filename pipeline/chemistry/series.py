"""Homologous series, both ways: `C13mim` to its structure, and a structure to `N6222`."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import combinations

from rdkit import Chem

from pipeline.chemistry import registry
from pipeline.chemistry.groups import alkyl_chains
from pipeline.chemistry.memo import memoized
from pipeline.chemistry.nomenclature.words import chain_stems
from pipeline.chemistry.registry import IonEntry, Side
from pipeline.chemistry.structures import Ion, ion

# The name and the number of chains of each onium.
_ONIUMS = {"N": ("ammonium", 4), "P": ("phosphonium", 4), "S": ("sulfonium", 3)}
_ONIUM = re.compile(r"([nps])[ ,]?([\d,.()]+)")
_LONGEST_CHAIN = 22
"""Docosyl, the longest chain in an abbreviation."""
_CHAIN = "|".join(str(length) for length in range(1, _LONGEST_CHAIN + 1))
_MAX_UNSEPARATED_CHAIN = 20
"""In digits without commas, a larger number is two chains: the 22 of `N6222`."""
_REPEATED_PREFIX = re.compile(r"(\d)-([a-z]+yl)-(\d)-\2")


@dataclass(frozen=True)
class _SeriesTemplate:
    """A row of series.csv. `{a}` and `{b}` are chains of that many carbon atoms."""

    abbreviation: str
    name: str
    aliases: tuple[str, ...]
    smiles: str

    @property
    def side(self) -> Side:
        return "cation" if "+]" in self.smiles else "anion"

    def member(self, a: int, b: int = 1) -> Ion:
        return ion(self.smiles.format(a="C" * a, b="C" * b))

    def entry(self, a: int, b: int = 1) -> IonEntry:
        stems, member = chain_stems(), self.member(a, b)
        name = self.name.format_map({"a": stems[a], "b": stems[b], "a#": a, "a+": stems[a + 1]})
        name = _REPEATED_PREFIX.sub(r"\1,\3-di\2", name)
        aliases = tuple(alias.format(a=a, b=b) for alias in self.aliases)
        label = self.abbreviation.format(a=a, b=b)
        return IonEntry(label, (name,), aliases, member.smiles, member.inchikey)


@cache
def _series() -> list[_SeriesTemplate]:
    return [
        _SeriesTemplate(
            row["abbreviation"], row["name"], registry.split_cell(row["aliases"]), row["smiles"]
        )
        for row in registry.rows("series")
    ]


@cache
def _patterns(side: Side) -> dict[str, list[tuple[str, _SeriesTemplate]]]:
    """Each way to abbreviate a series, by its letters, so that few patterns are ever compiled."""
    patterns: dict[str, list[tuple[str, _SeriesTemplate]]] = {}
    for series in _series():
        for spelling in (series.abbreviation, *series.aliases) if series.side == side else ():
            pieces = re.split(r"\{[ab]\}", spelling.casefold())
            pattern = f"({_CHAIN})".join(map(re.escape, pieces))
            patterns.setdefault(_letters("".join(pieces)), []).append((pattern, series))
    return patterns


def _letters(text: str) -> str:
    return "".join(filter(str.isalpha, text))


def expand(abbreviation: str, side: Side) -> set[Ion]:
    """The members of any series that are so abbreviated."""
    text = registry.loose_spelling(abbreviation)
    # The hyphen counts where a series has one: C1-3mpy is not C13mpy.
    found = _members(abbreviation.casefold(), side) or _members(text, side)
    if not found and side == "cation" and (match := _ONIUM.fullmatch(text)):
        element = match[1].upper()
        found = {_onium(element, chains) for chains in _chain_lengths(match[2], element)}
    return found


def _members(text: str, side: Side) -> set[Ion]:
    return {
        series.member(*map(int, match.groups()))
        for pattern, series in _patterns(side).get(_letters(text), ())
        if (match := re.fullmatch(pattern, text))
    }


def _chain_lengths(digits: str, element: str) -> set[tuple[int, ...]]:
    """`66614`, `10,222` or `(6)222` as lengths. If ambiguous, prefer three equal chains."""
    count = _ONIUMS[element][1]
    runs = re.findall(r"\d+", digits)
    if len(runs) == count:
        chains = tuple(sorted(map(int, runs)))
        return {chains} if chains[-1] in chain_stems() else set()
    if len("".join(runs)) > 2 * count:
        return set()
    splits: list[tuple[int, ...]] = [()]
    for run in runs:
        splits = [(*split, *more) for split in splits for more in _numbers(run)]
    found = {tuple(sorted(split)) for split in splits if len(split) == count and any(split)}
    return {chains for chains in found if max(map(chains.count, chains)) >= 3} or found


def _numbers(digits: str) -> Iterator[tuple[int, ...]]:
    if not digits:
        yield ()
        return
    yield from ((int(digits[0]), *rest) for rest in _numbers(digits[1:]))
    if 10 <= int(digits[:2]) <= _MAX_UNSEPARATED_CHAIN:
        yield from ((int(digits[:2]), *rest) for rest in _numbers(digits[2:]))


def _onium(element: str, chains: tuple[int, ...]) -> Ion:
    return ion(f"[{element}H{chains.count(0)}+]" + "".join(f"({'C' * n})" for n in chains if n))


def _onium_entry(element: str, chains: tuple[int, ...], member: Ion) -> IonEntry:
    """By convention the odd chain comes first on N (N6222) and last on P (P66614)."""
    order = sorted(chains, reverse=True)
    if common := [n for n in chains if n and chains.count(n) >= 3]:
        order.sort(key=lambda n: (n == common[0]) == (element == "N"))
    digits = "".join(map(str, order))
    with_commas = ",".join(map(str, order))
    is_clear = _chain_lengths(digits, element) == {tuple(sorted(chains))}
    groups = sorted((f"{chain_stems()[n]}yl", times) for n, times in Counter(chains).items() if n)
    name = "".join(_prefix(*group, is_first=not i) for i, group in enumerate(groups))
    return IonEntry(
        element + (digits if is_clear else with_commas),
        (name + _ONIUMS[element][0],),
        (element + with_commas,),
        member.smiles,
        member.inchikey,
    )


def _prefix(alkyl: str, times: int, is_first: bool) -> str:
    if times > 2 and alkyl == "decyl":
        return f"{'tris' if times == 3 else 'tetrakis'}(decyl)"
    if times == 1:
        return alkyl if is_first else f"({alkyl})"
    return ("di", "tri", "tetra")[times - 2] + alkyl


def _formula_family(species: Ion) -> tuple[int, int, frozenset[tuple[str, int]]]:
    """What stays the same when CH2 is added."""
    others = frozenset((e, n) for e, n in species.atoms.items() if e not in ("C", "H"))
    return species.charge, species.atoms["H"] - 2 * species.atoms["C"], others


@cache
def _series_by_family() -> dict[object, list[_SeriesTemplate]]:
    families: dict[object, list[_SeriesTemplate]] = {}
    for series in _series():
        families.setdefault(_formula_family(series.member(1)), []).append(series)
    return families


def cations_with(atoms: Counter[str]) -> Iterator[Ion]:
    """Of each series of cations with one chain, the member that may have these atoms."""
    for series in _series():
        if series.side == "cation" and "{b}" not in series.smiles:
            first = series.member(1).atoms
            extra = atoms["C"] - first["C"]
            if 0 <= extra < _LONGEST_CHAIN and first + Counter(C=extra, H=2 * extra) == atoms:
                yield series.member(extra + 1)


def spellings_of(species: Ion) -> set[str]:
    """The ion's abbreviations as a member of a series, whether or not it is also registered."""
    found: set[str] = set()
    for entry in _memberships(species):
        found |= {entry.abbreviation, *entry.aliases}
    return found


def _alkyl_chain_lengths(species: Ion) -> list[int]:
    """The length of every unbranched chain that ends in a methyl group."""
    mol = Chem.MolFromSmiles(species.smiles)
    return sorted(map(len, alkyl_chains(mol)), reverse=True)


@memoized
def recognise(species: Ion) -> IonEntry | None:
    """The ion as a member of a series, if it is one."""
    return next(_memberships(species), None)


def _memberships(species: Ion) -> Iterator[IonEntry]:
    longest = max(chain_stems()) - 2
    for series in _series_by_family().get(_formula_family(species), ()):
        extra = species.atoms["C"] - series.member(1).atoms["C"]
        pairs = (
            combinations(_alkyl_chain_lengths(species), 2)
            if "{b}" in series.smiles
            else [(extra + 1, 1)]
        )
        for a, b in pairs:
            if a + b == extra + 2 and 0 < a <= longest and series.member(a, b) == species:
                yield series.entry(a, b)
    for element, (_, count) in _ONIUMS.items():
        if species.atoms.keys() == {"C", "H", element} and f"[{element}" in species.smiles:
            found = _alkyl_chain_lengths(species)
            chains = (*found, *[0] * (count - len(found)))
            is_possible = len(chains) == count and 0 < chains[0] <= longest
            if is_possible and _onium(element, chains) == species:
                yield _onium_entry(element, chains, species)
