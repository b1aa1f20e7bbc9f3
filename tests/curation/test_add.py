import csv
import io
import zipfile

import pytest
from typer.testing import CliRunner

from pipeline.cli.main import app
from pipeline.curation.curate import curate
from warehouse.workspace import Workspace

BARE = "t (°C),ρ (g/cm³)\n20,1.5260\n30,1.5149\n"
FLAGS = ("--liquid", "[emim][Tf2N]", "--source", "mylab")


@pytest.fixture
def workspace(tmp_path):
    return Workspace(tmp_path / "workspace")


@pytest.fixture
def add(tmp_path, workspace, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def invoke(files, *arguments):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text, encoding="utf-8")
        return CliRunner().invoke(app, ["add", *arguments, "--workspace", str(workspace.root)])

    return invoke


def stored(workspace):
    return sorted(p.relative_to(workspace.inbox).as_posix() for p in workspace.inbox.rglob("*.csv"))


def test_a_dry_run_prints_the_rows_and_stores_nothing(add, workspace):
    result = add({"t.csv": BARE}, "t.csv", *FLAGS, "--dry-run", "--format", "csv")
    columns = ("source", "liquid", "temperature_k", "pressure_mpa", "value", "pressure_assumed")
    assert [tuple(map(row.get, columns)) for row in csv.DictReader(io.StringIO(result.stdout))] == [
        ("mylab", "[C2mim][NTf2]", "293.15", "0.101325", "1526.0", "true"),
        ("mylab", "[C2mim][NTf2]", "303.15", "0.101325", "1514.9", "true"),
    ]
    assert not workspace.root.exists()


def test_the_file_is_stored_unaltered_and_its_flags_are_remembered(add, workspace):
    assert add({"t.csv": BARE}, "t.csv", *FLAGS).exit_code == 0
    assert (workspace.inbox / "t.csv").read_text("utf-8") == BARE
    assert curate(workspace)["measurements"].filter(source="mylab").height == 2


def test_adding_again_stores_no_second_copy_and_can_change_the_flags(add, workspace):
    add({"t.csv": BARE}, "t.csv", *FLAGS)
    assert "there already" in add({"renamed.csv": BARE}, "renamed.csv", *FLAGS).stderr
    add({}, "t.csv", "--liquid", "[C2mim][NTf2]", "--source", "ourlab")
    assert stored(workspace) == ["t.csv"]
    sources = set(curate(workspace)["measurements"]["source"])
    assert "ourlab" in sources and "mylab" not in sources


def test_another_file_of_the_same_name_overwrites_nothing(add, workspace):
    add({"t.csv": BARE}, "t.csv", *FLAGS)
    result = add({"other/T.csv": BARE + "40,1.5038\n"}, "other/T.csv", *FLAGS)
    assert "differs from inbox/t.csv" in result.stderr
    assert len({name.lower() for name in stored(workspace)}) == 2
    assert (workspace.inbox / "t.csv").read_text("utf-8") == BARE


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (
            "T/K,ρ/(kg/m³)\n293.15,1526.0\n298.15,1.437\n303.15,1514.9\n",
            FLAGS,
            "t.csv, row 3: the density",
        ),
        ("T/K,ρ/(kg/m³)\n25,1520.0\n", FLAGS, "t.csv, row 2: the temperature is impossible"),
        ("T/K,density\n298.15,1520.0\n", FLAGS, "unit"),
        (BARE, ("--liquid", "[dmim][NTf2]"), "decyl"),
        (BARE, ("--liquid", "ethanol"), "not a"),
        (BARE, (), "--liquid"),
    ],
)
def test_a_faulty_file_is_refused_whole(add, workspace, text, flags, message):
    result = add({"t.csv": text}, "t.csv", *flags)
    assert result.exit_code != 0
    assert message in result.stderr
    assert not workspace.root.exists()


def test_in_a_file_of_many_sources_only_the_faulty_set_is_left_out(add, workspace, table):
    text = table() + "\nWu (2001),[C4mim][BF4],298.15,1.201"
    result = add({"t.csv": text}, "t.csv")
    assert result.exit_code == 0
    assert "t.csv, row 6" in result.stderr and "only its faulty parts" in result.stderr
    sources = set(curate(workspace)["measurements"]["source"])
    assert "smith2012b" in sources and "wu2001" not in sources


def test_an_archive_survives_one_broken_member(add, tmp_path, ilthermo_set):
    with zipfile.ZipFile(tmp_path / "sets.zip", "w") as archive:
        archive.writestr("good.json", ilthermo_set())
        archive.writestr("bad.json", ilthermo_set()[:-20])
    result = add({}, "sets.zip")
    assert result.exit_code == 0
    assert "sets.zip/bad.json" in result.stderr and "4 points" in result.stdout


def test_each_file_of_a_folder_is_checked_separately(add, workspace):
    files = {"d/good.csv": BARE, "d/README.md": "Notes", "d/bad.csv": "T/K,ρ/(kg/m³)\n300,1.5\n"}
    assert add(files, "d", *FLAGS).exit_code != 0
    assert stored(workspace) == ["d/good.csv"]


def test_a_missing_file_or_a_bad_key_adds_nothing(add, workspace):
    assert "absent.csv" in str(add({"t.csv": BARE}, "t.csv", "absent.csv", *FLAGS).exception)
    assert "no key" in str(add({}, "t.csv", "--source", "../x").exception)
    assert not workspace.root.exists()


def test_a_dry_run_tells_the_samples_apart_and_keeps_the_order_of_the_rows(add):
    table = "t (°C),ρ (g/cm³) run 1,ρ (g/cm³) run 2,note\n20,1.526,1.527,odd\n30,1.515,1.516,\n"
    header, _, *rows = add({"t.csv": table}, "t.csv", *FLAGS, "--dry-run").stdout.splitlines()
    assert header.split()[-4:] == ["sample", "printed_value", "printed_unit", "file_row"]
    assert [" ".join(row.split()[-5:]) for row in rows] == [
        "run 1 1.526 g/cm³ 2",
        "run 1 1.515 g/cm³ 3",
        "run 2 1.527 g/cm³ 2",
        "run 2 1.516 g/cm³ 3",
    ]


def test_add_names_what_to_look_for_and_what_it_has_flagged(add):
    table = "t (°C),ρ (g/cm³),note\n20,1.526,\n30,1.551,outlier\n"
    result = add({"Silva.csv": table}, "Silva.csv", *FLAGS[:2])
    assert "on 1 liquid ([C2mim][NTf2]), from 1 source (silva)" in result.stdout
    assert "Flagged, and so in no fit (1 point): outlier" in result.stderr
