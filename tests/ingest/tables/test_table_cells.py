"""Encodings, separators, numbers and limits."""

import subprocess
import sys

import pytest

from pipeline.ingest.tables import limits
from pipeline.ingest.tables.cells import read_sheet
from pipeline.ingest.tables.numbers import NumberError, parse_number
from schemas.errors import IonbaseError

IL = "[C4mim][NTf2]"


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        *((name, "ρ/(kg·m⁻³)") for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        ("utf-32", "ρ/(kg·m⁻³)"),
        ("cp1252", "Density (kg/m³)"),
        ("cp850", "Density (kg/m³)"),
        ("cp1253", "ρ/(kg/m³)"),
        ("mac_roman", "Density (kg/m3)"),
        ("gbk", "ρ/(kg·m-3)"),
        ("cp932", "ρ (kg/m3)"),
    ],
)
def test_encoding(read, encoding, header):
    content = f"t/°C;{header}\r\n25,0;1437,0\r\n".encode(encoding)
    assert read(content, liquid=IL).points() == [(IL, "density", 298.15, None, 1437.0)]


def test_western_names_are_not_taken_for_greek():
    assert read_sheet("Muñoz (2012),Tomé".encode("cp1252"), "f").rows == [["Muñoz (2012)", "Tomé"]]


def test_utf8_saved_again_as_a_code_page():
    assert read_sheet("t/°C,kg/m³".encode().decode("cp1252").encode(), "f").rows == [
        ["t/°C", "kg/m³"]
    ]


def test_symbols_lost_on_saving_are_named_as_the_cause(read):
    result = read("T/K,η/(mPa·s)\n298.15,50.5".encode("cp1252", "replace"), liquid=IL)
    assert "CSV UTF-8" in result.faults[0]["reason"]


def test_one_list_a_line():
    content = b'sep=;\n\na;"b\nc"\n 1 ; \'=2 \n'
    assert read_sheet(content, "f").rows == [[], [], ["a", "b c"], [], ["1", "=2"]]


def test_error_names_file_and_row():
    with pytest.raises(IonbaseError, match=r"a\.csv, row 2: a quotation mark"):
        read_sheet(b'a,b\n"1,2\n3,4\n', "a.csv")


def test_cells_are_read_without_heavy_imports():
    code = "import sys, pipeline.ingest.tables.cells; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert not {b"polars", b"pint", b"pandera", b"rdkit"} & set(loaded.split())


@pytest.mark.parametrize(
    ("cell", "text", "uncertainty"),
    [
        ("1.5260", "1.5260", None),
        ("1.526(1)", "1.526", 0.001),
        ("1.526 (12)", "1.526", 0.012),
        ("1526.3(1.2)", "1526.3", 1.2),
        ("1526(2)", "1526", 2),
        ("1.526 ± 0.001", "1.526", 0.001),
        ("1,526+/-0,001", "1.526", 0.001),
        ("50.0 ± 2 %", "50.0", 1),
        ("1.2×10⁻³", "1.2e-3", None),
        ("1,20 · 10^−3", "1.20e-3", None),
        ("1.20E+03", "1.20e3", None),
        ("(1.23 ± 0.02)×10⁻³", "1.23e-3", 2e-5),
        ("1.23(2)e-3", "1.23e-3", 2e-5),
        ("1.23e-3 ± 2e-5", "1.23e-3", 2e-5),
        ("−10.5", "-10.5", None),
        ("1,526.0", "1526.0", None),
        ("1.526,0", "1526.0", None),
        ("1\u202f526,0", "1526.0", None),
        ("1'526.0", "1526.0", None),
        ("1.426 99", "1.42699", None),
        ("1526.₇", "1526.7", None),
        ("1526.0²", "1526.0", None),
        ("１５２６.０", "1526.0", None),
        (".5", "0.5", None),
    ],
)
def test_number(cell, text, uncertainty):
    number = parse_number(cell, ".")
    assert (number.text, number.uncertainty) == (text, uncertainty)


@pytest.mark.parametrize(
    "cell", ["1.2.3", "12,34,5", "01.02.2024", "inf", "1e999", "1_0", "10-20", "1.2 ± 0.1×10⁻³"]
)
def test_not_a_number(cell):
    with pytest.raises(NumberError):
        parse_number(cell, ".")


@pytest.mark.parametrize(
    ("rows", "values"),
    [
        ("298.15;1,234\n308.15;850", ["1234", "850"]),
        ("298,15;1,234\n308,15;850", ["1.234", "850"]),
        ("298,15;1.234\n308,15;850", ["1234", "850"]),
        ("298;1.234\n308;0.850", ["1.234", "0.850"]),
        ("298,15;1.234\n308,15;0.850", ["1.234", "0.850"]),
    ],
)
def test_other_numbers_determine_the_decimal_mark(read, rows, values):
    assert read(f"T/K;η/cP\n{rows}", liquid=IL).column("printed_value") == values


@pytest.mark.parametrize(
    "table",
    [
        "T/K;η/cP\n298;1,234",
        "T/K;η/cP\n298;1.234",
        'T/K,η/cP\n298,"1,234"',
        "T/K;η/cP\n298,15;45.123\n308,15;30.456",
        "T/K;ρ/(kg/m3)\n298;1.437",
    ],
)
def test_ambiguous_decimal_mark_is_never_guessed(read, table):
    result = read(table, liquid=IL)
    assert result.readings.is_empty()
    assert "may be" in result.faults[0]["reason"]


def test_mark_is_decimal_where_thousands_are_impossible(read):
    assert read("T/K;ρ/(g/cm3)\n298;1,437", liquid=IL).column("printed_value") == ["1.437"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"1,2\n" * (limits.MAX_ROWS + 1), "rows"),
        (b"T/K,nD\n" + b"1," * (limits.MAX_COLUMNS + 1), "columns"),
        (b"T/K,nD\n1,2\n1," + b"x" * (limits.MAX_CELL_CHARACTERS + 1), "characters"),
        (bytes(range(256)) * 20, "not a text table"),
    ],
    ids=["rows", "columns", "cell", "binary"],
)
def test_limits(read, content, cause):
    [fault] = read(content).faults
    assert cause in fault["reason"]
