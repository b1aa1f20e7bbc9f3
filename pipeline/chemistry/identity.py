"""Reconciling the name, structure and formula that are given for a liquid."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from pipeline.chemistry.cas import stated_cas, unknown_cas_reason, written_cas
from pipeline.chemistry.errors import (
    INORGANIC,
    NO_SALT,
    ONE_ION,
    AmbiguousName,
    BareFormula,
    FormulaMismatch,
    LiquidError,
    NotAnIonicLiquid,
    UnknownLiquid,
)
from pipeline.chemistry.formulas import atoms, read_formula
from pipeline.chemistry.isomers import known_isomers
from pipeline.chemistry.labels import label_of
from pipeline.chemistry.names import ParsedName, read_name
from pipeline.chemistry.spelling import clean, split_purity
from pipeline.chemistry.structures import SKELETON_LENGTH, Salt, inchikey, read_species, salt_of
from pipeline.chemistry.valences import is_salt_smiles, valence_fault

_MAX_CHARACTERS = 1000
"""Several times the longest real name or SMILES; it bounds the time spent parsing."""
_MAX_WORDS = 30
"""Each space is tried as the boundary between the ions, so their number is bounded too."""
# A label such as `IL 1` means a different liquid in each file.
_SERIAL_NUMBER = re.compile(r"(?:(?:rt|p)?il|sample|(?:ionic)?liquid|compound|salt)?[#_]?\d*[a-z]?")
_MIN_FORMULA_HYDROGENS = 4
"""With fewer, a bracket after a name holds a group or an ion, such as CH3 or CN, not a salt."""


@dataclass(frozen=True)
class LiquidDescription:
    """How one file identifies a liquid. `smiles` may hold an InChI."""

    name: str | None = None
    smiles: str | None = None
    formula: str | None = None
    declared_salt: bool = False
    cas: str | None = None


@dataclass(frozen=True)
class UnstructuredSalt:
    """A salt known only by name. `formula_conflicts`: the stated formula contradicts the name."""

    key: str
    formula: str | None = None
    formula_conflicts: bool = False


@dataclass(frozen=True)
class ParsedDescription:
    """A description with its name cleaned and parsed, and its formula in Hill order."""

    name: str
    parsed_name: ParsedName
    structure: str
    formula: str | None
    description: LiquidDescription

    @property
    def cas(self) -> str | None:
        """The valid CAS number that is given with the liquid, or in place of its name."""
        return stated_cas(self.description.cas) or stated_cas(written_cas(self.name))

    @property
    def text(self) -> str:
        return self.name or self.structure or self.description.formula or ""


def parse_description(description: LiquidDescription) -> ParsedDescription:
    written, structure = (description.name or "").strip(), (description.smiles or "").strip()
    for text in (written, structure, description.formula or ""):
        if len(text) > _MAX_CHARACTERS or len(text.split()) > _MAX_WORDS:
            limit = f"{_MAX_CHARACTERS} characters and {_MAX_WORDS} words"
            raise UnknownLiquid(text, f"too long for a liquid: the limit is {limit}")
    name, formula = split_purity(clean(written))[0], read_formula(clean(description.formula or ""))
    name = written_cas(name) or name
    # A liquid whose name and formula conflict is labelled `name (formula)`.
    head, _, tail = name.removesuffix(")").rpartition(" (")
    if (
        tail.startswith("C")
        and read_formula(tail) == tail
        and atoms(tail)["H"] >= _MIN_FORMULA_HYDROGENS
    ):
        name, formula = head, formula or tail
    parsed_name = read_name(name)
    if not parsed_name.salts and (read_species(written) or is_salt_smiles(written)):
        name, parsed_name, structure = "", read_name(""), structure or written
    return ParsedDescription(name, parsed_name, structure, formula, description)


class IdentityResolver:
    """Identifies each description, using the user's structures and all other descriptions."""

    def __init__(
        self, descriptions: Iterable[ParsedDescription], structures: Mapping[str, str]
    ) -> None:
        self._user_smiles: dict[str, set[str]] = defaultdict(set)
        for name, smiles in structures.items():
            self._user_smiles[read_name(clean(name[:_MAX_CHARACTERS])).key].add(smiles.strip())
        self._formulas: dict[str, set[str]] = defaultdict(set)
        self._given_salts: dict[str, set[Salt]] = defaultdict(set)
        self._declared: set[str] = set()
        for parsed in descriptions:
            if _SERIAL_NUMBER.fullmatch(parsed.parsed_name.key):
                continue
            if parsed.description.declared_salt:
                self._declared.add(parsed.parsed_name.key)
            if parsed.formula:
                self._formulas[parsed.parsed_name.key].add(parsed.formula)
            given = _read_salt(parsed.structure) if "." in parsed.structure else None
            if isinstance(given, Salt) and parsed.formula in (None, given.formula):
                self._given_salts[parsed.parsed_name.key].add(given)

    def resolve(self, parsed: ParsedDescription) -> Salt | UnstructuredSalt:
        parsed_name = parsed.parsed_name
        if parsed_name.key in self._user_smiles:
            identity: Salt | UnstructuredSalt = self._from_user_smiles(parsed)
        elif parsed.description.formula and not self._may_be_salt(parsed):
            # Most compounds of a general archive end here, without being parsed.
            raise NotAnIonicLiquid(parsed.text, NO_SALT)
        elif parsed_name.rejection_reason and not (
            parsed_name.rejection_reason == ONE_ION and parsed.structure
        ):
            raise NotAnIonicLiquid(parsed.text, parsed_name.rejection_reason)
        elif parsed.structure:
            identity = self._from_structure(parsed)
        else:
            identity = self._from_name(parsed, parsed.formula)
        if isinstance(identity, Salt) and identity.is_inorganic:
            raise NotAnIonicLiquid(parsed.text, INORGANIC)
        return identity

    def _may_be_salt(self, parsed: ParsedDescription) -> bool:
        key = parsed.parsed_name.key
        is_declared = (
            parsed.description.declared_salt or key in self._declared or self._given_salts[key]
        )
        return bool(parsed.parsed_name.looks_like_salt or is_declared or "." in parsed.structure)

    def _from_user_smiles(self, parsed: ParsedDescription) -> Salt:
        salts = set()
        for text in sorted(self._user_smiles[parsed.parsed_name.key]):
            given = _read_salt(text)
            if isinstance(given, LiquidError):
                raise given
            salts.add(given)
        if len(salts) > 1:
            raise _ambiguous(parsed.name, salts)
        (salt,) = salts
        if parsed.formula not in (None, salt.formula):
            raise _mismatch(parsed, salt)
        return salt

    def _from_structure(self, parsed: ParsedDescription) -> Salt | UnstructuredSalt:
        given, named = _read_salt(parsed.structure), parsed.parsed_name.salts
        if isinstance(given, LiquidError):
            # Use the name if the SMILES does not contradict it: invalid text, one of its ions,
            # its ions in a wrong ratio, or its neutral acid and base.
            species = read_species(parsed.structure)
            whole = inchikey(".".join(part.smiles for part in species)) if species else None
            is_invalid = isinstance(given, UnknownLiquid)
            if any(
                is_invalid or set(species) <= {s.cation, s.anion} or whole == s.inchikey
                for s in named
            ):
                return self._from_name(parsed, parsed.formula)
            raise given
        if parsed.formula not in (None, given.formula):
            if _with_formula(named, parsed.formula):
                return self._from_name(parsed, parsed.formula)
            raise _mismatch(parsed, given)
        if not named or given in named:
            return given
        if same_skeleton := [salt for salt in named if _skeleton(salt) == _skeleton(given)]:
            # The name sets the stereochemistry, so the liquid is the same without the SMILES.
            return min(same_skeleton)
        stated = {parsed.formula} if parsed.formula else self._formulas[parsed.parsed_name.key]
        if given.formula in stated and not any(salt.formula in stated for salt in named):
            return given
        by_name = min(named).formula
        by_smiles = "an isomer" if by_name == given.formula else given.formula
        raise FormulaMismatch(
            parsed.text, f"{by_name} by its name but {by_smiles} by its SMILES: correct one"
        )

    def _from_name(self, parsed: ParsedDescription, formula: str | None) -> Salt | UnstructuredSalt:
        name, parsed_name = parsed.name, parsed.parsed_name
        if number := written_cas(name):
            raise UnknownLiquid(name, unknown_cas_reason(number))
        named = _with_formula(parsed_name.salts, formula)
        if len(named) == 1:
            return named.pop()
        if named and not (formula and parsed.description.declared_salt):
            raise _ambiguous(name, named)
        stated = self._formulas[parsed_name.key]
        if not formula and len(stated) == 1:
            (formula,) = stated
        if len(given_elsewhere := _with_formula(self._given_salts[parsed_name.key], formula)) == 1:
            return given_elsewhere.pop()
        is_declared = parsed.description.declared_salt or parsed_name.key in self._declared
        is_organic = not formula or "C" in atoms(formula)
        if name and (parsed_name.looks_like_salt or (is_declared and is_organic)):
            if (
                formula
                and len(corrected := _with_formula(parsed_name.near_matches(), formula)) == 1
            ):
                return corrected.pop()
            return UnstructuredSalt(
                parsed_name.key, formula, formula_conflicts=bool(parsed_name.salts) and not named
            )
        if parsed.description.formula:
            raise NotAnIonicLiquid(parsed.text, NO_SALT)
        written = (parsed.description.name or "").strip()
        bare = read_formula(name) if name else formula
        if bare and atoms(bare)["C"] and atoms(bare)["H"] >= _MIN_FORMULA_HYDROGENS:
            raise BareFormula(written, bare, (label_of(salt)[0] for salt in known_isomers(bare)))
        raise UnknownLiquid(
            name or written,
            "not a known liquid: give its full name, an abbreviation such as [C4mim][NTf2], "
            "or its SMILES",
        )


def _read_salt(structure: str) -> Salt | LiquidError:
    species = read_species(structure) if len(structure) <= _MAX_CHARACTERS else ()
    if not species:
        fault = _fault([structure[:_MAX_CHARACTERS]], structure)
        return fault or UnknownLiquid(structure, "not a valid SMILES or InChI")
    try:
        salt = salt_of(species, structure)
    except LiquidError as error:
        # A radical beside an ion is most often the counter-ion without its charge.
        has_ion = any(part.charge for part in species)
        return (has_ion and _fault([part.smiles for part in species], structure)) or error
    return _fault([salt.cation.smiles, salt.anion.smiles], structure) or salt


def _fault(parts: list[str], structure: str) -> UnknownLiquid | None:
    fault = next(filter(None, map(valence_fault, parts)), None)
    reason = f"not a valid SMILES or InChI: it has {fault}; check its charges and hydrogens"
    return UnknownLiquid(structure, reason) if fault else None


def _with_formula(salts: Iterable[Salt], formula: str | None) -> set[Salt]:
    return {salt for salt in salts if formula in (None, salt.formula)}


def _skeleton(salt: Salt) -> tuple[str, ...]:
    """A key that ignores stereochemistry, and the atom by which a ligand binds its metal."""
    anion = "" if salt.anion.has_metal else salt.anion.inchikey[:SKELETON_LENGTH]
    return salt.formula, salt.cation.inchikey[:SKELETON_LENGTH], anion


def _ambiguous(name: str, salts: Iterable[Salt]) -> AmbiguousName:
    labelled = sorted(label_of(salt) for salt in salts)
    listed = " or ".join(
        f"{label} ({full})" if full != label else label for label, full in labelled
    )
    return AmbiguousName(name, f"ambiguous: write {listed}", [label for label, _ in labelled])


def _mismatch(parsed: ParsedDescription, salt: Salt) -> FormulaMismatch:
    return FormulaMismatch(
        parsed.text,
        f"{parsed.formula} by its source but {salt.formula} by the SMILES given: correct that",
    )
