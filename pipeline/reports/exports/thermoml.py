"""Measurements as ThermoML 4.0. A file holds one citation, and so one source."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from lxml import etree
from lxml.builder import ElementMaker

from pipeline.ingest.thermoml import terms
from schemas.conditions import ATMOSPHERIC_MPA, SODIUM_D_NM
from schemas.properties import PROPERTIES
from schemas.property_definition import NistNames
from schemas.transitions import GLASS, MELTING

Record = Mapping[str, Any]
Element = Any

_MAKER = ElementMaker(namespace=terms.NAMESPACE, nsmap={None: terms.NAMESPACE})
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_MOLE_FRACTION = "Mole fraction"
_VARIABLES = {
    terms.TEMPERATURE: "eTemperature",
    terms.PRESSURE: "ePressure",
    terms.WAVELENGTH: "eMiscellaneous",
    _MOLE_FRACTION: "eComponentComposition",
}


def write_thermoml(source: Record, points: Iterable[Record]) -> bytes:
    """`points` are measured rows, with the columns of their data set and liquid.

    A mixture's have their second component as the record `other`.
    """
    datasets: dict[str, list[Record]] = defaultdict(list)
    for point in points:
        datasets[point["dataset_id"]].append(point)
    described: dict[str, Record] = {}
    samples: dict[str, dict[tuple[Any, ...], Element]] = defaultdict(dict)
    blocks = []
    for series in datasets.values():
        components = []
        for each in _components(series[0]):
            label, key = each["liquid"], tuple(each[name] for name in terms.SAMPLE_NOTES)
            described.setdefault(label, each)
            samples[label].setdefault(key, _sample(len(samples[label]) + 1, each))
            components.append(
                (list(described).index(label) + 1, list(samples[label]).index(key) + 1)
            )
        blocks.append(_block(components, series))
    compounds = [
        _compound(number, each, samples[label].values())
        for number, (label, each) in enumerate(described.items(), 1)
    ]
    version = _node("Version", _leaf("nVersionMajor", 4), _leaf("nVersionMinor", 0))
    report = _node("DataReport", version, _citation(source), *compounds, *blocks)
    return etree.tostring(report, encoding="UTF-8", xml_declaration=True, pretty_print=True)


def _components(dataset: Record) -> list[Record]:
    """Each with the columns of a liquid and of its sample."""
    if not dataset.get("mixed_with"):
        return [dataset]
    sample = dict.fromkeys(terms.SAMPLE_NOTES) | {"purity": dataset["mixed_with_purity"]}
    return [dataset, dataset["other"] | sample]


def _node(name: str, *parts: Element) -> Element:
    return _MAKER(name, *(part for part in parts if part is not None))


def _leaf(name: str, value: object) -> Element:
    return None if value is None else _MAKER(name, _NOT_XML.sub("\ufffd", str(value)))


def _digits(printed: object) -> int:
    """Significant digits, counting the trailing zeros that are printed."""
    mantissa = str(printed).lower().partition("e")[0]
    return max(1, len(re.sub(r"\D", "", mantissa).lstrip("0")))


def _citation(source: Record) -> Element:
    citation = source["citation"] if source["citation"] != source["source"] else None
    return _node(
        "Citation",
        _leaf("eType", "journal" if source["journal"] and source["volume"] else "unspecified"),
        *(_leaf("sAuthor", name) for name in (source["authors"] or "").split("; ") if name),
        _leaf("sPubName", source["journal"]),
        _leaf("yrPubYr", source["year"]),
        _leaf("sTitle", source["title"]),
        _leaf("sDOI", source["doi"]),
        _leaf("sIDNum", terms.write_note({"source_key": source["source"], "citation": citation})),
        _leaf("sVol", source["volume"]),
        _leaf("sPage", source["pages"]),
    )


def _registration(liquid_number: int) -> Element:
    return _node("RegNum", _leaf("nOrgNum", liquid_number))


def _compound(number: int, liquid: Record, samples: Iterable[Element]) -> Element:
    return _node(
        "Compound",
        _registration(number),
        _leaf("sStandardInChIKey", liquid["inchikey"]),
        *(_leaf("sCommonName", name) for name in dict.fromkeys([liquid["name"], liquid["liquid"]])),
        _leaf("sFormulaMolec", liquid["formula"]),
        _leaf("sSmiles", liquid["smiles"]),
        *samples,
    )


def _sample(number: int, dataset: Record) -> Element:
    fraction = dataset["water_mass_fraction"]
    water = None if fraction is None else f"{100 * fraction:.12g}"
    statements = [
        _leaf("sPurifMethod", "Saturated with water" if dataset["water_saturated"] else None),
        _leaf("nWaterMassPerCent", water),
        _leaf("nWaterMassPerCentDigits", water and _digits(water)),
        _leaf("sAnalMeth", dataset["purity"]),
    ]
    stated = any(each is not None for each in statements)
    purity = _node("purity", _leaf("nStep", 1), *statements) if stated else None
    return _node("Sample", _leaf("nSampleNm", number), purity)


def _block(components: list[tuple[int, int]], series: list[Record]) -> Element:
    """One data set. Points with the same flag form a separate Property, which records it.

    `components` are the numbers of each compound and its sample.
    """
    first = series[0]
    nist = _nist_names(first)
    d_line = nist.thermoml_d_line_label is not None and all(
        point["wavelength_nm"] == SODIUM_D_NM for point in series
    )
    states = [_state(point, d_line) for point in series]
    variables = [label for label in _VARIABLES if any(label in state for state in states)]
    flags = list(dict.fromkeys(point["flag"] for point in series))
    factors = list(
        dict.fromkeys(each["coverage_factor"] for each in series if each["uncertainty"] is not None)
    )
    phases = _phases(first, nist)
    return _node(
        "PureOrMixtureData",
        *(
            _node("Component", _registration(compound), _leaf("nSampleNm", sample))
            for compound, sample in components
        ),
        *(
            _property(number, {**first, "flag": flag}, phases[0], d_line, factors)
            for number, flag in enumerate(flags, 1)
        ),
        *(_node("PhaseID", _leaf("ePhase", each)) for each in phases),
        *(
            _node(
                "Variable",
                _leaf("nVarNumber", number),
                _node(
                    "VariableID",
                    _node("VariableType", _leaf(_VARIABLES[label], label)),
                    _registration(components[0][0]) if label == _MOLE_FRACTION else None,
                ),
            )
            for number, label in enumerate(variables, 1)
        ),
        *(
            _node(
                "NumValues",
                *(_variable_value(variables.index(label) + 1, state[label]) for label in state),
                _property_value(flags.index(point["flag"]) + 1, point, factors),
            )
            for point, state in zip(series, states, strict=True)
        ),
    )


def _nist_names(dataset: Record) -> NistNames:
    if dataset["property"] in PROPERTIES:
        return PROPERTIES[dataset["property"]].nist
    # NIST too files a glass transition as a triple point.
    is_normal = dataset["property"] == MELTING and dataset["pressure_mpa"] <= ATMOSPHERIC_MPA[1]
    name = "Normal melting temperature" if is_normal else "Triple point temperature"
    return NistNames(thermoml_group="PhaseTransition", thermoml_label=f"{name}, K")


def _phases(dataset: Record, nist: NistNames) -> list[str]:
    """The phases that are present, the measured one first."""
    if dataset["property"] == GLASS:
        return ["Glass", "Liquid"]
    if dataset["property"] == MELTING:
        return ["Metastable crystal" if dataset["metastable"] else "Crystal", "Liquid"]
    phase = "Metastable liquid" if dataset["metastable"] else "Liquid"
    return [phase, "Gas"] if nist.at_gas_interface else [phase]


def _state(point: Record, d_line: bool) -> dict[str, str]:
    """A pressure that was only assumed is not written, and so is assumed again on reading."""
    state = {
        terms.TEMPERATURE: point["temperature_k"],
        terms.PRESSURE: None if point["pressure_assumed"] else point["pressure_mpa"] * 1000,
        terms.WAVELENGTH: None if d_line else point["wavelength_nm"],
        _MOLE_FRACTION: point.get("mole_fraction"),
    }
    return {label: f"{value:.14g}" for label, value in state.items() if value is not None}


def _property(
    number: int, dataset: Record, phase: str, d_line: bool, factors: list[float | None]
) -> Element:
    nist = _nist_names(dataset)
    method = dataset["method"]
    description = _node(
        nist.thermoml_group,
        _leaf("ePropName", nist.thermoml_d_line_label if d_line else nist.thermoml_label),
        _leaf("sMethodName", method) if method else _leaf("eMethodName", "Other"),
    )
    note = terms.write_note({name: dataset[name] for name in terms.SERIES_NOTES})
    return _node(
        "Property",
        _leaf("nPropNumber", number),
        _node("Property-MethodID", _node("PropertyGroup", description)),
        _node("PropPhaseID", _leaf("ePropPhase", phase), _leaf("sPhaseDescription", note)),
        _leaf("ePresentation", terms.DIRECT_VALUE),
        *(
            _node(
                "PropUncertainty",
                _leaf("nUncertAssessNum", assessment),
                _leaf("nCoverageFactor", factor),
            )
            for assessment, factor in enumerate(factors, 1)
        ),
    )


def _variable_value(number: int, value: str) -> Element:
    return _node(
        "VariableValue",
        _leaf("nVarNumber", number),
        _leaf("nVarValue", value),
        _leaf("nVarDigits", _digits(value)),
    )


def _property_value(number: int, point: Record, factors: list[float | None]) -> Element:
    digits = _digits(point["printed_value"])
    as_printed = f"{point['value']:#.{digits}g}".replace(".e", "e").removesuffix(".")
    uncertainty = None
    if point["uncertainty"] is not None:
        factor = point["coverage_factor"]
        uncertainty = _node(
            "PropUncertainty",
            _leaf("nUncertAssessNum", factors.index(factor) + 1),
            _leaf("nStdUncertValue" if factor == 1 else "nExpandUncertValue", point["uncertainty"]),
        )
    return _node(
        "PropertyValue",
        _leaf("nPropNumber", number),
        _leaf("nPropValue", as_printed if float(as_printed) == point["value"] else point["value"]),
        _leaf("nPropDigits", digits),
        uncertainty,
    )
