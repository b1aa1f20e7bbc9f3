"""Identifying liquids: all names and structures of one salt resolve to one `Liquid`."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from pipeline.chemistry.cas import conflict_reason, written_cas
from pipeline.chemistry.errors import (
    AmbiguousName,
    BareFormula,
    FormulaMismatch,
    LiquidError,
    NotAnIonicLiquid,
    UnknownLiquid,
)
from pipeline.chemistry.formulas import molar_mass
from pipeline.chemistry.identity import (
    IdentityResolver,
    LiquidDescription,
    ParsedDescription,
    UnstructuredSalt,
    parse_description,
)
from pipeline.chemistry.ions import describe
from pipeline.chemistry.labels import label_of, spellings
from pipeline.chemistry.structures import Salt, ion, read_species, salt_of

__all__ = [
    "AmbiguousName",
    "BareFormula",
    "FormulaMismatch",
    "Liquid",
    "LiquidDescription",
    "LiquidError",
    "NotAnIonicLiquid",
    "UnknownLiquid",
    "from_ions",
    "identify",
    "other_names",
    "resolve",
]

_WORD = re.compile("[a-z]{6}")
"""Tells a full name from a pair of abbreviations, such as `Pyr12O1 TFSI`."""


@dataclass(frozen=True)
class Liquid:
    """A row of `liquids`."""

    liquid: str
    name: str
    smiles: str | None = None
    inchikey: str | None = None
    formula: str | None = None
    molar_mass_g_mol: float | None = None
    cation: str | None = None
    anion: str | None = None
    cation_smiles: str | None = None
    anion_smiles: str | None = None


def resolve(text: str) -> Liquid:
    """The liquid of a full name, an abbreviation, a SMILES or an InChI."""
    description = LiquidDescription(text)
    found = identify([description], {})[description]
    if isinstance(found, LiquidError):
        raise found
    return found


def from_ions(cation_smiles: str, anion_smiles: str) -> Liquid:
    """The salt of two ions of `liquids`. For speed it has no InChIKey."""
    return _with_structure(Salt(ion(cation_smiles), ion(anion_smiles)), [], with_key=False)


def identify(
    descriptions: Iterable[LiquidDescription], structures: Mapping[str, str]
) -> dict[LiquidDescription, Liquid | LiquidError]:
    """The liquid of each description, or why it has none, in any order of the input.

    `structures` are the user's own SMILES by name, and take precedence over any file.
    """
    found: dict[LiquidDescription, Liquid | LiquidError] = {}
    parsed: dict[LiquidDescription, ParsedDescription] = {}
    for description in dict.fromkeys(descriptions):
        try:
            parsed[description] = parse_description(description)
        except LiquidError as error:
            found[description] = error
    resolver = IdentityResolver(parsed.values(), structures)
    structured: dict[str, dict[LiquidDescription, Salt]] = defaultdict(dict)
    unstructured: dict[UnstructuredSalt, list[LiquidDescription]] = defaultdict(list)
    for description, each in parsed.items():
        try:
            outcome = resolver.resolve(each)
        except LiquidError as error:
            found[description] = error
            continue
        if isinstance(outcome, Salt):
            structured[outcome.inchikey][description] = outcome
        else:
            unstructured[outcome].append(description)

    # A name can label a liquid only if it stands for no other.
    meanings: dict[str, set[object]] = defaultdict(set)
    for identity, members in (*structured.items(), *unstructured.items()):
        for description in members:
            meanings[parsed[description].parsed_name.key].add(identity)
    for salts in structured.values():
        # The forms differ at most in which site holds a proton.
        salt = min(salts.values(), key=lambda form: form.smiles)
        usable = [
            each
            for each in map(parsed.__getitem__, salts)
            if each.parsed_name.salts or len(meanings[each.parsed_name.key]) == 1
        ]
        found |= dict.fromkeys(salts, _with_structure(salt, usable))
    for outcome, members in unstructured.items():
        names = [parsed[description].name for description in members]
        is_shared = outcome.formula_conflicts or len(meanings[outcome.key]) > 1
        found |= dict.fromkeys(members, _without_structure(outcome, names, is_shared))
    return found | _by_cas_number(parsed, found)


def _by_cas_number(
    parsed: Mapping[LiquidDescription, ParsedDescription],
    found: Mapping[LiquidDescription, Liquid | LiquidError],
) -> dict[LiquidDescription, Liquid | LiquidError]:
    """What a CAS number settles, where other descriptions state it for a liquid."""
    numbered = [(each, found[description]) for description, each in parsed.items() if each.cas]
    stated: dict[str | None, set[Liquid]] = defaultdict(set)
    for each, outcome in numbered:
        if isinstance(outcome, Liquid):
            stated[each.cas].add(outcome)
    settled: dict[LiquidDescription, Liquid | LiquidError] = {}
    for each, outcome in numbered:
        liquids = stated[each.cas]
        if isinstance(outcome, AmbiguousName):
            meant = {salt.inchikey for salt in each.parsed_name.salts}
            liquids = {liquid for liquid in liquids if liquid.inchikey in meant}
        elif not isinstance(outcome, UnknownLiquid) or each.structure:
            continue
        liquids = {liquid for liquid in liquids if each.formula in (None, liquid.formula)}
        if len(liquids) == 1:
            (settled[each.description],) = liquids
        elif liquids:
            labels = sorted(liquid.liquid for liquid in liquids)
            settled[each.description] = AmbiguousName(each.text, conflict_reason(labels), labels)
    return settled


def other_names(liquid: Liquid) -> list[str]:
    """The liquid's usual names and abbreviations, its own label and name among them."""
    usual = spellings(salt_of(read_species(liquid.smiles), liquid.name)) if liquid.smiles else set()
    return sorted({liquid.liquid, liquid.name} | usual)


def _shortest(names: Iterable[str]) -> str | None:
    return min(names, key=lambda name: (len(name), name), default=None)


def _with_structure(salt: Salt, parsed: list[ParsedDescription], with_key: bool = True) -> Liquid:
    label, name = label_of(salt)
    if label == salt.smiles:
        # Prefer a full name that parses to this structure, then a name that does not parse.
        exact = [each.name for each in parsed if each.parsed_name.salts == {salt}]
        unparsed = [each.name for each in parsed if each.name and not each.parsed_name.salts]
        unparsed = [text for text in unparsed if not written_cas(text)]
        ambiguous = [each.name for each in parsed if salt in each.parsed_name.salts]
        full = [text for text in exact if not text.startswith("[") and " " in text]
        spelled_out = [text for text in full if _WORD.search(text)]
        name = _shortest(spelled_out or full or exact or unparsed or ambiguous) or salt.smiles
        label = name if exact or unparsed else salt.smiles
    cation, anion = describe(salt.cation), describe(salt.anion)
    return Liquid(
        liquid=label,
        name=name,
        smiles=salt.smiles,
        inchikey=salt.inchikey if with_key else None,
        formula=salt.formula,
        molar_mass_g_mol=molar_mass(salt.formula),
        cation=cation.abbreviation if cation else None,
        anion=anion.abbreviation if anion else None,
        cation_smiles=salt.cation.smiles,
        anion_smiles=salt.anion.smiles,
    )


def _without_structure(outcome: UnstructuredSalt, names: list[str], is_shared: bool) -> Liquid:
    name = _shortest(names) or ""
    formula = outcome.formula
    return Liquid(
        liquid=f"{name} ({formula})" if is_shared and formula else name,
        name=name,
        formula=formula,
        molar_mass_g_mol=molar_mass(formula) if formula and not outcome.formula_conflicts else None,
    )
