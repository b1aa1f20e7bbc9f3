"""How the macros read a liquid and a property, in ionbase's DuckDB and in other clients."""

import json
import os
import subprocess
import sys

import duckdb
import pytest

from pipeline.chemistry.liquids import LiquidError, resolve
from schemas.properties import PROPERTIES
from tests.support import run_without_prefect
from warehouse.workspace import Workspace

MEANINGS = {
    "[C4mpyr][NTf2]": ["Pyr14 TFSI", "PYR14TFSI", "BMP-TFSA", "[C4C1pyrr]+[Tf2N]-", "P14 NTf2"],
    "[N2000][NO3]": ["EAN", "ean", "EtNH3NO3"],
    "[C2mim][FSI]": ["EMIM FSI", "EMIFSI", "emim/FSA", "1-ethyl-3-methylimidazolium FSI"],
    "[HOC2NH3][OAc]": ["2-HEAA", "2HEAA", "[MEA][Ac]"],
    "[N3111][NTf2]": ["TMPA-TFSI", "N1113TFSI", "[N1,1,1,3][NTf2]"],
    "[C6mim][Cl]": ["[hmim][Cl]", "hmimCl", "[HMIM]Cl"],
    "[C2mim][Im]": ["[EMIM][Im]"],
    "[C10mim][Br]": ["C10C1im Br"],
    "[Pyrr][Ole]": ["[pyrr][ole]"],
    "[P111i4][FSI]": ["P111i4FSI", "P111(i4) FSI", "[P111i4][FSA]"],
}
NOT_ONE_LIQUID = ["EMI-Im", "EMIIm", "[Hmim][Cl]", "dmim Br", "EtAN", "pyrrole", "bmim", ""]


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("abbreviations"))
    workspace.inbox.mkdir(parents=True)
    rows = [f"made2020,{name},{t},{1500 - t}" for name in MEANINGS for t in (290, 300, 310)]
    table = "\n".join(["source,liquid,T / K,density / (kg/m3)", *rows])
    (workspace.inbox / "made.csv").write_text(table)
    run_without_prefect(workspace)
    return workspace.database


@pytest.fixture
def client(database):
    with duckdb.connect(database, read_only=True) as connection:
        yield connection


def test_the_macros_read_abbreviations_as_the_parser_does(client):
    expected = {text: label for label, texts in MEANINGS.items() for text in texts}
    query = "SELECT t, r.liquid FROM unnest(?) u(t), recommended('density', t, 300, 0.1) r"
    found = client.execute(f"{query} WHERE value > 0", [[*expected, *NOT_ONE_LIQUID]]).fetchall()
    assert dict(found) == expected
    for text, label in expected.items():
        assert resolve(text).inchikey == resolve(label).inchikey
    for text in NOT_ONE_LIQUID:
        with pytest.raises(LiquidError):
            resolve(text)


def test_abbreviations_stay_out_of_liquid_names(client):
    assert not client.execute("FROM liquid_names WHERE name IN ('EAN', 'Pyr14 TFSI')").fetchall()


@pytest.mark.parametrize(
    "call",
    [
        "SELECT recommended_value('densty', 'EAN', 300, 0.1)",
        "SELECT recommended_value('densty', 'no liquid', 300, 0.1)",
        "SELECT source_value('made2020', 'densty', 'EAN', 300, 0.1)",
        "FROM recommended('densty', 'EAN', 300, 0.1)",
    ],
)
def test_a_mistyped_property_is_an_error(client, call):
    with pytest.raises(duckdb.Error, match=f"'densty' names no single.*{', '.join(PROPERTIES)}"):
        client.execute(call).fetchall()


def test_a_property_is_spelled_as_for_get(client):
    spelled = {" Speed-of sound": "speed_of_sound", "sound velocity": "speed_of_sound", None: None}
    query = "SELECT t, _property_named(t) FROM unnest(?) u(t)"
    assert dict(client.execute(query, [list(spelled)]).fetchall()) == spelled
    ((value,),) = client.execute("SELECT recommended_value('Rho', 'EAN', 300, 0.1)").fetchall()
    assert value == pytest.approx(1200, rel=1e-3)


@pytest.mark.parametrize("python", [sys.executable, os.environ.get("IONBASE_OLD_DUCKDB")])
def test_the_macros_work_in_an_attached_warehouse(database, python):
    if not python:
        pytest.skip("IONBASE_OLD_DUCKDB does not name a Python that has DuckDB 1.1")
    script = """if True:
        import duckdb, json, sys
        found = []
        for setting in ("USE il", "SET search_path = 'memory,il'"):
            with duckdb.connect() as client:
                client.execute(f"ATTACH '{sys.argv[1]}' AS il (READ_ONLY); {setting}")
                found += client.execute('''
                    SELECT value, recommended_value('rho', 'EAN', 300, 0.1),
                        source_value('made2020', 'density', 'EMIM FSI', 300, 0.1)
                    FROM recommended('density', 'TMPA TFSI', 300, 0.1)
                ''').fetchone()
                client.execute("FROM estimated_density('EAN', 300, 0.1)").fetchall()
        print(json.dumps(found))
    """
    found = json.loads(subprocess.check_output([python, "-c", script, database], text=True))
    assert found == pytest.approx([1200] * 6, rel=1e-3)
