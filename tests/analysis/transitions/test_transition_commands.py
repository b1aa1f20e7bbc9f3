"""`add`, `get`, `compare` and `export` on a workspace with transitions and compiled values."""

import json

import polars as pl
import pytest
from lxml import etree
from typer.testing import CliRunner

from pipeline.cli.main import app
from pipeline.curation.curate import curate
from schemas.errors import IonbaseError
from schemas.transitions import DECOMPOSITION, MELTING
from tests.analysis.transitions.inputs import COMPILED, GLASS_FORMER, MELTS_AT_310, TRANSITIONS
from tests.support import query
from warehouse.workspace import Workspace


@pytest.fixture
def run(built_with_transitions):
    def invoke(*arguments):
        line = [*map(str, arguments), "--workspace", str(built_with_transitions.root)]
        line += ["--evaluation", "workspace"] * (arguments[0] == "get")
        return CliRunner().invoke(app, line, catch_exceptions=False).stdout

    return invoke


@pytest.fixture
def rows(run):
    return lambda *arguments: json.loads(run(*arguments, "--format", "json"))


def test_get_and_the_macro_give_the_stable_crystals_melting_point(rows, built_with_transitions):
    (answer,) = rows("get", "melting_temperature", MELTS_AT_310)
    assert answer["value"] == pytest.approx(310, abs=0.1)
    assert (answer["unit"], answer["basis"], answer["temperature_k"]) == ("K", "measured", None)
    assert set(answer["sources"].split("; ")) == {"one", "two", "three"}
    assert "metastable crystals melt at 288 K" in answer["reason"]
    sql = f"SELECT recommended_value('{MELTING}', '{MELTS_AT_310}', NULL, NULL)"
    assert query(built_with_transitions, sql) == [(answer["value"],)]


def test_a_batch_of_transitions_needs_only_the_liquids(rows, tmp_path):
    names = [MELTS_AT_310, "1-octyl-3-methylimidazolium bis(trifluoromethylsulfonyl)imide", "?"]
    (tmp_path / "batch.csv").write_text("\n".join(["liquid", *names]))
    answers = rows("get", DECOMPOSITION, "--batch", tmp_path / "batch.csv")
    assert [answer["value"] for answer in answers] == [380, 380, None]


@pytest.mark.parametrize(
    ("kelvin", "state", "words"),
    [
        (300, "below_melting", "supercooled"),
        (320, "liquid", None),
        (390, "above_decomposition", "380"),
    ],
)
def test_a_measured_value_keeps_its_basis_and_says_its_state(rows, kelvin, state, words):
    (answer,) = rows("get", "density", MELTS_AT_310, "-T", kelvin)
    assert (answer["basis"], answer["state"]) == ("measured", state)
    assert words in answer["reason"] if words else answer["reason"] is None
    assert answer["value"] < 1400  # The compiled 1,500 kg/m³ has no say.


def test_nothing_is_extrapolated_below_the_glass_transition(rows):
    above, below = (rows("get", "density", GLASS_FORMER, "-T", t)[0] for t in (271, 269))
    assert (above["basis"], below["basis"]) == ("extrapolated", "none")
    assert "glass transition (270.0 K)" in below["reason"]


def test_an_answer_follows_compiled_values_and_takes_its_state_from_them(rows):
    (melting,) = rows("get", "Tm", COMPILED)
    (density,) = rows("get", "density", COMPILED, "-T", 350)
    for answer, value in ((melting, 341), (density, 1051)):
        assert (answer["basis"], "compiled" in answer["reason"]) == ("predicted", True)
        assert answer["value"] == pytest.approx(value, rel=0.005)
    assert rows("get", "density", COMPILED, "-T", 290)[0]["state"] == "below_melting"


def test_a_dry_run_prints_one_table_and_compare_takes_no_transitions(rows, run, tmp_path):
    (file := tmp_path / "new.csv").write_text(TRANSITIONS, encoding="utf-8")
    assert rows("add", file, "--dry-run") == []
    assert len(rows("add", file, "--dry-run", "--table", "phase_transitions")) == 8
    assert "source" not in rows("add", file, "--dry-run", "--compiled")[0]
    for refused in (
        ("compare", file),
        ("add", file, "--table", "phase_transitions"),
        ("add", file, "--compiled", "--source", "lab"),
    ):
        with pytest.raises(IonbaseError):
            run(*refused)


@pytest.mark.parametrize("export", ["thermoml", "csv"])
def test_an_export_reads_back(run, built_with_transitions, tmp_path, export):
    other = Workspace(tmp_path)
    other.inbox.mkdir()
    expected = pl.read_parquet(built_with_transitions.reports / "phase_transitions.parquet")
    if export == "thermoml":
        names = ("--property", "Tm", "--property", "Tg")
        run("export", "thermoml", *names, "-o", other.inbox / "all.zip")
        expected = expected.filter(pl.col("property") != DECOMPOSITION)
    else:
        text = run("sql", "FROM phase_transitions", "--format", "csv")
        (other.inbox / "all.csv").write_text(text, encoding="utf-8")
    kept = ["source", "liquid", "property", "value", "uncertainty", "crystal_form", "metastable"]
    kept += ["method", "purity", "comparable", "flag"]
    found = curate(other)["phase_transitions"]
    assert found.select(kept).sort(kept).rows() == expected.select(kept).sort(kept).rows()


def test_the_thermoml_is_valid_and_bibtex_knows_the_sources(run, corpus):
    schema = etree.XMLSchema(file=str(corpus.parent / "reference" / "ThermoML.xsd"))
    schema.assertValid(etree.fromstring(run("export", "thermoml", "--source", "one").encode()))
    assert "{impure," in run("export", "bibtex", "--liquid", MELTS_AT_310)
