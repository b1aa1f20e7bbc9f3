import pytest
from typer.testing import CliRunner

from pipeline.cli.main import app
from pipeline.queries import screening
from schemas.errors import IonbaseError
from tests.support import command_rows, query
from warehouse.evaluations import open_evaluations

ELECTROLYTE = ("melting_temperature < 0C", "viscosity < 40 cP", "conductivity > 1 S/m")


def screen(workspace, conditions, *more):
    where = [word for condition in conditions for word in ("--where", condition)]
    return {r["liquid"]: r for r in command_rows("screen", *where, *more, workspace=workspace)}


def test_the_known_electrolytes_pass_and_sql_finds_the_same(built):
    found = screen(built, ELECTROLYTE, "-T", "25C")
    assert {"[C2mim][N(CN)2]", "[C2mim][FSI]"} <= set(found)
    assert "[C2mim][BF4]" not in found  # It is thin and conducts, but melts near 15 °C.
    assert {row["viscosity_unit"] for row in found.values()} == {"cP"}
    assert max(row["viscosity"] for row in found.values()) < 40
    rows = query(
        built,
        """
        SELECT l.liquid, m.confidence_high < 273.15 FROM reference_liquids l,
            recommended('melting_temperature', l.liquid, NULL, NULL) m,
            recommended('viscosity', l.liquid, 298.15, 0.1) v,
            recommended('conductivity', l.liquid, 298.15, 0.1) c
        WHERE m.value < 273.15 AND v.value < 0.04 AND c.value > 1
        """,
    )
    assert {k: row["melting_temperature_interval_passes"] for k, row in found.items()} == dict(rows)
    assert {passes for _, passes in rows} == {True, False}


def test_what_is_known_to_be_solid_is_left_out(fresh):
    band = ["density > 1 g/cm3", "density < 1100"]
    assert "[C4mim][Cl]" not in screen(fresh, band, "-T", "25C")
    assert screen(fresh, band, "-T", "85C")["[C4mim][Cl]"]["density_unit"] == "g/cm3"


def test_a_doubtful_melting_point_is_never_sure_and_is_named(fresh):
    """ILThermo's only melting point of [C4mim][BF4] is 305 K; many have measured it colder."""
    assert not screen(fresh, ["Tm > 10C"])["[C4mim][BF4]"]["melting_temperature_interval_passes"]
    line = ["screen", "--where", "Tm < 10C", "--workspace", str(fresh.root)]
    result = CliRunner().invoke(app, line)
    assert "[C4mim][BF4]" not in result.stdout
    assert "[C4mim][BF4]" in result.stderr.partition("by a doubtful value")[2]


@pytest.mark.parametrize(("limit", "heading"), [(0.99, "Warnings"), (1.01, "Left out only")])
def test_conflicting_sources_are_named_whether_the_liquid_passes_or_not(fresh, limit, heading):
    with open_evaluations(fresh) as reader:
        ((liquid, kelvin, note),) = reader.rows(
            "SELECT liquid, temperature_centre_k, note FROM _surfaces "
            "JOIN _all_liquid_ranges USING (liquid) WHERE property = 'conductivity' "
            "AND note LIKE 'the sources differ%' AND melting_k < 270 ORDER BY 1 LIMIT 1"
        )[1]
    (answer,) = command_rows("get", "conductivity", liquid, "-T", kelvin, workspace=fresh)
    line = ["screen", "-T", str(kelvin), "--where", f"conductivity > {limit * answer['value']}"]
    result = CliRunner().invoke(app, [*line, "--workspace", str(fresh.root)])
    assert (f"\n{liquid} " in result.stdout) == (limit < 1)
    listed = result.stderr.partition(heading)[2].splitlines()
    assert note in next(each for each in listed if each.startswith(f"  {liquid},"))


def test_predictions_add_liquids_as_get_gives_them(fresh, monkeypatch):
    monkeypatch.setattr(screening, "UNMEASURED_PAIRS", 500)  # For speed.
    measured = screen(fresh, ELECTROLYTE, "-T", "25C")
    found = screen(fresh, ELECTROLYTE, "-T", "25C", "--predicted")
    assert {name: found[name] for name in measured} == measured
    with open_evaluations(fresh) as reader:
        assert len(reader.rows(screening._PAIRS, [10_000])[1]) == 10_000
        known = {label for (label,) in reader.rows("SELECT liquid FROM _liquids")[1]}
    new = min(set(found) - known)
    asked = "get", "viscosity", new, "-T", "25C", "--unit", "cP"
    (answer,) = command_rows(*asked, workspace=fresh)
    assert (answer["basis"], answer["state"]) == ("predicted", found[new]["state"])
    assert answer["value"] == pytest.approx(found[new]["viscosity"])


@pytest.mark.parametrize(
    ("condition", "more", "complaint"),
    [
        ("viscosity = 40", ("-T", 300), "is no condition"),
        ("10 < viscosity < 40", ("-T", 300), "repeat --where"),
        ("viscosity < 40 S/m", ("-T", 300), "no unit of viscosity"),
        ("colour < 4", ("-T", 300), "names no single property"),
        ("viscosity < 40 cP", (), "Give the temperature"),
        ("viscosity < 40 cP", ("-T", 25), "write -T 25C"),
        ("viscosity < 40 cP", ("-T", 300, "-T", 310), "takes one temperature"),
    ],
)
def test_an_unclear_question_is_refused(fresh, condition, more, complaint):
    with pytest.raises(IonbaseError, match=complaint):
        screen(fresh, [condition], *more)
