"""The descriptive cells of a row: liquid, source, sample and phase."""

import re

from pipeline.chemistry.ion_pairs import join_ions
from pipeline.ingest import scope
from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.mixtures import MANY_COMPONENTS
from pipeline.ingest.samples import water_mass_fraction
from pipeline.ingest.tables.columns.measured import QUOTED
from pipeline.ingest.tables.doubt.texts import extended_name
from pipeline.ingest.tables.headers.captions import extract_conditions
from pipeline.ingest.tables.headers.composition import (
    WATER,
    MixtureCell,
    is_solvent_or_additive,
    sign_of_mixture,
)
from pipeline.ingest.tables.headers.vocabulary import (
    BOOLEANS,
    COMPUTED,
    LIQUID_PHASE,
    MEASURED,
    NOT_THE_LIQUID,
    REJECTING_REMARK,
    SAMPLE,
    Attributes,
    qualifiers,
)
from pipeline.ingest.tables.mixtures.series import describe_mixture, has_composition
from pipeline.ingest.tables.mixtures.titles import solvent_identity
from pipeline.ingest.tables.notation import POWER, exponent, normalize
from pipeline.ingest.tables.numbers import NumberError, parse_number
from schemas.conditions import WATER_G_MOL

MAX_WATER_MASS_FRACTION = 0.02
"""With more water than this, a sample that is not called saturated is a mixture."""

_LIGHTEST_SALT_G_MOL = 90
"""For a water content by moles, which is highest by mass in the lightest liquid."""

_IONS = ("cation", "anion")
_LISTED_IONS = re.compile(r"\['([^']+ium\)?)', ?'([^']+)'\]")  # as Python prints a list
_KEY = re.compile(r"\w[\w.+-]{0,79}")
_DOI = re.compile(r"\b10\.\d{4,9}/[^\s]*[^\s.,;]")
_REFERENCE_NUMBER = re.compile(r"(?i)(refs?\.? ?)?[\[(]?\d{1,3}([,-] ?\d+)*[\])]?|lit(\.|erature)?")
_OWN_WORK = re.compile(r"(?i)(this|present|our) (work|study|paper|data)|exp(t|tl|eriment(al)?)?\.?")
_OWN_CONDITIONS = re.compile(r"(?i)\(?((measured |value )?(at |@)|[tp] ?=).{3,25}")
_SOLD_AS_SOLUTION = re.compile(r"(?i)(?<![\d.,])[1-8]?\d ?(wt ?)?% \(?(in|aq|sol)")
_NEGATION = re.compile(r"(?i)\b(no|not|never|without)\b[^,;.]*$")
_BOOLEAN_ROLES = ("water_saturated", "metastable", "pressure_assumed", "comparable")


def row_attributes(cells: dict[str, str], titles: dict[str, str]) -> Attributes:
    """The attributes of one row, from its descriptors' cells by role."""
    attributes: Attributes = {role: cell for role, cell in cells.items() if cell}
    for role in attributes.keys() & _BOOLEAN_ROLES:
        if (boolean := BOOLEANS.get(attributes[role].lower())) is None:
            raise RejectedInput(
                f"{role} is neither true nor false; correct the cell", attributes[role], fault=True
            )
        attributes[role] = boolean
    attributes = _salt(attributes) | attributes
    if "liquid" in attributes:
        name = attributes["liquid"].rstrip("*†‡§ᵃᵇᶜᵈᵉᶠᵍʰ⁰¹²³⁴⁵⁶⁷⁸⁹ ")
        if (sample := SAMPLE.search(name)) and sample.start() and sample.end() >= len(name) - 1:
            attributes = {"sample": sample[0]} | attributes
            name = name[: sample.start()].rstrip(" ,(-")
        ions = _LISTED_IONS.fullmatch(name)
        attributes["liquid"] = join_ions(*ions.groups()) if ions else name
    if "phase" in attributes:
        phase = qualifiers(attributes["phase"]).get("phase", "other")
        attributes["phase"] = "liquid" if LIQUID_PHASE.fullmatch(attributes["phase"]) else phase
    if "kind" in attributes:
        kind = attributes.pop("kind")
        is_kind = kind.lower() in ("measured", "handbook", "extrapolated")
        attributes |= {"kind": kind.lower()} if is_kind else qualifiers(kind)
        if titles["kind"] == "basis":
            attributes["skip"] = scope.CALCULATED
    if "water" in attributes:
        attributes["water"] = attributes["water"], normalize(titles["water"])
    if is_solvent_or_additive(attributes.get("sample", "")):
        attributes.setdefault("liquid", attributes["sample"])
    for role in ("sample", "note"):
        attributes = qualifiers(attributes.get(role, "")) | attributes
    if _SOLD_AS_SOLUTION.search(attributes.get("purity", "")):
        attributes["mixture"] = True
    note = attributes.get("note", "").replace("_", " ")
    if _OWN_CONDITIONS.fullmatch(note):
        attributes |= extract_conditions(normalize(note))[0]
    if (word := REJECTING_REMARK.search(note)) and not _NEGATION.search(note[: word.start()]):
        attributes.setdefault("flag", note)
    if BOOLEANS.get(attributes.get("flag", "").lower()) is False:
        del attributes["flag"]
    origins = (cells.get(role, "") for role in ("kind", "note", "method", "source", "citation"))
    if "fit" in attributes or any(map(COMPUTED.fullmatch, origins)):
        attributes["skip"] = scope.CALCULATED
    return attributes


def _salt(attributes: Attributes) -> Attributes:
    """The liquid's name and structure, from those of its ions."""
    names = [attributes.get(ion, "") for ion in _IONS]
    structures = [attributes.get(f"{ion}_smiles", "") for ion in _IONS]
    if not all(names) and not all(structures):
        names = [structure or name for structure, name in zip(structures, names, strict=True)]
    pairs = {"liquid": names, "smiles": structures}
    return {role: join_ions(*pair) for role, pair in pairs.items() if all(pair)}


def describe_series(attributes: Attributes, mark: str | None) -> Attributes:
    """The columns of `Readings` that a series shares. Raises if it is out of scope."""
    if "skip" in attributes:
        raise RejectedInput(attributes["skip"])
    if attributes.get("phase") == "other":
        raise RejectedInput(NOT_THE_LIQUID)
    series = _reference(attributes)
    if attributes.get("literature") and not series:
        raise RejectedInput(QUOTED)
    method = scope.stated_method(attributes.get("method", "").strip("?"))
    kind = attributes.get("kind") or (
        scope.kind_of(method) if method and not MEASURED.search(method) else "measured"
    )
    saturated = bool(attributes.get("water_saturated"))
    water, at_most = _water(mark, *attributes["water"]) if "water" in attributes else (None, 0)
    is_wet = at_most > MAX_WATER_MASS_FRACTION and not saturated and "dataset" not in attributes
    mixture: Attributes = {}
    is_called_mixture = attributes.get("mixture") or "composition" in attributes
    if is_wet or is_called_mixture or sign_of_mixture(attributes.get("components", ())):
        if "water" in attributes and not has_composition(attributes):
            cell, title = attributes["water"]
            header = title if re.search(WATER, title, re.IGNORECASE) else f"{title} of water"
            cells = [*attributes.get("components", ()), MixtureCell("composition", header, cell)]
            attributes, water = attributes | {"components": cells}, None
        mixture = describe_mixture(attributes, mark)
        if is_wet and water is not None:  # It is the second component, or else a third.
            water = None
            if solvent_identity(mixture["other_name"] or "") != solvent_identity("water"):
                raise RejectedInput(MANY_COMPONENTS, "water")
    elif "doubt" in attributes and not _settles_doubt(attributes):
        raise RejectedInput(attributes["doubt"], fault=True)
    return series | {
        "format": "table",
        "liquid_name": attributes.get("liquid"),
        "smiles": attributes.get("smiles"),
        "cas": attributes.get("cas"),
        "sample": attributes.get("sample"),
        "method": method,
        "purity": attributes.get("purity"),
        "water_mass_fraction": water,
        "water_saturated": saturated,
        "metastable": attributes.get("metastable", attributes.get("phase") == "metastable"),
        "kind": kind,
        **mixture,
    }


def is_called_pure(attributes: Attributes) -> bool:
    return attributes.get("mixture") is False or "dataset" in attributes


def _settles_doubt(attributes: Attributes) -> bool:
    """Columns of components show which rows are pure, and an unknown name is refused later."""
    has_unknown_name = extended_name(attributes.get("liquid") or "") and "smiles" not in attributes
    return bool(is_called_pure(attributes) or attributes.get("components") or has_unknown_name)


def _reference(attributes: Attributes) -> Attributes:
    found: Attributes = {}
    for role in ("doi", "citation", "source"):
        text = attributes.get(role, "")
        if not text or _OWN_WORK.fullmatch(text):
            continue
        if doi := _DOI.search(text):
            found.setdefault("doi", doi[0].lower())
        if _REFERENCE_NUMBER.fullmatch(text):
            if not found:
                raise RejectedInput(QUOTED, text)
        elif _KEY.fullmatch(text) and role != "doi":
            found["source_key"] = text
        elif role != "doi" and not (doi and " " not in text.replace(": ", ":")):
            found.setdefault("citation", text)
    return found


def _water(mark: str | None, cell: str, title: str) -> tuple[float | None, float]:
    """A water content as a mass fraction, if it is one, and the most that it may be."""
    try:
        number = parse_number(re.sub(r"^([<≤~≈ ]+|[\d.,]+ ?(-|–|to) ?)", "", cell), mark)
    except NumberError:
        stated = water_mass_fraction([f"water {cell}"], None)
        return stated, stated or 0
    unit = (number.suffix or title).lower()
    power = re.search(POWER, title)
    if amount := re.search(r"(m?)mol\W*(kg|l|dm|g)", unit):
        moles = number.value * (1e-3 if amount[1] else 1)
        return None, moles * WATER_G_MOL / (1 if amount[2] == "g" else 1e3)
    if "mol" in unit:
        fraction = number.value * (1e-6 if "ppm" in unit else 1e-2 if "%" in unit else 1)
        return None, fraction * WATER_G_MOL / _LIGHTEST_SALT_G_MOL
    if re.search(r"ppm|[mμ]g[/·_ ]k?g", unit):
        scale = 1e-3 if re.search("mg[/·_ ]g", unit) else 1e-6
    elif "%" in unit or "pct" in unit:
        scale = 1e-2
    elif "fraction" in unit or re.search(r"(?<![a-z])w(?!a)", unit):
        scale = 10.0 ** -abs(exponent(power[0] if power else None))
    else:
        raise RejectedInput(
            "the water content has no unit; write it in the header, as in 'water / ppm'",
            title,
            fault=True,
        )
    if not 0 <= number.value * scale <= 1:
        raise RejectedInput(
            "the water content is impossible; check it and its unit", cell, fault=True
        )
    fraction = float(f"{number.value * scale:.6g}")
    return fraction, fraction
