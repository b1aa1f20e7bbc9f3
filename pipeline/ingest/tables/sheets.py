"""The points of one sheet: as one plain table if it is one, or else by inferring its layout."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.parsed import Options
from pipeline.ingest.tables.cells import Sheet
from pipeline.ingest.tables.columns.column import ColumnPlan, Section
from pipeline.ingest.tables.columns.header import column_headers
from pipeline.ingest.tables.columns.meanings import describe_columns
from pipeline.ingest.tables.columns.own_temperatures import by_temperature
from pipeline.ingest.tables.columns.plan import make_plan
from pipeline.ingest.tables.columns.roles import in_context, read_columns
from pipeline.ingest.tables.declared import header_row, with_meanings
from pipeline.ingest.tables.doubt.texts import doubt_about
from pipeline.ingest.tables.headers.context import (
    HeadingOutline,
    footnotes,
    merged_attributes,
    remark,
    stated_uncertainties,
)
from pipeline.ingest.tables.headers.labels import Label, read_label
from pipeline.ingest.tables.headers.measures import UNCLEAR_LOGARITHM, UNKNOWN
from pipeline.ingest.tables.layouts.sections import inferred_sections
from pipeline.ingest.tables.layouts.tables import find_tables
from pipeline.ingest.tables.non_data_rows import drop_non_data_rows
from pipeline.ingest.tables.parse_result import ParseResult
from pipeline.ingest.tables.plain import find_plain_table, plain_sections
from pipeline.ingest.tables.points.reader import SectionContext, SectionReader
from pipeline.ingest.tables.rows import PrintedTable, Row
from pipeline.ingest.tables.transition_cells import with_plain_transitions
from schemas.wording import shortened

_HEADERLESS = "not read: numbers under no header that ionbase knows"


def read_sheet_points(sheet: Sheet, options: Options, result: ParseResult) -> bool:
    """Add the sheet's points and rejections. False if it holds no table of a known property."""
    result.sheet = sheet.name
    rows = [Row(number, cells) for number, cells in enumerate(sheet.rows, 1) if any(cells)]
    try:
        rows = with_plain_transitions(with_meanings(rows, options.columns), result)
    except RejectedInput as cause:
        result.reject(cause)
        return False
    if plain := find_plain_table(rows):
        recognized = _read_tables(sheet, [plain], lambda table, _: plain_sections(table), result)
    else:
        tables, headerless = find_tables(rows)
        for row in headerless:
            result.reject(RejectedInput(_HEADERLESS), row.number)
        recognized = _read_tables(sheet, tables, inferred_sections, result)
    if not recognized:
        _list_columns(rows, result)
    return recognized


def _list_columns(rows: list[Row], result: ParseResult) -> None:
    """For a refusal to name the headers that `--column` can explain."""
    header = header_row(rows)
    data = [row for row in rows if header and row.number > header.number and row.has_number()]
    if header and data:
        columns = in_context(read_columns(column_headers([header], data), data), [])
        describe_columns(columns, make_plan(columns), result)


def _read_tables(
    sheet: Sheet,
    tables: list[PrintedTable],
    sections_of: Callable[[PrintedTable, list[Label]], Iterator[Section]],
    result: ParseResult,
) -> bool:
    mark = sheet.decimal_mark()
    name = [read_label(sheet.name)] if sheet.name else []
    outline = HeadingOutline()
    recognized = False
    for table in tables:
        if table.titles:
            outline.push([read_label(row.text()) for row in table.titles])
        drop_non_data_rows(table, sheet.separator, result)
        titles, notes = [*name, *outline.active()], [row.text() for row in table.notes]
        labels = [*map(remark, notes), *titles]
        uncertainties = stated_uncertainties([*notes, *(title.text for title in titles)])
        context = SectionContext({}, footnotes(notes), uncertainties, mark)
        try:
            for section in sections_of(table, labels):
                recognized |= _read_section(section, [*labels, *section.headings], context, result)
        except RejectedInput as cause:
            result.reject(cause, (table.head[-1] if table.head else table.body[0]).number)
    return recognized


def _read_section(
    section: Section, labels: list[Label], context: SectionContext, result: ParseResult
) -> bool:
    attributes = merged_attributes(labels) | doubt_about(label.text for label in labels)
    if attributes.get("label", attributes.get("liquid")) != attributes.get("liquid"):
        attributes.setdefault("sample", attributes["label"])
    columns = in_context(section.columns, labels)
    quantities = [column for column in columns if column.role == "quantity"]
    for column in quantities:
        column.attributes |= doubt_about([column.label])
    # A sub-heading overrides what all headers share.
    for key, fact in merged_attributes(section.headings).items():
        if len({column.attributes.get(key) for column in quantities}) == 1:
            for column in quantities:
                column.attributes[key] = fact
    stated = (attributes, *(column.attributes for column in quantities))
    states_temperature = any("temperature" in each for each in stated)
    has_values = False
    for group in by_temperature(columns):
        plan = make_plan(group, states_temperature=states_temperature)
        _read_values(plan, section, replace(context, attributes=attributes), result)
        describe_columns(group, plan, result)
        has_values |= bool(plan.values) or any(
            column.role == "quantity" and cause.reason not in (UNKNOWN, UNCLEAR_LOGARITHM)
            for column, cause in plan.unread
        )
    return has_values


def _read_values(
    plan: ColumnPlan, section: Section, context: SectionContext, result: ParseResult
) -> None:
    row = (section.head[-1].number if section.head else 0) or section.data[0].number
    for column, cause in plan.unread:
        first = shortened(next(filter(None, column.cells), ""))
        title = column.printed or f"the column that starts with {first!r}"
        result.reject(RejectedInput(cause.reason, title, fault=cause.fault), row)
    if plan.values and not plan.is_refused:
        reader = SectionReader(plan, [row.number for row in section.data], context, result)
        for values in plan.values:
            reader.read(values)
