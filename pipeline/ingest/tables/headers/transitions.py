"""Headers of melting, glass and decomposition temperatures."""

import re
from typing import NamedTuple

from pipeline.ingest.tables.headers.vocabulary import FILLER, qualifiers
from pipeline.ingest.tables.notation import END, STATE_UNITS
from schemas.transitions import DECOMPOSITION, TRANSITIONS, Transition


class TransitionHeader(NamedTuple):
    name: str
    unit: str | None
    uncertainty: str | None
    """The symbol or words that make it the header of the transition's uncertainty."""
    reading: str | None
    """Which point of the thermogram was read, such as `onset`."""


def _names(transition: Transition) -> str:
    """Its spellings as a pattern, also in the plural, clipped, and with a detached subscript."""
    spellings = sorted({transition.label, *transition.spellings}, key=len, reverse=True)
    return "|".join(
        re.sub("^t(?!he|em)", "t,? ?", re.escape(spelling))
        .replace(r"\ ", "[ -]?")
        .replace("temperature", r"temp(?:eratures?|\.)?")
        .replace("point", r"(?:points?|pt\.?)")
        .replace(r"m\.p\.", r"m\. ?p\.?")
        for spelling in spellings
    )


_NAMES = {
    name: re.compile(rf"(?i)(?<![^\W\d])(?:{_names(each)}){END}")
    for name, each in TRANSITIONS.items()
}
_UNIT = re.compile(rf"(?i)(?:\bin )?(?<![^\W\d])({STATE_UNITS['temperature']})")
_UNCERTAINTY = re.compile(
    r"^[uUs]c?(?= ?\()|^±|(?i:\b(?:(?:expanded|standard) )?(?:uncertainty|unc|error|sd|std)\b)"
)
_READING = re.compile(r"(?i)\b(?:onset|peak|mid-?point|dsc|tga|dta)\b|(?<!\d)[15] ?%")
_MAX_HEADER_CHARACTERS = 80  # A longer text is a title or a footnote.


def read_transition_header(text: str) -> TransitionHeader | None:
    """None unless the text names one transition, and all its other words are understood."""
    if len(text) > _MAX_HEADER_CHARACTERS:
        return None
    named = [name for name, pattern in _NAMES.items() if pattern.search(text)]
    if len(named) != 1:
        return None
    name = named[0]
    uncertainty = _UNCERTAINTY.search(text)
    rest = _NAMES[name].sub(" ", _UNCERTAINTY.sub(" ", text))
    readings, units = _READING.findall(rest), _UNIT.findall(rest)
    rest = FILLER.sub(" ", _UNIT.sub(" ", _READING.sub(" ", rest)))
    words = re.findall(r"[\w%]+", re.sub(r"\bk ?= ?\d", " ", rest))
    # The peak of a decomposition lies tens of kelvins above its onset.
    is_peak = name == DECOMPOSITION and "peak" in map(str.lower, readings)
    if is_peak or len(units) > 1 or not all(map(qualifiers, words)):
        return None
    return TransitionHeader(
        name,
        units[0].strip() if units else None,
        uncertainty and uncertainty[0],
        " ".join(readings) or None,
    )
