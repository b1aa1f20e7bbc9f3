"""ILThermo's data sets, as the JSON that its `ilset` call returns."""

import html
import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from pipeline.ingest import samples, scope
from pipeline.ingest.collector import Collector, PrintedPoint, RejectedInput, megapascals, number
from pipeline.ingest.frequency import depends_on_frequency, flag_by_frequency
from pipeline.ingest.ilthermo.composition import (
    SetComposition,
    find_composition,
    refuse_other_mixtures,
)
from pipeline.ingest.json_text import JSON_ERRORS, load_json
from pipeline.ingest.mixtures import is_composition, other_component
from pipeline.ingest.parsed import Options
from schemas.conditions import STANDARD_PRESSURE_MPA

_MALFORMED = "not an ILThermo data set, or a damaged one; fetch it again"
_TAG = re.compile(r"(?i)</?(su[bp]|em|[biu]|br|p|span|font|strong)\b[^<>]*>")
_CONSTRAINT = re.compile(r"(\w+) of (\S+) (\S+)")
_KILOPASCALS = {
    "kPa": 1.0,
    "MPa": 1e3,
    "Pa": 1e-3,
    "bar": 100.0,
    "atm": STANDARD_PRESSURE_MPA * 1e3,
}
_CONDITION_UNITS = {
    "temperature": {"K": 1.0},
    "pressure": _KILOPASCALS,
    "wavelength": {"nm": 1.0, "A": 0.1, "Å": 0.1},
    "frequency": {"GHz": 1e3, "MHz": 1.0, "kHz": 1e-3, "Hz": 1e-6},
}
_MIN_WAVELENGTH_NM = 200
"""Air and the liquid absorb below this, so a smaller wavelength has a wrong unit."""
_TEXT_CACHE_SIZE = 4096
"""Labels, names and citations repeat from one data set to the next."""


@dataclass(frozen=True)
class _ConditionReader:
    """Temperature (K), pressure (kPa), wavelength (nm) or frequency (MHz): a column, or fixed."""

    factor: float
    column: int | None = None

    def at(self, row: list[Any]) -> float:
        if self.column is None:
            return self.factor
        return self.factor * number(_cell(row[self.column])[0])


def collect_ilthermo(content: bytes, file: str, options: Options, collector: Collector) -> None:
    """Read one data set, or a list of them."""
    try:
        document = load_json(content)
    except JSON_ERRORS as error:
        collector.reject(
            RejectedInput(
                "the JSON is damaged or cut short; correct it or fetch it again", error, fault=True
            ),
            file,
        )
        return
    listed = isinstance(document, list) and document
    for position, record in enumerate(document if listed else [document], 1):
        table_name = f"set {position}" if listed else None
        rows = record.get("data") if isinstance(record, dict) else None
        n_points = len(rows) if isinstance(rows, list) else None
        try:
            _read_set(record, file, table_name, options, collector)
        except RejectedInput as cause:
            collector.reject(cause, file, table_name, n_points=n_points)
        except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
            malformed = RejectedInput(_MALFORMED, f"{type(error).__name__}: {error}", fault=True)
            collector.reject(malformed, file, table_name, n_points=n_points)


def _read_set(
    record: Any, file: str, table_name: str | None, options: Options, collector: Collector
) -> None:
    if "Citation" in record and "Compound" in record:
        raise RejectedInput("ThermoML as JSON, which is not read; give its XML form")
    components, rows = record["components"], record["data"]
    if not isinstance(components, list) or not isinstance(rows, list):
        raise TypeError("components and data must be lists")
    names = [_plain(each["name"]) for each in components]
    phases = [_plain(phase) for phase in record.get("phases") or []]
    if mixed := len(components) > 1 or bool(record.get("solvent")):
        refuse_other_mixtures(names, _plain(record.get("solvent")), phases)
    labels = [_plain(head[0]) for head in record["dhead"]]
    constraints = [_plain(text) for text in record.get("constr") or []]
    column, unit = _measured_column(labels, mixed)
    composition = find_composition(names, labels, constraints) if mixed else None
    conditions = _conditions(labels, column, constraints, mixed)
    measured = [_plain(phase) for phase in record["dhead"][column][1:2] if phase]
    quantity = scope.measured_quantity(
        labels[column],
        measured,
        phases,
        has_temperature="temperature" in conditions,
        has_pressure="pressure" in conditions,
    )
    name = quantity["property"]
    if "reference state" in _plain(record.get("footer")):
        raise RejectedInput(scope.RELATIVE, _plain(record["footer"]))
    if wavelength_nm := scope.implied_wavelength_nm(name, labels[column]):
        conditions.setdefault("wavelength", _ConditionReader(wavelength_nm))
    frequency = conditions.get("frequency") if depends_on_frequency(name) else None
    method = _plain(record.get("expmeth"))
    series = {
        "file": file,
        "table_name": table_name,
        "format": "ilthermo",
        **quantity,
        "method": scope.stated_method(method),
        "kind": scope.kind_of(method),
        **_source(record.get("ref") or {}, options),
        **_sample(components[0]),
        "compound_id": "+".join(sorted(_plain(each.get("idout")) for each in components)) or None,
    }
    if composition:
        series |= composition.series | other_component(_sample(components[1]))
    if not rows:
        raise RejectedInput(scope.NO_POINTS)
    points = []
    for file_row, row in enumerate(rows, 1):
        try:
            if not isinstance(row, list) or len(row) != len(labels):
                raise RejectedInput(
                    "the row does not fit the header; correct or remove it", fault=True
                )
            point = _point(file_row, row, column, unit, conditions)
            if composition:
                point = point._replace(printed_composition=_composition(row, composition))
            points.append((point, frequency.at(row) if frequency else None))
        except RejectedInput as cause:
            located = RejectedInput(cause.reason, row, fault=True)
            collector.reject(located, file, table_name, file_row=file_row, n_points=1)
    collector.add(series, flag_by_frequency(name, points))


def _measured_column(labels: list[str], mixed: bool) -> tuple[int, str]:
    """The position and unit of the measured column."""
    others = [
        i
        for i, label in enumerate(labels)
        if _quantity(label) not in _CONDITION_UNITS and not (mixed and is_composition(label))
    ]
    column = others[-1] if others else len(labels) - 1
    unit = scope.measured_unit(labels[column])
    if len(others) > 1:
        raise RejectedInput(scope.OTHER_CONDITION, labels[others[0]])
    return column, unit


def _quantity(label: str) -> str:
    return scope.split_label(label)[0].lower()


def _conditions(
    labels: list[str], measured: int, constraints: list[str], mixed: bool
) -> dict[str, _ConditionReader]:
    def factor(quantity: str, unit: str, label: str) -> float:
        if unit not in _CONDITION_UNITS[quantity]:
            raise scope.unknown_unit(label)
        return _CONDITION_UNITS[quantity][unit]

    conditions = {}
    for text in constraints:
        if mixed and is_composition(text):
            continue
        match = _CONSTRAINT.fullmatch(text)
        if not match or (quantity := match[1].lower()) not in _CONDITION_UNITS:
            raise RejectedInput(scope.OTHER_CONDITION, text)
        conditions[quantity] = _ConditionReader(number(match[2]) * factor(quantity, match[3], text))
    for column, label in enumerate(labels):
        if column != measured and not (mixed and is_composition(label)):
            quantity, unit = _quantity(label), scope.split_label(label)[1]
            conditions[quantity] = _ConditionReader(factor(quantity, unit, label), column)
    return conditions


def _point(
    file_row: int, row: list[Any], column: int, unit: str, conditions: dict[str, _ConditionReader]
) -> PrintedPoint:
    printed, *rest = _cell(row[column])
    number(printed)
    # ILThermo writes an uncertainty of 0 where it has none.
    uncertainty = abs(number(rest[0])) if rest and rest[0] not in (None, "") else 0
    pressure, wavelength = conditions.get("pressure"), conditions.get("wavelength")
    return PrintedPoint(
        file_row,
        conditions["temperature"].at(row) if "temperature" in conditions else None,
        megapascals(pressure.at(row)) if pressure else None,
        _nanometres(wavelength.at(row)) if wavelength else None,
        printed,
        unit,
        uncertainty or None,
    )


def _composition(row: list[Any], composition: SetComposition) -> str | None:
    printed = composition.fixed if composition.column is None else _cell(row[composition.column])[0]
    number(printed)
    return printed


def _cell(cell: Any) -> list[Any]:
    return cell if isinstance(cell, list) and cell else [cell]


def _nanometres(wavelength_nm: float) -> float:
    """ILThermo labels wavelengths `A` but lists nanometres: the helium-neon line as 632.8."""
    mislabelled = wavelength_nm < _MIN_WAVELENGTH_NM
    return round(wavelength_nm * 10 if mislabelled else wavelength_nm, 6)


def _source(reference: dict[str, Any], options: Options) -> dict[str, Any]:
    citation = _plain(reference.get("full"))
    if not citation and not options.source:
        raise RejectedInput(scope.NO_REFERENCE, fault=True)
    return {
        "source_key": None if citation else options.source,
        "citation": citation or None,
        "title": _plain(reference.get("title")) or None,
        "doi": _plain(reference.get("doi")).lower() or None,
    }


def _sample(component: dict[str, Any]) -> dict[str, Any]:
    if not (name := _plain(component["name"])):
        raise ValueError("the component has no name")
    stages = [" ".join(map(_plain, _cell(stage))) for stage in component.get("sample") or []]
    purity = " | ".join(stages)
    try:
        molar_mass = abs(number(component.get("mw")))
    except RejectedInput:
        molar_mass = None
    return {
        "liquid_name": name,
        "formula": _plain(component.get("formula")) or None,
        "declared_salt": True,
        "purity": purity or None,
        "water_mass_fraction": samples.water_mass_fraction(stages, molar_mass),
        "water_saturated": samples.is_water_saturated(purity),
    }


@lru_cache(maxsize=_TEXT_CACHE_SIZE)
def _plain(markup: str | None) -> str:
    """Text without its HTML. Null and false, which ILThermo writes for nothing, are empty."""
    text = html.unescape(_TAG.sub("", markup or "")).replace("•", "*")
    return " ".join(text.encode(errors="replace").decode().split())
