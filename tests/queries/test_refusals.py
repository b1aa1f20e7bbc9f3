"""`get` and `compare` give a value, or none, at the same states."""

import itertools
import json
from dataclasses import asdict

import polars as pl
import pytest
from typer.testing import CliRunner

from pipeline.chemistry.liquids import resolve
from pipeline.cli.main import app
from schemas.catalog import published_tables
from schemas.curated import Liquids
from schemas.liquid_ranges import LiquidRanges
from tests.analysis.consensus.synthetic import Series, compared, curated
from warehouse.draft import open_draft
from warehouse.workspace import Workspace

LIQUID = "[C4mim][NTf2]"
HEADERS = {"viscosity": ("viscosity / (Pa s)", 0.05), "density": ("density / (kg/m3)", 1400)}
# On both sides of: 50 K below the data, the glass, 180 K, the range's margins, and 50 K above it.
TEMPERATURES = (
    164.9,
    165.1,
    171.9,
    172.1,
    175,
    179.9,
    180.1,
    200,
    214.7,
    214.8,
    250,
    300.2,
    300.3,
    349.9,
    350.1,
)
PRESSURES = (0.1, 0.2, 50, 50.2)


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    cold = (215, 230, 245, 260, 280, 300)
    tables = compared(curated(Series("cold", LIQUID, name, cold) for name in HEADERS))
    tables["liquids"] = Liquids.from_rows([asdict(resolve(LIQUID))])
    glass = {"liquid": LIQUID, "glass_k": 172.0, "glass_basis": "measured"}
    tables["liquid_ranges"] = LiquidRanges.from_rows([glass])
    printed = pl.col("value").cast(pl.String)
    tables["measurements"] = tables["measurements"].with_columns(printed_value=printed)
    names = tables["liquids"].select(name="liquid", liquid="liquid")
    empty = {name: model.from_rows() for name, model in published_tables().items()}
    workspace = Workspace(tmp_path_factory.mktemp("refusals"))
    with open_draft(workspace) as draft:
        with draft.replacing() as load:
            load(empty | tables | {"liquid_names": names})
        draft.publish()
    return workspace


def run(workspace, *arguments):
    line = [*map(str, arguments), "--format", "json", "--workspace", str(workspace.root)]
    return json.loads(CliRunner().invoke(app, line, catch_exceptions=False).stdout)


@pytest.mark.parametrize(("name", "at_175_k"), [("viscosity", "none"), ("density", "extrapolated")])
def test_get_and_compare_agree_at_the_limits_of_a_surface(workspace, tmp_path, name, at_175_k):
    header, value = HEADERS[name]
    states = list(itertools.product(TEMPERATURES, PRESSURES))
    rows = [f"{LIQUID},{t},{p}" for t, p in states]
    batch, table = tmp_path / "batch.csv", tmp_path / "table.csv"
    batch.write_text("\n".join(["liquid,temperature_k,pressure_mpa", *rows]))
    table.write_text("\n".join([f"liquid,T / K,p / MPa,{header}", *(f"{r},{value}" for r in rows)]))

    answers = run(workspace, "get", name, "--batch", batch, "--evaluation", "workspace")
    (series,) = run(workspace, "compare", table, "--evaluation", "workspace")

    assert answers[states.index((175, 0.1))]["basis"] == at_175_k
    assert "glass transition (172.0 K)" in answers[states.index((171.9, 0.1))]["reason"]
    assert {answer["basis"] for answer in answers} == {"measured", "extrapolated", "none"}
    for answer, point in zip(answers, series["points"], strict=True):
        assert point["basis"] == answer["basis"], answer
        expected = [answer[column] or 0 for column in ("value", "low", "high")]
        found = [point[column] or 0 for column in ("reference_value", "low", "high")]
        assert found == pytest.approx(expected, rel=1e-9), answer
