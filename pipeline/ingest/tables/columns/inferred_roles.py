"""What a column's cells show of its role, where its header leaves that open."""

import re
from contextlib import suppress
from itertools import pairwise

from pipeline.ingest.tables.columns.column import SAMPLED_CELLS, Column
from pipeline.ingest.tables.headers import captions
from pipeline.ingest.tables.headers.composition import describes_mixture, is_solvent_or_additive
from pipeline.ingest.tables.headers.labels import read_label
from pipeline.ingest.tables.headers.terms import Term, reciprocal_temperature_factor
from pipeline.ingest.tables.headers.vocabulary import (
    BOOLEANS,
    COMPUTED,
    MEASURED,
    REJECTING_REMARK,
    STATES,
    qualifiers,
)
from pipeline.ingest.tables.mixtures.titles import names_second_compound
from pipeline.ingest.tables.notation import normalize
from pipeline.ingest.tables.numbers import StoredNumber
from pipeline.ingest.tables.rows import is_number, names_quantity

_SAMPLED_CHARACTERS = 300  # more than any name has
_PHASE_CHARACTERS = 20  # as in `supercooled liquid`
_REMARK_CHARACTERS = 40  # A longer text may be the title of a paper on mixtures and pure liquids.
_COMPONENT_COUNT = re.compile(r"(n|no\.?|num(ber)?|#)( of)? ?(comp(onent|ound)?s?|cmp)")
_OPPOSITES = {"valid": "not valid", "used": "not used", "pure": "mixture"}
_OPPOSITES |= dict.fromkeys(("experimental", "measured"), "calculated")
_ELEMENT = re.compile(r"[BCFHIKNOPSW]|Al|Br|Cl|Fe|Li|Na|Si")
_FEWEST_ELEMENTS = 3  # `K`, `P` and `C` are also units and symbols, but not all in one table.
_MAX_ATOMS = 150  # fewer than the kelvins of any liquid
_IDENTITIES = ("liquid", "smiles")
_ABOUT_THE_METHOD = re.compile(
    r"(?i)calibr|standard|wash|clean|bath|atmosph| medium|\w fluid|electrode|\b(cell|pan|spindle)\b"
    r"|impurit|synthes|starting|miscib|solub|hydroph"
)
_ABOUT_THE_IONS = re.compile(
    r"(?i)cation|anion|\b(ions?|cat|an)\b|precursor|parent|family|class|core|group|type|scaffold"
    r"|chain|formula\b"
)
_PRECURSORS = ({"acid"}, {"base", "amine"})  # Together they name a protic liquid.


def infer_roles(columns: list[Column]) -> None:
    _join_unit_columns(columns)
    _discount_counts(columns)
    for sign, column in pairwise(columns):
        if set(sign.cells) - {""} == {"±"} and not column.title:
            column.term, sign.cells = Term("uncertainty"), []
    texts = [c for c in columns if not c.is_declared and not any(map(is_number, c.cells))]
    for column in texts:
        if column.role in (None, "quantity", "sample") and (role := _role(column, columns)):
            column.term, column.rest = Term(role), ""
    _find_second_compounds(columns)
    _read_reciprocal_temperature(columns)
    for column in columns:
        if _COMPONENT_COUNT.fullmatch(column.title.replace("_", " ").lower()):
            column.term, column.rest = Term("note"), ""
            column.cells = ["" if cell in ("", "1", "1.0") else "mixture" for cell in column.cells]
        elif column.role is None and not column.is_declared:
            _read_as_remark(column)


def _join_unit_columns(columns: list[Column]) -> None:
    """`pressure | pressure_unit`, where the second has one unit throughout."""
    for column, beside in pairwise(columns):
        if not column.term or column.term.unit or column.role not in ("quantity", *STATES):
            continue
        units = set(beside.cells) - {""}
        named = re.fullmatch(rf"(?i)({re.escape(column.title)}[ _])?units?", beside.title)
        if named and len(units) == 1:
            column.term = read_label(f"{column.title} ({units.pop()})").term(column.role or "")
            beside.cells, beside.title = [], ""


def _read_reciprocal_temperature(columns: list[Column]) -> None:
    """An Arrhenius plot's `1000/T` gives the temperature, where nothing else does."""
    found = [(each, n) for each in columns if (n := reciprocal_temperature_factor(each.title))]
    if len(found) != 1:
        return
    column, factor = found[0]
    if any(each.role == "temperature" for each in columns if each is not column):
        return
    with suppress(ValueError, ZeroDivisionError):
        kelvins = [cell and factor / float(cell.replace(",", ".")) for cell in column.cells]
        column.cells = [StoredNumber(f"{each:.2f}") if each else "" for each in kelvins]
        column.term, column.rest = Term("temperature", "t", "K"), ""


def _discount_counts(columns: list[Column]) -> None:
    """`C`, `H` and `P` over small whole numbers count atoms, and R's `X` counts rows."""
    atoms = [
        column
        for column in columns
        if _ELEMENT.fullmatch(column.title)
        and not column.is_declared
        and all(
            re.fullmatch(r"\d{1,3}(\.0)?", c) and float(c) < _MAX_ATOMS for c in column.sample()
        )
    ]
    for column in atoms if len(atoms) >= _FEWEST_ELEMENTS else ():
        column.term, column.attributes = None, {"skip": "not read: it counts atoms"}
    for column in columns:
        if column.title == "X" and len(column.cells) > 1 and column.counts_rows():
            column.term = None


def _role(column: Column, columns: list[Column]) -> str | None:
    """The first role that fits the column's cells, and that the table still lacks."""
    taken = {each.role for each in columns}
    named = [
        each.term
        for each in columns
        if each.term and each.role == "quantity" and any(map(is_number, each.cells))
    ]
    if any(term.name != "value" and (term.unit or len(term.name) > 1) for term in named):
        taken.add("property")
    is_open = "property" in {each.role for each in columns} or any(not t.is_letter for t in named)
    if any(term.unit for term in named) or not is_open:
        taken.add("unit")
    structures = (each for each in columns if each.role in ("smiles", "cation", "cation_smiles"))
    if column.role is None and any(all(each.cells) for each in structures):
        taken.add("liquid")
    cells = [cell[:_SAMPLED_CHARACTERS] for cell in column.sample()]
    if "property" not in taken and any(map(names_quantity, cells)):
        return "property"
    for role in STATES:
        if role not in taken and cells and all(_states_only(role, cell) for cell in cells):
            return role
    if "liquid" not in taken and any(captions.extract_liquid(normalize(c))[0] for c in cells):
        return "liquid"
    if "unit" not in taken and cells and all(read_label(cell).is_unit for cell in cells):
        return "unit"
    return None


def _read_as_remark(column: Column) -> None:
    """Under any header, cells that all say `solid` or `liquid`, or `exp` or `MD`, are remarks.

    So are a few words on a mixture, and the header `outlier`, `predicted` or `mixture` in the rows
    where its cell is true.
    """
    cells, words = set(column.cells) - {""}, column.title.replace("_", " ").lower()
    if all(cell.lower() in BOOLEANS for cell in cells):
        words = words.removeprefix("is ")
        remark = _OPPOSITES.get(words, words)
        if REJECTING_REMARK.fullmatch(remark) or COMPUTED.fullmatch(remark) or remark == "mixture":
            column.term, column.attributes = Term("note"), {}
            said = {cell for cell in cells if BOOLEANS[cell.lower()] != (words in _OPPOSITES)}
            column.cells = [remark if cell in said else "" for cell in column.cells]
    elif any(map(COMPUTED.fullmatch, cells)) and all(map(_states_origin, cells)):
        column.term = Term("kind")
    elif all(len(cell) < _PHASE_CHARACTERS and "phase" in qualifiers(cell) for cell in cells):
        column.term = Term("note")
    elif all(len(cell) < _REMARK_CHARACTERS for cell in cells):
        texts = (cell.replace("_", " ") for cell in cells if not is_number(cell))
        column.term = Term("note") if any(map(describes_mixture, texts)) else None


def _states_origin(cell: str) -> bool:
    return bool(COMPUTED.fullmatch(cell) or MEASURED.fullmatch(cell))


def _states_only(role: str, cell: str) -> bool:
    label = read_label(cell)
    return role in label.attributes and not label.rest


def _find_second_compounds(columns: list[Column]) -> None:
    """A further column of names may name the liquid again, or what it is mixed with."""
    identities = [column for column in columns if column.role in _IDENTITIES]
    first = min(identities, key=lambda column: not column.is_declared, default=None)
    for column in columns:
        if column is first or column.role not in (None, *_IDENTITIES):
            continue
        if any(map(is_number, column.cells)) or _ABOUT_THE_METHOD.search(column.title):
            continue
        beside = first.cells if first else [""] * len(column.cells)
        pairs = [pair for pair in dict.fromkeys(zip(beside, column.cells, strict=True)) if pair[1]]
        # A name that contradicts the SMILES beside it is an error, which curation reports.
        may_differ = first is not None and column.role in (None, first.role)
        is_open = column.role is None and not may_name_compounds(column, columns)
        names_compound = names_second_compound if is_open else is_solvent_or_additive
        others = [
            names_compound(cell[:_SAMPLED_CHARACTERS])
            or (may_differ and _is_other_compound(cell, liquid, column))
            for liquid, cell in pairs[:SAMPLED_CELLS]
        ]
        if sum(others) > len(others) / 2:
            column.term, column.attributes = Term("second_compound"), {}


def may_name_compounds(column: Column, columns: list[Column]) -> bool:
    """Whether its header explains a compound in its cells as something other than a component."""
    header = column.title.replace("_", " ").lower()
    if _ABOUT_THE_IONS.search(header) or _ABOUT_THE_METHOD.search(header):
        return True
    if all(names.isdisjoint(header.split()) for names in _PRECURSORS):
        return False
    words = {word for each in columns for word in re.split("[ _]", each.title.lower())}
    return all(names & words for names in _PRECURSORS)


def _is_other_compound(cell: str, liquid: str, column: Column) -> bool:
    if len(cell) > _SAMPLED_CHARACTERS:
        return False
    if inchikey := captions.inchikey_of(cell):
        return captions.inchikey_of(liquid) not in (None, inchikey)
    if column.role is None:
        return False
    return describes_mixture(cell) or (
        captions.is_other_substance(cell) != captions.is_other_substance(liquid)
    )
