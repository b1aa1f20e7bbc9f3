import csv
import io
import json
from datetime import datetime
from decimal import Decimal

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from pipeline.cli.output import print_rows, spreadsheet_safe


@pytest.fixture
def printed(capsys):
    def call(columns, rows, format):
        print_rows(columns, rows, format)
        return capsys.readouterr().out

    return call


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.floats(allow_nan=False, allow_infinity=False), st.text(alphabet='aé,"\r\n;[]'))
def test_csv_and_json_give_back_every_digit_and_character(printed, number, text):
    row = [number, "x" + text]
    _, cells = csv.reader(io.StringIO(printed(["a", "b"], [row], "csv"), newline=""))
    assert [float(cells[0]), cells[1]] == row
    assert json.loads(printed(["a", "b"], [row], "json")) == [dict(zip("ab", row, strict=True))]


@pytest.mark.parametrize("text", ["=1+1", "+cmd", "-2+3", "@SUM(A1)", "\t=1", " =1"])
def test_text_that_a_spreadsheet_would_compute_is_marked(text):
    assert spreadsheet_safe(text) == "'" + text


@pytest.mark.parametrize("text", ["-0.79", "+1e-3", "[C4mim][NTf2]", "1-butyl"])
def test_numbers_and_names_are_left_alone(text):
    assert spreadsheet_safe(text) == text


def test_json_is_valid_whatever_sql_gives(printed):
    row = [float("nan"), Decimal("1.5"), datetime(2026, 1, 2), [float("inf")], None]
    assert json.loads(printed(["a", "a", "a_1", "b", "c"], [row], "json")) == [
        {"a": None, "a_2": 1.5, "a_1": "2026-01-02T00:00:00", "b": [None], "c": None}
    ]


def test_a_table_aligns_and_shows_text_as_text(printed):
    rows = [("[bold]x[/bold]", 1436.9512), ("a\x1b[2J\n", 0.1 + 0.2), (None, None)]
    assert printed(["liquid", "value"], rows, "table").splitlines() == [
        "liquid              value",
        "--------------  ---------",
        "[bold]x[/bold]  1436.9512",
        "a\\x1b[2J\\n            0.3",
        "",
    ]


def test_rows_too_wide_for_a_terminal_are_turned_and_not_cut(printed, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    lines = printed(["value", "note"], [(1436.9512, "word " * 12)], "table").splitlines()
    assert lines[0] == "value  1436.9512"
    assert max(map(len, lines)) <= 40
    assert "".join(lines).count("word") == 12


def test_one_long_name_is_wrapped_and_leaves_the_list_a_table(printed, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    rows = [("trihexyl(tetradecyl)phosphonium bis(oxalato)borate", 2.5), ("[C2mim][BF4]", 37)]
    assert printed(["liquid", "value"], rows, "table").splitlines()[2:] == [
        "trihexyl(tetradecyl)phosphonium    2.5",
        " bis(oxalato)borate",
        "[C2mim][BF4]                        37",
    ]


def test_no_rows(printed):
    assert printed(["a"], [], "csv") == "a\n"
    assert json.loads(printed(["a"], [], "json")) == []
    assert printed(["a"], [], "table") == "a\n-\n"
