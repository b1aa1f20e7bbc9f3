"""The liquids and conditions that a caption or a header states."""

import re
from functools import lru_cache

from pipeline.chemistry.liquids import AmbiguousName, Liquid, LiquidError, NotAnIonicLiquid, resolve
from pipeline.ingest.tables.headers.composition import SOLVENT
from pipeline.ingest.tables.headers.vocabulary import FILLER, SAMPLE, STATES, Attributes
from pipeline.ingest.tables.notation import QUANTITY_UNIT, STATE_UNITS

_MAX_SEARCHED_WORDS = 30  # Each candidate abbreviation costs a lookup.
_ION = rf"\[(?!(?i:{QUANTITY_UNIT}|[kMG]Pa|bar)\])[^\[\]/]{{1,40}}\]"
_BRACKETED = (
    rf"{_ION}(?:\^?\+|\d)?(?: ?{_ION}|(?:[A-Z][a-z]?\d?){{1,5}}\b| (?:Cl|Br|I)\b)(?:\^-|\d)?"
)
_SYSTEMATIC = (
    r"(?<!\S)(?:(?>\S*(?:yl\)?|oxy|\d,|\S-|\b(?:di|tri|tetra)) )){0,6}\S*(?:ium|[cC]holine) "
    r"(?:(?!and |in |with |of )\S+ ){0,3}?\S*(?:ide|ate|ite)\b(?:\([IV]+\))?(?: \S*(?:ide|ate)\b)?"
)
# `choline chloride:urea` stays one name, and so is refused, rather than read as its first part.
_SECOND_PART = rf"(?:[:/·+-](?!(?i:{QUANTITY_UNIT}|{SAMPLE.pattern[4:]}))[^\W_]\S*)?"
_LIQUID = re.compile(f"(?:{_BRACKETED}|(?i:{_SYSTEMATIC})){_SECOND_PART}")
_IN_SOLVENT = re.compile(
    rf"(?i)(?:\b(?:in|with|and)|[+/-]) ?{SOLVENT}\b(?![- ](?:content|sat|bath))"
)
# What follows these words is no condition of the measurement.
_PREPARATION = re.compile(
    r"(?i)\b(dried (at|under|for|in)|drying|vacuum|melt|stored|calibrat|wash|uncertaint|accura"
    r"|stab(le|ility)|within|saturated (at|with)|room temp\w* ?[:=]|(max|min)(imum)?\b|limit|rated"
    r"|range ?:|vapou?r|step|tolerance|precision|resolution|u\w?\(\w\))"
)
_NUMBER = r"-?\d+(?:[.,]\d+)*(?:e[-+]?\d+)?"
_PART_OF_RANGE = re.compile(
    r"(?i)(\d ?(-|and|,)|\b(to|from|between|above|below)|[<>≤≥±~]|\w ?=) ?$"
)


def _condition(role: str) -> re.Pattern[str]:
    name, unit = "|".join(STATES[role]), STATE_UNITS[role]
    return re.compile(
        r"(?:\bat |@ ?)?(?<![\w.,^/])(?<!/\()(?<!\^-)"
        rf"(?:(?:{name}) ?[/(\[,]? ?\(?(?P<before>{unit})[)\]]? ?[=:] ?"
        rf"(?P<number>{_NUMBER})|(?:(?:{name}) ?[=:]? ?)?(?P<open>\()?(?P<first>{_NUMBER})"
        rf"(?: ?± ?{_NUMBER})?(?(open)\)) ?(?P<after>{unit})(?![·/^]|-\d))",
        re.IGNORECASE,
    )


_CONDITIONS = {role: _condition(role) for role in STATES}
_PRESSURE_WITHOUT_UNIT = re.compile(rf"(?i)\b(?:p|pressure) ?[=:] ?({_NUMBER})(?: ?([a-z]\S*))?$")


def extract_conditions(text: str) -> tuple[Attributes, str]:
    """The one temperature, pressure and wavelength stated, as (number, unit), and the rest."""
    attributes: Attributes = {}
    if not any(character.isdigit() for character in text):
        return attributes, text
    text = re.sub(
        r"(?i)\bn ?(?:D ?\^?(\d\d)|\^?(\d\d) ?/? ?D)\b(?![.,]\d| ?°)", r"nD \1\2 °C", text
    )
    text = re.sub(r"\^(?=\d{2,3}(\.\d+)? ?(K|°C))", " ", text)
    rest = text
    for role, pattern in _CONDITIONS.items():
        rest = pattern.sub(" ", rest)
        found = [match for match in pattern.finditer(text) if not _is_about_preparation(match)]
        if len(found) == 1 and not _PART_OF_RANGE.search(text[: found[0].start()]):
            unit = found[0]["before"] or found[0]["after"]
            if role == "pressure" and "gauge" in text.lower() and not unit.endswith(("g", ")")):
                unit += "g"
            attributes[role] = (found[0]["number"] or found[0]["first"], unit)
        elif found and role == "pressure":
            attributes["pressure_varies"] = True
    if (
        "pressure" not in attributes
        and (bare := _PRESSURE_WITHOUT_UNIT.search(rest))
        and not _is_about_preparation(bare)
    ):
        attributes["pressure"] = (bare[1], bare[2] or "")
    return attributes, rest


def _is_about_preparation(condition: re.Match[str]) -> bool:
    """Whether the number is about the sample's preparation or the instrument."""
    before = condition.string[: condition.end()]
    if not condition[0][0].isdigit():  # `at 10 MPa` and `p = 10 MPa` may open a new clause.
        before = re.split("[,;] ", before)[-1]
    return _PREPARATION.search(before) is not None


def liquid_names(text: str) -> list[str]:
    """Every ionic liquid that the text names."""
    names = [match[0].lstrip(":;") for match in _LIQUID.finditer(text)]
    rest = _LIQUID.sub(" ", text)
    while name := _abbreviation(rest):
        names.append(name)
        rest = rest.replace(name, " ")
    return names


def extract_liquid(text: str) -> tuple[Attributes, str]:
    """The one liquid that the text names, and the rest of the text."""
    names = [match[0].lstrip(":;") for match in _LIQUID.finditer(text)]
    rest = _LIQUID.sub(" ", text)
    if not names and (name := _abbreviation(text)):
        names, rest = [name], text.replace(name, " ")
    if not names:
        return {}, text
    if _IN_SOLVENT.search(rest) and not _PREPARATION.search(rest) and "sat" not in rest.lower():
        return {"mixture": True}, rest
    known = [name for name in names if inchikey_of(name)]
    distinct = {inchikey_of(name) or name for name in names}
    # A name and its abbreviation are one liquid, also where only one of the two is known.
    name_and_abbreviation = (
        len(names) == 2 and len(known) == 1 and names[0][0] != "[" == names[1][0]
    )
    if len(distinct) == 1 or (name_and_abbreviation and not re.search(r"\band\b", rest)):
        return {"liquid": (known or names)[0]}, rest
    if re.search(r"\d ?: ?\d|equimolar", rest) or re.search(r"\] ?/ ?\[", text):
        return {"mixture": True}, rest
    return {"liquid": None}, rest


def inchikey_of(name: str) -> str | None:
    """The InChIKey of the named liquid, if it is known."""
    return found.inchikey if isinstance(found := _resolved(name), Liquid) else None


def is_other_substance(name: str) -> bool:
    """Whether the name or SMILES is known to be that of something other than an ionic liquid."""
    return isinstance(_resolved(name), NotAnIonicLiquid)


@lru_cache(maxsize=4096)
def _resolved(name: str) -> Liquid | LiquidError:
    try:
        return resolve(name)
    except LiquidError as error:
        return error.with_traceback(None)


def _abbreviation(text: str) -> str | None:
    """A name without brackets, such as `BMIM BF4`, among the words of `text`."""
    words = [word.strip(",;:.") for word in re.split(r"[ _]", text)[:_MAX_SEARCHED_WORDS]]
    for size in (2, 1):
        for start in range(len(words) - size + 1):
            some = words[start : start + size]
            if not re.search(r"[A-Z].*[A-Z\d]|im|yr|\d{3}", some[0]) or FILLER.fullmatch(some[-1]):
                continue
            name = re.search("[ _]".join(map(re.escape, some)), text)
            if name and len(name[0]) > 2 and "/" not in name[0] and _is_name(name[0]):
                return name[0]
    return None


def _is_name(text: str) -> bool:
    return bool(inchikey_of(text)) or isinstance(_resolved(text), AmbiguousName)
