"""Parsing one cell of a header, title or sub-heading."""

import re
from dataclasses import dataclass, field
from functools import lru_cache

from pipeline.ingest.tables.headers import captions, composition
from pipeline.ingest.tables.headers.terms import Term, extract_terms, is_unit
from pipeline.ingest.tables.headers.vocabulary import (
    FILLER,
    QUANTITIES,
    SAMPLE,
    Attributes,
    descriptor,
    qualifiers,
)
from pipeline.ingest.tables.mixtures.titles import (
    is_only_composition,
    joins_second_compound,
    mixture_attributes,
    names_second_compound,
    stated_composition,
)
from pipeline.ingest.tables.notation import normalize
from schemas.properties import PROPERTIES

MAX_LABEL_CHARACTERS = 600  # bounds the time spent in regular expressions
_MAX_SAMPLE_LABEL_CHARACTERS = 60  # In a longer text, `dried` or `run 2` is part of a sentence.


@dataclass(frozen=True)
class Label:
    text: str = ""
    terms: tuple[Term, ...] = ()
    attributes: Attributes = field(default_factory=dict)
    rest: str = ""
    """The words that were not understood."""
    is_unit: bool = False

    @property
    def is_heading(self) -> bool:
        """Whether it names a column and says nothing else."""
        return bool(self.terms) and not (self.rest and self.terms[0].unit is None)

    def term(self, *roles: str) -> Term | None:
        return next((term for term in self.terms if term.role in roles), None)


_NO_UNIT = re.compile(r"[/(\[] ?(-|1|dimensionless|unitless) ?[)\]]?$")
_JOINED_SUFFIX = re.compile(r"(?<=[ρησκγuT])(?=(exp|calc?|lit|fit|pred)t?l?d?\b)|_|\^(?=[a-z]{3})")
_CALCULATED_SUFFIX = re.compile(r"(?<=[ρησκγ]) cal\b(?= ?[/(\[])")  # not the calorie
_STATES_AMOUNT = {
    "composition": re.compile(r"\d[.,:]\d|=|\d ?(wt|mol|%)|.{40}"),
    "water": re.compile(r" \d+[.,]\d"),
}
_ATMOSPHERIC = re.compile(r"(?i)\b(atmospheric|ambient|atm\.) pressure")
_CITATION = re.compile(
    r"(?!(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)(?:r?uary|ch|il|e|y|ust|\w*ber)? )"
    r"(?!(?:Spring|Summer|Autumn|Fall|Winter|Lab|Run|Batch|Test|Series|Year) )"
    r"(?:[A-Z][^\W\dA-Z][^\W\d]*[ -]){1,2}(?:et al )?(?:19|20)\d\d[a-z]?"
)
_NIST_PHASE = re.compile(
    r"(?i)(?<=\S)(?: ?=> ?|\[)((?:metastable[ _])?liquid|crystal[\w ]*|glass|gas)(?:\]|$)"
)
_NIST_UNCERTAINTY = re.compile(r"^Delta[\[(](?:prev|(.+))[\])](?=/|$)")
_NIST_NAME = re.compile(
    "|".join(
        rf"(?P<{each.name}>\b(?:{'|'.join(names)})(?![^\W\d]))"
        for each in PROPERTIES.values()
        if (names := (re.escape(each.nist.thermoml_label.split(",")[0]), *each.nist.synonyms))
    ),
    re.IGNORECASE,
)
# `Crystal` may name a column, or describe the rows below it.
_ALSO_HEADINGS = ("citation", "water_saturated", "crystal_form")
_KEYS = {"liquid", "smiles", "source", "citation", "doi", "method", "purity", "water", "sample"}


@lru_cache(maxsize=8192)
def read_label(cell: str) -> Label:
    if cell.count("\\") == 1:  # a grid's corner, such as `x1 \ T/K`
        down, across = (read_label(side.strip()) for side in cell.split("\\"))
        if down.term("composition") or across.term("composition"):
            return Label(cell, down.terms + across.terms)
    key, _, value = cell.lstrip("#% ").partition(":" if ":" in cell else "=")
    role = (
        descriptor(normalize(key[:MAX_LABEL_CHARACTERS]).replace("_", " "))
        if value.strip() and " + " not in key  # `Water (1) + IL (2), T = 298 K` is a title.
        else None
    )
    if role in _KEYS:
        return Label(cell, attributes=_stated(role, key, value.strip()))
    if role in composition.ROLES and _states_component(role, value.strip()):
        return Label(cell, attributes=_stated_component(role, key, value.strip()))
    whole = _without_nist_notation(normalize(cell[:MAX_LABEL_CHARACTERS]))
    if is_only_composition(whole):
        return Label(cell, attributes={"mixture": True, "composition": stated_composition(whole)})
    words = whole.replace("_", " ")
    role = descriptor(words) or descriptor(words.replace("-", " "))
    is_statement = role in _STATES_AMOUNT and _STATES_AMOUNT[role].search(whole)
    if role and not is_statement and " + " not in whole:
        attributes = qualifiers(whole) if role in _ALSO_HEADINGS else {}
        if role == "composition":  # It may be a title, as `Density vs concentration` is.
            attributes = {"mixture": True}
        return Label(cell, (Term(role, words),), attributes)
    attributes, text = _extract_attributes(whole)
    if attributes.get("liquid") and joins_second_compound(text):
        attributes["mixture"] = True
    if "mixture" in attributes:
        attributes |= mixture_attributes(whole)
    if not attributes and (not text or is_unit(text)):
        return Label(cell, is_unit=True)
    terms, of_numbers, text = extract_terms(text)
    rest = _words_left(text)
    of_rest = _name_in(rest, attributes)
    explained = of_rest or attributes.keys() & {"skip", "mixture", "literature", "phase", "kind"}
    return Label(cell, tuple(terms), attributes | of_numbers | of_rest, "" if explained else rest)


def _words_left(text: str) -> str:
    """Without filler and punctuation. The marks of `σ''` and `η∞` make them other quantities."""
    text = re.sub("''|′′", "″", FILLER.sub(" ", text))
    return " ".join(re.sub(r"[^\w%^+″∞-]+|(?<!\w)-(?!\w)", " ", text).split())


def _states_component(role: str, value: str) -> bool:
    """`Solvent: water` and `Molality: 0.5` do, unlike the header `Mole ratio: water/IL`."""
    return (
        composition.is_stated(value)
        if role == "second_compound"
        else re.match(r"[\d.]+( |%|$)", value) is not None
    )


def _stated_component(role: str, key: str, value: str) -> Attributes:
    if role == "second_compound":
        return {"mixture": True, "mixed_with": value}
    number, _, unit = value.replace("%", " %").partition(" ")
    header = f"{key.strip()} ({unit.strip()})" if unit else key.strip()
    return {"mixture": True, "composition": composition.MixtureCell(role, header, number)}


def _without_nist_notation(header: str) -> str:
    """ILThermo's headers, as its pages and its clients write them, in the usual words."""
    header = _NIST_PHASE.sub(lambda m: "" if m[1].lower() == "liquid" else f" {m[1]} ", header)
    header = _NIST_UNCERTAINTY.sub(r"uncertainty \1", header)
    name = _NIST_NAME.search(header.replace("_", " "))
    if name is None or name[0].lower() in QUANTITIES:
        return header
    usual = "nD" if "d-line" in name[0].lower() else (name.lastgroup or "").replace("_", " ")
    return header[: name.start()] + usual + header[name.end() :]


def _extract_attributes(whole: str) -> tuple[Attributes, str]:
    """The liquid, conditions, sample and qualifiers of a text, and the text without them."""
    liquid, text = captions.extract_liquid(whole)
    text = _CALCULATED_SUFFIX.sub(" calc", _JOINED_SUFFIX.sub(" ", text))
    conditions, text = captions.extract_conditions(_ATMOSPHERIC.sub(" ", text))
    around_names = re.sub(r"\S*(?:ium|\]\[)\S*", "IL", whole.replace("_", " "))
    attributes = qualifiers(text.strip()) | qualifiers(around_names) | liquid | conditions
    if len(text) < _MAX_SAMPLE_LABEL_CHARACTERS and (sample := SAMPLE.search(text)):
        attributes["sample"], text = sample[0], text.replace(sample[0], " ")
    if re.search(r"(?i)\b(mean|average|avg)\b", text):
        attributes["mean"] = True
    return attributes, _NO_UNIT.sub("", " ".join(re.sub(r"\([ ,]*\)", " ", text).split()))


def _name_in(rest: str, attributes: Attributes) -> Attributes:
    """Words that are left over may be a solvent or a short reference."""
    name = re.sub(r"(^| )[\d ]+( |$)", "", rest).strip("-")  # `water 80:20`
    if attributes.get("liquid") and names_second_compound(name):
        return {"mixture": True}
    if composition.is_solvent_or_additive(rest) and not attributes.keys() & {"liquid", "mixture"}:
        return {"liquid": rest}
    if _CITATION.fullmatch(rest):
        authors, _, year = rest.rpartition(" ")
        return {"citation": f"{authors.replace(' et al', ' et al.')} ({year})"}
    return {"literature": True} if rest.endswith(" et al") else {}


def _stated(role: str, key: str, value: str) -> Attributes:
    """The attributes of a line such as `Method: vibrating tube`."""
    if role == "water":
        return {"water": (value, normalize(key))}
    if role in ("source", "citation") and not re.search(r"\d{4}", value):
        return {}  # A supplier, or whoever typed the table.
    if role not in ("liquid", "sample"):
        return {role: value}
    named, rest = captions.extract_liquid(normalize(value[:MAX_LABEL_CHARACTERS]))
    conditions = captions.extract_conditions(rest)[0]
    attributes = qualifiers(value) | conditions | (named or {role: value})
    if named and "mixture" in read_label(value).attributes:
        attributes["mixture"] = True
    return (
        attributes | mixture_attributes(normalize(value)) if "mixture" in attributes else attributes
    )
