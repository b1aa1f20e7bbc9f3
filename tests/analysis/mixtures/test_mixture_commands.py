"""`get`, `compare` and `export` on mixtures."""

import json

import pytest
from lxml import etree
from typer.testing import CliRunner

from pipeline.cli.main import app
from pipeline.curation.curate import curate
from tests.analysis.mixtures import inputs
from tests.analysis.mixtures.inputs import IL
from tests.support import query
from warehouse.workspace import Workspace

WRONG_SOURCE_PULL = 1e-3
"""One of three sources is 1 % off. It may keep a tenth of the weight, not its equal third."""


@pytest.fixture(scope="module")
def run(built_with_mixtures):
    def run(*arguments):
        place = ["--workspace", str(built_with_mixtures.root)]
        return CliRunner().invoke(app, [*map(str, arguments), *place])

    return run


@pytest.fixture
def get(run, tmp_path):
    def get(name, *rows):
        file = tmp_path / "batch.csv"
        file.write_text("\n".join(["liquid,mixed_with,mole_fraction,temperature_k", *rows]))
        result = run("get", name, "--batch", file, "--evaluation", "workspace", "--format", "json")
        assert result.exit_code == 0, result.output
        return json.loads(result.stdout)

    return get


@pytest.mark.parametrize(
    ("name", "tolerance"),
    [("density", WRONG_SOURCE_PULL), ("viscosity", 0.02), ("conductivity", 0.03)],
)
def test_values_between_the_points(get, name, tolerance):
    fractions = (0.035, 0.15, 0.45, 0.75)
    for x, row in zip(
        fractions, get(name, *(f"{IL},EtOH,{x},303.15" for x in fractions)), strict=True
    ):
        truth = getattr(inputs, name)(x, 303.15)
        assert row["value"] == pytest.approx(truth, rel=tolerance)
        assert row["low"] < row["confidence_low"] < truth < row["confidence_high"] < row["high"]
        assert (row["basis"], row["mixed_with"]) == ("measured", "ethanol")


def test_the_surface_meets_the_pure_liquid(get):
    pure, end, near = get("density", f"{IL},,,310", f"{IL},ethanol,1,310", f"{IL},CCO,0.999999,310")
    for column in ("value", "low", "high", "confidence_low", "confidence_high"):
        assert end[column] == pure[column] == pytest.approx(near[column], rel=1e-6)


def test_either_component_may_come_first(get):
    one, other = get("density", f"{IL},ethanol,0.3,300", "ethanol,[bmim][Tf2N],0.7,300")
    assert one["value"] == pytest.approx(other["value"], rel=1e-12)


def test_a_mass_fraction(run):
    options = ("--mixed-with", "ethanol", "--mass-fraction", 0.5, "-T", 298.15, "--format", "json")
    (row,) = json.loads(run("get", "density", IL, *options).stdout)
    assert row["mole_fraction"] == pytest.approx(46.069 / (46.069 + inputs.M_IL), rel=1e-4)
    assert row["value"] == pytest.approx(
        inputs.density(row["mole_fraction"], 298.15), rel=WRONG_SOURCE_PULL
    )


def test_a_miscibility_gap_is_never_bridged_silently(get):
    inside, edge, middle = get("density", *(f"{IL},water,{x},298.15" for x in (0.87, 0.7, 0.1)))
    assert [row["basis"] for row in (inside, edge, middle)] == ["measured", "extrapolated", "none"]
    assert all("miscibility gap" in row["reason"] for row in (edge, middle))


def test_what_cannot_be_answered_says_why(get):
    rows = {
        f"{IL},ethanol,0.5,400": "outside the measured 298.15 to 318.15 K",
        f"{IL},toluene,0.5,300": "no comparable measurements",
        f"{IL},ethanol,50,300": "between 0 and 1",
        f"{IL},ethanol,,300": "needs either",
        f"{IL},,0.5,300": "second component",
        f"{IL},CO2,0.5,300": "dissolved gas",
        "water,ethanol,0.5,300": "neither",
    }
    for row, reason in zip(get("density", *rows), rows.values(), strict=True):
        assert row["value"] is None
        assert reason in row["reason"]


@pytest.fixture
def compare(run, tmp_path):
    def compare(lines, *options):
        (tmp_path / "table.csv").write_text("\n".join(lines))
        result = run("compare", tmp_path / "table.csv", *options)
        assert result.exit_code == 0, result.output
        return result.stdout

    return compare


def test_compare_gives_what_a_paper_needs(compare, tmp_path):
    table = [
        inputs.HEADER,
        *inputs.ethanol_rows("mine", 0.985, (0, 0.12, 0.25, 0.45, 0.65, 0.85, 1)),
    ]
    (series,) = json.loads(compare(table, "--format", "json", "--plot", tmp_path / "plot.svg"))
    assert series["verdict"] == "disagrees"
    offsets = {row["reference"]: row["offset_pct"] for row in series["offsets"]}
    assert [offsets["consensus"], offsets["one"]] == pytest.approx([-1.5, -1.5], abs=0.06)
    first = series["redlich_kister"][0]["parameters"][0]
    assert first["value"] == pytest.approx(inputs.EXCESS_VOLUME[0] / 0.985, abs=0.005)
    assert "ethanol (2)" in (tmp_path / "plot.svg").read_text()
    assert "VE / (cm³/mol)" in compare(table)


def test_compare_leaves_out_the_tables_own_copy(compare):
    (series,) = json.loads(
        compare([inputs.HEADER, *inputs.ethanol_rows("new")], "--format", "json")
    )
    assert [row["source"] for row in series["left_out"]] == ["one"]


def test_compare_says_how_much_water_would_explain_an_offset(compare):
    """1 % of water lowers this liquid's density by about 0.5 %."""
    rows = [f"{IL},{t},{0.995 * inputs.salt_density(t):.1f}" for t in inputs.KELVINS]
    text = " ".join(compare(["liquid,T / K,density / (kg/m3)", *rows]).split())
    water = float(text.partition("would follow from about ")[2].split()[0])
    assert 0.7 < water < 1.3


def test_the_thermoml_export_reads_back(run, built_with_mixtures, tmp_path):
    again = Workspace(tmp_path / "again")
    assert (
        run("export", "thermoml", "--source", "one", "-o", again.inbox / "one.xml").exit_code == 0
    )
    columns = "liquid, mixed_with, property, mole_fraction, temperature_k, value"
    stored = query(
        built_with_mixtures, f"SELECT {columns} FROM mixture_measurements WHERE source = 'one'"
    )
    found = curate(again)["mixture_measurements"].select(columns.split(", ")).rows()
    assert sorted(found) == sorted(stored) != []


def test_the_thermoml_export_is_valid(run, corpus):
    schema = etree.XMLSchema(file=corpus.parent / "reference" / "ThermoML.xsd")
    schema.assertValid(etree.fromstring(run("export", "thermoml", "--source", "one").stdout_bytes))
