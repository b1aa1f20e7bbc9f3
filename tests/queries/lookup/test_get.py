"""The macros, the views and `ionbase get`, on a real warehouse of invented sources."""

import csv
import io
import json
import subprocess
import sys
from dataclasses import replace

import duckdb
import numpy as np
import polars as pl
import pytest
from typer.testing import CliRunner

from pipeline.cli.main import app
from pipeline.equations.surface import confidence_half_width, covers, half_width, surface_value
from schemas.catalog import published_tables
from schemas.errors import IonbaseError
from schemas.properties import PROPERTIES
from tests.analysis.consensus.synthetic import ATMOSPHERE, Series, compared, curated, row, truth
from tests.loading import warehouse_of
from tests.support import query
from warehouse.draft import open_draft
from warehouse.workspace import Workspace

BMIM, OTHER = "[C4mim][NTf2]", "Bob's salt, no. 2"


@pytest.fixture(scope="module")
def tables():
    series = [
        Series("squeezed", BMIM, temperatures=(298, 313, 328), pressures=(0.1, 20, 40)),
        Series("typo", BMIM, slips=((2, 1.1),)),
        Series("thick", BMIM, "viscosity"),
        Series("sparse", BMIM, "speed_of_sound", temperatures=(293.15, 333.15, 383.15)),
        *(Series(source, liquid) for source in "abc" for liquid in (BMIM, OTHER, "C", "D")),
        *(Series("high", liquid, offset_pct=1) for liquid in (BMIM, OTHER, "C", "D")),
    ]
    names = {"name": ["house name", "twice", "twice"], "liquid": [OTHER, "C", "D"]}
    return compared(curated(series)) | {"liquid_names": pl.DataFrame(names)}


@pytest.fixture(scope="module")
def workspace(tables, tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("asking"))
    with open_draft(workspace) as draft:
        with draft.replacing() as load:
            load({name: model.from_rows() for name, model in published_tables().items()} | tables)
        draft.publish()
    return workspace


@pytest.fixture(scope="module")
def client(workspace):
    with duckdb.connect(workspace.database, read_only=True) as connection:
        yield connection


@pytest.fixture
def get(workspace):
    def run(*arguments, workspace=workspace):
        line = ["get", *map(str, arguments), "--format", "json", "--workspace", str(workspace.root)]
        line += ["--evaluation", "workspace"]
        return json.loads(CliRunner().invoke(app, line, catch_exceptions=False).stdout)

    return run


@pytest.mark.parametrize("name", ["density", "viscosity"])
def test_sql_and_numpy_evaluate_a_surface_alike(tables, client, name):
    found = client.execute(
        "SELECT r.* FROM range(240, 400, 7) a(t), unnest([0, 0.09, 0.2, 17, 45]) b(p), "
        "recommended(?, ?, t, p) r",
        [name, BMIM],
    ).fetchnumpy()
    surface = row(tables, "recommended_surfaces", liquid=BMIM, property=name)
    surface |= row(tables, "confidence_widths", liquid=BMIM, property=name)
    state = found["temperature_k"], found["pressure_mpa"]
    value, confidence = surface_value(surface, *state), confidence_half_width(surface, *state)
    width = np.maximum(half_width(surface, *state), confidence)
    assert found["confidence_low"] == pytest.approx(value * np.exp(-confidence), rel=1e-12)
    assert found["confidence_high"] == pytest.approx(value * np.exp(confidence), rel=1e-12)
    assert found["value"] == pytest.approx(value, rel=1e-12)
    assert found["low"] == pytest.approx(value * np.exp(-width), rel=1e-12)
    assert found["high"] == pytest.approx(value * np.exp(width), rel=1e-12)
    assert list(found["basis"] == "measured") == list(covers(surface, *state))


def test_macros_take_columns_that_are_named_like_their_own(client):
    worst = client.execute(
        "SELECT count(*), max(abs(recommended_value(property, liquid, temperature_k, pressure_mpa)"
        " / value - 1)), max(abs(source_value(source, property, liquid, temperature_k, "
        "pressure_mpa) / value - 1)) FROM measurements s WHERE source IN ('a', 'thick')"
    ).fetchone()
    assert worst == pytest.approx((40, 0, 0), abs=0.003)


@pytest.mark.parametrize(
    "arguments",
    [("twice", 300, 1), (BMIM, -5, 1), (BMIM, 300, -500), (BMIM, None, 1), (BMIM, float("nan"), 1)],
)
def test_the_macro_answers_a_bad_question_with_a_reason(client, arguments):
    query = "SELECT value, basis, reason IS NOT NULL FROM recommended('density', ?, ?, ?)"
    assert client.execute(query, arguments).fetchall() == [(None, "none", True)]


def test_an_offset_is_the_mean_of_its_deviations(tables, client):
    pairs, worst, miscounted = client.execute(
        "SELECT count(*), max(abs(mean - offset_pct)), sum((n IS DISTINCT FROM n_points)::INT)"
        " FROM source_offsets FULL JOIN (SELECT source, reference, liquid, property, count(*) AS n,"
        " avg(deviation_pct) AS mean FROM deviations GROUP BY ALL)"
        " USING (source, reference, liquid, property)"
    ).fetchone()
    assert (pairs, miscounted) == (len(tables["source_offsets"]), 0)
    assert worst < 1e-9


def test_calibrated_values_lose_the_shared_offset_alone(client):
    query = "FROM calibrated_measurements WHERE source = ?"
    high = client.execute(query, ["high"]).fetchnumpy()
    true = truth("density", high["temperature_k"])
    assert high["value"] == pytest.approx(1.01 * true, rel=3e-4)
    assert high["calibrated_value"] == pytest.approx(true, rel=3e-4)
    honest = client.execute(query, ["a"]).fetchnumpy()
    assert list(honest["calibrated_value"]) == list(honest["value"])


@pytest.mark.parametrize(("kelvin", "named"), [(310, False), (333.15, False), (350, True)])
def test_a_gap_of_more_than_40_k_is_named_inside_it(get, kelvin, named):
    (answer,) = get("speed_of_sound", BMIM, "-T", kelvin)
    assert answer["basis"] == "measured"
    assert ("gap in the data from 333.15 to 383.15 K" in (answer["reason"] or "")) == named


def test_the_grid_holds_what_get_gives(workspace, get):
    grid = pl.read_parquet(workspace.reports / "recommended_values.parquet")
    node = row({"grid": grid}, "grid", liquid=BMIM, temperature_k=308.15, pressure_mpa=30)
    (answer,) = get("density", BMIM, "-T", 308.15, "-p", 30)
    numbers = ("value", "low", "high", "confidence_low", "confidence_high")
    assert {k: answer[k] for k in numbers} == pytest.approx({k: node[k] for k in numbers})
    assert answer["value"] == pytest.approx(truth("density", 308.15, 30), rel=3e-4)
    assert (answer["unit"], answer["basis"], answer["reason"]) == ("kg/m³", "measured", None)
    assert "squeezed" in answer["sources"].split("; ")


def test_the_grid_warns_as_get_does(workspace):
    both = query(
        workspace,
        "SELECT g.state, g.reason, a.state, a.reason FROM recommended_values g, "
        "recommended(g.property, g.liquid, g.temperature_k, g.pressure_mpa) a "
        "WHERE g.basis = 'measured' AND g.pressure_mpa < 1 AND a.evaluation = 'workspace'",
    )
    assert any("gap in the data" in (reason or "") for _, reason, _, _ in both)
    for state, reason, answered_state, answered_reason in both:
        assert state == answered_state
        assert (reason or "") == (answered_reason or "").split("the reference")[0].rstrip("; ")


@pytest.mark.parametrize(
    ("state", "basis", "reason"),
    [
        (("-T", 370), "extrapolated", "outside the measured 283.15 to 353.15 K"),
        (("-T", 350, "-p", 20), "extrapolated", "under pressure 298 to 328 K"),
        (("-T", 300, "-p", 60), "extrapolated", "to 40 MPa"),
        (("-T", 450), "none", "more than 50 K outside"),
        (("-T", 25), "none", "more than 50 K outside"),
        (("-T", 300, "-p", 101.325), "none", "more than 50 MPa outside"),
    ],
)
def test_get_says_where_the_data_end(get, state, basis, reason):
    (answer,) = get("density", BMIM, *state)
    assert answer["basis"] == basis
    assert reason in answer["reason"]
    assert (answer["value"] is None) == (basis == "none")


@pytest.mark.parametrize(("name", "label"), [("[bmim][Tf2N]", BMIM), ("House Name", OTHER)])
def test_get_takes_other_names(get, name, label):
    (answer,) = get("density", name, "-T", 300)
    assert (answer["liquid"], answer["basis"]) == (label, "measured")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("density", "house nmae", "-T", 300), "Did you mean house name"),
        (("density", "[dmim][NTf2]", "-T", 300), "C10mim"),
        (("density", BMIM), "Give a liquid and -T"),
        (("density", BMIM, "-T", 300, "-T", -5), "positive number of kelvin"),
        (("density", BMIM, "--batch", "x.csv"), "give no others"),
        (("colour", BMIM, "-T", 300), "Choose from density"),
    ],
)
def test_get_refuses_in_plain_words(get, arguments, message):
    with pytest.raises(IonbaseError, match=message):
        get(*arguments)


def test_a_property_may_be_named_by_its_symbol(get, client):
    (answer,) = get("η", BMIM, "-T", 300)
    in_sql = client.execute("SELECT recommended_value('η', ?, 300, 0.1)", [BMIM]).fetchone()
    assert (answer["unit"], answer["value"]) == ("Pa·s", *in_sql)


def test_a_batch_gives_a_row_for_each_row_in_order(get, tmp_path):
    rows = [
        ((OTHER, "330", ""), "measured"),
        (("no such thing", "300", "0.1"), "none"),
        ((BMIM, "warm", "0.1"), "none"),
        (("", "", ""), "none"),
        ((BMIM, "300", "-1"), "none"),
        (("1", "3-dimethyl", "300", "0.1"), "none"),
        ((BMIM, "360", "0.1"), "extrapolated"),
        ((OTHER, "330", ""), "measured"),
    ]
    text = io.StringIO()
    csv.writer(text).writerows([("Liquid", "temperature_k", "pressure_mpa"), *(r for r, _ in rows)])
    (tmp_path / "states.csv").write_text(text.getvalue(), encoding="utf-8-sig", newline="")
    answers = get("density", "--batch", tmp_path / "states.csv")
    assert [a["basis"] for a in answers] == [basis for _, basis in rows]
    assert all(a["reason"] and a["value"] is None for a in answers if a["basis"] == "none")
    assert "row 4" in answers[2]["reason"]
    assert answers[0] == answers[-1] == get("density", OTHER, "-T", 330)[0]
    assert answers[0]["pressure_mpa"] == ATMOSPHERE


@pytest.mark.parametrize(
    "header", ["", "liquid,T", "liquid,temperature_k,pressure", "liquid,liquid,temperature_k"]
)
def test_a_batch_with_the_wrong_columns_is_refused(get, tmp_path, header):
    (tmp_path / "states.csv").write_text(header and f"{header}\nC,300,1\n")
    with pytest.raises(IonbaseError, match=r"states\.csv.* column"):
        get("density", "--batch", tmp_path / "states.csv")


def test_get_loads_no_heavy_library(workspace):
    script = (
        "import sys; from pipeline.cli.main import app; app(sys.argv[1:], standalone_mode=False);"
        "assert not {'prefect', 'pandera', 'polars', 'scipy'} & sys.modules.keys()"
    )
    line = ["get", "density", "[bmim][NTf2]", "-T", "300", "--workspace", workspace.root]
    done = subprocess.run([sys.executable, "-c", script, *line], capture_output=True, check=True)
    assert b"measured" in done.stdout


def test_a_liquid_without_measurements_gets_a_prediction_or_a_reason(get, built):
    papers = built
    (density,) = get("density", "[C5mim][NTf2]", "-T", 298.15, workspace=papers)
    butyl, hexyl = (
        get("density", f"[C{n}mim][NTf2]", "-T", 298.15, workspace=papers)[0] for n in (4, 6)
    )
    assert density["basis"] == "predicted"
    assert density["low"] < (butyl["value"] + hexyl["value"]) / 2 < density["high"]
    (tension,) = get("surface_tension", BMIM, "-T", 298.15, workspace=papers)
    assert (tension["basis"], tension["value"]) == ("none", None)
    assert "no comparable measurements of surface tension" in tension["reason"]
    assert "Did you mean" not in tension["reason"]
    nearest = density["reason"].partition("nearest measured: ")[2].split(", ")
    assert {"[C4mim][NTf2]", "[C6mim][NTf2]"} <= set(nearest)
    (typo,) = get("density", "[C4mmi][NTf2]", "-T", 298.15, workspace=papers)
    assert (typo["basis"], typo["value"]) == ("none", None)
    assert f"Did you mean {BMIM}" in typo["reason"]


def test_a_structure_that_is_no_salt_gets_a_row_with_the_reason(get):
    (ethanol,) = get("density", "CCO", "-T", 300)
    assert (ethanol["basis"], ethanol["value"]) == ("none", None)
    assert "not a salt" in ethanol["reason"]


def test_viscosity_is_not_extrapolated_to_less_than_any_ionic_liquid_has(tables):
    surface = tables["recommended_surfaces"].filter(property="viscosity")
    hot = surface["temperature_max_k"].item() + 30
    liquids = tables["liquids"]
    there = surface_value(surface.row(0, named=True), np.array(hot), np.array(0.1))
    for factor, basis in ((1.01, "extrapolated"), (0.99, "none")):
        shift = float(np.log(factor * PROPERTIES["viscosity"].possible[0] / there))
        thinned = surface.with_columns(pl.col("c00") + shift)
        connection = warehouse_of({"liquids": liquids, "recommended_surfaces": thinned})
        sql = "SELECT basis FROM recommended('viscosity', ?, ?, 0.1)"
        assert connection.execute(sql, [BMIM, hot]).fetchall() == [(basis,)]


def test_the_macros_take_a_possible_range_from_the_property(tables, monkeypatch):
    surfaces = {name: tables[name] for name in ("liquids", "recommended_surfaces")}
    sql = "SELECT basis FROM recommended('density', ?, 260, 0.1)"
    assert warehouse_of(surfaces).execute(sql, [BMIM]).fetchall() == [("extrapolated",)]
    narrower = replace(PROPERTIES["density"], possible=(600, float(truth("density", 270))))
    monkeypatch.setitem(PROPERTIES, "density", narrower)
    assert warehouse_of(surfaces).execute(sql, [BMIM]).fetchall() == [("none",)]


def test_a_temperature_in_celsius_is_pointed_out(get):
    assert "25 °C is 298.15 K" in get("density", BMIM, "-T", 25)[0]["reason"]
    assert "°C" not in get("density", BMIM, "-T", 600)[0]["reason"]
