"""Parsing the name or abbreviation of a whole liquid into its ions."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product

from pipeline.chemistry import ions, registry
from pipeline.chemistry.errors import INORGANIC, MIXTURE, MOLECULE, ONE_ION
from pipeline.chemistry.labels import label_of
from pipeline.chemistry.memo import memoized
from pipeline.chemistry.nomenclature.parser import parse
from pipeline.chemistry.nomenclature.tokens import multipliers
from pipeline.chemistry.registry import Side
from pipeline.chemistry.spelling import standardise, strip_punctuation
from pipeline.chemistry.structures import Ion, Salt

_RATIO = re.compile(r" ?\((\d) ?: ?(\d)\)$")
_JOINER = re.compile(r" (?:salt|comp(?:ound|d?\.)) with ", re.IGNORECASE)
_INVERTED = re.compile(r"([^ ]+), ([^ ]+-),? (.+)")
_ACID_FIRST = re.compile(r"(.+ acid),? (.+?(?:ine|ium))(?: salt)?", re.IGNORECASE)
_NAME_WITH_ALIAS = re.compile(r"(.+?)(?: \((.+)\)|,? (\[.+\]\S*))")
_CATION_WITH_ALIAS = re.compile(r"(\S+ium) \[([^\[\]]+)\] ?(.+)")
_ION_PAIR = re.compile(r"(?:\[[^\[\]]+\]){2}")
_BRACKETED = re.compile(r"\[([^\[\]]+)\](\d?)(?:\d?[+-])?")
_MULTIPLIED = re.compile(r"(bis|tris|tetrakis|di|tri|tetra)[- ]?(?:[(\[{](.+)[)\]}]|(.+))", re.I)
_CATION_ENDING = re.compile(r"(?:(?:[aeio]n|ol|yl|id|-)ium|choline)\)*(?:-\d-yl\)\w+)?$")
# These metals, and plain ammonium, have the same endings as organic cations.
_INORGANIC = re.compile(
    r"\b(?:di|tri)?(?:alumin|gadolin|zircon|polon|pluton|uran|titan|german|ruthen|rhen|selen|"
    r"rubid|irid)ium\b|^(?:di|tri)?ammonium"
)
_ANION_ENDING = re.compile(r"(?:[ai]te|ide)\)*(?: ?\([ivx\d-]+\))?$")
_MIXTURE = re.compile(
    r" [+&] |[a-z\]]\+[a-z]{4}| and | in |%|\b(?:aqueous|mixture|solution|eutectic)\b|\(aq\.?\)|"
    r"(?:\b|mono|di|tri|tetra|penta|hexa|nona|deca|hemi)(?:hydrate|solvate)\b"
)
_SEPARATOR = re.compile(r"[-+/:,·. ]+")
_MAX_SALT_ABBREVIATION_LENGTH = 32
"""Longer text is a name, and is not split at every hyphen and capital letter."""


@dataclass(frozen=True)
class ParsedName:
    """`salts` are the possible structures; `key` is the same for all spellings of the name."""

    name: str
    key: str
    salts: frozenset[Salt] = frozenset()
    looks_like_salt: bool = False
    ion_splits: tuple[tuple[str, str], ...] = ()

    @cached_property
    def rejection_reason(self) -> str | None:
        """Why this cannot be an ionic liquid, if that is certain."""
        return (
            None
            if self.salts
            else _solvent_or_mixture_reason(self.name) or _unparsed_name_reason(self.name)
        )

    def near_matches(self) -> set[Salt]:
        """Salts that fit if a spelling or a charge is wrong, for a stated formula to confirm."""
        return {
            Salt(*pair)
            for cation, anion in self.ion_splits
            for pair in product(_near_matches(cation, "cation"), _near_matches(anion, "anion"))
        }


def _near_matches(text: str, side: Side) -> list[Ion]:
    named = {species for species, _ in _ions_with_counts(text, side)} or ions.spelling_corrections(
        text, side
    )
    return [*named, *(form for species in named for form in ions.other_charges(species))]


@memoized
def read_name(name: str) -> ParsedName:
    """Read a cleaned name."""
    key = strip_punctuation(standardise(name))
    if _solvent_or_mixture_reason(name):
        return ParsedName(name, key)
    if meanings := _trade_names().get(key):
        salts = {salt for meaning in meanings for salt in read_name(meaning).salts}
        return _with_salts(name, key, salts, read_name(meanings[0]).ion_splits)
    ion_splits = tuple(_ion_splits(_cation_first(_RATIO.sub("", name))))
    if salts := {salt for pair in ion_splits for salt in _salts(*pair)}:
        if ratio := _RATIO.search(name):
            salts = {s for s in salts if sorted(s.ratio) == sorted(map(int, ratio.groups()))}
        if len(salts) > 1:
            # A label means its own liquid, though `[Ace]` is also in use for acetate.
            salts = {salt for salt in salts if label_of(salt)[0] == name} or salts
        return _with_salts(name, key, salts, ion_splits)
    if with_alias := _with_alias(name):
        return with_alias
    for cation, anion in ion_splits:
        if _looks_like_salt(cation, anion):
            return ParsedName(
                name, _key(cation, anion), looks_like_salt=True, ion_splits=ion_splits
            )
    return ParsedName(name, key, ion_splits=ion_splits)


def _with_salts(
    name: str, key: str, salts: set[Salt], ion_splits: tuple[tuple[str, str], ...]
) -> ParsedName:
    # [hmim] and [Hmim] are spelled alike but do not mean the same.
    key = " ".join([key, *sorted(salt.smiles for salt in salts)])
    return ParsedName(name, key, frozenset(salts), True, ion_splits)


def _key(cation: str, anion: str) -> str:
    """An ion that can be parsed is keyed by its structure, any other by its spelling."""
    return " ".join(
        " ".join(sorted(species.inchikey for species in ions.read_ion(text, side)))
        or strip_punctuation(standardise(text))
        for text, side in zip((cation, anion), registry.SIDES, strict=True)
    )


@cache
def _trade_names() -> dict[str, list[str]]:
    meanings: dict[str, list[str]] = {}
    for row in registry.rows("trade_names"):
        for name in registry.split_cell(row["names"]):
            meanings.setdefault(strip_punctuation(standardise(name)), []).append(row["liquid"])
    return meanings


@cache
def _solvents() -> set[str]:
    rows = registry.rows("solvents")
    return {
        strip_punctuation(name.lower())
        for row in rows
        for name in registry.split_cell(row["names"])
    }


@cache
def _metals() -> set[str]:
    rows = registry.rows("metals")
    return {word for row in rows for word in (row["symbol"], *registry.split_cell(row["names"]))}


def _is_solvent(name: str) -> bool:
    # Without its brackets, [Pyrr][Ole] would read as pyrrole.
    return "][" not in name and strip_punctuation(standardise(name)) in _solvents()


def _is_substance(name: str) -> bool:
    parsed_name = read_name(name)
    return bool(parsed_name.salts) or parsed_name.rejection_reason in (MOLECULE, INORGANIC, MIXTURE)


def _solvent_or_mixture_reason(name: str) -> str | None:
    if _is_solvent(name):
        return MOLECULE
    if _MIXTURE.search(name.lower()):
        return MIXTURE
    return None


def _unparsed_name_reason(name: str) -> str | None:
    if (found := parse(standardise(name))) and not any(species.charge for species in found):
        return MOLECULE
    plain = _RATIO.sub("", name)
    for cut in _SEPARATOR.finditer(plain):
        left, right = plain[: cut.start()], plain[cut.end() :]
        if (_is_solvent(left) and read_name(right).salts) or (
            read_name(left).salts and _is_substance(right)
        ):
            return MIXTURE
    for left, right in _ion_splits(plain):
        metal = left.strip("[]+")
        if (metal in _metals() or metal.lower() in _metals()) and _ions_with_counts(right, "anion"):
            return INORGANIC
        if left.endswith("yl") and " " not in left and _ions_with_counts(right, "anion"):
            return MOLECULE
    if _ions_with_counts(name, "cation") or _ions_with_counts(name, "anion"):
        return ONE_ION
    return None


def _cation_first(name: str) -> str:
    """Index names put the cation's parent first, or the acid: `pyridinium, 1-butyl-, chloride`."""
    name = _JOINER.sub(" ", name)
    if match := _ACID_FIRST.fullmatch(name):
        return f"{match[2]} {match[1]}"
    if match := _INVERTED.fullmatch(name):
        return f"{match[2]}{match[1]} {match[3]}"
    return name


def _ion_splits(name: str) -> Iterator[tuple[str, str]]:
    """Each way to split the name into a cation and an anion."""
    if (match := _BRACKETED.match(name)) and match.end() < len(name):
        yield match[0], name[match.end() :].lstrip(" ·-")
        return
    if name.count(";") == 1:
        # PubChem lists the ions alphabetically.
        first, second = map(str.strip, name.split(";"))
        yield from ((first, second), (second, first))
        return
    cuts = [match.span() for match in re.finditer(",? ", name)]
    cuts += [match.span() for match in re.finditer(r"(?<=ium\))(?=[a-z]{5})", name)]
    if " " not in name:
        boundaries = r"(?<=ium)(?=[a-z(\[]{5})|(?:(?<=ium)|(?<=ine)|(?<=ol))-(?=.+(?:ate|ide)$)"
        cuts += [match.span() for match in re.finditer(boundaries, name.lower())]
        if len(name) <= _MAX_SALT_ABBREVIATION_LENGTH:
            cuts += [match.span() for match in re.finditer(r"[-/·.:_]", name)]
            # An ordinary word is no pair of abbreviations: pyrrole is not [Pyrr][Ole].
            unseparated = r"(?<=im)|(?<=IM)|(?<=[\d)+])|(?=[A-Z(\[])"
            cuts += [match.span() for match in re.finditer(unseparated, name) if match.start() > 1]
    for end, start in cuts:
        yield name[:end], name[start:]


def read_unbracketed(text: str, side: Side) -> frozenset[Ion]:
    """`[Im]` is imidazolide, but in `EMI-Im` battery papers mean the imide."""
    found = ions.read_ion(text, side)
    is_imide = side == "anion" and text.lower() == "im"
    return found | ions.read_ion("NTf2", side) if is_imide else found


def _ions_with_counts(text: str, side: Side) -> list[tuple[Ion, int | None]]:
    """The possible ions of a text, with their count if stated: `[NTf2]2`, `dibromide`."""
    times = None
    if match := _BRACKETED.fullmatch(text):
        text, times = match[1], int(match[2]) if match[2] else None
    found = ions.read_ion(text, side) if match else read_unbracketed(text, side)
    if not found and (match := _MULTIPLIED.fullmatch(text)):
        found, times = (
            ions.read_ion(match[2] or match[3], side),
            multipliers()[match[1].lower()].times,
        )
    if not found and (match := re.fullmatch(r"\((.+)\)([2-4]?)|(Cl|Br|I)([23])", text)):
        found, times = ions.read_ion(match[1] or match[3], side), int(match[2] or match[4] or 1)
    return [(species, times) for species in found]


def _salts(cation: str, anion: str) -> set[Salt]:
    anions = _ions_with_counts(anion, "anion")
    cations = _ions_with_counts(cation, "cation") if anions else []
    salts = set()
    for (plus, n_plus), (minus, n_minus) in product(cations, anions):
        forms = [Salt(plus, minus)]
        if not n_plus and not n_minus:
            # `phosphate` leaves its charge open, unless the other ion matches it.
            if plus.charge < -minus.charge:
                forms += [Salt(plus, form) for form in ions.other_charges(minus)]
            elif plus.charge > -minus.charge:
                forms += [Salt(form, minus) for form in ions.other_charges(plus)]
        salts |= {
            salt
            for salt in forms
            if n_plus in (None, salt.ratio[0]) and n_minus in (None, salt.ratio[1])
        }
    return salts


def _with_alias(name: str) -> ParsedName | None:
    """A name followed by its abbreviation, or the reverse: the salts that fit both."""
    if (match := _CATION_WITH_ALIAS.fullmatch(name)) and (named := _salts(match[1], match[3])):
        abbreviated = _salts(match[2], match[3])
        key = strip_punctuation(standardise(name))
        return _with_salts(name, key, named & abbreviated or named | abbreviated, ())
    match = _NAME_WITH_ALIAS.fullmatch(name)
    if not match:
        return None
    first, second = read_name(match[1]), read_name(match[2] or match[3])
    if first.salts and second.salts:
        salts = first.salts & second.salts or first.salts | second.salts
        return ParsedName(name, first.key, salts, looks_like_salt=True)
    is_private = _ION_PAIR.fullmatch(second.name) and not second.rejection_reason
    if first.salts and (second.looks_like_salt or (is_private and not name.startswith("["))):
        return first
    return None


def _looks_like_salt(cation: str, anion: str) -> bool:
    """An organic `-ium` before an `-ate` or `-ide`, or two brackets of which one is known."""
    if _BRACKETED.fullmatch(cation) and _BRACKETED.fullmatch(anion):
        is_metal = cation.strip("[]+") in _metals()
        return not is_metal and bool(
            _ions_with_counts(cation, "cation") or _ions_with_counts(anion, "anion")
        )
    standard = standardise(cation)
    if not _CATION_ENDING.search(standard) or _INORGANIC.search(standard):
        return False
    return bool(_ANION_ENDING.search(standardise(anion)) or _ions_with_counts(anion, "anion"))
