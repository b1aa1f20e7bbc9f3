"""`--column` and `--skip-faults`, and what `add` says of a table's columns."""

import json
import shlex

import pytest
from typer.testing import CliRunner

from pipeline.cli.main import app
from pipeline.ingest import inbox
from pipeline.ingest.parsed import Options
from warehouse.workspace import Workspace

IL = "[C4mim][BF4]"
PRIVATE = f"salt,u's $exp,Tk,\n{IL},1565.1,298.15,10\n{IL},1541.9,308.15,10\n"
MEANINGS = ["speed of sound / (m/s)", "T / K", "p / bar"]


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def invoke(text, *arguments):
        (tmp_path / "my table.csv").write_text(text, encoding="utf-8")
        return CliRunner().invoke(app, arguments)

    return invoke


def inbox_readings(tmp_path):
    return inbox.read_inbox(Workspace(tmp_path / "ionbase-data"), inbox.parse).readings


def test_the_printed_command_adds_the_file_and_a_run_reads_it_alike(run, tmp_path):
    refused = run(PRIVATE, "add", "my table.csv", "--source", "mine")
    assert refused.exit_code != 0
    line = refused.stderr.splitlines()[-1]
    for meaning in MEANINGS:
        line = line.replace("MEANING", meaning, 1)
    program, *completed = shlex.split(line)
    assert program == "ionbase"

    assert run(PRIVATE, *completed).exit_code == 0
    columns = ("source_key", "property", "temperature_k", "pressure_mpa", "printed_value")
    assert inbox_readings(tmp_path).select(columns).rows() == [
        ("mine", "speed_of_sound", 298.15, 1, "1565.1"),
        ("mine", "speed_of_sound", 308.15, 1, "1541.9"),
    ]


def test_compare_prints_its_own_command(run):
    line = run(PRIVATE, "compare", "my table.csv").stderr.splitlines()[-1]
    assert shlex.split(line)[:3] == ["ionbase", "compare", "my table.csv"]


def test_a_missing_unit_asks_only_for_that_column(run):
    result = run(f"liquid,T,η/cP,MolWt\n{IL},300,96,226", "add", "my table.csv")
    assert result.stderr.splitlines()[-1].endswith("'my table.csv' --column 'T=MEANING'")


@pytest.mark.parametrize(
    ("flag", "cause"),
    [
        ("Tk", "HEADER=MEANING"),
        ("Tk=temprature / K", "no known meaning"),
        ("TK=T / K", "headers are 'Tk'"),
    ],
)
def test_a_mistyped_flag_is_an_error(run, flag, cause):
    assert cause in str(run(PRIVATE, "add", "my table.csv", "--column", flag).exception)


def test_a_table_without_headers(run, tmp_path):
    flags = ("--column", "#1=T / K", "--column", "#2=viscosity / cP", "--liquid", IL)
    assert run("300 96\n310 59", "add", "my table.csv", *flags).exit_code == 0
    assert inbox_readings(tmp_path)["file_row", "printed_value"].rows() == [(1, "96"), (2, "59")]


def test_a_declared_column_wins_over_one_that_is_known(run, tmp_path):
    table = f"liquid,T/K,bath,η/cP,y\n{IL},300,26.9,90,96"
    flags = ("--column", "bath=t / °C", "--column", "y=viscosity / cP")
    run(table, "add", "my table.csv", *flags)
    assert inbox_readings(tmp_path)["temperature_k", "printed_value"].rows() == [(300.05, "96")]


def test_skip_faults_takes_the_sound_rows_and_lists_all_others(run, tmp_path):
    rows = [f"{IL},{300 + i},{'96' if i < 2 else f'about {i}'}" for i in range(20)]
    table = "\n".join(["liquid,T/K,η/cP", *rows])
    assert "--skip-faults takes the 2 sound points" in run(table, "add", "my table.csv").stderr

    result = run(table, "add", "my table.csv", "--skip-faults")
    assert result.exit_code == 0
    assert all(f"row {row}: " in result.stderr for row in range(4, 22))
    stored = tmp_path / "ionbase-data" / "inbox" / "my table.csv"
    assert inbox.stored_options(stored) == Options(skip_faults=True)


def test_released_options_are_read():
    released = json.dumps({"source": None, "liquid": IL}).encode()
    assert Options.from_json(released) == Options(liquid=IL)


@pytest.mark.parametrize("text", ["[]", '{"columns": "a=b"}', '{"columns": [1]}', '{"x": 1}'])
def test_damaged_options_are_refused(text):
    with pytest.raises(TypeError):
        Options.from_json(text.encode())


def test_the_reading_is_short_however_wide_the_table(run):
    descriptors = [f"fp_{number}" for number in range(500)]
    header = ["liquid", "t (°C)", "10³η/(Pa·s)", "ur(η)", *descriptors]
    rows = [[IL, t, eta, "0.02", *["1"] * 500] for t, eta in (("27", "96"), ("37", "x" * 5000))]
    table = "\n".join(map(",".join, [header, *rows]))
    lines = run(table, "add", "my table.csv").stderr.splitlines()

    assert [" ".join(line.split()) for line in lines[1:5]] == [
        "liquid liquid",
        "t (°C) temperature in °C",
        "10³η/(Pa·s) viscosity in 1e-3 Pa·s",
        "ur(η) relative uncertainty of the viscosity",
    ]
    assert lines[5].startswith("  500 other columns, ignored: fp_0, fp_1")
    assert len(lines) < 10
    assert not any("x" * 100 in line for line in lines)


def test_references_that_may_be_parts_of_one_are_warned_of(run):
    table = "T/K,η/cP,Reference\n300,96,Doe J and Roe R\n310,59,J. Things 2019 4 11"
    result = run(table, "add", "my table.csv", "--liquid", IL, "--dry-run")
    assert "'Doe J and Roe R' has no year" in result.stderr
