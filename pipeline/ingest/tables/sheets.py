"""The points of one sheet: its tables, block by block and section by section."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.parsed import Options
from pipeline.ingest.tables.blocks import side_by_side
from pipeline.ingest.tables.cells import Sheet
from pipeline.ingest.tables.column import ColumnPlan
from pipeline.ingest.tables.columns import read_columns
from pipeline.ingest.tables.context import (
    HeadingOutline,
    footnotes,
    merged_attributes,
    stated_uncertainties,
)
from pipeline.ingest.tables.declared import header_row, with_meanings
from pipeline.ingest.tables.labels import Label, read_label
from pipeline.ingest.tables.layout import Row, TableLayout, find_tables, is_number
from pipeline.ingest.tables.meanings import describe_columns
from pipeline.ingest.tables.measures import UNCLEAR_LOGARITHM, UNKNOWN
from pipeline.ingest.tables.mixtures.grids import with_labelled_axes
from pipeline.ingest.tables.mixtures.titles import fraction_definition
from pipeline.ingest.tables.non_data_rows import drop_non_data_rows
from pipeline.ingest.tables.own_temperatures import by_temperature
from pipeline.ingest.tables.parse_result import ParseResult
from pipeline.ingest.tables.plain import find_plain_table
from pipeline.ingest.tables.plan import make_plan
from pipeline.ingest.tables.sections import SectionContext, SectionReader
from pipeline.ingest.tables.transition_cells import with_plain_transitions
from pipeline.ingest.tables.vocabulary import Attributes
from schemas.wording import shortened

_MAX_LABEL_WORDS = 4  # Longer unrecognized text is a sentence, not a sample's label.
_OF_MIXTURES = ("mixture", "mixed_with", "many_components")
_SAMPLED_ROWS = 50  # enough to find the numeric columns


def read_sheet_points(sheet: Sheet, options: Options, result: ParseResult) -> bool:
    """Add the sheet's points and rejections. False if it holds no table of a known property."""
    result.sheet = sheet.name
    rows = [Row(number, cells) for number, cells in enumerate(sheet.rows, 1) if any(cells)]
    try:
        rows = with_labelled_axes(with_meanings(rows, options.columns))
    except RejectedInput as cause:
        result.reject(cause)
        return False
    recognized = _read_tables(sheet, with_plain_transitions(rows, result), result)
    if not recognized and (header := header_row(rows)):
        data = [row for row in rows if row.number > header.number and row.has_number()]
        columns = read_columns([header], data, [], is_plain=True) if data else []
        describe_columns(columns, make_plan(columns), result)
    return recognized


def _read_tables(sheet: Sheet, rows: list[Row], result: ParseResult) -> bool:
    plain = find_plain_table(rows)
    tables, headerless = ([plain], []) if plain else find_tables(rows)
    for row in headerless:
        result.reject(
            RejectedInput("not read: numbers under no header that ionbase knows"), row.number
        )
    mark = sheet.decimal_mark()
    name = [read_label(sheet.name)] if sheet.name else []
    titles = HeadingOutline()
    recognized = False
    for table in tables:
        if table.titles:
            titles.push([read_label(row.text()) for row in table.titles])
        drop_non_data_rows(table, sheet.separator, result)
        try:
            recognized |= _read_table(table, [*name, *titles.active()], mark, result)
        except RejectedInput as cause:
            result.reject(cause, (table.head[-1] if table.head else table.body[0]).number)
    return recognized


def _read_table(
    table: TableLayout, titles: list[Label], mark: str | None, result: ParseResult
) -> bool:
    notes = [row.text() for row in table.notes]
    uncertainties = stated_uncertainties([*notes, *(label.text for label in titles)])
    section_context = SectionContext({}, footnotes(notes), uncertainties, mark)
    remarks = [_remark(note) for note in notes]
    recognized = False
    for block in [table] if table.is_plain else side_by_side(table):
        for head, headings, data in _sections(block):
            context = [*remarks, *titles, *headings]
            section = replace(block, head=head, body=data)
            recognized |= _read_section(
                section, context, merged_attributes(headings), section_context, result
            )
    return recognized


def _remark(note: str) -> Label:
    """A footnote may give a unit, or the pressure or reference of the whole table."""
    label = read_label(note)
    general = re.match(
        r"(?i)(notes?:? )?(all |measured |p ?=|pressure|liquid:|method:|doi|ref|solvent)", note
    )
    attributes = {
        k: v for k, v in label.attributes.items() if k in ("pressure", "method", "doi", "citation")
    }
    if "mixture" in label.attributes and "calibrat" not in note.lower():
        attributes |= {k: v for k, v in label.attributes.items() if k in _OF_MIXTURES}
    units = tuple(term for term in label.terms if term.unit)
    return Label(
        terms=units, attributes=(attributes if general else {}) | fraction_definition(note)
    )


def _sections(table: TableLayout) -> Iterator[tuple[list[Row], list[Label], list[Row]]]:
    """Each run of data with its header rows and the sub-headings that hold for all its columns."""
    outline = HeadingOutline()
    over_columns: list[Row] = []
    has_numbers = [
        any(is_number(row.at(i)) for row in table.body[:_SAMPLED_ROWS])
        for i in range(max((len(row.cells) for row in table.head), default=0))
    ]

    def is_data(row: Row) -> bool:
        if row.has_number():
            return True
        filled = row.filled()
        if table.is_plain:
            return len(filled) > 1
        labels = (
            read_label(row.cells[i]) for i in filled if i < len(has_numbers) and has_numbers[i]
        )
        return len(filled) > 1 and not any(label.attributes or label.terms for label in labels)

    for holds_data, group in groupby(table.body, is_data):
        rows = list(group)
        if holds_data:
            yield table.head + over_columns, outline.active(), rows
            continue
        if several := [row for row in rows if len(row.filled()) > 1]:
            over_columns = several
            if any(
                "liquid" in read_label(cell).attributes for row in several for cell in row.cells
            ):
                outline = HeadingOutline()
        if alone := [_sub_heading(row) for row in rows if len(row.filled()) == 1]:
            outline.push(alone)


def _sub_heading(row: Row) -> Label:
    label = read_label(row.text())
    if (
        label.rest
        and not label.attributes
        and not label.terms
        and len(label.rest.split()) <= _MAX_LABEL_WORDS
    ):
        return replace(label, attributes={"label": label.text})
    return label


def _read_section(
    table: TableLayout,
    context: list[Label],
    nearest: Attributes,
    section_context: SectionContext,
    result: ParseResult,
) -> bool:
    attributes = merged_attributes(context)
    if attributes.get("label", attributes.get("liquid")) != attributes.get("liquid"):
        attributes.setdefault("sample", attributes["label"])
    columns = read_columns(table.head, table.body, context, table.is_plain)
    quantities = [column for column in columns if column.role == "quantity"]
    for key, fact in nearest.items():  # A sub-heading overrides what all headers share.
        if len({column.attributes.get(key) for column in quantities}) == 1:
            for column in quantities:
                column.attributes[key] = fact
    has_values = False
    for group in by_temperature(columns):
        plan = make_plan(group)
        _read_values(plan, table, replace(section_context, attributes=attributes), result)
        describe_columns(group, plan, result)
        has_values |= bool(plan.values) or any(
            column.role == "quantity" and cause.reason not in (UNKNOWN, UNCLEAR_LOGARITHM)
            for column, cause in plan.unread
        )
    return has_values


def _read_values(
    plan: ColumnPlan, table: TableLayout, context: SectionContext, result: ParseResult
) -> None:
    row = (table.head[-1].number if table.head else 0) or table.body[0].number
    for column, cause in plan.unread:
        first = shortened(next(filter(None, column.cells), ""))
        title = column.printed or f"the column that starts with {first!r}"
        result.reject(RejectedInput(cause.reason, title, fault=cause.fault), row)
    if plan.values and not plan.is_refused:
        section = SectionReader(plan, [row.number for row in table.body], context, result)
        for values in plan.values:
            section.read(values)
