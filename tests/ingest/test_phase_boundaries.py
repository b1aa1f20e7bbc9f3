"""NIST's transition temperatures. Labels and phases are as its files have them."""

import pytest

from schemas.transitions import GLASS, MELTING
from tests.ingest.builders import block, definition, ilthermo_set, read, thermoml, variable

NORMAL, TRIPLE = "Normal melting temperature, K", "Triple point temperature, K"


def in_ilthermo(label, phases):
    return ilthermo_set(
        dhead=[[label]], data=[[["287.6"]]], phases=phases, constr=["Pressure of 1 atm"]
    )


def in_thermoml(label, phases):
    value = (
        "<NumValues><PropertyValue><nPropNumber>1</nPropNumber><nPropValue>287.6</nPropValue>"
        "</PropertyValue></NumValues>"
    )
    present = (*phases, "Air at 1 atmosphere")
    text = block(definition(label, phase=phases[0]), value, conditions="", phases=present)
    return thermoml(text.replace(variable(1, "Temperature, K", "eTemperature"), ""))


@pytest.mark.parametrize("build", [in_ilthermo, in_thermoml])
@pytest.mark.parametrize(
    ("label", "phases", "expected"),
    [
        (NORMAL, ["Crystal", "Liquid"], (MELTING, None, False)),
        (TRIPLE, ["Crystal 1", "Liquid"], (MELTING, "Crystal 1", False)),
        (NORMAL, ["Crystal 2", "Liquid"], (MELTING, "Crystal 2", True)),
        (NORMAL, ["Metastable crystal", "Liquid"], (MELTING, "Metastable crystal", True)),
        (TRIPLE, ["Glass", "Liquid"], (GLASS, None, False)),
        (TRIPLE, ["Crystal 2", "Crystal 1"], None),
        (TRIPLE, ["Crystal", "Gas"], None),
        (TRIPLE, ["Smectic liquid crystal", "Liquid"], None),
        (NORMAL, ["Crystal", "Nematic liquid crystal"], None),
    ],
)
def test_the_phases_say_which_transition_it_is(build, label, phases, expected):
    readings, rejections = read(build(label, phases))
    found = readings["property", "crystal_form", "metastable", "printed_value", "temperature_k"]
    assert found.rows() == ([(*expected, "287.6", None)] if expected else [])
    assert rejections["fault"].to_list() == ([] if expected else [False])
