import math

import polars as pl
import pytest

from schemas.derived import QUANTITIES
from schemas.derived_properties import DERIVED_PROPERTIES
from schemas.reference import parquet_file
from tests.support import command_rows

HMIM, HMIM_KG_MOL = "[C6mim][NTf2]", 0.44742


@pytest.fixture
def get(fresh):
    def run(name, liquid=HMIM, kelvin=298.15):
        (answer,) = command_rows("get", name, liquid, "-T", kelvin, workspace=fresh)
        return answer

    return run


@pytest.mark.parametrize(
    ("name", "expected"), [("isobaric_expansivity", 6.7e-4), ("isothermal_compressibility", 0.53)]
)
def test_the_slopes_of_a_well_measured_density(get, name, expected):
    found = get(name)
    assert found["basis"] == "measured"
    assert found["value"] == pytest.approx(expected, rel=0.03)
    ends = "low", "confidence_low", "value", "confidence_high", "high"
    assert [found[end] for end in ends] == sorted({found[end] for end in ends})


def test_products_follow_their_definitions(get):
    rho, eta, sigma = (get(name) for name in ("density", "viscosity", "conductivity"))
    volume = HMIM_KG_MOL / rho["value"]
    assert get("molar_volume")["value"] == pytest.approx(1e6 * volume, rel=2e-5)
    assert get("molar_conductivity")["value"] == pytest.approx(sigma["value"] * volume, rel=2e-5)
    nu = get("kinematic_viscosity")
    assert nu["value"] == pytest.approx(eta["value"] / rho["value"])
    widths = (math.log(one["confidence_high"] / one["value"]) for one in (eta, rho))
    assert math.log(nu["confidence_high"] / nu["value"]) == pytest.approx(math.hypot(*widths))


def test_the_prandtl_number_has_the_basis_of_its_weakest_input(get):
    cp, eta, k = (get(name) for name in ("heat_capacity", "viscosity", "thermal_conductivity"))
    found = get("prandtl_number")
    assert (cp["basis"], k["basis"], found["basis"]) == ("measured", "predicted", "predicted")
    expected = cp["value"] / HMIM_KG_MOL * eta["value"] / k["value"]
    assert found["value"] == pytest.approx(expected, rel=2e-5)


def test_a_slope_that_was_not_measured_is_not_called_so(get):
    surfaces = pl.read_parquet(parquet_file("recommended_surfaces")).filter(property="density")
    atmospheric = surfaces.filter(pl.col("pressure_max_mpa") < 0.11).sort("n_sources")["liquid"][-1]
    assert get("density", atmospheric)["basis"] == "measured"
    found = get("isothermal_compressibility", atmospheric)
    assert found["basis"] == "predicted"
    assert "not measured over a range of pressure" in found["reason"]
    assert get("isobaric_expansivity", "[C13mim][FSI]", 350)["basis"] == "none"


def test_a_refusal_names_the_input(get):
    found = get("kinematic_viscosity", kelvin=800)
    assert (found["basis"], found["value"], found["unit"]) == ("none", None, "m²/s")
    assert "viscosity: more than 50 K outside" in found["reason"]


def test_units_are_those_of_the_table_of_derived_properties():
    shared = QUANTITIES.keys() & DERIVED_PROPERTIES.keys()
    assert len(shared) == 3
    assert all(QUANTITIES[name].unit == DERIVED_PROPERTIES[name].unit for name in shared)
