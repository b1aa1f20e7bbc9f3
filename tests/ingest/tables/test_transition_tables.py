"""Melting, glass and decomposition temperatures in users' tables. The numbers are invented."""

import pytest

from pipeline.curation.standardize import standardize
from schemas.transitions import DECOMPOSITION, GLASS, MELTING
from tests.ingest.builders import read

SALT = "[C4mim][Cl]"


def points_of(text, **options):
    readings, rejections = read(text, "table.csv", **options)
    return standardize(readings, {})[0], rejections


@pytest.mark.parametrize(
    ("header", "cell", "name", "kelvin"),
    [
        ("Tm / K", "341.2", MELTING, 341.2),
        ("T_m (°C)", "68", MELTING, 341.15),
        ("T<sub>fus</sub>/K", "341", MELTING, 341),
        ("m.p. (°C)", "67-69", MELTING, 341.15),
        ("melting temperature / (K)", "341", MELTING, 341),
        ("Melting point [°F]", "212", MELTING, 373.15),
        ("Melting Point", "68 °C", MELTING, 341.15),
        ("melting_temperature_k", "341", MELTING, 341),
        ("Normal melting temperature; K", "341", MELTING, 341),
        ("Tm(exp)/K", "341", MELTING, 341),
        ("Tg/°C", "−69.5", GLASS, 203.65),
        ("glass transition temperature / (K)", "204", GLASS, 204),
        ("Td (onset) / °C", "254", DECOMPOSITION, 527.15),
        ("Tdec / K", "527", DECOMPOSITION, 527),
        ("Thermal decomposition temperature in K", "527", DECOMPOSITION, 527),
    ],
)
def test_headers(header, cell, name, kelvin):
    points, rejections = points_of(f"liquid\t{header}\n{SALT}\t{cell}\n")
    assert points["property", "temperature_k", "value"].rows() == [(name, None, kelvin)]
    assert rejections.is_empty()


@pytest.mark.parametrize(
    "header",
    [
        "Tonset / K",
        "Td (peak) / K",
        "Td 50% / K",
        "Tm calc / K",
        "Tm",
        "Tm / kJ",
        "Tg/Tm",
        "TG / %",
    ],
)
def test_an_unclear_header_gives_no_value(header):
    points, rejections = points_of(f"liquid,{header}\n{SALT},400\n")
    assert points.is_empty()
    assert not rejections.is_empty()


def test_a_papers_table_of_all_three():
    points, rejections = points_of(
        "Table 2. Thermal behaviour\n"
        "IL,Tg / °C,Tm / °C,u(Tm) / K,Td / °C,method,purity\n"
        f"{SALT},-69,68,0.5,254 ± 5,DSC,99 %\n"
        "[C4mim][BF4],-85,n.o.,,>400,DSC,98 %\n"
    )
    assert set(points["liquid", "property", "value", "uncertainty", "purity"].rows()) == {
        (SALT, GLASS, 204.15, None, "99 %"),
        (SALT, MELTING, 341.15, 0.5, "99 %"),
        (SALT, DECOMPOSITION, 527.15, 5, "99 %"),
        ("[C4mim][BF4]", GLASS, 188.15, None, "98 %"),
    }
    assert rejections["fault"].to_list() == [False, False]


def test_cells_that_are_no_plain_numbers_lose_no_row():
    points, rejections = points_of(
        "liquid;m.p. (°C);method\n"
        "[C4mim][BF4];not observed;DSC\n"
        f"{SALT};67,5–68;capillary\n"
        "[C4mim][NTf2];−4 to −2 °C;DSC\n"
        "[C2mim][Cl];60-90;capillary\n"
        "[C2mim][Br];350 K;DSC\n"
    )
    assert points["liquid", "value", "uncertainty"].rows() == [
        (SALT, 340.9, 0.25),
        ("[C4mim][NTf2]", 270.15, 1),
    ]
    assert rejections["file_row", "fault"].rows() == [(2, False), (5, False), (6, True)]


def test_a_long_table_mixes_transitions_and_properties():
    points, _ = points_of(
        "liquid,property,T / K,value,unit,phase\n"
        f"{SALT},density,350,1.05,g/cm3,liquid\n"
        f"{SALT},melting point,,68,°C,Crystal 1\n"
        f"{SALT},Tm,,314,K,metastable crystal\n"
    )
    assert points["property", "value", "crystal_form", "metastable"].rows() == [
        ("density", 1050, None, False),
        (MELTING, 341.15, "Crystal 1", False),
        (MELTING, 314, "metastable crystal", True),
    ]


@pytest.mark.parametrize(
    ("cells", "expected"), [(("341", "341"), [341]), (("341", "351"), []), (("?!", "see text"), [])]
)
def test_beside_a_property_a_transition_counts_once_and_is_never_a_fault(cells, expected):
    rows = (f"{SALT},{t},1050,{cell}" for t, cell in zip((350, 360), cells, strict=True))
    points, rejections = points_of("\n".join(["liquid,T / K,density / (kg/m3),Tm / K", *rows]))
    assert points.filter(property=MELTING)["value"].to_list() == expected
    assert len(points.filter(property="density")) == 2
    assert not rejections["fault"].any()


def test_a_private_header_is_declared():
    points, _ = points_of(f"liquid,Tonset\n{SALT},254\n", columns=("Tonset=Td / °C",))
    assert points["property", "value"].rows() == [(DECOMPOSITION, 527.15)]


def test_a_footnote_gives_the_uncertainty():
    points, _ = points_of(f"liquid,Tm / K\n{SALT},341\nStandard uncertainty u(T) = 0.5 K\n")
    assert points["uncertainty", "coverage_factor"].rows() == [(0.5, 1)]
