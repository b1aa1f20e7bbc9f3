"""Surfaces from few, faulty or reprinted points. The salt and its values are made up."""

import numpy as np
import polars as pl
import pytest

from pipeline.analysis.mixtures.ends import PureEnd
from pipeline.analysis.mixtures.inputs import poolable_points, systems
from pipeline.analysis.mixtures.recommended import recommended_tables
from pipeline.analysis.mixtures.system import fit_system
from pipeline.equations.mixtures import mole_fraction
from pipeline.queries.lookup.mixture_ranges import remarks_on
from schemas.mixtures import MixtureSources

MASSES = 250.0, 18.015
COMPONENTS = pl.DataFrame(
    {"component": ["salt", "water"], "molar_mass_g_mol": MASSES, "ionic": [True, False]}
)
WATER = PureEnd("density", False, None, is_water_density=True)


def ideal(w):
    return 1 / (w / 1200 + (1 - w) / 997.045)


def points_of(**series):
    """Densities at 298.15 K: for each source, its mass fractions of salt and its values."""
    rows = [
        (f"{source}:{i}", source, mole_fraction(w, *MASSES), w, value)
        for source, columns in series.items()
        for i, (w, value) in enumerate(zip(*columns, strict=True))
    ]
    names = ["measurement_id", "source", "mole_fraction", "mass_fraction", "value"]
    fixed = {"liquid": "salt", "mixed_with": "water", "property": "density", "comparable": True}
    fixed |= {"temperature_k": 298.15, "pressure_mpa": 0.1, "wavelength_nm": None}
    points = pl.DataFrame(rows, names, orient="row").with_columns(
        pl.lit(value).alias(name) for name, value in fixed.items()
    )
    return poolable_points(points, COMPONENTS, MixtureSources.from_rows())


def answer(points, w, water=WATER):
    """The basis, the value and the half-width of its logarithm."""
    ((_, _, arrays),) = systems(points)
    surface = fit_system(arrays, (None, water)).surface()
    state = np.array([[mole_fraction(w, *MASSES)], [298.15], [0.1]])
    estimate = surface.estimate(state)
    return remarks_on(surface, state, estimate)[0][0], *np.exp(estimate[0]), *estimate.width


def test_a_wrong_dilute_point_is_not_extrapolated_to_an_absurd_value():
    """1 % of salt cannot add 2 % to the density; a line through it would reach 1,200 at 10 %."""
    assert answer(points_of(one=([0.01], [1.02 * ideal(0.01)])), 0.1)[0] == "none"
    basis, value, _ = answer(points_of(one=([0.01], [ideal(0.01)])), 0.1)
    assert (basis, value) == ("extrapolated", pytest.approx(ideal(0.1), rel=0.005))


def test_nothing_is_extrapolated_from_the_pure_solvent_alone():
    w = np.linspace(0.985, 0.997, 5)
    points = points_of(one=(w, ideal(w) * (1 - 1.5 * (1 - w))))
    assert [answer(points, each)[0] for each in (0.0, 0.005, 0.1)] == ["measured", "none", "none"]


def test_a_lone_composition_is_known_where_it_was_measured_and_not_far_from_there():
    points = points_of(one=([0.57], [1100.0]))
    basis, value, width = answer(points, 0.57, water=None)
    assert (basis, value) == ("measured", pytest.approx(1100, rel=1e-3))
    assert width < 0.01
    assert [answer(points, w, water=None)[0] for w in (0.6, 0.75)] == ["extrapolated", "none"]


def test_a_reprinted_table_counts_once():
    w = np.linspace(0.1, 0.9, 9)
    noise = np.random.default_rng(0).normal(0, 0.05, (2, 9))
    first, other = (ideal(w) * [[1.0], [1.002]] + noise).round(2)
    once, twice = (
        points_of(first=(w, first), other=(w, other), **more)
        for more in ({}, {"again": (w[1:], first[1:])})
    )
    assert answer(twice, 0.55)[1] == pytest.approx(answer(once, 0.55)[1], rel=5e-5)
    surfaces = recommended_tables(twice, {"water": WATER})["mixture_surfaces"]
    assert sorted(surfaces["sources"].item().split("; ")) == ["first", "other"]


def test_mixtures_that_lead_to_another_solvent_get_a_note():
    w = np.linspace(0.01, 0.1, 10)
    points = points_of(one=(w, 1.02 * ideal(w)), two=(w + 0.002, 1.0203 * ideal(w + 0.002)))
    assert recommended_tables(points, {"water": WATER})["mixture_surfaces"]["note"].item()


WET = np.array([0.97, 0.98, 0.99, 1])


@pytest.mark.parametrize(
    ("series", "expected"),
    [
        ({"one": (WET, ideal(WET))}, [-0.1 * (1200 / 997.045 - 1)]),
        ({"one": (WET, ideal(WET) * (1 - 2 * (1 - WET)))}, []),
        ({"one": ([0.99], [ideal(0.99)]), "two": ([0.98], [0.999 * ideal(0.98)])}, []),
    ],
    ids=["ideal", "impossibly steep", "single points"],
)
def test_a_water_sensitivity_needs_a_sound_series(series, expected):
    found = recommended_tables(points_of(**series), {"water": WATER})["water_sensitivities"]
    assert found["change_pct"].to_list() == pytest.approx(expected, rel=0.1)
    # However smooth a series, water's partial molar volume is not known to 0.1 cm³/mol.
    assert (found["change_uncertainty_pct"] > 0.1 * 1.2 * 0.1 / 18.015).all()
