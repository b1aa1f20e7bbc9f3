"""Superscripts, strike-through and formulas, in each kind of workbook."""

import io
import zipfile
from pathlib import Path

import pytest

IL = "[C4mim][NTf2]"
HEADER = ["T/K", "viscosity (mPa s)", "uncertainty"]
ODF = "urn:oasis:names:tc:opendocument:xmlns"


def open_document(*rows):
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    number = '<table:table-cell office:value-type="float" office:value="{}"/>'
    body = "".join(
        "<table:table-row>"
        + "".join(
            cell
            if str(cell).startswith("<table:")
            else (text if isinstance(cell, str) else number).format(cell)
            for cell in row
        )
        + "</table:table-row>"
        for row in rows
    )
    names = " ".join(f'xmlns:{n}="{ODF}:{n}:1.0"' for n in ("office", "table", "text", "style"))
    style = '<style:style style:name="{}"><style:text-properties style:{}/></style:style>'
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {names}>"
            + style.format("raised", 'text-position="super 58%"')
            + style.format("struck", 'text-line-through-style="solid"')
            + f'<table:table table:name="a">{body}</table:table></office:document-content>',
        )
    return file.getvalue()


def formatted_xlsx(book, sheet):
    sheet.write_row("A1", HEADER)
    sheet.write_column("A2", [298.15, 308.15, 308.15])
    sheet.write_rich_string("B2", "51", book.add_format({"font_script": 1}), "2")
    sheet.write("B3", 43, book.add_format({"font_strikeout": True}))
    sheet.write("B4", 34)
    sheet.write("C4", 0.02, book.add_format({"num_format": "0%"}))


FORMATTED_ODS = open_document(
    HEADER,
    [298.15, '51<text:span text:style-name="raised">2</text:span>'],
    [
        308.15,
        '<table:table-cell table:style-name="struck" office:value-type="float" office:value="43"/>',
    ],
    [308.15, 34, '<table:table-cell office:value-type="percentage" office:value="0.02"/>'],
)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_footnote_mark_a_struck_value_and_a_percentage(read, workbook, kind):
    content = {
        "xlsx": workbook({"a": formatted_xlsx}),
        "xls": (Path(__file__).parent / "formatted.xls").read_bytes(),
        "ods": FORMATTED_ODS,
    }
    result = read(content[kind], liquid=IL)
    assert result.points("printed_uncertainty") == [
        (IL, "viscosity", 298.15, None, 0.051, None),
        (IL, "viscosity", 308.15, None, 0.034, 0.68),
    ]
    assert [(each["file_row"], each["content"]) for each in result.notices] == [(3, "43")]


def test_superscripts_in_headers_powers_and_footnotes(read, workbook):
    def write(book, sheet):
        raised = book.add_format({"font_script": 1})
        sheet.write_rich_string("A1", "t / ", raised, "o", "C")
        sheet.write_rich_string("B1", "10", raised, "-1", " η / (mPa s)")
        sheet.write_column("A2", [25, 35])
        sheet.write_rich_string("B2", "51×10", raised, "-1")
        sheet.write_rich_string("B3", "3.4", raised, "1")
        sheet.write_rich_string("A4", raised, "1", " Calculated with eq 2.")

    result = read(workbook({"a": write}), liquid=IL)
    assert result.points() == [(IL, "viscosity", 298.15, None, 0.051)]


@pytest.mark.parametrize(("cell", "rows"), [("A2", [3, 3]), ("B2", [2, 3, 3]), ("B1", [2, 3])])
def test_a_struck_cell_takes_out_what_depends_on_it(read, workbook, cell, rows):
    cells = {"A1": "T/K", "B1": "η/cP", "C1": "nD", "A2": 298.15, "B2": 51, "C2": 1.427}
    cells |= {"A3": 308.15, "B3": 34, "C3": 1.424}

    def write(book, sheet):
        for place, value in cells.items():
            sheet.write(place, value, book.add_format({"font_strikeout": place == cell}))

    assert sorted(read(workbook({"a": write}), liquid=IL).column("file_row")) == rows


def test_a_formula_may_really_give_zero(read, workbook):
    def write(book, sheet):
        sheet.write_row("A1", ["t/°C", "η/cP"])
        sheet.write_formula("A2", "=273.15-273.15", None, 0)
        sheet.write_formula("A3", "=283.15-273.15", None, 10)
        sheet.write_column("B2", [190, 110])

    assert read(workbook({"a": write}), liquid=IL).column("temperature_k") == [273.15, 283.15]


def test_an_open_document_s_formula_without_a_result(read):
    rows = [[298.15, 51], [308.15, '<table:table-cell table:formula="of:=[.B2]/1.5"/>']]
    [fault] = read(open_document(HEADER, *rows), liquid=IL).faults
    assert (fault["file_row"], "never calculated" in fault["reason"]) == (3, True)
