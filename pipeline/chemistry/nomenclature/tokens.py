"""Splitting a standardised name into locants, multipliers, words and brackets."""

import re
from dataclasses import dataclass
from functools import cache

from pipeline.chemistry.nomenclature.words import chain_stems, word_ends

ALL = -1  # the multiplier `per`
_LOCANT = r"(?:\d+h?|n\d?|[ospm]|alpha|beta|gamma|ester)'*"
_LOCANTS = re.compile(rf"({_LOCANT}(?:,{_LOCANT})*)(?:-|(?<=\d)(?=\())")


@dataclass(frozen=True)
class Locants:
    labels: tuple[str, ...]


@dataclass(frozen=True)
class Multiplier:
    times: int
    of_compound: bool = False  # bis and tris, as against di and tri


# A word is a string, and a bracket a tuple of tokens.
Token = Locants | Multiplier | str | tuple


@cache
def multipliers() -> dict[str, Multiplier]:
    simple = {"di": 2, "tri": 3, "tetra": 4} | {
        f"{stem}a": count for count, stem in chain_stems().items() if count > 4
    }
    compound = {"bis": 2, "tris": 3} | {f"{word}kis": n for word, n in simple.items() if n > 3}
    return {word: Multiplier(count) for word, count in (simple | {"per": ALL}).items()} | {
        word: Multiplier(count, of_compound=True) for word, count in compound.items()
    }


@cache
def _multiplier_words() -> tuple[str, ...]:
    return tuple(multipliers())


def tokenise(text: str) -> tuple[Token, ...] | None:
    """The name's tokens, each as long as possible: `tridecyl` is C13. None if a word is unknown."""
    dead_ends: set[int] = set()

    def rest(start: int) -> tuple[Token, ...] | None:
        while text[start : start + 1] in ("-", " "):
            start += 1
        if start == len(text):
            return ()
        if start not in dead_ends:
            for end, token in sorted(_next_tokens(text, start), key=lambda found: -found[0]):
                if (following := rest(end)) is not None:
                    return (*_unwrapped(token), *following)
            dead_ends.add(start)
        return None

    return rest(0)


def _unwrapped(token: Token) -> tuple[Token, ...]:
    """The brackets in `tetradecyl(trihexyl)` hold three groups, not one."""
    if isinstance(token, tuple) and len(token) == 2 and isinstance(token[0], Multiplier):
        return token if isinstance(token[1], str) and token[1].endswith("yl") else (token,)
    return (token,)


def _next_tokens(text: str, start: int) -> list[tuple[int, Token]]:
    if text[start] == "(":
        end = _closing(text, start)
        inside = tokenise(text[start + 1 : end]) if end else None
        return [(end + 1, inside)] if inside else []
    found: list[tuple[int, Token]] = [(end, text[start:end]) for end in word_ends(text, start)]
    if match := _LOCANTS.match(text, start):
        found.append((match.end(), Locants(tuple(match[1].split(",")))))
    if text.startswith(_multiplier_words(), start):
        found += [
            (start + len(word), multiplier)
            for word, multiplier in multipliers().items()
            if text.startswith(word, start)
        ]
    return found


def _closing(text: str, start: int) -> int:
    depth = 0
    for position in range(start, len(text)):
        depth += (text[position] == "(") - (text[position] == ")")
        if not depth:
            return position
    return 0
