"""What the header of a composition says: its measure, its unit, and whose it is."""

import re
from functools import lru_cache
from typing import NamedTuple

from pipeline.ingest.tables.notation import normalize
from schemas import compositions

_MAX_CHARACTERS = 300  # more than any header with a compound's name has
_FACTOR = re.compile(r"^(?:(100+)|10\^?(\d))\s*[·×* ]?\s*(?=[a-zA-Z])")
_PERCENT = re.compile(r"(?i)%|\b(?:per ?cent(?:age)?|pct)\b")
_PER = re.compile(
    r"(?P<top>[mμk]?mol|[mk]?g)(?: ?/ ?| per |[·.* ] ?)(?P<bottom>k?g|m?[lL]|[dc]?m(?=\^?-?3))"
    r"(?:\^?-?[13])?(?![a-zA-Z])"
)
_UNIT_OF_FRACTION = re.compile(r" ?(?:/ ?\(?|[(\[])(?:(mol|k?g) ?(?:/ ?\1|[· ]\1\^?-1))[)\]]?$")
_MOLAR = re.compile(r"(?<=[/(\[,]) ?(m?)M(?=[)\]]?$)")
_BY_MOLES, _BY_MASS = r"mol(?:e|ar)?", r"(?:mass|weight|wt\.?)"
_FRACTION = r" ?(?:fra?c\w*\.?|(?=%)|(?=per ?cent|pct))"
_WORDS = [
    (re.compile(rf"(?i)\b(?:{pattern})"), measure)
    for pattern, measure in (
        (r"(?:moles|amount) per mass of solution", compositions.MOLES_PER_MASS),
        (r"mass per volume of solution|mass concentration", compositions.MASS_CONCENTRATION),
        (rf"{_BY_MOLES} ratio(?: to solvent)?", compositions.MOLE_RATIO),
        (rf"{_BY_MASS} ratio(?: to solvent)?", compositions.MASS_RATIO),
        (_BY_MOLES + _FRACTION, compositions.MOLE_FRACTION),
        (_BY_MASS + _FRACTION + "|w/w", compositions.MASS_FRACTION),
        (r"molality", compositions.MOLALITY),
        (r"molarity", compositions.MOLARITY),
    )
]
_SYMBOLS = {"x": compositions.MOLE_FRACTION, "w": compositions.MASS_FRACTION}
_AMOUNT_RATIO = re.compile(r"([nm]) ?\(?([^/()]+?)\)? ?/ ?\1 ?\(?([^/()]+?)\)?")
_BY_VOLUME = re.compile(r"(?i)\bvol|v/v|φ|^solvent:|solubility")
_FILLER = re.compile(
    r"(?i)\b(of|the|conc(n|entrations?)?|content|composition|component|compound)\b"
    r"|\bin (the )?mixture\b|\( ?-? ?\)|\[ ?-? ?\]"
)


class CompositionHeader(NamedTuple):
    measure: str
    unit: str
    whose: str
    """A compound's name, a number, or a word such as `IL`; empty if the header does not say."""
    other: str = ""
    """The other component, if the header names that too."""


@lru_cache(maxsize=1024)
def read_composition_header(header: str) -> CompositionHeader | None:
    """None for a measure that gives no mole fraction, and for what is not understood."""
    text = normalize(header[:_MAX_CHARACTERS]).replace("_", " ")
    text = _UNIT_OF_FRACTION.sub("", text)
    if _BY_VOLUME.search(text.replace("per volume", "")):
        return None
    if ratio := _AMOUNT_RATIO.fullmatch(text):
        kind = compositions.MOLE_RATIO if ratio[1] == "n" else compositions.MASS_RATIO
        return CompositionHeader(kind, "1", ratio[2].strip(), ratio[3].strip())
    scale = ""
    if factor := _FACTOR.match(text):
        scale, text = f"1e-{factor[2] or len(factor[1]) - 1} ", text[factor.end() :]
    measure, text = _take_words(text)
    unit, by_unit, text = _take_unit(text)
    if symbol := re.match(r"([xwXWmbcC])(?![a-z]{3})|([xw])(?=water|solvent)", text.strip(" ,(")):
        by_symbol = _SYMBOLS.get(symbol[0].lower())
        is_name = symbol[0].isupper() and re.match(r"[A-Za-z\d]", symbol.string[1:2] or " ")
        if by_symbol or not is_name:
            measure, text = measure or by_symbol, symbol.string[symbol.end() :]
    if not (measure := measure or by_unit):
        return None
    if unit is None and compositions.MEASURE_UNITS[measure] != "1":
        return None
    return CompositionHeader(measure, scale + (unit or "1"), *_components(text, measure))


def _take_words(text: str) -> tuple[str | None, str]:
    for pattern, measure in _WORDS:
        if pattern.search(text):
            return measure, pattern.sub(" ", text)
    return None, text


def _take_unit(text: str) -> tuple[str | None, str | None, str]:
    """The unit, the measure that it implies, and the text without it."""
    if per := _PER.search(text):
        by_moles, per_mass = "mol" in per["top"], "g" in per["bottom"]
        unit = f"{per['top']}/{per['bottom']}{'^3' * per['bottom'].endswith('m')}"
        measure = {
            (True, True): compositions.MOLALITY,
            (True, False): compositions.MOLARITY,
            (False, False): compositions.MASS_CONCENTRATION,
        }.get((by_moles, per_mass))
        return unit, measure, text.replace(per[0], " ")
    if molar := _MOLAR.search(text):
        return f"{molar[1]}mol/L", compositions.MOLARITY, text[: molar.start()]
    if _PERCENT.search(text):
        return "%", None, _PERCENT.sub(" ", text)
    return ("ppm", None, text.replace("ppm", " ")) if "ppm" in text else (None, None, text)


def _components(text: str, measure: str) -> tuple[str, str]:
    text = " ".join(_FILLER.sub(" ", text).split())
    is_ratio = measure in (compositions.MOLE_RATIO, compositions.MASS_RATIO)
    whose, *other = re.split(
        r" in |(?<=\S) ?[:/] ?(?=\w|\[)| to " if is_ratio else " in ", text, maxsplit=1
    )
    return _bare(whose), _bare(other[0]) if other else ""


def _bare(name: str) -> str:
    """Without the punctuation and the symbol that the rest of the header has left around it."""
    name = re.sub(r"^[\s,:/·-]+|[\s,:/(\[]+$", "", name)
    name = re.sub(r"(?<=\S),? \(?[xwm] ?\d?\)?$", "", name)
    if (inner := re.fullmatch(r"\(([^()]*(?:\([^()]*\)[^()]*)*)\)?", name)) is not None:
        return inner[1].strip()
    return name.rstrip(")") if "(" not in name else name
