"""The points of one section: rows of data under one header and one set of sub-headings."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import repeat
from typing import NamedTuple

from pipeline.ingest.collector import PrintedPoint, RejectedInput
from pipeline.ingest.frequency import depends_on_frequency, flag_by_frequency
from pipeline.ingest.tables.columns.column import Column, ColumnPlan, ValueColumn
from pipeline.ingest.tables.columns.roles import STRUCK_OUT
from pipeline.ingest.tables.headers.composition import MixtureCell
from pipeline.ingest.tables.headers.context import footnote_attributes
from pipeline.ingest.tables.headers.labels import read_label
from pipeline.ingest.tables.headers.measures import PropertyUnit
from pipeline.ingest.tables.headers.terms import Term
from pipeline.ingest.tables.headers.vocabulary import STATES, Attributes
from pipeline.ingest.tables.numbers import StruckOut, not_a_number, suffix_of
from pipeline.ingest.tables.parse_result import ParseResult
from pipeline.ingest.tables.parsed_series import ParsedSeries
from pipeline.ingest.tables.points import exports
from pipeline.ingest.tables.points.descriptors import (
    describe_series,
    is_called_pure,
    row_attributes,
)
from pipeline.ingest.tables.points.repeated_cells import (
    DESCRIPTOR_GROUP_SHARE,
    filled_cells,
    filled_down,
)
from pipeline.ingest.tables.points.states import State, frequency_mhz, read_states, stated_state
from pipeline.ingest.tables.points.transitions import once, solid_phase
from pipeline.ingest.tables.points.values import (
    UncertaintyCells,
    footnote_mark,
    read_coverage,
    read_uncertainty,
    read_value,
    resolve_property_unit,
    row_term,
    values_decimal_mark,
)
from schemas.conditions import ATMOSPHERIC_MPA, SODIUM_D_NM
from schemas.properties import PROPERTIES
from schemas.transitions import TRANSITIONS

_PER_POINT_ROLES = {"printed_value", "coverage", "frequency"}
_NO_TEMPERATURE = "no temperature is given; state it in a column headed 'T / K', or in the title"
_TWO_STATES = "its header or a note states another {} than its row does"
_NO_PRESSURE = "no pressure is given, while other points are at high pressure; fill it in"


@dataclass(frozen=True)
class SectionContext:
    """What titles, footnotes and the rest of the file state about a section."""

    attributes: Attributes
    footnotes: dict[str, Attributes]
    uncertainties: list[tuple[Term, str]]
    mark: str | None
    """The file's decimal mark."""


class _RowDescription(NamedTuple):
    """The cells in which the rows of one series agree."""

    descriptors: tuple[str, ...]
    components: tuple[str, ...]
    marked_temperature: str
    """The temperature's cell, if it bears a footnote's mark."""


@dataclass
class _SeriesBuilder:
    """The values of one column whose rows are described alike."""

    attributes: Attributes
    property_unit: PropertyUnit
    series: ParsedSeries
    states: list[State]
    flag: str | None
    own_states: set[str]
    """Those that its header (`viscosity at 25 °C`), a footnote or a comment gives."""


class SectionReader:
    def __init__(
        self, plan: ColumnPlan, rows: list[int], context: SectionContext, result: ParseResult
    ) -> None:
        self._plan, self._rows, self._context, self._result = plan, rows, context, result
        self._titles = {role: column.title for role, column in plan.roles.items()}
        self._cells = filled_cells(plan)
        self._roles = [role for role in self._cells if role not in {*STATES, *_PER_POINT_ROLES}]
        self._states = [
            read_states(column.term, column.title, self._cells[role], context.mark)
            if (column := plan.roles.get(role)) and column.term
            else [None] * len(rows)
            for role in STATES
        ]
        # Report a state's missing unit here, so that it shows even if every value has a fault.
        for role, states in zip(STATES, self._states, strict=True):
            if isinstance(states[0], RejectedInput) and states[0].content == self._titles[role]:
                result.reject(states[0], rows[0])
        pressures = zip(rows, self._cells.get("pressure", ()), self._states[1], strict=False)
        self._atmospheric = {row for row, cell, state in pressures if cell and state is None}
        temperatures = self._cells.get("temperature") if context.footnotes else None
        marked = [cell if suffix_of(cell) else "" for cell in temperatures or [""] * len(rows)]
        components = [filled_down(each.cells, DESCRIPTOR_GROUP_SHARE) for each in plan.components]
        descriptors = [self._cells[role] for role in self._roles]
        self._described = list(
            map(_RowDescription, _by_row(descriptors), _by_row(components), marked)
        )
        self._struck_out = {
            index
            for cells in self._cells.values()
            for index, cell in enumerate(cells)
            if isinstance(cell, StruckOut)
        }

    def read(self, values: ValueColumn) -> None:
        cells = values.column.cells
        mark = values_decimal_mark(values.term, cells, self._context.mark)
        uncertainties = self._uncertainties(values)
        states = [self._cells[role] for role in STATES if role in self._cells]
        builders: dict[tuple[_RowDescription, str], _SeriesBuilder | RejectedInput] = {}
        for index, (cell, description) in enumerate(zip(cells, self._described, strict=True)):
            if not cell:
                continue
            try:
                if index in self._struck_out or isinstance(cell, StruckOut):
                    raise RejectedInput(STRUCK_OUT, cell)
                number = read_value(cell, mark)
                for each in (cell, *(cells[index] for cells in states)):
                    self._refuse_stray_letter(each)
                key = (description, number.suffix)
                if key not in builders:
                    builders[key] = self._start_series(values, description, number.suffix, mark)
                if isinstance(builder := builders[key], RejectedInput):
                    raise builder.with_traceback(None)
                uncertainty = read_uncertainty(
                    uncertainties, index, number, builder.property_unit, mark
                )
                builder.series.points.append(self._point(builder, index, number.text, *uncertainty))
            except RejectedInput as cause:
                of_transition = values.term.name in TRANSITIONS
                self._result.reject(cause, self._rows[index], 1, of_transition=of_transition)
        for builder in builders.values():
            if isinstance(builder, _SeriesBuilder):
                self._finish_series(builder)

    def _refuse_stray_letter(self, cell: str) -> None:
        """The `b` of `51b` is a footnote's mark only if there is such a footnote."""
        letter = cell[-1:]
        is_mark = "a" <= letter <= "h" and suffix_of(cell) == letter
        if is_mark and letter not in self._context.footnotes:
            raise RejectedInput(str(not_a_number(cell)), cell, fault=True)

    def _uncertainties(self, values: ValueColumn) -> list[UncertaintyCells]:
        uncertainties = [
            UncertaintyCells(each.term, each.cells) for each in values.uncertainties if each.term
        ]
        if stated := values.column.attributes.get("uncertainty_in_header"):
            uncertainties.append(UncertaintyCells(Term("uncertainty"), stated))
        return uncertainties + [
            UncertaintyCells(self._plan.of_transitions(term), cell)
            for term, cell in self._context.uncertainties
        ]

    def _start_series(
        self, values: ValueColumn, description: _RowDescription, suffix: str, mark: str | None
    ) -> _SeriesBuilder | RejectedInput:
        cells = dict(zip(self._roles, description.descriptors, strict=True))
        title, notes = values.column.title, self._context.footnotes
        try:
            own = row_attributes(cells, self._titles)
            own["components"] = [
                MixtureCell(column.role or "", _own_header(column), cell)
                for column, cell in zip(self._plan.components, description.components, strict=True)
            ]
            named = read_label(own.get("property", ""))
            attributes = (
                self._context.attributes
                | values.column.attributes
                | footnote_attributes(title, notes)
                | named.attributes
                | own
            )
            for text in (*cells.values(), *description.components, description.marked_temperature):
                attributes |= footnote_attributes(text, notes)
            if note := footnote_mark(suffix):
                attributes |= notes.get(note, {})
            elif re.match(r"\[\d", suffix):
                attributes["literature"] = True
            elif suffix:
                attributes["unit"] = suffix
            quantity = (named.term("quantity") or values.term).name
            if quantity in TRANSITIONS:
                attributes |= solid_phase(quantity, attributes, cells.get("phase", ""))
            shared = describe_series(attributes, self._context.mark)
            term = row_term(values.term, named, attributes.get("unit"))
            if not (term.power or term.ambiguous_power):
                term = replace(term, ambiguous_power=attributes.get("ambiguous_power", 0))
            implied = exports.implied_property_unit(self._plan, values.term, attributes)
            found = implied or resolve_property_unit(
                term, self._cells_of_property(values, named.text), mark
            )
        except RejectedInput as cause:
            return RejectedInput(cause.reason, cause.content or title, fault=cause.fault)
        if term.name in ("nd", "n d"):
            attributes.setdefault("wavelength", (str(SODIUM_D_NM), "nm"))
        states = [
            stated_state(role, self._context.mark, *attributes[role])
            if role in attributes
            else None
            for role in STATES
        ]
        shared |= {
            "property": found.property,
            "crystal_form": attributes["crystal_form"] if quantity in TRANSITIONS else None,
            "table_name": attributes.get("dataset", self._result.sheet),
            "declared_salt": implied is not None and "dataset" in attributes,
        }
        return _SeriesBuilder(
            attributes,
            found,
            ParsedSeries(shared, header=title, is_called_pure=is_called_pure(attributes)),
            states,
            exports.flag_of(attributes, shared),
            {r for r in STATES if attributes.get(r) != self._context.attributes.get(r)},
        )

    def _cells_of_property(self, values: ValueColumn, property_name: str) -> Iterator[str]:
        """The column's cells that hold the same property."""
        names = self._cells.get("property", repeat(property_name))
        pairs = zip(values.column.cells, names, strict=False)
        return (cell for cell, name in pairs if name == property_name)

    def _point(
        self,
        builder: _SeriesBuilder,
        index: int,
        value: str,
        uncertainty: float | None,
        k: float | None,
    ) -> PrintedPoint:
        states = []
        for role, of_rows, of_column in zip(STATES, self._states, builder.states, strict=True):
            state = of_column if of_rows[index] is None else of_rows[index]
            if isinstance(state, RejectedInput):
                raise state.with_traceback(None)
            if role in builder.own_states and _differ(state, of_column):
                raise RejectedInput(_TWO_STATES.format(role), builder.series.header)
            states.append(state)
        temperature, pressure, wavelength = states
        name = builder.property_unit.property
        if name in TRANSITIONS:
            temperature = None
        elif temperature is None:
            raise RejectedInput(_NO_TEMPERATURE, fault=True)
        if "coverage" in self._cells:
            k = read_coverage(self._cells["coverage"][index]) or k
        point = PrintedPoint(
            self._rows[index],
            temperature,
            pressure,
            wavelength if name in PROPERTIES and PROPERTIES[name].depends_on_wavelength else None,
            value,
            builder.property_unit.unit,
            uncertainty,
            None if uncertainty is None else k,
            builder.flag,
            builder.series.shared.get("printed_composition"),
        )
        if "printed_unit" in builder.attributes and "printed_value" in self._cells:
            own = PropertyUnit(builder.property_unit.property, builder.attributes["printed_unit"])
            printed = self._cells["printed_value"][index]
            return exports.as_printed(point, printed, own, builder.attributes.get("liquid"))
        return point

    def _finish_series(self, builder: _SeriesBuilder) -> None:
        """Keep the series, without points whose missing pressure may not be atmospheric."""
        points = builder.series.points
        is_repeated = "temperature" in self._cells and "property" not in self._cells
        if is_repeated and builder.property_unit.property in TRANSITIONS and points:
            try:
                points[:] = once(points)
            except RejectedInput as cause:
                self._result.reject(cause, points[0].file_row, len(points))
                return
        has_frequency = "frequency" in self._cells or "frequency" in builder.attributes
        if has_frequency and depends_on_frequency(builder.property_unit.property):
            points[:] = self._flagged_by_frequency(builder)
        highest = max((point.pressure_mpa or 0 for point in points), default=0)
        if builder.attributes.get("pressure_assumed"):
            points[:] = [point._replace(pressure_mpa=None) for point in points]
        elif highest > ATMOSPHERIC_MPA[1] or builder.attributes.get("pressure_varies"):
            lacking = {p.file_row for p in points if p.pressure_mpa is None} - self._atmospheric
            for row in sorted(lacking):
                self._result.reject(RejectedInput(_NO_PRESSURE, fault=True), row, 1)
            points[:] = [point for point in points if point.file_row not in lacking]
        self._result.series.append(builder.series)

    def _flagged_by_frequency(self, builder: _SeriesBuilder) -> list[PrintedPoint]:
        cells = dict(zip(self._rows, self._cells.get("frequency", ()), strict=False))
        points = []
        for point in builder.series.points:
            cell = cells.get(point.file_row) or builder.attributes.get("frequency", "")
            try:
                mhz = frequency_mhz(cell, self._titles.get("frequency", ""), self._context.mark)
                points.append((point, mhz))
            except RejectedInput as cause:
                self._result.reject(cause, point.file_row, 1)
        return flag_by_frequency(builder.property_unit.property, points)


def _differ(first: State, second: State) -> bool:
    """By more than a nominal value differs from a reading: 1 K, or 0.1 from 0.101325 MPa."""
    if not isinstance(first, float) or not isinstance(second, float):
        return False
    return not math.isclose(first, second, rel_tol=0.003, abs_tol=0.01)


def _own_header(column: Column) -> str:
    """A composition's header, without the conditions that stand over it."""
    named = column.term.name if column.term and column.role == "composition" else ""
    return named or column.title


def _by_row(columns: list[list[str]]) -> Iterator[tuple[str, ...]]:
    return zip(*columns, strict=True) if columns else repeat(())
