import datetime
import io
import zipfile

import pytest

from pipeline.ingest.tables import limits

A, B = "[C2mim][NTf2]", "[C2mim][BF4]"
HEADER = ["T / K", "ρ / (g/cm³)"]


def test_sheets_named_after_liquids(read, workbook):
    sheets = {
        "Notes": [["Measured in spring"]],
        "C2mim NTf2": [HEADER, [293.15, 1.526]],
        "EMIM-BF4": [[], ["", *HEADER], ["", 293.15, 1.3055]],
        "Fit": [HEADER, [293.15, 1.5259]],
        "Sheet5": [],
    }
    result = read(workbook(sheets))
    assert result.points("table_name", "file_row") == [
        ("C2mim NTf2", "density", 293.15, None, 1526.0, "C2mim NTf2", 2),
        ("EMIM-BF4", "density", 293.15, None, 1305.5, "EMIM-BF4", 3),
    ]
    assert {notice["table_name"] for notice in result.notices} == {"Notes", "Fit"}


def test_sheets_named_after_isotherms(read, workbook):
    sheets = {"293.15 K": [["p / MPa", HEADER[1]], [10, 1.533]]}
    assert read(workbook(sheets), liquid=A).points() == [(A, "density", 293.15, 10.0, 1533.0)]


def test_sheet_of_a_solvent_is_not_given_to_the_flag(read, workbook):
    sheets = {"sample": [HEADER, [293.15, 1.526]], "Water": [HEADER, [293.15, 0.9982]]}
    assert read(workbook(sheets), liquid=A).column("liquid_name") == [A, "Water"]


def test_merged_header(read, workbook):
    def write(book, sheet):
        sheet.merge_range("A1:C1", f"Table 1. {A}")
        sheet.merge_range("A2:A3", "p / MPa")
        sheet.merge_range("B2:C2", "ρ / (kg/m³) at T / K")
        sheet.write_row("B3", [293.15, 303.15])
        sheet.write_row("A4", [0.1, 1526.0, 1514.9])

    assert read(workbook({"Sheet1": write})).points() == [
        (A, "density", 293.15, 0.1, 1526.0),
        (A, "density", 303.15, 0.1, 1514.9),
    ]


def test_numbers_keep_their_digits_and_drop_floating_point_error(read, workbook):
    rows = [["T / K", "σ / (S/m)"], [20 + 273.15, 0.1 + 0.7], [200, 1.25e-11], [300, "0,685"]]
    result = read(workbook({"Sheet1": rows}), liquid=A)
    assert result.column("printed_value") == ["0.8", "1.25e-11", "0.685"]
    assert result.column("temperature_k") == [293.15, 200, 300]


def test_stored_number_is_never_ambiguous(read, workbook):
    rows = [["T / K", "η / cP"], [293, 45.123], [303, "30,5"]]
    assert read(workbook({"a": rows}), liquid=A).column("printed_value") == ["45.123", "30.5"]


def test_per_cent_format(read, workbook):
    def write(book, sheet):
        sheet.write_row("A1", ["T / K", "η / cP", "uncertainty (%)"])
        sheet.write_row("A2", [293.15, 50])
        sheet.write("C2", 0.02, book.add_format({"num_format": "0.0%"}))

    assert read(workbook({"a": write}), liquid=A).column("printed_uncertainty") == [1.0]


def test_cells_without_a_number_are_reported(read, workbook):
    def write(book, sheet):
        sheet.write_row("A1", HEADER)
        sheet.write_column("A2", [293.15, 303.15, 313.15, 323.15])
        sheet.write_formula("B2", "=1/0", None, "#DIV/0!")
        sheet.write_formula("B3", "=1+1", None, "")
        sheet.write("B4", datetime.date(2024, 1, 5), book.add_format({"num_format": "d-mmm"}))
        sheet.write_formula("B5", "=1493.2/1000", None, 1.4932)

    result = read(workbook({"a": write}), liquid=A)
    reasons = {fault["file_row"]: fault["reason"] for fault in result.faults}
    assert "error" in reasons[2]
    assert "formula" in reasons[3]
    assert "date" in reasons[4]
    assert result.readings["printed_value"].to_list() == ["1.4932"]


def test_far_cell_is_refused_before_the_sheet_is_laid_out(read, workbook):
    content = workbook({"a": lambda book, sheet: sheet.write("XFD1048576", 1)})
    assert "limit" in read(content).faults[0]["reason"]


def test_unpacked_size(read, workbook, monkeypatch):
    monkeypatch.setattr(limits, "MAX_BYTES", 1000)
    assert "unpacked" in read(workbook({"a": [HEADER]})).faults[0]["reason"]


def test_open_document(read):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p>'
        return f'<table:table-cell office:value-type="float" office:value="{value}">'

    rows = "".join(
        "<table:table-row>"
        + "".join(cell(value) + "</table:table-cell>" for value in row)
        + "</table:table-row>"
        for row in (HEADER, [293.15, 1.526])
    )
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="a">{rows}</table:table>')
    assert read(file.getvalue(), liquid=A).points() == [(A, "density", 293.15, None, 1526.0)]


@pytest.mark.parametrize("start", [b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1"])
def test_damaged_file(read, start):
    assert "damaged" in read(start + b"cut short").faults[0]["reason"]


@pytest.mark.parametrize(
    ("over", "under"),
    [
        (["Density (g/cm³)", "Viscosity (cP)"], ["value", "±", "value", "±"]),
        (["Density (g/cm³)", "Viscosity (cP)"], ["ρ", "u(ρ)", "η", "u(η)"]),
        (["Density (g/cm³)", "Viscosity (cP)"], ["ρexp", "u", "ηexp", "u"]),
        (["Density", "Viscosity"], ["value (g/cm³)", "±", "value (cP)", "±"]),
        (["Density (kg/m³)", "Viscosity (Pa·s)"], ["10⁻³ρ", "±", "10³η", "±"]),
        (["10⁻³ρ / (kg/m³)", "10³η / (Pa·s)"], ["value", "±", "value", "±"]),
    ],
)
def test_a_header_takes_its_name_and_unit_from_the_merged_cell_above(read, workbook, over, under):
    def write(book, sheet):
        sheet.merge_range("B1:C1", over[0])
        sheet.merge_range("D1:E1", over[1])
        sheet.write("A1", "Temperature (°C)")
        sheet.write_row("A2", ["t", *under])
        sheet.write_row("A3", [20, 1.526, 0.001, 38.6, 0.8])

    assert read(workbook({"Sheet1": write}), liquid=A).points("printed_uncertainty") == [
        (A, "density", 293.15, None, 1526.0, 0.001),
        (A, "viscosity", 293.15, None, 0.0386, 0.8),
    ]


@pytest.mark.parametrize("under", ["σ1,σ2", "σ,σ"])
def test_repeats_under_one_name_are_not_taken_for_its_uncertainty(read, under):
    result = read(f"t (°C),Conductivity (mS/cm),\n,{under}\n20,4.0,4.1\n", liquid=A)
    assert result.column("printed_value") == ["4.0", "4.1"]


@pytest.mark.parametrize(
    ("over", "under"),
    [
        ("Kinematic viscosity (mm²/s)", "value"),
        ("Relative density (g/cm³)", "value"),
        ("Density (g/cm³)", "Vm"),
        ("Density (g/cm³)", "η"),
        ("10⁻³ρ / (kg/m³)", "10⁻³ρ"),
    ],
)
def test_a_header_takes_nothing_from_a_cell_above_that_contradicts_it(read, over, under):
    assert read(f"t (°C),{over}\n,{under}\n20,1.526\n", liquid=A).readings.is_empty()
