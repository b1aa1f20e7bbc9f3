"""The structures that a sequence of tokens can mean.

Names leave out brackets, so prefixes can be grouped in several ways: `2-hydroxyethyl` is one
substituent and `ethylmethyl` two. Every grouping is tried, and each departure from usual
nomenclature adds a cost. The result is the chemically possible groupings of lowest cost.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import lru_cache
from itertools import groupby
from operator import itemgetter

from pipeline.chemistry.nomenclature.fragments import (
    DEFAULT,
    Fragment,
    FragmentBuilder,
    ImpossibleStructure,
)
from pipeline.chemistry.nomenclature.substitution import Prefix, is_complete, substitute
from pipeline.chemistry.nomenclature.tokens import ALL, Locants, Multiplier, Token
from pipeline.chemistry.nomenclature.words import meanings
from pipeline.chemistry.structures import CACHE_SIZE

Tokens = tuple[Token, ...]
ScoredParse = tuple[int, Fragment]

_MAX_GROUPINGS = 24
"""Groupings grow exponentially with the prefixes, so only those of lowest cost are kept."""
_MAX_PARSES = 4
"""Two parses already show that a name is ambiguous; a few are kept to list as candidates."""
_MAX_PREFIX_COST = 4
"""Above this cost, the name is more likely wrong than meant that way."""
_MILD_COST = 1
"""For a form that is loose but common, such as `di` for `bis`."""
_MODERATE_COST = 2
"""For a form that authors seldom mean, such as `methyl|amino` as two prefixes."""
_HIGH_COST = 3
"""For reading a locant against the usual convention."""


def molecules(tokens: Tokens) -> list[Fragment]:
    """The lowest-cost parses of a whole ion or molecule."""
    return [fragment for _, fragment in _read(tokens, is_group=False) if is_complete(fragment)]


def _is_head(token: Token) -> bool:
    return isinstance(token, str | tuple)


def _lowest_cost(parses: Iterable[ScoredParse]) -> tuple[ScoredParse, ...]:
    ordered = sorted(parses, key=itemgetter(0))
    return tuple(parse for parse in ordered if parse[0] == ordered[0][0])[:_MAX_PARSES]


@lru_cache(CACHE_SIZE)
def _read(tokens: Tokens, is_group: bool) -> tuple[ScoredParse, ...]:
    """Prefixes and a head, as a substituent group or as a whole."""
    if not tokens:
        return ()
    *before, last = tokens
    if isinstance(last, tuple):
        return _lowest_cost(_multiplied(tokens, is_group)) if before else _read(last, is_group)
    if not isinstance(last, str):
        return ()
    locants: tuple[str, ...] = ()
    if before and isinstance(before[-1], Locants):
        locants = before[-1].labels
        before.pop()
    heads = [head for head in meanings(last, locants) if (head.role != "parent") == is_group]
    for _, groupings in groupby(_groupings(tuple(before)) if heads else (), key=itemgetter(0)):
        parses = []
        for cost, prefixes in groupings:
            for head in heads:
                with suppress(ImpossibleStructure):
                    fragment = substitute(head, prefixes)
                    if not prefixes or is_complete(fragment):
                        parses.append((cost, fragment))
        if parses:
            return _lowest_cost(parses)
    return ()


@lru_cache(CACHE_SIZE)
def _groupings(tokens: Tokens) -> tuple[tuple[int, tuple[Prefix, ...]], ...]:
    """The ways to read the tokens as a sequence of prefixes, lowest cost first."""
    if not tokens:
        return ((0, ()),)
    found = []
    for end in range(1, len(tokens) + 1):
        if _is_head(tokens[end - 1]) and (rests := _groupings(tokens[end:])):
            for cost, prefix in _prefixes(tokens[:end]):
                cost += _cost_of_split(prefix, tokens[end : end + 1])
                if cost > _MAX_PREFIX_COST:
                    continue
                found += [
                    (cost + more + _cost_of_renumbering(prefix, rest), (prefix, *rest))
                    for more, rest in rests
                ]
    return tuple(sorted(found, key=itemgetter(0))[:_MAX_GROUPINGS])


def _role(token: Token) -> str | None:
    groups = (
        [m.role for m in meanings(token) if m.role != "parent"] if isinstance(token, str) else []
    )
    return groups[0] if groups else None


def _cost_of_split(prefix: Prefix, following: Tokens) -> int:
    """A word right after a prefix often belongs with it: `hydroxy|ethyl`, `methyl|amino`."""
    role = _role(following[0]) if following else None
    if role is None or prefix.group.role == "replacement":
        return 0
    if role == "alkyl" and prefix.group.role != "alkyl":
        return _MODERATE_COST if prefix.times > 1 else _MAX_PREFIX_COST + 1
    if role == "link":
        return _MODERATE_COST
    return _MILD_COST if prefix.locants else 0


def _cost_of_renumbering(prefix: Prefix, rest: tuple[Prefix, ...]) -> int:
    """In `2-methyl-4-chlorophenoxy...` both numbers count on the same ring."""
    is_numbered = bool(prefix.locants) and prefix.locants[0].isdigit()
    return _HIGH_COST if is_numbered and rest and rest[0].inner_locant else 0


@lru_cache(CACHE_SIZE)
def _prefixes(tokens: Tokens) -> tuple[tuple[int, Prefix], ...]:
    """The tokens as one prefix. Leading locants and multipliers may belong inside the group."""
    found = []
    for locants, multiplier, body in _splits(tokens):
        times = multiplier.times if multiplier else 1
        if locants and times != ALL and len(locants) != times:
            continue
        is_compound = sum(map(_is_head, body)) > 1
        if multiplier and is_compound and isinstance(body[0], tuple):
            continue
        inner = body[0].labels[0] if isinstance(body[0], Locants) and not locants else ""
        inner = inner if inner.isdigit() else ""
        for cost, group in _read(body, is_group=True):
            if not is_complete(group):
                continue
            if len(body) > 1 and isinstance(body[-2], Locants):
                cost += _HIGH_COST
            if is_compound:
                cost += _cost_of_compound(body, group)
            if multiplier and isinstance(body[-1], str) and multiplier.of_compound != is_compound:
                cost += _MILD_COST
            found.append((cost, Prefix(locants, times, group, inner)))
    return tuple(found)


def _splits(tokens: Tokens) -> Iterator[tuple[tuple[str, ...], Multiplier | None, Tokens]]:
    yield (), None, tokens
    locants: tuple[str, ...] = ()
    if isinstance(tokens[0], Locants):
        locants, tokens = tokens[0].labels, tokens[1:]
        yield locants, None, tokens
    if isinstance(tokens[0], Multiplier):
        yield locants, tokens[0], tokens[1:]


def _cost_of_compound(body: Tokens, group: Fragment) -> int:
    """Without brackets, only a link or a functional group binds freely to the next word."""
    inner_locants = sum(isinstance(token, Locants) for token in body[1:])
    previous = body[-2]
    if isinstance(previous, tuple):
        previous = previous[-1]
    binds = group.role == "link" or _role(previous) in ("function", "link", "replacement")
    return _MODERATE_COST * inner_locants + (0 if binds else _MILD_COST)


def _multiplied(tokens: Tokens, is_group: bool) -> Iterator[ScoredParse]:
    """Identical units on a bridge: `1,1'-(butane-1,4-diyl)bis(3-methylimidazolium)`."""
    multiplier = tokens[-2]
    if not isinstance(multiplier, Multiplier) or len(tokens) < 3:
        return
    bridges: list[tuple[str, Tokens]] = [(DEFAULT, tokens[:-2])]
    if isinstance(tokens[0], Locants) and len({x.rstrip("'") for x in tokens[0].labels}) == 1:
        bridges.append((tokens[0].labels[0], tokens[1:-2]))
    for locant, bridge_tokens in bridges:
        for cost, bridge in _read(bridge_tokens, is_group=True):
            for more, unit in _read(tokens[-1:], is_group):
                with suppress(ImpossibleStructure):
                    yield cost + more, _bridged(bridge, unit, locant, multiplier.times)


def _opened(fragment: Fragment) -> Fragment:
    """`oxy`, `sulfonyl` and `methylene`, as parts of a bridge, have two single bonds."""
    builder = FragmentBuilder(fragment)
    if fragment.ends == ((0, 2),):
        builder.ends = [(0, 1), (0, 1)]
    elif len(fragment.ends) == 1 and fragment.role == "link":
        builder.open_bond(builder.site(DEFAULT))
    return builder.build()


def _bridged(bridge: Fragment, unit: Fragment, locant: str, times: int) -> Fragment:
    if not unit.ends:
        opening = FragmentBuilder(unit)
        opening.open_bond(opening.site(locant))
        unit = opening.build()
    bridge, unit = _opened(bridge), _opened(unit)
    if len(bridge.ends) != times or not is_complete(unit):
        raise ImpossibleStructure
    builder = FragmentBuilder(bridge)
    builder.ends, builder.sites = [], {}
    for index, order in bridge.ends:
        offset = builder.insert(unit)
        builder.bond(index, offset + unit.ends[0][0], order)
        builder.ends += [(offset + end, end_order) for end, end_order in unit.ends[1:]]
    return builder.build(unit.role)
