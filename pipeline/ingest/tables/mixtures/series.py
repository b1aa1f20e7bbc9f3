"""A row's two components and its composition. Whose fraction a column holds is never guessed."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pipeline.ingest import scope
from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.mixtures import MANY_COMPONENTS
from pipeline.ingest.tables.headers.captions import inchikey_of, is_other_substance
from pipeline.ingest.tables.headers.composition import MixtureCell, is_stated
from pipeline.ingest.tables.headers.vocabulary import Attributes
from pipeline.ingest.tables.mixtures.headers import CompositionHeader, read_composition_header
from pipeline.ingest.tables.mixtures.titles import solvent_identity
from pipeline.ingest.tables.numbers import NumberError, parse_number
from schemas import compositions

_NO_COMPOSITION = (
    f"{scope.MIXTURE}, and its composition is not stated; add a column such as "
    "'mole fraction of water', or if the liquid is pure, say so, as in "
    "--column 'HEADER=density of the pure liquid / (kg/m3)'"
)
_UNREADABLE = (
    f"{scope.MIXTURE}, and this is no composition that gives a mole fraction; if it is one, say "
    "which, as in --column 'HEADER=mass fraction of water / %'"
)
_NO_SECOND = (
    f"{scope.MIXTURE}, and its second component is not named; add a column 'solvent', or name it "
    "as in --column 'HEADER=mole fraction of liquid in water'"
)
_UNCLEAR = (
    f"{scope.MIXTURE}, and it is unclear whose composition this is; name the component, as in "
    "--column 'HEADER=mole fraction of liquid' or 'HEADER=mole fraction of solvent'"
)
_SALT_WORDS = re.compile(r"(?i)il|ionic liquid|salt|solute")
_SECOND_WORDS = re.compile(r"(?i)(co-?)?solvent|mixed with|diluent|additive")
_CODE = re.compile(r"(?i)[ _](id|formula|abbreviation)$")  # as `Solvent ID` beside `Solvent`
_NUMBERS = {"1": 1, "a": 1, "2": 2, "b": 2}
_FRACTIONS = (compositions.MOLE_FRACTION, compositions.MASS_FRACTION)
_SUM_TOLERANCE = 0.002  # Both fractions of a binary mixture add up to one, but for rounding.


@dataclass
class _System:
    liquid: str | None
    other: str | None
    liquid_number: int | None

    def counts_other(self, whose: str) -> bool | None:
        """Whether a header's word stands for the second component; None if that is unclear."""
        if number := _NUMBERS.get(whose.lower()):
            return None if self.liquid_number is None else number != self.liquid_number
        if whose.lower() == "liquid":
            return False
        if _SECOND_WORDS.fullmatch(whose):
            return self._is_molecular(self.other) or not self._is_molecular(self.liquid)
        if _SALT_WORDS.fullmatch(whose):
            kinds = self._is_molecular(self.liquid), self._is_molecular(self.other)
            return kinds[0] if self.other is None or kinds[0] != kinds[1] else None
        return self._counts_named("water" if whose.lower() == "w" else whose) if whose else None

    def _counts_named(self, name: str) -> bool | None:
        """A compound that only the header names is the missing component."""
        identity = _identity(name)
        for is_other, known in ((False, self.liquid), (True, self.other)):
            if known and (
                known.casefold() == name.casefold() or _identity(known) == (identity or "")
            ):
                return is_other
        if identity is None:
            return None
        if self.liquid is None and inchikey_of(name):
            self.liquid = name
            return False
        if self.other is None:
            self.other = name
            return True
        raise RejectedInput(MANY_COMPONENTS, name)

    @staticmethod
    def _is_molecular(name: str | None) -> bool:
        return bool(name and (solvent_identity(name) or is_other_substance(name)))


def has_composition(attributes: Attributes) -> bool:
    roles = (each.role for each in attributes.get("components", ()))
    return "composition" in attributes or "composition" in roles


def describe_mixture(attributes: Attributes, mark: str | None) -> Attributes:
    """The columns of `Readings` for a mixture. Raises if the table leaves any of them open."""
    cells: Sequence[MixtureCell] = attributes.get("components", ())
    compounds = [each for each in cells if each.role == "second_compound" and is_stated(each.cell)]
    amounts = [each for each in cells if each.role == "composition" and each.cell]
    amounts = amounts or list(filter(None, [attributes.get("composition")]))
    structures = [each for each in compounds if re.search(r"(?i)smiles|inchi", each.header)]
    names = [each for each in compounds if each not in structures]
    names = [each for each in names if not _CODE.search(each.header)] or names
    if attributes.get("many_components") or len(names) > 1 or len(structures) > 1:
        raise RejectedInput(MANY_COMPONENTS, " + ".join(each.cell for each in compounds) or None)
    if not amounts:
        raise RejectedInput(_NO_COMPOSITION, compounds[0].header if compounds else None)

    liquid = attributes.get("liquid") or attributes.get("smiles")
    system = _System(liquid, attributes.get("mixed_with"), attributes.get("liquid_number"))
    if second := next(iter(names + structures), None):
        if system.other and _identity(system.other) != _identity(second.cell):
            raise RejectedInput(MANY_COMPONENTS, f"{system.other} + {second.cell}")
        system.other = second.cell
        if number := re.search(r"(?i)[12]|\bb\b", second.header):
            system.liquid_number = 3 - _NUMBERS[number[0].lower()]
    is_own_format = second is not None and second.header.lower() == "mixed_with"
    default = attributes.get("fraction_of") or ("liquid" if is_own_format else "")
    header, of_other, printed = _composition(amounts, system, default, mark)
    if system.other is None:
        raise RejectedInput(_NO_SECOND, amounts[0].header)
    return {
        "liquid_name": attributes.get("liquid") if liquid else system.liquid,
        "other_name": None if structures and not names else system.other,
        "other_smiles": structures[0].cell if structures else None,
        "composition_measure": header.measure,
        "composition_unit": header.unit,
        "composition_of_other": of_other,
        "printed_composition": printed,
    }


def _composition(
    amounts: Sequence[MixtureCell], system: _System, default: str, mark: str | None
) -> tuple[CompositionHeader, bool, str]:
    """Of several columns, the most direct that says whose it is."""
    clear = []
    for each in amounts:
        if (header := read_composition_header(each.header)) is None:
            raise RejectedInput(_UNREADABLE, each.header)
        # A molality or molarity is the solute's, and in a molecular solvent that is the salt.
        is_concentration = compositions.MEASURE_UNITS[header.measure] != "1"
        whose = header.whose or ("solute" if is_concentration else default)
        of_other = system.counts_other(whose)
        if header.other and system.counts_other(header.other) in (None, of_other):
            raise RejectedInput(_UNCLEAR, each.header)
        if of_other is not None:
            clear.append((header, of_other, _number(each, header, mark)))
        elif header.whose:
            raise RejectedInput(_UNCLEAR, each.header)
    if not clear:
        raise RejectedInput(_UNCLEAR, amounts[0].header)
    for measure in _FRACTIONS:
        parts = {other: float(n) for h, other, n in clear if (h.measure, h.unit) == (measure, "1")}
        if len(parts) == 2 and abs(sum(parts.values()) - 1) > _SUM_TOLERANCE:
            raise RejectedInput(MANY_COMPONENTS, "the two fractions do not add up to 1")
    order = list(compositions.MEASURE_UNITS)
    return min(clear, key=lambda each: order.index(each[0].measure))


def _number(amount: MixtureCell, header: CompositionHeader, mark: str | None) -> str:
    """A composition has no thousands to separate, so `1.000` is one."""
    cell = amount.cell
    try:
        if "ratio" in header.measure and ":" in cell:
            top, bottom = (
                parse_number(part.strip(), mark or ".").value for part in cell.split(":", 1)
            )
            return f"{top / bottom:.12g}"
        number = parse_number(cell, "," if "," in cell else ".")
    except (NumberError, ZeroDivisionError):
        raise RejectedInput(_UNREADABLE, f"{amount.header}: {cell}") from None
    if "%" in number.suffix and header.unit != "%":
        return f"{number.value / 100:.12g}"
    return number.text


def _identity(name: str) -> str | None:
    return solvent_identity(name) or inchikey_of(name)
