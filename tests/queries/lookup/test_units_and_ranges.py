from decimal import Decimal

import pytest

from pipeline.cli.answer_table import print_answers
from pipeline.cli.rounding import rounded
from pipeline.queries.lookup.answers import Answer
from pipeline.queries.lookup.batch import Query, read_queries
from pipeline.queries.lookup.conditions import read_states
from pipeline.queries.lookup.units import OutputUnit
from schemas.errors import IonbaseError
from tests.support import command_rows

HMIM, HMIM_G_MOL = "[C6mim][NTf2]", 447.42


@pytest.mark.parametrize(
    ("role", "text", "expected"),
    [
        ("temperature", "280:360:40", [280, 320, 360]),
        ("temperature", "280:360:50", [280, 330, 360]),
        ("temperature", "360:280:40", [360, 320, 280]),
        ("temperature", "300:300:5", [300]),
        ("temperature", "15C:45C:15", [288.15, 303.15, 318.15]),
        ("temperature", "15:45 °C:30K", [288.15, 318.15]),
        ("temperature", "-20C", [253.15]),
        ("temperature", "32F:212F:180", [273.15, 373.15]),
        ("pressure", "0.1:0.4:0.1", [0.1, 0.2, 0.3, 0.4]),
        ("pressure", "100bar", [10]),
        ("pressure", "1 atm", [0.101325]),
    ],
)
def test_states(role, text, expected):
    assert read_states(role, text) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    "text",
    ["", "280:360", "280:360:0", "280:360:-5", "0C:300K:5", "0C:50C:9F", "25bar", "1:1e9:1", "2,5"],
)
def test_a_temperature_that_is_unclear_is_refused(text):
    with pytest.raises(IonbaseError):
        read_states("temperature", text)


def test_repeats_and_ranges_give_every_state_in_order(fresh):
    asked = "-T", 280, "-T", "25C:35C:10", "-p", "1bar", "-p", 20
    rows = command_rows("get", "density", HMIM, *asked, workspace=fresh)
    states = [(row["temperature_k"], row["pressure_mpa"]) for row in rows]
    assert states == [(t, p) for t in (280, 298.15, 308.15) for p in (0.1, 20)]


@pytest.mark.parametrize(
    ("name", "unit", "converted"),
    [
        ("viscosity", "cP", lambda x: 1000 * x),
        ("heat_capacity", "J/(g K)", lambda x: x / HMIM_G_MOL),
        ("melting_temperature", "°F", lambda x: 1.8 * x - 459.67),
        ("kinematic_viscosity", "cSt", lambda x: 1e6 * x),
    ],
)
def test_a_unit_applies_to_the_value_and_its_intervals(fresh, name, unit, converted):
    (own,), (other,) = (
        command_rows("get", name, HMIM, "-T", 300, *x, workspace=fresh)
        for x in ((), ("--unit", unit))
    )
    assert other["unit"] == unit
    for column in ("value", "low", "high", "confidence_low", "confidence_high"):
        assert other[column] == pytest.approx(converted(own[column]), rel=2e-5)


@pytest.mark.parametrize(
    ("name", "unit", "factor"),
    [
        ("viscosity", "mpa.s", 1e-3),
        ("conductivity", "mS/cm", 0.1),
        ("density", "g/cm3", 1000),
        ("isobaric_expansivity", "1e-4/°C", 1e-4),
    ],
)
def test_units_as_people_type_them(name, unit, factor):
    assert OutputUnit.read(name, unit).factor == pytest.approx(factor)


@pytest.mark.parametrize(
    ("name", "unit"), [("viscosity", "cSt"), ("density", "cm3/mol"), ("molar_volume", "kg")]
)
def test_another_quantitys_unit_is_refused(name, unit):
    with pytest.raises(IonbaseError, match="no unit of"):
        OutputUnit.read(name, unit)


@pytest.mark.parametrize(
    "text",
    [
        "liquid,T / °C,p / bar\nx,25,100",
        "Liquid;Temperature (C);Pressure [kPa]\nx;25,0;10000",
        "liquid,temperature_c,pressure_bar,t_melting\nx,25,100,7",
        "liquid,T,p\nx,25C,100 bar",
    ],
)
def test_a_batch_states_its_units(tmp_path, text):
    (tmp_path / "states.csv").write_text(text, encoding="utf-8")
    assert read_queries(tmp_path / "states.csv") == [Query("x", 298.15, 10)]


def test_a_cell_without_a_unit_under_a_header_without_one_is_not_guessed(tmp_path):
    (tmp_path / "states.csv").write_text("liquid,T\nx,25C\nx,300")
    assert read_queries(tmp_path / "states.csv")[1].fault == "row 3: T '300' has no unit"


@pytest.mark.parametrize(
    ("numbers", "shown"),
    [
        ((1372.0123, 1371.204, 1372.82), ("1372.01", "1371.20", "1372.82")),
        ((0.069987, 0.0682, 0.0718), ("0.0700", "0.0682", "0.0718")),
        ((48912.0, 213.0, 13747123.0), ("49000", "200", "14000000")),
        ((-7.23, -9.91, None), ("-7.2", "-9.9", None)),
    ],
)
def test_numbers_have_the_digits_that_their_interval_justifies(numbers, shown):
    assert [n if n is None else str(n) for n in rounded(*numbers)] == list(shown)
    assert isinstance(rounded(*numbers)[0], Decimal)


def test_on_a_terminal_many_liquids_make_one_narrow_table(capsys, monkeypatch):
    monkeypatch.setattr("sys.stdout.isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "120")
    one = Answer("A", 300.0, 0.1, 2.0, 1.0, 3.0, "S/m", "measured", "lee2020-" * 20, None, 1.8, 2.2)
    other = one._replace(liquid="B", sources="kim2021", reason="the sources conflict")
    print_answers([one, other], Answer._fields[:14], in_celsius=False)
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "B 300 2.00 1.80 2.20 1.0 3.0 measured [3] [1]" in lines
    assert lines[-3::2] == ["[1] the sources conflict", "[3] kim2021"]
