"""What titles, sub-headings and footnotes say of the values near them."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

from pipeline.ingest.tables.doubt.texts import doubt_about
from pipeline.ingest.tables.headers.labels import Label, read_label
from pipeline.ingest.tables.headers.terms import Term, coverage_factor
from pipeline.ingest.tables.headers.vocabulary import QUANTITIES, Attributes, qualifiers
from pipeline.ingest.tables.mixtures.titles import fraction_definition
from pipeline.ingest.tables.notation import QUANTITY_UNIT, normalize

_OF_MIXTURES = ("mixture", "mixed_with", "many_components")
_INHERITED = {"liquid", "smiles", "source", "citation", "doi"}
_INHERITED |= {"method", "purity", "water", "water_saturated"}
_INHERITED |= {*_OF_MIXTURES, "liquid_number", "fraction_of"}
_MAX_NAME_WORDS = 4  # Longer unrecognized text is a sentence, not a name.
_MAX_NOTE_CHARACTERS = 2000  # bounds the time spent in regular expressions
_AMOUNT = (
    r"±? ?(?P<amount>\d+(?:[.,]\d+)?(?:e-?\d+| ?[·×x] ?10\^?-\d)?)"
    rf" ?(?P<unit>%|·? ?(?:[ρησκγ]|rho|eta)\b|(?i:{QUANTITY_UNIT}))?"
)
_STATED_UNCERTAINTIES = (
    re.compile(
        rf"(?P<what>(?:\b100 ?·?|\b)[uU] ?[a-z,]{{0,4}} ?\(\w+\)) ?(?:[=≈<≤]|is) ?{_AMOUNT}"
    ),
    re.compile(
        r"(?P<what>(?i:(?:(?:relative|expanded|standard|combined) )*uncertainty (?:of|in|for) "
        rf"(?:the )?[^\W\d]+(?: [a-z]+){{0,2}}?))(?: is| was| ?[:=]) ?{_AMOUNT}"
    ),
)
_PLAIN_LETTERS = str.maketrans(
    {raised: f"{letter} " for raised, letter in zip("ᵃᵇᶜᵈᵉᶠᵍʰ", "abcdefgh", strict=True)}
)
_GENERAL_NOTE = re.compile(
    r"(?i)(notes?:? )?(all |(the )?measure|p ?=|pressure|liquid:|method:|doi|ref|solvent)"
)
_RAISED_DIGIT = re.compile(r"(?:^|(?<=[.;] ))[¹²³⁴-⁹]")
_MARK = re.compile(r"([ᵃᵇᶜᵈᵉᶠᵍʰ]|[†‡§]|\*+(?![\w(]))|(?:\^|<sup>)([a-h])\b|[\d)\] ]\(?([a-h])\)?$")
_FOOTNOTE = re.compile(
    r"(?:^|(?<=[.;] ))[(^]?([a-h]|[*†‡§]+|(?<=\^)\d)(?:[).:]? |(?=[A-Z]))([^.;]+)"
)


class HeadingOutline:
    """The headings that apply to a row. n consecutive headings replace the innermost n."""

    def __init__(self) -> None:
        self.labels: list[Label] = []
        self._inherited: list[Label] = []
        self._depth = 0

    def push(self, run: list[Label]) -> None:
        run = _with_joined_reference(run)
        kept = max(0, len(self.labels) - len(run))
        replaced = self._inherited + self.labels[kept:]
        attributes = {
            key: value for key, value in merged_attributes(replaced).items() if key in _INHERITED
        }
        quantities = [label for label in replaced if label.term("quantity")]
        if "liquid" in merged_attributes(self.labels[kept:]) and "liquid" not in merged_attributes(
            run
        ):
            # Where a liquid's name stood, words that are not understood may name another.
            names = [label for label in run if label.rest and not label.terms]
            if names and len(names[0].rest.split()) <= _MAX_NAME_WORDS:
                run = [
                    *run[:-1],
                    replace(run[-1], attributes={**run[-1].attributes, "liquid": names[0].text}),
                ]
            elif any(label.rest for label in run):
                attributes = {}
        if "liquid" in merged_attributes(run):
            attributes = {
                key: attributes[key] for key in attributes.keys() & {"source", "citation", "doi"}
            }
        self._inherited = [
            Label(terms=quantities[-1].terms if quantities else (), attributes=attributes)
        ]
        self.labels = self.labels[:kept] + run
        self._depth = kept

    def active(self) -> list[Label]:
        return [*self.labels[: self._depth], *self._inherited, *self.labels[self._depth :]]


def _with_joined_reference(run: list[Label]) -> list[Label]:
    """`Reference` over a citation names the source. Alone it heads values that are quoted."""
    for at, (key, value) in enumerate(pairwise(run)):
        if key.term("citation") and (joined := read_label(f"{key.text}: {value.text}")).attributes:
            return [*run[:at], joined, *run[at + 2 :]]
    return run


def sub_heading(text: str) -> Label:
    """A few words that are not understood label a sample."""
    label = read_label(text)
    is_short = 0 < len(label.rest.split()) <= _MAX_NAME_WORDS
    if is_short and not label.attributes and not label.terms:
        return replace(label, attributes={"label": text})
    return label


def merged_attributes(labels: Iterable[Label]) -> Attributes:
    return {key: value for label in labels for key, value in label.attributes.items()}


def named_quantity(labels: list[Label]) -> Term | None:
    """The quantity of the nearest label that names any, if it names only one."""
    for label in reversed(labels):
        if terms := [
            term for term in label.terms if term.role == "quantity" and term.name != "value"
        ]:
            shared = set.intersection(*(set(QUANTITIES[term.name]) for term in terms))
            return with_unit(terms[0], labels) if shared else None
    return None


def with_unit(term: Term, labels: list[Label]) -> Term:
    """`term`, with the unit that a title or a footnote gives it if it has none itself."""
    if term.unit is None:
        for other in (other for label in reversed(labels) for other in label.terms):
            same = set(QUANTITIES.get(term.name, ())) & set(QUANTITIES.get(other.name, ()))
            if other.unit and other.role == term.role and (same or term.role != "quantity"):
                return replace(other, power=other.power + term.power * (not other.power))
    return term


def stated_uncertainties(texts: Iterable[str]) -> list[tuple[Term, str]]:
    """Each `u(ρ) = 0.1 kg/m³` of titles and footnotes, as a column's header and its one cell."""
    found = []
    for text in (normalize(text[:_MAX_NOTE_CHARACTERS]) for text in texts):
        for match in (match for each in _STATED_UNCERTAINTIES for match in each.finditer(text)):
            term = read_label(match["what"].replace("ncertainty", "ncertainty ")).term(
                "uncertainty"
            )
            if not term or not term.name:
                continue
            unit = (match["unit"] or "").strip("· ") or None
            if unit == "%" or unit in QUANTITIES.keys() - {"cp"}:
                term = replace(term, relative=True, unit="%" if unit == "%" else None)
            elif not term.relative:
                term = replace(term, unit=unit or "1")
            term = replace(term, coverage=term.coverage or coverage_factor(text))
            found.append((term, match["amount"]))
    return found


def footnote_attributes(text: str, notes: dict[str, Attributes]) -> Attributes:
    """The attributes from the footnotes to which a header or a cell refers."""
    marks = _MARK.findall(text) if notes else []
    plain = ("".join(mark).translate(_PLAIN_LETTERS).strip() for mark in marks)
    return {key: fact for mark in plain for key, fact in notes.get(mark, {}).items()}


def footnotes(texts: Iterable[str]) -> dict[str, Attributes]:
    """The attributes that each footnote states, by its mark."""
    notes = {}
    for text in texts:
        text = _RAISED_DIGIT.sub(lambda digit: f"{normalize(digit[0])} ", text)
        for mark, note in _FOOTNOTE.findall(
            " ".join(text[:_MAX_NOTE_CHARACTERS].translate(_PLAIN_LETTERS).split())
        ):
            conditions = {
                k: v
                for k, v in read_label(note).attributes.items()
                if k in ("temperature", "pressure")
            }
            quoted = re.match(r"(?i)((data|values?) )?(taken )?from\b(?! this)", note)
            notes[mark] = ({"literature": True} if quoted else {}) | qualifiers(note) | conditions
            notes[mark] |= doubt_about([note])
    return notes


def remark(note: str) -> Label:
    """A footnote may give a unit, or the pressure, reference or solvent of the whole table."""
    label = read_label(note)
    general = _GENERAL_NOTE.match(note)
    stated = ("pressure", "method", "doi", "citation") if general else ()
    attributes = {k: v for k, v in label.attributes.items() if k in stated}
    # `ρ = a + b T` reads like a mixture too, but names no second compound.
    is_of_table = general or ("mixed_with" in label.attributes and not footnotes([note]))
    if is_of_table and "mixture" in label.attributes and "calibrat" not in note.lower():
        attributes |= {k: v for k, v in label.attributes.items() if k in _OF_MIXTURES}
    if not footnotes([note]):
        attributes |= doubt_about([note])
    units = tuple(term for term in label.terms if term.unit)
    return Label(terms=units, attributes=attributes | fraction_definition(note))
