"""ThermoML, the IUPAC format in which NIST and journals publish measurements."""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pipeline.ingest import scope
from pipeline.ingest.collector import Collector, PrintedPoint, RejectedInput, megapascals, number
from pipeline.ingest.frequency import flag_by_frequency
from pipeline.ingest.mixtures import NO_COMPOSITION, other_component
from pipeline.ingest.parsed import Options
from pipeline.ingest.thermoml import header, terms
from pipeline.ingest.thermoml.composition import find_composition, refuse_other_mixtures
from pipeline.ingest.thermoml.document import parse
from pipeline.ingest.thermoml.header import Element, child, children, raw_text, text
from pipeline.ingest.thermoml.uncertainty import uncertainty_of
from schemas.fields import KINDS

_MALFORMED = "the ThermoML data set is incomplete or damaged; correct or remove it"
_CONDITIONS = {terms.TEMPERATURE, terms.PRESSURE, terms.WAVELENGTH, terms.FREQUENCY}
# A vapour pressure is left out: an ionic liquid's is near zero, and counts as atmospheric.
_MEASURED_PRESSURE = re.compile(r"(?!Vapor).* pressure, kPa")


@dataclass(frozen=True)
class _ThermomlDocument:
    file: str
    options: Options
    citation: Element
    compounds: dict[tuple[str, str], Element]
    collector: Collector

    @cached_property
    def source(self) -> dict[str, Any]:
        return header.source_of(self.citation, self.options)


@dataclass(frozen=True)
class _BlockConditions:
    fixed: dict[str, str]
    variables: dict[str, str]
    """The label of each variable, by its number."""
    measured_pressure: str | None = None
    """The number of the property that gives each row's pressure, as on a phase boundary."""

    def at(self, row: Element) -> dict[str, str]:
        varied = {
            self.variables[text(value, "nVarNumber")]: text(value, "nVarValue")
            for value in children(row, "VariableValue")
        }
        if self.measured_pressure is not None:
            values = {text(each, "nPropNumber"): each for each in children(row, "PropertyValue")}
            varied[terms.PRESSURE] = text(values.get(self.measured_pressure), "nPropValue")
        return self.fixed | varied

    def include(self, label: str) -> bool:
        if label == terms.PRESSURE and self.measured_pressure is not None:
            return True
        return label in self.fixed or label in self.variables.values()


def collect_thermoml(content: bytes, file: str, options: Options, collector: Collector) -> None:
    try:
        root = parse(content)
    except RejectedInput as cause:
        collector.reject(cause, file)
        return
    compounds = {
        key: compound
        for compound in children(root, "Compound")
        for key in header.compound_keys(compound)
    }
    document = _ThermomlDocument(file, options, child(root, "Citation"), compounds, collector)
    blocks, reactions = children(root, "PureOrMixtureData"), children(root, "ReactionData")
    for position, block in enumerate(blocks, 1):
        table_name = f"set {position}"
        try:
            _read_block(block, table_name, document)
        except RejectedInput as cause:
            collector.reject(cause, file, table_name, n_points=_count_points(block))
    for position, block in enumerate(reactions, 1):
        reaction = RejectedInput(
            "a reaction, not a property of a liquid", text(block, "eReactionType")
        )
        collector.reject(reaction, file, f"reaction {position}", n_points=_count_points(block))
    if not blocks and not reactions:
        collector.reject(RejectedInput("the ThermoML file holds no data set"), file, n_points=0)


def _count_points(block: Element) -> int:
    return sum(1 for _ in block.iter("{*}PropertyValue"))


def _read_block(block: Element, table_name: str, document: _ThermomlDocument) -> None:
    components = children(block, "Component")
    compounds = [_compound(component, document) for component in components]
    if not compounds:
        raise RejectedInput(_MALFORMED, "no Component", fault=True)
    if len(compounds) > 1:
        refuse_other_mixtures(block, compounds)
    elif child(compounds[0], "MulticomponentSubstance") is not None:
        raise RejectedInput(NO_COMPOSITION, header.name_of(compounds[0]))
    elif _has_solvent(block):
        raise RejectedInput(NO_COMPOSITION, f"{header.name_of(compounds[0])} + a solvent or buffer")
    elif header.cannot_be_salt(compounds[0]):
        raise RejectedInput(
            "a molecular compound, not an ionic liquid", header.name_of(compounds[0])
        )

    values = defaultdict(list)
    for file_row, row in enumerate(children(block, "NumValues"), 1):
        for value in children(row, "PropertyValue"):
            values[text(value, "nPropNumber")].append((file_row, value))
    if not values:
        equation = child(block, "Equation") is not None
        raise (
            RejectedInput(scope.CALCULATED, "an equation")
            if equation
            else RejectedInput(scope.NO_POINTS)
        )

    definitions = {text(each, "nPropNumber"): each for each in children(block, "Property")}
    for key, numbered in values.items():
        try:
            shared = {
                "file": document.file,
                "table_name": table_name,
                "format": "thermoml",
                **document.source,
                **header.liquid_of(compounds[0], text(components[0], "nSampleNm")),
            }
            if len(compounds) > 1:
                second = header.liquid_of(compounds[1], text(components[1], "nSampleNm"))
                shared |= other_component(second)
            _read_property(block, definitions[key], compounds, numbered, shared, document.collector)
        except (RejectedInput, KeyError, ValueError, RecursionError) as error:
            document.collector.reject(
                _cause(error), document.file, table_name, n_points=len(numbered)
            )


def _has_solvent(block: Element) -> bool:
    """A solvent need not be a component: it can be named by a property or a condition alone."""
    return (
        any(text(each, "eFunction") != "Inert" for each in children(block, "AuxiliarySubstance"))
        or next(block.iter("{*}Solvent"), None) is not None
        or any("solute" in text(each, "eStandardState") for each in children(block, "Property"))
    )


def _cause(error: Exception) -> RejectedInput:
    if isinstance(error, RejectedInput):
        return error
    detail = f"number {error} is not defined" if isinstance(error, KeyError) else error
    return RejectedInput(_MALFORMED, detail, fault=True)


def _compound(component: Element, document: _ThermomlDocument) -> Element:
    for key in header.compound_keys(component):
        if key in document.compounds:
            return document.compounds[key]
    raise RejectedInput(_MALFORMED, "a Component points to no Compound", fault=True)


def _read_property(
    block: Element,
    definition: Element,
    compounds: list[Element],
    values: list[tuple[int, Element]],
    shared: dict[str, Any],
    collector: Collector,
) -> None:
    group = child(child(child(definition, "Property-MethodID"), "PropertyGroup"), "*")
    label = text(group, "ePropName")
    unit = scope.measured_unit(label)
    if (presentation := text(definition, "ePresentation")) not in ("", terms.DIRECT_VALUE):
        raise RejectedInput(scope.RELATIVE, presentation)
    for origin in ("Prediction", "CriticalEvaluation"):
        if child(group, origin) is not None:
            raise RejectedInput(scope.CALCULATED, origin)
    mixed = len(compounds) > 1
    composition, columns = find_composition(block, definition, compounds) if mixed else (None, {})
    conditions = _conditions(block, composition)
    present = [text(each, "ePhase") for each in children(block, "PhaseID")]
    measured = [text(each, "ePropPhase") for each in children(definition, "PropPhaseID")]
    quantity = scope.measured_quantity(
        label,
        measured,
        present,
        has_temperature=conditions.include(terms.TEMPERATURE),
        has_pressure=conditions.include(terms.PRESSURE),
    )
    name = quantity["property"]
    if wavelength_nm := scope.implied_wavelength_nm(name, label):
        conditions.fixed.setdefault(terms.WAVELENGTH, str(wavelength_nm))

    method = text(group, "eMethodName") or text(group, "sMethodName")
    note = terms.read_note(
        raw_text(definition, "PropPhaseID", "sPhaseDescription"), terms.SERIES_NOTES
    )
    flag = note.pop("flag", None)
    series = {
        **shared,
        **quantity,
        **columns,
        "method": scope.stated_method(method),
        "kind": note.get("kind") or scope.kind_of(method),
        # A note marks ionbase's own export, which holds only ionic liquids.
        "declared_salt": bool(note),
        **({"sample": None, "purity": None, "water_mass_fraction": None} if note else {}),
        **note,
    }
    if series["kind"] not in KINDS or not 0 <= note.get("water_mass_fraction", 0) <= 1:
        raise ValueError(f"damaged note: {note}")

    points = []
    for file_row, value in values:
        try:
            state = conditions.at(value.getparent())
            point = _point(file_row, value, definition, state, unit)._replace(flag=flag)
            if composition:
                number(state.get(composition))
                point = point._replace(printed_composition=state[composition])
            mhz = number(state[terms.FREQUENCY]) if terms.FREQUENCY in state else None
            points.append((point, mhz))
        except (RejectedInput, KeyError) as error:
            collector.reject(
                _cause(error), shared["file"], shared["table_name"], file_row=file_row, n_points=1
            )
    collector.add(series, flag_by_frequency(name, points))


def _conditions(block: Element, composition: str | None) -> _BlockConditions:
    fixed = {
        text(each, "ConstraintID", "ConstraintType", "*"): text(each, "nConstraintValue")
        for each in children(block, "Constraint")
    }
    variables = {
        text(each, "nVarNumber"): text(each, "VariableID", "VariableType", "*")
        for each in children(block, "Variable")
    }
    conditions = _BlockConditions(fixed, variables)
    if others := {*fixed, *variables.values()} - {*_CONDITIONS, composition}:
        raise RejectedInput(scope.OTHER_CONDITION, "; ".join(sorted(others)))
    if conditions.include(terms.PRESSURE):
        return conditions
    return _BlockConditions(fixed, variables, _measured_pressure(block))


def _measured_pressure(block: Element) -> str | None:
    """The number of the block's property that is a pressure, if it has one."""
    path = ("Property-MethodID", "PropertyGroup", "*", "ePropName")
    pressures = [
        each
        for each in children(block, "Property")
        if _MEASURED_PRESSURE.fullmatch(text(each, *path))
    ]
    if not pressures:
        return None
    if len(pressures) > 1 or text(pressures[0], "ePresentation") not in ("", terms.DIRECT_VALUE):
        raise RejectedInput(scope.OTHER_CONDITION, text(pressures[0], *path))
    return text(pressures[0], "nPropNumber")


def _point(
    file_row: int, value: Element, definition: Element, state: dict[str, str], unit: str
) -> PrintedPoint:
    if (limit := child(value, "PropLimit")) is not None:
        raise RejectedInput("only a bound is given, not a value", text(limit, "*"))
    printed = text(value, "nPropValue")
    number(printed)
    return PrintedPoint(
        file_row,
        number(state[terms.TEMPERATURE]) if terms.TEMPERATURE in state else None,
        megapascals(number(state[terms.PRESSURE])) if terms.PRESSURE in state else None,
        number(state[terms.WAVELENGTH]) if terms.WAVELENGTH in state else None,
        printed,
        unit,
        *uncertainty_of(value, definition),
    )
