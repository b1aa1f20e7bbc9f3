"""The citation, compounds and samples at the head of a ThermoML file."""

import re
from collections import defaultdict
from typing import Any

from lxml import etree

from pipeline.chemistry.formulas import atomic_weights
from pipeline.ingest import samples, scope
from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.parsed import Options
from pipeline.ingest.thermoml.terms import SOURCE_NOTES, read_note

Element = Any

# Each as ILThermo words it, so that one parser finds the water in both.
_PURITIES = {
    "nPurityMol": "mol %",
    "nPurityMass": "mass %",
    "nPurityVol": "volume %",
    "nUnknownPerCent": "% (basis not specified)",
    "nWaterMassPerCent": "water mass %",
    "nWaterMolPerCent": "water mol %",
    "nHalideMassPerCent": "halide impurity mass %",
    "nHalideMolPerCent": "halide impurity mol %",
}
_TREATMENTS = ("ePurifMethod", "sPurifMethod", "eAnalMeth", "sAnalMeth")
_ATOMS = re.compile(r"([A-Z][a-z]?)(\d{0,4})")
# No cation of an ionic liquid is made of these alone.
_MOLECULAR_ELEMENTS = {"C", "H", "D", "O", "F", "Cl", "Br", "Si"}


def child(element: Element, name: str) -> Element:
    """The first child of that name in any namespace, or None; older files have no namespace."""
    return None if element is None else next(element.iterchildren("{*}" + name), None)


def children(element: Element, name: str) -> list[Element]:
    return [] if element is None else list(element.iterchildren("{*}" + name))


def raw_text(element: Element, *path: str) -> str:
    for name in path:
        element = child(element, name)
    return "" if element is None else (element.text or "").strip()


def text(element: Element, *path: str) -> str:
    return " ".join(raw_text(element, *path).split())


def tag(element: Element) -> str:
    return etree.QName(element).localname


def source_of(citation: Element, options: Options) -> dict[str, Any]:
    """The columns of `Readings` that name the source."""
    doi = re.search(r"10\.\d{4,9}/\S+", text(citation, "sDOI"))
    source = {
        "citation": _citation(citation),
        "doi": doi and doi[0].lower(),
        "title": text(citation, "sTitle") or None,
    }
    if note := read_note(raw_text(citation, "sIDNum"), SOURCE_NOTES):
        return {**source, "citation": None, **note}
    if source["citation"] or doi:
        return source
    if not options.source:
        raise RejectedInput(scope.NO_REFERENCE, fault=True)
    return {**source, "source_key": options.source}


def _citation(citation: Element) -> str | None:
    """In ILThermo's style: `Surname, I.; Other, J. (2007) Journal 52(1), 80-88.`"""
    authors = [re.sub(r" ?\[.*", "", text(author)) for author in children(citation, "sAuthor")]
    if not any(authors):
        return None
    year = text(citation, "yrPubYr") or text(citation, "TRCRefID", "yrYrPub")
    volume, issue = text(citation, "sVol"), text(citation, "journal", "sIssue")
    place = [volume + (f"({issue})" if volume and issue else ""), text(citation, "sPage")]
    parts = [
        "; ".join(authors),
        year and f"({year})",
        text(citation, "sPubName"),
        ", ".join(filter(None, place)),
    ]
    return " ".join(filter(None, parts)).removesuffix(".") + "."


def compound_keys(element: Element) -> list[tuple[str, str]]:
    """The numbers by which a compound is known, or by which a component points to it."""
    keys = [
        ("index", text(element, "nCompIndex")),
        ("organisation", text(element, "RegNum", "nOrgNum")),
        ("cas", text(element, "RegNum", "nCASRNum")),
    ]
    return [key for key in keys if key[1]]


def name_of(compound: Element) -> str:
    names = (text(compound, name) for name in ("sCommonName", "sIUPACName", "sCASName"))
    return next(filter(None, names), "")


def elements_of(compound: Element) -> set[str]:
    return {symbol for symbol, _ in _ATOMS.findall(text(compound, "sFormulaMolec"))}


def cannot_be_salt(compound: Element) -> bool:
    """True only where that is certain; `pipeline.chemistry` decides the rest."""
    elements = elements_of(compound)
    return bool(elements) and elements <= _MOLECULAR_ELEMENTS


def liquid_of(compound: Element, sample_number: str) -> dict[str, Any]:
    """The columns of `Readings` that describe the liquid and its sample."""
    name, formula = name_of(compound), text(compound, "sFormulaMolec").replace(" ", "")
    structure = text(compound, "sSmiles") or text(compound, "sStandardInChI")
    if not name and not structure:
        raise RejectedInput("the compound has no name or structure; add one", formula, fault=True)
    described = children(compound, "Sample")
    matching = [each for each in described if sample_number in ("", text(each, "nSampleNm"))]
    sample = matching[0] if len(matching) == 1 else None
    stages = _stages(sample)
    origin = text(sample, "eSource")
    purity = " | ".join([f"Source: {origin}", *stages] if origin else stages)
    molar_mass = _molar_mass(formula) if "water mol" in purity else None
    return {
        "liquid_name": name or structure,
        "smiles": structure or None,
        "formula": formula or None,
        "cas": text(compound, "RegNum", "nCASRNum") or None,
        "sample": text(sample, "nSampleNm") or None if len(described) > 1 else None,
        "purity": purity or None,
        "water_mass_fraction": samples.water_mass_fraction(stages, molar_mass),
        "water_saturated": samples.is_water_saturated(purity),
    }


def _stages(sample: Element) -> list[str]:
    steps = defaultdict(list)
    for purity in children(sample, "purity"):
        step = text(purity, "nStep")
        for entry in children(purity, "*"):
            if tag(entry) in _PURITIES:
                steps[step].append(f"{text(entry)} {_PURITIES[tag(entry)]}")
            elif tag(entry) in _TREATMENTS:
                steps[step].append(text(entry))
    in_order = sorted(steps, key=lambda step: (len(step), step))
    return [f"Step {step}: {'; '.join(steps[step])}" for step in in_order]


def _molar_mass(formula: str) -> float | None:
    """Unrounded, unlike a liquid's molar mass: released ids depend on the water content."""
    weights = atomic_weights()
    atoms = _ATOMS.findall(formula)
    if _ATOMS.sub("", formula) or any(symbol not in weights for symbol, _ in atoms):
        return None
    return sum(weights[symbol] * int(count or 1) for symbol, count in atoms)
