"""The system and the composition that a title, a sub-heading or a grid's header states."""

import re
from collections.abc import Iterator
from itertools import accumulate
from typing import NamedTuple

from pipeline.chemistry.errors import LiquidError
from pipeline.chemistry.solvents import find_solvent
from pipeline.ingest.tables.headers import captions
from pipeline.ingest.tables.headers.composition import MixtureCell, is_solvent_or_additive
from pipeline.ingest.tables.headers.vocabulary import Attributes
from pipeline.ingest.tables.mixtures.headers import read_composition_header

_MAX_NAME_WORDS = 4
_MAX_SEARCHED_WORDS = 60  # Each candidate name costs a lookup.
_NUMBER = r"(?P<number>\d+(?:[.,]\d+)?(?:e-?\d+)?)"
_SYMBOL = r"(?:100 ?)?[xwmbc](?:[ _]?[12]|[ _]?\([^=]{1,60}?\)|_?[A-Z]\w*|_\w+| (?:IL|water)\b)?"
_WORDS = r"(?i:(?:mole|mass|weight) fraction(?: of)?(?: [^=,;:]{1,60}?)?|mola[lr]ity)"
_UNIT = r"(?: ?(?P<unit>(?:wt|mol|mass)? ?%|m?mol ?[/· ] ?\w+(?:\^?-?\d)?|m?M\b))?"
_EQUATION = re.compile(
    rf"(?<!\w)(?P<header>(?:{_SYMBOL}|{_WORDS})(?: ?/ ?\([^=]{{1,20}}\))?) ?[=:] ?{_NUMBER}{_UNIT}"
    r"(?! ?(?:-|to|,|and) ?\d)"
)
_PERCENTAGE = re.compile(rf"{_NUMBER} ?(?P<header>(?:wt\.?|mass|mol) ?% (?:of )?\S+)(?P<unit>)")
_DEFINITION = re.compile(
    r"(?i)(?:mole|mass|weight) fractions?(?:,? \(?[xw]\)?,?)? of (?:the )?(ionic liquid|[^\s,;]+)"
)
_FURTHER_COMPONENT = re.compile(
    r"(?i:\b(ternary|quaternary (system|mixture)|sodium|lithium|potassium|buffer)\b)"
    r"|\b(Li|Na|K|Mg|Ca|Zn|Al)\d?[A-Z]\w*|\+[^+]+\+"
)
_NOT_ABOUT_THE_SYSTEM = re.compile(
    r"(?i)\b(calibrat|wash|clean|dried|synthes|water (content|bath))\w*[^.;]*"
)
_POLYMER = re.compile(r"(PE[GO]|PPG|PVDF|PMMA)[\d -]*(HFP)?|(?i:poly ?\(?(eth|meth|vinyl).*)")
_ATMOSPHERES = ("air", "argon", "helium", "nitrogen")
_JOINED_TO = re.compile(r"(?:\b(?:in|with|and)|&) (?=((?:[^\s,;]|,\d)+)( [^\s,;]+)?( [^\s,;]+)?)")
_WORD = re.compile(r"[^\s{}+/;:]+")


class _Mention(NamedTuple):
    start: int
    end: int
    name: str
    identity: str
    is_solvent: bool


def stated_composition(text: str) -> MixtureCell | None:
    """The one composition that a text gives, as in `x1 = 0.25` or `20 wt% water`."""
    found = [*_EQUATION.finditer(text)] or [*_PERCENTAGE.finditer(text)]
    if len(found) != 1:
        return None
    header = found[0]["header"] + (f" ({found[0]['unit']})" if found[0]["unit"] else "")
    if read_composition_header(header) is None:
        return None
    return MixtureCell("composition", header, found[0]["number"].replace(",", "."))


def is_only_composition(text: str) -> bool:
    """Whether it heads a column or a section, as `x1 = 1.000`. A trace of water does not."""
    is_water = re.search(r"(?i)h2o|water|\(w\)|[xw]_?w\b", text)
    return bool(_EQUATION.fullmatch(text) and stated_composition(text) and not is_water)


def fraction_definition(text: str) -> Attributes:
    """`x is the mole fraction of the ionic liquid`, in a title or a footnote."""
    found = _DEFINITION.findall(text)
    return {"fraction_of": found[0].rstrip(".")} if len(found) == 1 else {}


def mixture_attributes(text: str) -> Attributes:
    """What a normalized text that speaks of a mixture says of it."""
    attributes: Attributes = {"mixture": True} | fraction_definition(text)
    if composition := stated_composition(text):
        attributes["composition"] = composition
    text = _NOT_ABOUT_THE_SYSTEM.sub(" ", re.sub(r"(?<=[\]e]) ?[+/] ?(?=[\w\[])", " + ", text))
    mentions = list({each.identity: each for each in reversed(_mentions(text))}.values())
    mentions.sort()
    salts = [each for each in mentions if not each.is_solvent]
    without_salts = text
    for each in salts:
        without_salts = without_salts.replace(each.name, " ")
    is_joined = len(mentions) == 2 and "+" in text[mentions[0].end : mentions[1].start]
    if len(mentions) > 2 or _FURTHER_COMPONENT.search(without_salts):
        return attributes | {"many_components": True}
    if len(mentions) == 2 and salts and (is_joined or "+" not in without_salts):
        return attributes | _pair(text, mentions, salts[0], is_joined)
    if len(mentions) == 1:
        attributes["liquid" if salts else "mixed_with"] = mentions[0].name
    return attributes


def _pair(text: str, mentions: list[_Mention], salt: _Mention, is_joined: bool) -> Attributes:
    """Components are numbered as the text says, or else in the order in which a plus joins them."""
    (other,) = (each for each in mentions if each is not salt)
    attributes: Attributes = {"liquid": salt.name, "mixed_with": other.name, "liquid_number": None}
    if is_joined:
        attributes["liquid_number"] = mentions.index(salt) + 1
    for each in mentions:
        before, after = text[: each.start], text[each.end :]
        if number := re.match(r"(?: ?\([^()]*\))?? ?\(([12])\)", after) or re.search(
            r"\b[xw]([12]) ?$", before
        ):
            attributes["liquid_number"] = int(number[1]) if each is salt else 3 - int(number[1])
        if re.search(r"(?<![\w-])(?<!- )[xw] ?$", before):
            attributes["fraction_of"] = each.name
    return attributes


def _mentions(text: str) -> list[_Mention]:
    found = []
    for name in captions.liquid_names(text):
        for match in re.finditer(re.escape(name), text):
            found.append(_Mention(*match.span(), name, captions.inchikey_of(name) or name, False))
        text = text.replace(name, " " * len(name))
    return sorted([*found, *_solvent_mentions(text)])


def solvent_names(text: str) -> list[str]:
    return [mention.name for mention in _solvent_mentions(text)]


def _solvent_mentions(text: str) -> Iterator[_Mention]:
    """The longest run of words that names a solvent, at each place."""
    text = re.sub(r"\([12]\)|(?<!\S)\(|[),.]+(?!\S)", lambda mark: " " * len(mark[0]), text)
    words, at = list(_WORD.finditer(text))[:_MAX_SEARCHED_WORDS], 0
    while at < len(words):
        for last in range(min(at + _MAX_NAME_WORDS, len(words)) - 1, at - 1, -1):
            name = text[words[at].start() : words[last].end()]
            name = "water" if name.lower() == "aqueous" else name
            if identity := solvent_identity(name):
                yield _Mention(words[at].start(), words[last].end(), name, identity, True)
                at = last
                break
        at += 1


def names_second_compound(text: str) -> bool:
    """Whether the whole text is the name of a molecular compound, an additive or a polymer."""
    is_known = is_solvent_or_additive(text) or _POLYMER.fullmatch(text)
    return text.lower() not in _ATMOSPHERES and bool(is_known or solvent_identity(text))


def joins_second_compound(text: str) -> bool:
    """Whether a title goes on `in 1,4-dioxane` or `with dimethyl adipate`. Water may be a trace."""
    for words in _JOINED_TO.findall(_NOT_ABOUT_THE_SYSTEM.sub(" ", text)):
        names = (name.rstrip(".") for name in accumulate(words))
        if words[0].lower() not in ("water", "h2o") and any(map(names_second_compound, names)):
            return True
    return False


def solvent_identity(name: str) -> str | None:
    """Equal for all names of a molecular compound. Symbols and units are none."""
    if (
        len(name) < 3
        or name.lower() == "air"
        or "  " in name
        or re.search(r"=(?![CNO])|[\^·]", name)
    ):
        return None
    try:
        solvent = find_solvent(name)
    except LiquidError:
        return name.lower()
    return solvent.identity if solvent else None
