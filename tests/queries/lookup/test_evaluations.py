"""Which evaluation answers, in `get` and in the macro."""

import shutil

import duckdb
import polars as pl
import pytest

from schemas import reference
from schemas.errors import IonbaseError
from tests.support import LAB_DENSITIES, LAB_LIQUID, command_rows, execute, query

HMIM = "[C6mim][NTf2]"


def get(workspace, *arguments):
    (answer,) = command_rows("get", *arguments, workspace=workspace)
    return answer


@pytest.mark.parametrize(
    ("name", "iupac", "uncertainty"), [("density", 1372.0, 1.1), ("viscosity", 0.0694, 0.0014)]
)
def test_without_a_workspace_the_reference_gives_iupacs_values(fresh, name, iupac, uncertainty):
    # Chirico et al. (2009), Pure Appl. Chem. 81, 791, at 298.15 K.
    answer = get(fresh, name, "hmim TFSI", "-T", 298.15)
    assert (answer["liquid"], answer["basis"]) == (HMIM, "measured")
    assert (answer["evaluation"], answer["state"]) == ("reference", "liquid")
    assert answer["value"] == pytest.approx(iupac, abs=uncertainty)


def test_the_reference_predicts_a_homologue_between_its_neighbours(fresh):
    thinner, unmeasured, denser = (
        get(fresh, "density", f"[C{n}mim][FSI]", "-T", 350) for n in (17, 13, 4)
    )
    assert (unmeasured["basis"], unmeasured["evaluation"]) == ("predicted", "reference")
    assert thinner["value"] < unmeasured["value"] < denser["value"]


def test_only_the_workspace_needs_one(fresh):
    with pytest.raises(IonbaseError, match="no warehouse"):
        get(fresh, "density", HMIM, "-T", 300, "--evaluation", "workspace")


def test_the_bundled_papers_do_not_outrank_the_reference(built):
    asked = "density", "[C2mim][BF4]", "-T", 298.15
    default, papers = get(built, *asked), get(built, *asked, "--evaluation", "workspace")
    assert (default["evaluation"], papers["evaluation"]) == ("reference", "workspace")
    assert papers["sources"].startswith("gardas2007")
    assert default["value"] / papers["value"] < 0.99


def test_the_workspace_alone_takes_no_transition_or_predictor(built):
    for asked in (("melting_temperature", "[C4mim][Cl]"), ("viscosity", HMIM, "-T", 300)):
        assert get(built, *asked)["basis"] == "measured"
        assert get(built, *asked, "--evaluation", "workspace")["basis"] == "none"


def test_the_workspace_answers_where_the_user_has_added_data(built_with_lab):
    asked = "density", LAB_LIQUID, "-T", min(LAB_DENSITIES)
    own, shipped = (get(built_with_lab, *asked, *x) for x in ((), ("--evaluation", "reference")))
    assert (own["evaluation"], shipped["evaluation"]) == ("workspace", "reference")
    assert "lab" in own["sources"].split("; ")
    assert "lab" not in shipped["sources"].split("; ")
    assert get(built_with_lab, "viscosity", *asked[1:])["evaluation"] == "reference"


@pytest.mark.parametrize("table", ["datasets", "corrections"])
def test_beside_few_own_sources_the_reference_is_quoted(workspace, tmp_path, table):
    """As if the user had added, or corrected, Gardas's densities of one liquid."""
    liquid = "[C2mim][BF4]"
    if table == "datasets":
        with duckdb.connect(workspace.database) as connection:
            connection.execute(
                "INSERT INTO datasets SELECT * REPLACE ('x' AS dataset_id, 'inbox/x' AS file) "
                "FROM datasets WHERE liquid = ? AND property = 'density' LIMIT 1",
                [liquid],
            )
    else:
        execute(
            workspace,
            "INSERT INTO corrections SELECT measurement_id, source, liquid, property, 'value', "
            "value, value, 'why', 'corrections.csv', 2 FROM measurements "
            f"WHERE liquid = '{liquid}' AND property = 'density' LIMIT 1",
        )
    asked = "density", liquid, "-T", 300
    own, shipped = get(workspace, *asked), get(workspace, *asked, "--evaluation", "reference")
    assert own["evaluation"] == "workspace"
    assert f"the reference evaluation gives {shipped['value']:.5g} kg/m³" in own["reason"]
    in_unit = get(workspace, *asked, "--unit", "g/cm3")["reason"]
    assert f"gives {shipped['value'] / 1000:.5g} g/cm3, from" in in_unit
    # Gardas measured from 293.15 K, so the workspace cannot answer more than 50 K below that.
    assert get(workspace, "density", liquid, "-T", 240)["evaluation"] == "reference"


@pytest.mark.parametrize(("kelvin", "state"), [(305.15, "liquid"), (310, "below_melting")])
def test_a_disputed_melting_point_stays_disputed_in_a_workspace(workspace, kelvin, state):
    """305.15 K is the value that ILThermo lists; 310 K would be new evidence."""
    liquid = "[C4mim][BF4]"
    values = ", ".join(str(kelvin + step) for step in (0, -20, 20, -9, 9))
    execute(
        workspace,
        f"""
        INSERT INTO phase_transitions BY NAME SELECT
            'x' AS transition_id, 'gardas2007' AS source, '{liquid}' AS liquid,
            'melting_temperature' AS property, {kelvin} AS value, 0.1 AS pressure_mpa,
            false AS metastable, false AS water_saturated, 'measured' AS kind, true AS comparable,
            '' AS printed_value, 'K' AS printed_unit, 'inbox/x' AS file;
        INSERT INTO recommended_transitions
        VALUES ('{liquid}', 'melting_temperature', {values}, 1, 'x', NULL);
        UPDATE _liquid_ranges SET melting_k = {kelvin}, melting_basis = 'measured'
        WHERE liquid = '{liquid}';
        """,
    )
    melting = get(workspace, "melting_temperature", liquid)
    assert (melting["value"], melting["evaluation"]) == (kelvin, "workspace")
    assert ("doubtful" in (melting["reason"] or "")) == (state == "liquid")
    assert get(workspace, "viscosity", liquid, "-T", 298.15)["state"] == state


def test_a_salt_under_two_labels_is_one_liquid(workspace):
    shipped = pl.read_parquet(reference.parquet_file("liquids"))
    theirs = shipped.filter(liquid="[C2mim][Me2PO4]").with_columns(liquid=pl.lit("my salt"))
    with duckdb.connect(workspace.database) as connection:
        assert not connection.sql("FROM liquids WHERE liquid = '[C2mim][Me2PO4]'").fetchall()
        connection.execute(
            f"INSERT INTO liquids VALUES ({', '.join('?' * theirs.width)})", theirs.row(0)
        )
    answer = get(workspace, "viscosity", "my salt", "-T", 300)
    assert (answer["liquid"], answer["basis"]) == ("my salt", "measured")
    assert answer["state"] == "below_melting"


@pytest.mark.parametrize(
    ("name", "liquid"),
    [("density", LAB_LIQUID), ("viscosity", "[C4mim][Cl]"), ("melting_temperature", "EMIM FSI")],
)
def test_the_macro_answers_as_get_does(built_with_lab, name, liquid):
    expected = get(built_with_lab, name, liquid, "-T", 300, "-p", 0.1)
    del expected["unit"]
    sql = f"SELECT {', '.join(expected)} FROM recommended('{name}', '{liquid}', 300, 0.1)"
    assert query(built_with_lab, sql) == [tuple(expected.values())]


def test_after_a_run_the_reference_is_in_parquet_and_in_no_result(built):
    surfaces = pl.read_parquet(built.reports / "reference_recommended_surfaces.parquet")
    assert surfaces.equals(pl.read_parquet(reference.parquet_file("recommended_surfaces")))
    grid = pl.read_parquet(built.reports / "recommended_values.parquet")
    measured = pl.read_parquet(built.reports / "measurements.parquet")
    assert grid.join(measured, on=["liquid", "property"], how="anti").is_empty()


def test_it_is_found_under_a_folder_with_the_characters_of_a_pattern(fresh, tmp_path, monkeypatch):
    installed = shutil.copytree(reference.FOLDER, tmp_path / "env [old] *")
    monkeypatch.setattr(reference.parquet_file, "__defaults__", (installed,))
    assert get(fresh, "density", HMIM, "-T", 300)["basis"] == "measured"
