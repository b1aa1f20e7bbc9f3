import pytest

from pipeline.ingest.files import read_files
from pipeline.ingest.parsed import Options
from pipeline.ingest.units import conversion
from tests.ingest.builders import (
    CITATION,
    INCHI,
    NAME,
    block,
    constraint,
    definition,
    point,
    read,
    thermoml,
)
from tests.ingest.ilthermo.stand_in import serve


def test_a_block_is_read_with_all_that_it_states():
    parsed = read_files([(thermoml().encode(), "paper.xml", Options())])
    (row,) = parsed.readings.to_dicts()
    assert parsed.rejections.is_empty()
    assert {name: value for name, value in row.items() if value not in (None, False)} == {
        "file": "paper.xml",
        "table_name": "set 1",
        "file_row": 1,
        "format": "thermoml",
        "citation": CITATION,
        "doi": "10.1021/je700205n",
        "title": "Measurements",
        "liquid_name": NAME,
        "smiles": INCHI,
        "formula": "C6H11BF4N2",
        "method": "Vibrating tube method",
        "purity": "Step 1: .0365 water mass %",
        "water_mass_fraction": 365e-6,
        "kind": "measured",
        "property": "density",
        "temperature_k": 293.15,
        "pressure_mpa": 0.1,
        "printed_value": "1305.5",
        "printed_unit": "kg/m^3",
    }


@pytest.mark.parametrize(
    ("label", "name"),
    [
        ("Specific volume, m3/kg", "density"),
        ("Amount density, mol/m3", "density"),
        ("Molar volume, m3/mol", "density"),
        ("Viscosity, Pa*s", "viscosity"),
        ("Electrical conductivity, S/m", "conductivity"),
        ("Speed of sound, m/s", "speed_of_sound"),
        ("Molar heat capacity at constant pressure, J/K/mol", "heat_capacity"),
        ("Specific heat capacity at constant pressure, J/K/kg", "heat_capacity"),
        ("Molar heat capacity at saturation pressure, J/K/mol", "heat_capacity"),
        ("Refractive index (other wavelength)", "refractive_index"),
        ("Surface tension liquid-gas, N/m", "surface_tension"),
        ("Thermal conductivity, W/m/K", "thermal_conductivity"),
    ],
)
def test_each_property_comes_in_a_unit_that_converts(label, name):
    readings, _ = read(thermoml(block(definition(label))))
    assert readings["property"].to_list() == [name]
    assert conversion(name, readings["printed_unit"][0]).factor == 1


@pytest.mark.parametrize(
    ("left_out", "reason"),
    [
        (block(compounds=(1, 2)), "mixture"),
        (block(compounds=(2,)), "molecular"),
        (block(definition("Kinematic viscosity, m2/s")), "kinematic"),
        (block(definition("Molar heat capacity at constant volume, J/K/mol")), "constant volume"),
        (block(definition("Heat capacity at constant pressure per volume, J/K/m3")), "per volume"),
        (block(definition("Critical density, kg/m3")), "does not hold"),
        (block(definition(phase="Gas"), phases=("Liquid", "Gas")), "not the liquid"),
        (block(definition(presentation="Ratio with the reference state, X/X(REF)")), "reference"),
        (block(definition(method="<Prediction/>")), "calculated"),
        (block(definition(method="<CriticalEvaluation/>")), "calculated"),
        (block(conditions=constraint("Upper temperature, K", 300, "eTemperature")), "condition"),
        (block().replace("<nPropValue>1305.5</nPropValue>", "<PropLimit/>"), "bound"),
    ],
)
def test_a_block_outside_the_scope_is_counted_and_is_no_fault(left_out, reason):
    readings, rejections = read(thermoml(left_out, block()))
    assert readings["table_name"].to_list() == ["set 2"]
    assert rejections.select("table_name", "n_points", "fault").rows() == [("set 1", 1, False)]
    assert reason in rejections["reason"][0]


def test_the_properties_of_one_block_are_checked_separately():
    properties = definition("Kinematic viscosity, m2/s") + definition(number=2)
    readings, rejections = read(thermoml(block(properties, point("293.15", "1e-5", "1305.5"))))
    assert readings.select("property", "printed_value").rows() == [("density", "1305.5")]
    assert rejections["n_points"].to_list() == [1]


def test_surface_tension_may_name_the_gas_as_its_phase():
    surface = definition("Surface tension liquid-gas, N/m", phase="Air at 1 atmosphere")
    readings, _ = read(thermoml(block(surface, None, "", phases=("Liquid", "Air at 1 atmosphere"))))
    assert readings.select("property", "pressure_mpa").rows() == [("surface_tension", None)]


def own(**elements):
    stated = "".join(f"<{name}>{value}</{name}>" for name, value in elements.items())
    return f"<PropUncertainty><nUncertAssessNum>1</nUncertAssessNum>{stated}</PropUncertainty>"


def combined(**elements):
    return own(**elements).replace("PropUnc", "CombinedUnc").replace("nUncertAs", "nCombUncertAs")


@pytest.mark.parametrize(
    ("assessment", "stated", "expected"),
    [
        ("", own(nStdUncertValue=0.5), (0.5, 1)),
        ("", own(nExpandUncertValue=1), (1, None)),
        (own(nCoverageFactor=3), own(nExpandUncertValue=1), (1, 3)),
        (own(nUncertLevOfConfid=95), own(nExpandUncertValue=1), (1, 2)),
        (own(nUncertLevOfConfid=99), own(nExpandUncertValue=1), (1, 2.58)),
        (
            combined(nCombUncertLevOfConfid=95),
            combined(nCombExpandUncertValue=1.4) + own(nStdUncertValue=0.5),
            (1.4, 2),
        ),
        (
            "",
            own(
                AsymStdUncert="<nPositiveValue>1</nPositiveValue><nNegativeValue>-2</nNegativeValue>"
            ),
            (2, 1),
        ),
    ],
)
def test_uncertainty_and_coverage(assessment, stated, expected):
    document = thermoml(block(definition(assessment=assessment), point(uncertainty=stated)))
    assert read(document)[0].select("printed_uncertainty", "coverage_factor").row(0) == expected


def test_water_in_mole_per_cent_is_converted_by_the_formula():
    readings, _ = read(thermoml(purity="<nWaterMolPerCent>50</nWaterMolPerCent>"))
    assert readings["water_mass_fraction"][0] == pytest.approx(18.015 / (18.015 + 197.97), rel=1e-4)


def test_a_bad_point_or_block_is_rejected_alone():
    points = point() + point("warm") + point("303.15", "NaN") + point("313.15")
    readings, rejections = read(thermoml(block(compounds=(9,)), block(points=points)))
    assert readings["file_row"].to_list() == [1, 4]
    assert rejections.select("table_name", "file_row", "fault").rows() == [
        ("set 1", None, True),
        ("set 2", 2, True),
        ("set 2", 3, True),
    ]


@pytest.mark.parametrize(
    ("declared", "saved"),
    [
        ("ISO-8859-1", "latin-1"),
        ("macintosh", "mac-roman"),
        ("GB18030", "gb18030"),
        ("UTF-16", "utf-16"),
        ("UTF-8", "utf-8-sig"),
        ("UTF-8", "utf-16"),
        ("UTF-8", "cp1252"),
        ("ISO-8859-1", "utf-8"),
    ],
)
def test_any_encoding_reads_alike(declared, saved):
    content = thermoml(prolog=f'<?xml version="1.0" encoding="{declared}"?>').encode(saved)
    assert read(content)[0]["citation"].to_list() == [CITATION]


def test_older_files_have_no_namespace():
    bare = thermoml(prolog="").replace(' xmlns="http://www.iupac.org/namespaces/ThermoML"', "")
    assert read(bare)[0].equals(read(thermoml())[0])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_no_entity_is_expanded_and_nothing_is_loaded(tmp_path, encoding):
    (tmp_path / "private.txt").write_text("private")
    (tmp_path / "outer.dtd").write_text('<!ENTITY e "private">')
    with serve() as server:
        for doctype in (
            f'[<!ENTITY e SYSTEM "{(tmp_path / "private.txt").as_uri()}">]',
            f'[<!ENTITY % p SYSTEM "{server.url}ilprpls"> %p;]',
            f'SYSTEM "{(tmp_path / "outer.dtd").as_uri()}"',
            f'SYSTEM "{server.url}ilprpls"',
            '[<!ENTITY a "private"><!ENTITY e "&a;&a;&a;">]',
        ):
            document = thermoml(prolog=f"<!DOCTYPE DataReport {doctype}>")
            readings, rejections = read(document.replace("Measurements", "&e;").encode(encoding))
            assert readings.is_empty()
            assert "never expanded" in rejections["reason"].item()
        assert server.requests == []


@pytest.mark.parametrize("content", [thermoml()[:-40], "<!DOCTYPE html><html><p>Down</p></html>"])
def test_a_cut_or_foreign_file_is_a_fault(content):
    readings, rejections = read(content)
    assert readings.is_empty()
    assert rejections["fault"].to_list() == [True]
