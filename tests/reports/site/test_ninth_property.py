"""One definition is all that a new property takes, from a file to every output."""

import json
import math

import polars as pl
import pytest
from lxml import etree

from tests.ingest.builders import TEMPERATURE, ilthermo_set
from tests.reports.site.reader import Reader, axis_labels, marks
from tests.support import ROOT, environment, python
from warehouse.workspace import Workspace

DEFINITION = """
from schemas.properties import PROPERTIES, NistNames, Property, PropertyPrior
PROPERTIES["thermal_diffusivity"] = Property(
    name="thermal_diffusivity",
    symbol="a",
    unit="m²/s",
    possible=(1e-8, 1e-6),
    spellings=("heat diffusivity",),
    nist=NistNames(thermoml_group="TransportProp", thermoml_label="Thermal diffusivity, m2/s"),
    prior=PropertyPrior(
        scatter=0.04,
        typical_value=7e-8,
        between_liquid_sd=0.25,
        temperature_slope=-0.1,
        pressure_slope=0.2,
    ),
    models=("linear",),
)
"""
RUN = """
import pathlib, sys
from tests.support import run_without_prefect
from warehouse.workspace import Workspace
run_without_prefect(Workspace(pathlib.Path(sys.argv[1])))
"""
COMMAND = "from pipeline.cli.main import main\nmain()"
LIQUID = "[C4mim][NTf2]"
TEMPERATURES = (290, 310, 330, 350)


def diffusivity(temperature_k):
    """Made up, in mm²/s."""
    return 0.07013 - 5.2e-5 * (temperature_k - 290)


def with_the_definition(script, *arguments):
    return python(DEFINITION + script, *arguments, cwd=ROOT, env=environment())


@pytest.fixture(scope="module")
def ninth(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("ninth"))
    workspace.inbox.mkdir()
    rows = [f"lab,{LIQUID},{t},{diffusivity(t):.5f}" for t in TEMPERATURES]
    table = "\n".join(["source,liquid,T / K,heat diffusivity / (mm2/s)", *rows])
    (workspace.inbox / "lab.csv").write_text(table)
    label = "Thermal diffusivity, m<SUP>2</SUP>/s"
    from_nist = ilthermo_set(
        label, "Liquid", dhead=[TEMPERATURE, [label, "Liquid"]], data=[[["300"], ["6.8e-8"]]]
    )
    (workspace.inbox / "set.json").write_text(json.dumps(from_nist))
    with_the_definition(RUN, workspace.root)
    return workspace


def test_it_is_read_fitted_answered_and_exported(ninth, tmp_path):
    def table(name):
        frame = pl.read_parquet(ninth.reports / f"{name}.parquet")
        return frame.filter(pl.col("property") == "thermal_diffusivity")

    assert sorted(table("datasets")["n_points"]) == [1, 4]
    assert table("fits").filter(source="lab").select("model", "status").rows() == [("linear", "ok")]

    here = "--workspace", ninth.root
    asked = "get", "heat diffusivity", LIQUID, "-T", 320, "--format", "json"
    (answer,) = json.loads(with_the_definition(COMMAND, *asked, *here))
    assert (answer["basis"], answer["unit"]) == ("measured", "m²/s")
    assert math.isclose(answer["value"], 1e-6 * diffusivity(320), rel_tol=0.005)

    exported = tmp_path / "lab.xml"
    with_the_definition(COMMAND, "export", "thermoml", "--source", "lab", "-o", exported, *here)
    document = etree.parse(exported)
    assert document.findtext(".//{*}TransportProp/{*}ePropName") == "Thermal diffusivity, m2/s"
    values = [float(value.text) for value in document.iterfind(".//{*}nPropValue")]
    assert values == pytest.approx([1e-6 * diffusivity(t) for t in TEMPERATURES], abs=0, rel=1e-9)


def test_the_report_draws_it(ninth, browser):
    with browser.new_context(offline=True) as context:
        reader = Reader(context.new_page(), ninth.reports)
        reader.open(liquid=LIQUID, property="thermal_diffusivity")
        figure = reader.page.locator("figure").first
        figure.scroll_into_view_if_needed()
        marks(figure).first.wait_for()
        assert marks(figure).count() == len(TEMPERATURES)
        assert "a / (m²·s⁻¹)" in axis_labels(figure)
    assert reader.errors == []
