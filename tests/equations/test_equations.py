import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from pipeline.analysis.fits.catalog import MODELS
from pipeline.analysis.fits.fit import fit_one
from pipeline.equations.acoustic import acoustic_integration
from pipeline.equations.cell import cell
from pipeline.equations.pade import pade_has_pole
from pipeline.equations.sanchez_lacombe import sanchez_lacombe, segment_number
from pipeline.equations.walden import walden_class

DERIVATIVES = [
    pytest.param(model, quantity, id=f"{model.name}-{quantity.name}")
    for model in MODELS
    for quantity in model.quantities
    if quantity.name != "free_volume"
]


@pytest.mark.parametrize(("model", "quantity"), DERIVATIVES)
def test_analytic_derivatives_equal_numerical_ones(model, quantity, points_of):
    t, p, rho = points_of("tome2011", "[P66614][Cl]")
    keep = {"surface": t > 0, "each_isotherm": t == t.min()}.get(model.over, p == p.min())
    t, p, rho = t[keep], p[keep], rho[keep]
    parameters = fit_one(model.name, "density", t, rho, p).parameters.values()

    def log_density(t, p):
        return np.log(model.function(*model.state(t, p), *parameters))

    h = 1e-2
    numerical = {
        "isothermal_compressibility": 1e3 * (log_density(t, p + h) - log_density(t, p - h)),
        "isobaric_expansivity": log_density(t - h, p) - log_density(t + h, p),
    }[quantity.name] / (2 * h)
    assert quantity.function(*model.state(t, p), *parameters) == pytest.approx(numerical, rel=1e-6)


def densest_root(equation, low, high):
    """By scanning, which no starting value can mislead."""
    grid = np.linspace(low, high, 20_001)
    last = np.flatnonzero(np.diff(np.sign(equation(grid))))[-1]
    return brentq(equation, grid[last], grid[last + 1], xtol=1e-14)


@given(st.floats(200, 550), st.floats(0, 300), st.floats(200, 900), st.floats(450, 900))
def test_sanchez_lacombe_takes_the_liquid_root(t, p, p_star, t_star):
    r = segment_number(p_star, t_star, 1000, 500)

    def equation(x):
        return x * x + p / p_star + t / t_star * (np.log(1 - x) + (1 - 1 / r) * x)

    expected = 1000 * densest_root(equation, 1e-9, 1 - 1e-12)
    assert sanchez_lacombe(t, p, p_star, t_star, 1000, 500) == pytest.approx(expected, rel=1e-10)


def test_a_state_without_a_liquid_has_no_density():
    assert np.isnan(sanchez_lacombe(1500.0, 0.1, 400, 600, 1000, 500))
    assert np.isnan(cell(2500.0, 0.1, 600, 1.0, 5200))


@given(st.floats(200, 500), st.floats(0, 300), st.floats(300, 1200), st.floats(4500, 8000))
def test_the_cell_model_takes_the_liquid_root(t, p, p_star, t_star):
    def equation(rho):
        v, reduced = 1000 / rho, t / t_star
        lattice = 2 / reduced * (1.2045 / v**2 - 1.011 / v**4)
        return np.cbrt(v) / (np.cbrt(v) - 0.8909 * 1.07) - lattice - p / p_star * v / reduced

    expected = densest_root(equation, 300, 1150)
    assert cell(t, p, p_star, 1.0, t_star) == pytest.approx(expected, rel=1e-10)


def test_a_pole_between_the_nodes_of_the_screen_is_found():
    # The denominator (1 − θ/10.03)² touches zero without changing its sign.
    b = [0, 0, -2 / 10.03, 0, 0, 1 / 10.03**2, 0, 0]
    assert pade_has_pole((280, 320), (0.1, 100), *[1.0] * 9, *b, 300)
    assert not pade_has_pole((280, 305), (0.1, 100), *[1.0] * 9, *b, 300)


def test_integration_recovers_a_liquid_with_a_known_gibbs_energy():
    # v = v0·(1 + a·θ − k·p) has ∂²v/∂T² = 0, so Cp does not depend on pressure.
    v0, a, k, cp = 7e-4, 6.5e-4, 4e-4, 1400.0

    def density(t, p):
        return 1 / (v0 * (1 + a * (t - 300) - k * p))

    def speed(t, p):
        return 1 / density(t, p) / np.sqrt(1e-6 * v0 * k - t * (v0 * a) ** 2 / cp)

    t, p = np.arange(290.0, 321), np.array([0.1, 37, 100])
    made = acoustic_integration(t, p, speed, density(t, 0.1), np.full(len(t), cp))
    exact = density(t, p[:, None])
    assert made.density == pytest.approx(exact, rel=1e-5)
    # The quadratic through ρ(T) drops its cubic term: 0.02 % of αp at the grid's ends, which the
    # term T·αp²/Cp feeds back to about 0.1 % at 100 MPa.
    assert made.isobaric_expansivity == pytest.approx(exact * v0 * a, rel=2e-3)
    assert made.isothermal_compressibility == pytest.approx(1e3 * exact * v0 * k, rel=1e-3)
    assert made.thermal_pressure_coefficient == pytest.approx(a / k, rel=2e-3)
    assert made.isobaric_heat_capacity == pytest.approx(cp, rel=1e-3)


def test_walden_classes():
    assert walden_class(np.array([-0.5, 0.0, 0.6, 1.2])).tolist() == [
        "superionic",
        "good",
        "good",
        "poor",
    ]
