"""Conditions that NIST's files state in unusual places."""

import pytest

from pipeline.ingest.frequency import frequency_flags
from tests.ingest.builders import (
    TEMPERATURE,
    block,
    constraint,
    definition,
    ilthermo_set,
    point,
    read,
    thermoml,
)

SOLVENT = "<Solvent><RegNum><nOrgNum>2</nOrgNum></RegNum></Solvent>"
BOUNDARY = definition() + definition("Phase boundary pressure, kPa", 2)


@pytest.mark.parametrize(
    "solution",
    [
        block(definition(assessment=SOLVENT)),
        block(definition(assessment="<eStandardState>Infinite dilution solute</eStandardState>")),
        block(conditions=constraint().replace("</Constraint>", SOLVENT + "</Constraint>")),
    ],
)
def test_a_solvent_that_is_no_component_still_makes_a_mixture(solution):
    readings, rejections = read(thermoml(solution))
    assert readings.is_empty()
    assert "mixture" in rejections["reason"].item()


def test_a_pressure_given_as_a_property_is_the_pressure_of_its_row():
    rows = point("298.15", "1260.2", "200000") + point("308.15", "1270.0")
    readings, rejections = read(thermoml(block(BOUNDARY, rows, "", phases=("Liquid", "Glass"))))
    assert readings.select("printed_value", "pressure_mpa").rows() == [("1260.2", 200)]
    assert rejections.filter("fault")["file_row"].to_list() == [2]


def test_a_liquid_at_its_glass_transition_needs_a_pressure():
    readings, rejections = read(thermoml(block(conditions="", phases=("Liquid", "Glass"))))
    assert readings.is_empty()
    assert "pressure that is not stated" in rejections["reason"].item()


@pytest.mark.parametrize(
    ("method", "measured"),
    [
        ("Computer-controlled vibrating tube densimeter", True),
        ("Computerized pycnometer", True),
        ("Smooth-bore capillary", True),
        ("Computed from the speed of sound", False),
        ("Computer simulation", False),
        ("Molecular dynamics", False),
        ("Smoothed values", False),
        ("Estimation", False),
    ],
)
def test_a_method_is_a_calculation_by_its_words_and_not_their_stems(method, measured):
    xml = thermoml(block(definition(method=f"<sMethodName>{method}</sMethodName>")))
    assert read(xml)[0].height == measured


def test_only_the_static_conductivity_of_an_ilthermo_sweep_is_unflagged():
    sweep = {"0.001": "0.353", "1000": "0.9", "18000": "4.1"}
    record = ilthermo_set(
        dhead=[TEMPERATURE, ["Frequency, MHz", None], ["Electrical conductivity, S/m", "Liquid"]],
        data=[[["298.15"], [mhz], [value]] for mhz, value in sweep.items()],
    )
    assert read(record)[0]["flag"].is_null().to_list() == [True, False, False]


@pytest.mark.parametrize(("mhz", "flagged"), [(3, False), (5000, True)])
def test_hypersound_in_thermoml_is_flagged(mhz, flagged):
    frequency = constraint("Frequency, MHz", mhz, "eMiscellaneous")
    readings, _ = read(thermoml(block(definition("Speed of sound, m/s"), conditions=frequency)))
    assert (readings["flag"].item() is not None) == flagged


@pytest.mark.parametrize(
    ("name", "states", "mhz", "comparable"),
    [
        ("conductivity", "aaa", [1e-5, 0.01, 1], [False, True, False]),
        ("conductivity", "aab", [0, 0.01, 0.001], [True, False, True]),
        ("conductivity", "aab", [0.001, 0.001, None], [True, True, True]),
        ("speed_of_sound", "aab", [2, 8, 50], [True, False, False]),
        ("density", "aa", [1, 1000], [True, True]),
    ],
)
def test_a_sweep_counts_once_at_each_state(name, states, mhz, comparable):
    assert [flag is None for flag in frequency_flags(name, states, mhz)] == comparable
