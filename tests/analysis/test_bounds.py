import numpy as np
import pytest

from pipeline.analysis.bounds import bounds_notes
from pipeline.analysis.fits.fit import fit_one

T = np.arange(293.15, 344, 10)
ABOVE = T - 298.15


@pytest.mark.parametrize(
    ("model", "name", "value", "note"),
    [
        ("linear", "refractive_index", 1.43 + 2e-4 * ABOVE, "temperature reaches 0.00014 1/K"),
        ("log_linear", "density", 1400 * np.exp(-2e-3 * ABOVE), "expansivity reaches 0.002 1/K"),
        ("log_linear", "density", 1400 * np.exp(6e-4 * ABOVE), "expansivity reaches -0.0006 1/K"),
        ("linear", "heat_capacity", 120 + 0.15 * (T - T[0]), "capacity reaches 0.3 J/(g·K)"),
        ("vft", "conductivity", 2 * np.exp(-100 / (T - 250)), "parameter b reaches 100 K"),
        ("arrhenius", "viscosity", 9 * np.exp(-1e4 / (8.314 * T)), "energy reaches -10 kJ/mol"),
        ("arrhenius", "conductivity", np.exp(1e4 / (8.314 * T)) / 99, "reaches -10 kJ/mol"),
    ],
)
def test_a_fit_that_no_ionic_liquid_follows_is_unphysical(model, name, value, note):
    made = fit_one(model, name, T, value, molar_mass=400)
    assert made.status == "unphysical"
    assert note in made.note


@pytest.mark.parametrize(
    ("model", "name", "value"),
    [
        ("linear", "refractive_index", 1.43 - 3e-4 * ABOVE),
        ("linear", "density", 1400 - 0.9 * ABOVE),
        ("linear", "heat_capacity", 570 + 0.6 * ABOVE),
        ("linear", "speed_of_sound", 1230 - 2.2 * ABOVE),
        ("linear", "surface_tension", 0.033 - 5e-5 * ABOVE),
        ("vft", "viscosity", 1.6e-4 * np.exp(770 / (T - 165))),
        ("vft", "conductivity", 50 * np.exp(-600 / (T - 175))),
    ],
)
def test_an_ordinary_liquid_passes(model, name, value):
    assert fit_one(model, name, T, value, molar_mass=400).status == "ok"


def test_a_slope_that_is_only_scatter_is_undetermined():
    index = [1.4301, 1.4299, 1.4302, 1.4301]
    made = fit_one("linear", "refractive_index", [298, 299, 300, 301], index)
    assert made.status == "undetermined"


def test_a_value_per_mass_needs_the_molar_mass():
    assert fit_one("linear", "heat_capacity", T, 120 + 0.15 * ABOVE).status == "ok"


def test_each_surface_is_checked_in_its_own_range():
    per_gpa = np.array([[0.5], [4.0], [4.0]])

    def density(t, p):
        return 1400 * np.exp(-6e-4 * (t - 298) + per_gpa * p / 1e3)

    pressures = np.full(3, 0.1), np.array([50, 50, 0.1])
    notes = bounds_notes("density", density, (np.full(3, 290), np.full(3, 350)), pressures)
    assert notes.tolist() == [
        None,
        "The compressibility reaches 4 1/GPa, but ionic liquids have 0.05 to 2 1/GPa.",
        None,
    ]
