"""Attaching the prefixes of a name to their parent structure."""

from typing import NamedTuple

from pipeline.chemistry.nomenclature.fragments import (
    DEFAULT,
    REQUIRED,
    Fragment,
    FragmentBuilder,
    ImpossibleStructure,
)
from pipeline.chemistry.nomenclature.tokens import ALL

_HALOGENS = ("F", "Cl", "Br", "I")


class Prefix(NamedTuple):
    locants: tuple[str, ...]
    times: int
    group: Fragment
    inner_locant: str = ""  # the 2 of `2-propyl` and `2-hydroxyethyl`, without brackets


def substitute(parent: Fragment, prefixes: tuple[Prefix, ...]) -> Fragment:
    """The parent with its prefixes in place. Raises if a position is ambiguous or absent."""
    if not prefixes:
        return parent
    builder = FragmentBuilder(parent)
    for prefix in sorted(prefixes, key=_substitution_order):
        if prefix.group.role == "replacement":
            _replace_carbons(builder, prefix)
        elif prefix.times == ALL:
            _substitute_everywhere(builder, prefix)
        elif prefix.locants:
            for locant in prefix.locants:
                _attach(builder, builder.site(locant), prefix.group)
        elif _is_nitrogen_ambiguous(builder, prefix, is_alone=len(prefixes) == 1):
            raise ImpossibleStructure
        else:
            _substitute_at_implied_position(builder, prefix)
    return builder.build()


def is_complete(fragment: Fragment) -> bool:
    required = fragment.sites.get(REQUIRED, ())
    return not any(fragment.mol.GetAtomWithIdx(index).GetNumExplicitHs() for index in required)


def _substitution_order(prefix: Prefix) -> tuple[bool, bool, bool, int]:
    return (
        prefix.group.role != "replacement",
        prefix.times == ALL,
        not prefix.locants,
        -prefix.times,
    )


def _is_nitrogen_ambiguous(builder: FragmentBuilder, prefix: Prefix, is_alone: bool) -> bool:
    """`dimethylguanidinium` is either of two isomers; `tetramethyl` is by custom 1,1,3,3."""
    free = [n for n in map(builder.hydrogens, builder.sites.get(DEFAULT, ())) if n]
    is_customary = prefix.times >= 4 or (is_alone and prefix.times == 1)
    return len(free) > 1 and max(free) > 1 and not is_customary


def _first_element(group: Fragment) -> str:
    return group.mol.GetAtomWithIdx(group.ends[0][0]).GetSymbol()


def _is_open_chain(fragment: Fragment) -> bool:
    return not fragment.mol.GetAtomWithIdx(0).IsInRing()


def _attach(builder: FragmentBuilder, index: int, group: Fragment) -> None:
    is_methyl = builder.original.role == "alkyl" and builder.original.mol.GetNumAtoms() == 1
    # `ethylmethyl` is two groups, never propyl; and only a chelate bonds twice to one atom.
    if is_methyl and group.role == "alkyl" and _is_open_chain(group):
        raise ImpossibleStructure
    if len(group.ends) > 1 and builder.atom(index).GetSymbol() not in ("B", "P", "Al"):
        raise ImpossibleStructure
    builder.attach(index, group)


def _replace_carbons(builder: FragmentBuilder, prefix: Prefix) -> None:
    element = prefix.group.mol.GetAtomWithIdx(0)
    if not prefix.locants:
        raise ImpossibleStructure
    for locant in prefix.locants:
        index = builder.site(locant)
        builder.take_hydrogens(index, 4 - element.GetNumExplicitHs())
        builder.atom(index).SetAtomicNum(element.GetAtomicNum())


def _carbon_hydrogens(builder: FragmentBuilder) -> list[int]:
    """The parent's own carbon atoms, each once for every hydrogen that it has left."""
    atoms = map(builder.atom, range(builder.original.mol.GetNumAtoms()))
    carbons = (atom for atom in atoms if atom.GetAtomicNum() == 6)
    return [atom.GetIdx() for atom in carbons for _ in range(atom.GetNumExplicitHs())]


def _substitute_everywhere(builder: FragmentBuilder, prefix: Prefix) -> None:
    """`perfluoro`, except for the hydrogens that `1H,1H,2H,2H-` keeps."""
    places = _carbon_hydrogens(builder)
    for locant in prefix.locants:
        if not locant.endswith("h") or builder.site(locant[:-1]) not in places:
            raise ImpossibleStructure
        places.remove(builder.site(locant[:-1]))
    if not places or _first_element(prefix.group) not in _HALOGENS:
        raise ImpossibleStructure
    for index in places:
        builder.attach(index, prefix.group)


def _substitute_at_implied_position(builder: FragmentBuilder, prefix: Prefix) -> None:
    """Without locants, a prefix is placed only where convention leaves one position."""
    group, parent = prefix.group, builder.original
    is_alkyl, is_halogen = group.role == "alkyl", _first_element(group) in _HALOGENS
    is_plain_chain = len(group.numbered()) == group.mol.GetNumAtoms() and _is_open_chain(group)
    # On a numbered parent the 4 of `4-octyl` is a wrong position rather than a branch,
    # and the 1 of `1-hydroxyethyl` is the ring's nitrogen.
    inner, usual = prefix.inner_locant, parent.sites.get(DEFAULT, ())
    if (
        inner
        and parent.numbered()
        and (is_plain_chain or parent.sites.get(inner, (-1,))[0] in usual)
    ):
        raise ImpossibleStructure
    places = _carbon_hydrogens(builder)
    if parent.sites.get(DEFAULT) and (is_alkyl or not places or REQUIRED in parent.sites):
        for _ in range(prefix.times):
            index = builder.site(DEFAULT)
            # `difluorophosphate` is no ester, and `dichloropropylammonium` no chloramine.
            host = builder.atom(index).GetSymbol() if parent.role == "parent" else ""
            if (host == "O" and not is_alkyl) or (host == "N" and is_halogen):
                raise ImpossibleStructure
            _attach(builder, index, group)
        return
    numbered = parent.numbered()
    if is_halogen and prefix.times == len(places):
        targets = places
    elif len(set(places)) == 1 and places[0] in numbered:
        targets = places[:1] * prefix.times
    elif (
        not is_alkyl and numbered and _is_open_chain(parent) and _is_terminal(prefix, len(numbered))
    ):
        targets = numbered[-1:] * prefix.times
    else:
        raise ImpossibleStructure
    for index in targets:
        _attach(builder, index, group)


def _is_terminal(prefix: Prefix, length: int) -> bool:
    """`hydroxyethyl`, `trifluoroethyl` and `sulfobutyl` are terminal; not `hydroxypropyl`."""
    element = _first_element(prefix.group)
    if length == 2:
        return prefix.times == 1 or (prefix.times == 3 and element in _HALOGENS)
    return prefix.times == 1 and element in ("C", "N", "S")
