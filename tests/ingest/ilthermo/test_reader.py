import json

import pytest

from pipeline.ingest.files import read_files
from pipeline.ingest.parsed import Options
from pipeline.ingest.samples import is_water_saturated, water_mass_fraction
from pipeline.ingest.units import conversion
from tests.ingest.builders import (
    CITATION,
    DENSITY,
    NAME,
    PRESSURE,
    TEMPERATURE,
    component,
    ilthermo_set,
    read,
)

ONE_POINT = [[["298.15"], ["1.42599"]]]


def test_a_set_is_read_with_all_that_it_states():
    parsed = read_files([(json.dumps(ilthermo_set()).encode(), "set.json", Options())])
    first, second = parsed.readings.to_dicts()
    assert parsed.rejections.is_empty()
    assert {name: value for name, value in first.items() if value not in (None, False)} == {
        "file": "set.json",
        "file_row": 1,
        "format": "ilthermo",
        "citation": CITATION,
        "title": "PρT Measurements",
        "liquid_name": NAME,
        "formula": "C6H11BF4N2",
        "compound_id": "AAbCdE",
        "declared_salt": True,
        "method": "Vibrating tube method",
        "purity": "Purity: 99 mass %;0.0365 water mass %",
        "water_mass_fraction": 365e-6,
        "kind": "measured",
        "property": "density",
        "temperature_k": 293.15,
        "pressure_mpa": 0.1,
        "printed_value": "1305.50",
        "printed_unit": "kg/m^3",
        "printed_uncertainty": 1.0,
    }
    assert (second["pressure_mpa"], second["printed_uncertainty"]) == (7.5, None)


@pytest.mark.parametrize(
    ("label", "name", "power", "molar_mass_power"),
    [
        ("Molar volume, m<SUP>3</SUP>/mol", "density", -1, 1),
        ("Specific volume, m<SUP>3</SUP>/kg", "density", -1, 0),
        ("Molar density, mol/m<SUP>3</SUP>", "density", 1, 1),
        ("Viscosity, Pa&#8226;s", "viscosity", 1, 0),
        ("Electrical conductivity, S/m", "conductivity", 1, 0),
        ("Speed of sound, m/s", "speed_of_sound", 1, 0),
        ("Heat capacity at constant pressure, J/K/mol", "heat_capacity", 1, 0),
        ("Heat capacity at vapor saturation pressure, J/K/mol", "heat_capacity", 1, 0),
        ("Refractive index (Na D-line)", "refractive_index", 1, 0),
        ("Surface tension liquid-gas, N/m", "surface_tension", 1, 0),
        ("Thermal conductivity, W/m/K", "thermal_conductivity", 1, 0),
    ],
)
def test_each_property_comes_in_a_unit_that_converts(label, name, power, molar_mass_power):
    readings, _ = read(ilthermo_set(label))
    assert readings["property"].to_list() == [name, name]
    found = conversion(name, readings["printed_unit"][0])
    assert (found.factor, found.power, found.molar_mass_power) == (1, power, molar_mass_power)


@pytest.mark.parametrize(
    ("record", "reason"),
    [
        (ilthermo_set("Kinematic viscosity, m<SUP>2</SUP>/s"), "kinematic"),
        (ilthermo_set("Heat capacity at constant pressure per unit volume, J/K/m3"), "per volume"),
        (ilthermo_set("Heat capacity at constant volume, J/K/mol"), "constant volume"),
        (ilthermo_set("Heat capacity at constant pressure<SUP>*</SUP>, J/K/mol"), "reference"),
        (ilthermo_set(footer="given as the difference from the reference state"), "reference"),
        (ilthermo_set("Excess volume, m<SUP>3</SUP>/mol"), "does not hold"),
        (ilthermo_set(phase="Crystal 2"), "not the liquid"),
        (ilthermo_set(phase="Smectic liquid crystal"), "not the liquid"),
        (ilthermo_set(phase="Glass"), "not the liquid"),
        (ilthermo_set(components=[component(), component("water")]), "mixture"),
        (ilthermo_set(solvent="water"), "mixture"),
        (ilthermo_set(expmeth="Derived from speed of sound"), "calculated"),
        (ilthermo_set(constr=["Mole fraction of water is 0.1"]), "condition"),
    ],
)
def test_a_set_outside_the_scope_is_counted_and_is_no_fault(record, reason):
    readings, rejections = read(record)
    assert readings.is_empty()
    assert rejections.select("n_points", "fault").rows() == [(2, False)]
    assert reason in rejections["reason"][0]


@pytest.mark.parametrize("label", ["Specific density", "Viscosity, m/s", "Viscosity, 9**9**9**9"])
def test_a_missing_or_wrong_unit_is_a_fault(label):
    readings, rejections = read(ilthermo_set(label))
    assert readings.is_empty()
    assert rejections.select("content", "fault").rows() == [(label, True)]


def test_columns_come_in_any_order():
    record = ilthermo_set(
        dhead=[PRESSURE, [DENSITY, "Liquid"], TEMPERATURE],
        data=[[["7500"], ["1308.6"], ["293.15"]]],
    )
    readings, _ = read(record)
    assert readings.select("temperature_k", "pressure_mpa", "printed_value").rows() == [
        (293.15, 7.5, "1308.6")
    ]


@pytest.mark.parametrize(
    ("changes", "pressures"),
    [
        ({"constr": ["Pressure of 1 atm"]}, [0.101325]),
        ({"phases": ["Liquid", "Gas"]}, [None]),
        ({"phases": ["Liquid", "Crystal"]}, []),
    ],
)
def test_without_a_column_the_pressure_is_the_constraint_or_unstated(changes, pressures):
    record = ilthermo_set(dhead=[TEMPERATURE, [DENSITY, "Liquid"]], data=ONE_POINT, **changes)
    assert read(record)[0]["pressure_mpa"].to_list() == pressures


@pytest.mark.parametrize("wavelength", ["632.8", "6328"])
def test_a_wavelength_headed_angstrom_may_be_in_nanometres(wavelength):
    head = [["Wavelength, A", "Liquid"], TEMPERATURE, ["Refractive index", "Liquid"]]
    readings, _ = read(ilthermo_set(dhead=head, data=[[[wavelength], *ONE_POINT[0]]]))
    assert readings["wavelength_nm"].to_list() == [632.8]


@pytest.mark.parametrize(
    ("record", "column", "expected"),
    [
        (ilthermo_set("Refractive index (Na D-line)"), "wavelength_nm", 589.3),
        (ilthermo_set(phase="Metastable liquid"), "metastable", True),
        (ilthermo_set(expmeth="Data sheet provided by the manufacturer"), "kind", "handbook"),
        (ilthermo_set(expmeth="Calculated from kinematic viscosity"), "kind", "measured"),
        (ilthermo_set(expmeth=False), "method", None),
        (ilthermo_set(data=[[["293"], ["100"], ["1305", "0"]]]), "printed_uncertainty", None),
        (ilthermo_set(data=[[[293], [100], [1305.5]]]), "printed_value", "1305.5"),
    ],
)
def test_what_a_set_implies(record, column, expected):
    assert read(record)[0][column][0] == expected


@pytest.mark.parametrize("cell", [["nan"], ["1,3"], ["1e999"], [], None, ["1305", "?"]])
def test_a_bad_point_is_rejected_alone(cell):
    record = ilthermo_set()
    record["data"].insert(1, [["293.15"], ["1000"], cell])
    readings, rejections = read(record)
    assert readings["file_row"].to_list() == [1, 3]
    assert rejections.select("file_row", "n_points", "fault").rows() == [(2, 1, True)]


def test_a_bad_set_in_a_list_is_rejected_alone():
    readings, rejections = read([{"errors": ["no such set"]}, ilthermo_set()])
    assert readings["table_name"].to_list() == ["set 2", "set 2"]
    assert rejections.select("table_name", "fault").rows() == [("set 1", True)]


def test_the_source_option_serves_only_where_no_reference_is_given():
    assert read(ilthermo_set(), source="mine")[0]["source_key"][0] is None
    assert read(ilthermo_set(ref={}), source="mine")[0]["source_key"][0] == "mine"
    assert "--source" in read(ilthermo_set(ref={}))[1]["reason"][0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_any_encoding_reads_alike(encoding):
    saved = json.dumps(ilthermo_set(), ensure_ascii=False, indent=2).encode(encoding)
    assert read(saved)[0].equals(read(ilthermo_set())[0])


def test_a_stray_byte_does_not_garble_the_authors():
    saved = json.dumps(ilthermo_set(), ensure_ascii=False).encode().replace(b"Vibr", b"\xa0Vibr")
    assert read(saved)[0]["citation"][0] == CITATION


def test_a_list_of_flat_rows_is_a_table():
    row = {"liquid": NAME, "property": "density", "temperature_k": 293.15, "value": 1305.5}
    readings, _ = read([row], source="mine")
    assert readings.select("format", "printed_value").rows() == [("table", "1305.5")]


@pytest.mark.parametrize(
    ("stages", "expected"),
    [
        (["99 mass %;0.05 halide impurity mass %"], None),
        (["99 mol %; water mass %(dried by vacuum heating)"], None),
        (["0.5 water mass %", "99 mol %;0.0042 water mass %(dried)"], 42e-6),
        (["0.5 water mass %", "99.9 mass %"], 0.005),
        (["0.019 water mass %;0.005 water mass %"], 0.00019),
        (["4.2e-03 water mass %"], 42e-6),
        (["water content < 42 ppm"], 42e-6),
        (["99 mass % water content of 48 ppm"], 48e-6),
        (["365 ppm of water"], 365e-6),
        (["200 water mass %"], None),
        # Gardas 2007 prints mass fractions of 42e-6 and 474e-6, which ILThermo heads with a "%".
        (["0.5 water mass %", "0.000042 water mass %"], None),
        (["0.000474 water mass %"], None),
        (["0.0005 water mass %"], 5e-6),
        (["2 ppm of water"], 2e-6),
        # A mole of water (18.015 g) in nine of the liquid (1800 g).
        (["10 water mol %"], pytest.approx(18.015 / 1818.015, rel=1e-5)),
    ],
)
def test_water_content(stages, expected):
    assert water_mass_fraction(stages, 200) == expected


def test_saturation_must_be_stated_by_the_source():
    wet = ["Water-saturated sample", "equilibrated with water"]
    dry = ["not water-saturated", "washed with saturated NaCl in water", "1.79 water mass %"]
    assert [text for text in wet + dry if is_water_saturated(text)] == wet
