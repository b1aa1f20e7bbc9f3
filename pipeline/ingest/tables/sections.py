"""The points of one section: rows of data under one header and one set of sub-headings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import repeat

from pipeline.ingest.collector import NotTaken, Point
from pipeline.ingest.tables import exports
from pipeline.ingest.tables.context import noted
from pipeline.ingest.tables.descriptors import describe_series, row_facts
from pipeline.ingest.tables.findings import Findings, Series
from pipeline.ingest.tables.labels import read_label
from pipeline.ingest.tables.measures import Measure
from pipeline.ingest.tables.numbers import suffix_of
from pipeline.ingest.tables.plan import Plan, Values
from pipeline.ingest.tables.states import State, filled_down, read_states, stated_state
from pipeline.ingest.tables.terms import Term
from pipeline.ingest.tables.values import (
    Spread,
    footnote_mark,
    read_coverage,
    read_uncertainty,
    read_value,
    row_term,
    settled_measure,
    values_mark,
)
from pipeline.ingest.tables.vocabulary import STATES, Facts
from schemas.conditions import ATMOSPHERIC_MPA, SODIUM_D_NM
from schemas.properties import PROPERTIES

_GROUPED = {"liquid", "cation", "anion", "property", "unit"}
_GROUPED_WITHIN_LIQUID = {
    "smiles",
    "source",
    "citation",
    "doi",
    "method",
    "purity",
    "water",
    "sample",
}
_OF_ONE_POINT = {"printed_value", "coverage"}
_NO_TEMPERATURE = "no temperature is given; state it in a column headed 'T / K', or in the title"
_NO_PRESSURE = "no pressure is given, while other points are at high pressure; fill it in"


@dataclass(frozen=True)
class Surroundings:
    """What stands around a section."""

    facts: Facts
    footnotes: dict[str, Facts]
    uncertainties: list[tuple[Term, str]]
    mark: str | None
    """The file's decimal mark."""


@dataclass
class _Kind:
    """The values of one column whose rows are described alike."""

    facts: Facts
    measure: Measure
    series: Series
    states: list[State]
    flag: str | None


class Section:
    def __init__(self, plan: Plan, rows: list[int], around: Surroundings, into: Findings) -> None:
        self._plan, self._rows, self._around, self._into = plan, rows, around, into
        self._titles = {role: column.title for role, column in plan.roles.items()}
        self._cells = _filled_cells(plan)
        self._roles = [role for role in self._cells if role not in {*STATES, *_OF_ONE_POINT}]
        self._states = [
            read_states(plan.roles[role], self._cells[role], around.mark)
            if role in plan.roles
            else [None] * len(rows)
            for role in STATES
        ]
        # Said once here, a state's missing unit shows along with the faults of the values.
        for role, states in zip(STATES, self._states, strict=True):
            if isinstance(states[0], NotTaken) and states[0].content == self._titles[role]:
                into.reject(states[0], rows[0])
        pressures = zip(rows, self._cells.get("pressure", ()), self._states[1], strict=False)
        self._atmospheric = {row for row, cell, state in pressures if cell and state is None}
        temperatures = self._cells.get("temperature") if around.footnotes else None
        marked = [cell if suffix_of(cell) else "" for cell in temperatures or [""] * len(rows)]
        self._described = list(zip(*map(self._cells.__getitem__, self._roles), marked, strict=True))

    def read(self, values: Values) -> None:
        cells = values.column.cells
        mark = values_mark(values.term, cells, self._around.mark)
        spreads = self._spreads(values)
        kinds: dict[tuple[tuple[str, ...], str], _Kind | NotTaken] = {}
        for index, (cell, description) in enumerate(zip(cells, self._described, strict=True)):
            if not cell:
                continue
            try:
                number = read_value(cell, mark)
                key = (description, number.suffix)
                if key not in kinds:
                    kinds[key] = self._kind(values, description, number.suffix, mark)
                if isinstance(kind := kinds[key], NotTaken):
                    raise kind.with_traceback(None)
                uncertainty = read_uncertainty(spreads, index, number, kind.measure, mark)
                kind.series.points.append(self._point(kind, index, number.text, *uncertainty))
            except NotTaken as cause:
                self._into.reject(cause, self._rows[index], 1)
        for kind in kinds.values():
            if isinstance(kind, _Kind):
                self._keep(kind)

    def _spreads(self, values: Values) -> list[Spread]:
        spreads = [Spread(each.term, each.cells) for each in values.uncertainties if each.term]
        if stated := values.column.facts.get("spread"):
            spreads.append(Spread(Term("uncertainty"), stated))
        return spreads + [Spread(*stated) for stated in self._around.uncertainties]

    def _kind(
        self, values: Values, description: tuple[str, ...], suffix: str, mark: str | None
    ) -> _Kind | NotTaken:
        *cells, marked = description
        title, notes = values.column.title, self._around.footnotes
        try:
            own = row_facts(dict(zip(self._roles, cells, strict=True)), self._titles)
            named = read_label(own.get("property", ""))
            facts = (
                self._around.facts | values.column.facts | noted(title, notes) | named.facts | own
            )
            for text in (*cells, marked):
                facts |= noted(text, notes)
            if note := footnote_mark(suffix):
                facts |= notes.get(note, {})
            elif re.match(r"\[\d", suffix):
                facts["literature"] = True
            elif suffix:
                facts["unit"] = suffix
            shared = describe_series(facts, self._around.mark)
            term = row_term(values.term, named, facts.get("unit"))
            if not (term.power or term.loose_power):
                term = replace(term, loose_power=facts.get("loose_power", 0))
            implied = exports.implied_measure(self._plan, values.term, facts)
            found = implied or settled_measure(term, self._alike(values, named.text), mark)
        except NotTaken as cause:
            return NotTaken(cause.reason, cause.content or title, fault=cause.fault)
        if term.name in ("nd", "n d"):
            facts.setdefault("wavelength", (str(SODIUM_D_NM), "nm"))
        states = [
            stated_state(role, self._around.mark, *facts[role]) if role in facts else None
            for role in STATES
        ]
        shared |= {
            "property": found.property,
            "table_name": facts.get("dataset", self._into.sheet),
            "declared_salt": implied is not None and "dataset" in facts,
        }
        return _Kind(facts, found, Series(shared), states, exports.flag_of(facts, shared))

    def _alike(self, values: Values, property_name: str) -> Iterator[str]:
        """The column's cells that hold the same property."""
        names = self._cells.get("property", repeat(property_name))
        pairs = zip(values.column.cells, names, strict=False)
        return (cell for cell, name in pairs if name == property_name)

    def _point(
        self, kind: _Kind, index: int, value: str, uncertainty: float | None, k: float | None
    ) -> Point:
        states = []
        for of_rows, of_column in zip(self._states, kind.states, strict=True):
            state = of_column if of_rows[index] is None else of_rows[index]
            if isinstance(state, NotTaken):
                raise state.with_traceback(None)
            states.append(state)
        temperature, pressure, wavelength = states
        if temperature is None:
            raise NotTaken(_NO_TEMPERATURE, fault=True)
        if "coverage" in self._cells:
            k = read_coverage(self._cells["coverage"][index]) or k
        point = Point(
            self._rows[index],
            temperature,
            pressure,
            wavelength if PROPERTIES[kind.measure.property].depends_on_wavelength else None,
            value,
            kind.measure.unit,
            uncertainty,
            None if uncertainty is None else k,
            kind.flag,
        )
        if "printed_unit" in kind.facts and "printed_value" in self._cells:
            own = Measure(kind.measure.property, kind.facts["printed_unit"])
            printed = self._cells["printed_value"][index]
            return exports.as_printed(point, printed, own, kind.facts.get("liquid"))
        return point

    def _keep(self, kind: _Kind) -> None:
        """Keep the series, without points whose missing pressure may not be the atmosphere's."""
        points = kind.series.points
        highest = max((point.pressure_mpa or 0 for point in points), default=0)
        if kind.facts.get("pressure_assumed"):
            points[:] = [point._replace(pressure_mpa=None) for point in points]
        elif highest > ATMOSPHERIC_MPA[1] or kind.facts.get("pressure_varies"):
            lacking = {p.file_row for p in points if p.pressure_mpa is None} - self._atmospheric
            for row in sorted(lacking):
                self._into.reject(NotTaken(_NO_PRESSURE, fault=True), row, 1)
            points[:] = [point for point in points if point.file_row not in lacking]
        self._into.series.append(kind.series)


def _filled_cells(plan: Plan) -> dict[str, list[str]]:
    """The cells of states and descriptors, with what is printed once for several rows repeated."""
    printed = {role: column.cells for role, column in plan.roles.items()}
    return {
        role: filled_down(cells, _group_share(role, printed)) for role, cells in printed.items()
    }


def _group_share(role: str, printed: dict[str, list[str]]) -> float | None:
    """How many of a column's cells must head a group, for its empty cells to mean `the same`."""
    cells = printed[role]
    if role in ("temperature", "pressure"):
        other = printed.get("pressure" if role == "temperature" else "temperature", [""])
        return 1 if all(other) or "property" in printed else None
    if role == "phase":  # Where `liquid` is never written, an empty cell may mean it.
        return 0.5 if any(cell.lower().startswith("l") for cell in cells) else None
    if role in _GROUPED_WITHIN_LIQUID:
        beside = zip(printed.get("liquid", ()), cells, strict=False)
        return 0.5 if all(cell or not liquid for liquid, cell in beside) else None
    return 0.5 if role in _GROUPED else None
