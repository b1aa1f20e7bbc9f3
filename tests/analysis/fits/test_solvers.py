from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import curve_fit

from pipeline.analysis.fits.catalog import model_named
from pipeline.analysis.fits.fit import fit_many, fit_one
from pipeline.analysis.fits.uncertainty import propagate
from pipeline.equations.tait import tait, tait_compressibility
from pipeline.equations.transport import vft_viscosity

TAIT = 1750.0, -1.1, 2e-4, 0.085, -60.0, 7e4
T, P = (a.ravel() for a in np.meshgrid(np.arange(283.15, 344, 10), [0.1, 5, 10, 20, 40, 60]))


def noise(seed, size):
    return np.random.default_rng(seed).normal(size=size)


def fit_rows(model, property_name, t, p, rows):
    """One series for each row of values."""
    n = len(rows)
    counts, masses = np.full(n, len(t)), np.full(n, 400.0)
    points = np.tile(t, n), np.tile(p, n), np.ravel(rows)
    return fit_many(model, property_name, *points, counts, masses)


@pytest.mark.parametrize("name", ["tait", "tait_tome", "sanchez_lacombe", "cell"])
def test_optimum_and_covariance_are_scipys(name, points_of):
    t, p, rho = points_of("tome2011", "[P66614][NTf2]")
    model = model_named(name, "density")
    ours = fit_one(name, "density", t, rho, p, 764.0)
    found, k = np.array(list(ours.parameters.values())), len(model.parameters)

    def curve(_, *scaled):
        return model.function(t, p, *(found[:k] * scaled), *found[k:])

    theirs, covariance = curve_fit(curve, None, rho, np.full(k, 1.01), method="trf", jac="3-point")
    errors = np.sqrt(np.diag(covariance))
    assert np.abs(theirs - 1) == pytest.approx(0, abs=0.02 * errors.max())
    assert np.sum((rho - ours.fitted) ** 2) <= np.sum((rho - curve(0, *theirs)) ** 2) * (1 + 1e-6)
    assert ours.covariance / np.outer(found[:k], found[:k]) == pytest.approx(covariance, rel=0.02)


@given(st.integers(0, 10_000), st.integers(4, 30), st.floats(15, 120), st.floats(1e-4, 0.05))
def test_vft_is_no_worse_than_an_exhaustive_search(seed, n, span, scatter):
    t = np.linspace(290, 290 + span, n)
    log = np.log(vft_viscosity(t, 1.5e-4, 800, 170)) + scatter * noise(seed, n)
    ours = fit_one("vft", "viscosity", t, np.exp(log))
    best = min(np.polyfit(1 / (t - t0), log, 1, full=True)[1][0] for t0 in np.linspace(0, 280, 57))
    assert np.sum((log - np.log(ours.fitted)) ** 2) <= best * (1 + 1e-6)
    assert 0 <= ours.parameters["t0"] <= 280


def test_uncertainties_match_the_scatter_of_repeated_experiments():
    truth = tait(T, P, *TAIT)
    made = fit_rows(
        model_named("tait", "density"), "density", T, P, truth + 0.05 * noise(1, (400, 42))
    )
    errors = np.sqrt(np.diagonal(made.covariance, axis1=1, axis2=2))
    assert made.parameters.std(axis=0) == pytest.approx(errors.mean(axis=0), rel=0.12)
    kappa, error = propagate(
        tait_compressibility, (300.0, 50.0), made.parameters.T, made.covariance
    )
    assert kappa.std() == pytest.approx(error.mean(), rel=0.12)
    assert kappa.mean() == pytest.approx(tait_compressibility(300.0, 50.0, *TAIT), rel=1e-3)


def test_statistics_follow_their_definitions():
    # The line through these points is y = 1000; the residuals are 1, −1, −1, 1.
    value = np.array([1001.0, 999, 999, 1001])
    made = fit_one("linear", "density", [290, 300, 310, 320], value)
    pct = np.array([100 / 1001, -100 / 999])
    assert made.statistics == pytest.approx(
        {
            "sigma": np.sqrt(2),
            "aad_pct": np.abs(pct).mean(),
            "rms_pct": np.sqrt((pct**2).mean()),
            "bias_pct": pct.mean(),
            "max_deviation_pct": 100 / 999,
        }
    )
    assert (made.status, made.note) == ("undetermined", "The data do not determine b.")


def test_rounded_values_on_an_exact_line_are_not_infinitely_precise():
    made = fit_one("linear", "density", [293.15, 303.15, 313.15], [1210.0, 1200, 1190])
    assert made.standard_errors["b"] == pytest.approx(10 / np.sqrt(12) / np.sqrt(200))
    assert made.status == "undetermined"


def test_a_parameter_on_its_bound_is_reported():
    t = np.linspace(290, 350, 8)
    # ln η that is straight in T would need a t0 far below 0 K.
    made = fit_one("vft", "viscosity", t, np.exp(8 - 0.03 * t))
    assert (made.status, made.parameters["t0"]) == ("on_bound", 0)
    # A liquid that softens under pressure would need a negative c.
    made = fit_one("tait", "density", T, 1700 - T + 0.6 * P + 1e-3 * P**2, P)
    assert (made.status, made.parameters["c"]) == ("on_bound", 2)


def test_a_curve_that_misses_its_points_is_poor():
    t = np.linspace(290, 350, 8)
    assert fit_one("linear", "density", t, 1700 - t + 50 * (t == 290)).status == "poor"


def test_a_surface_with_an_unmeasured_corner_is_poor():
    # Only the warm end was compressed, yet the range of validity is the whole rectangle.
    t = np.concatenate([np.linspace(220, 350, 14), np.repeat([346.0, 348, 350], 4)])
    p = np.concatenate([np.full(14, 0.1), np.tile([15.0, 30, 45, 60], 3)])
    made = fit_one("tait_tome", "density", t, tait(t, p, *TAIT) + 0.2 * noise(0, 26), p)
    assert (made.status, made.note[:20]) == ("poor", "Away from the points")


def test_a_fit_with_a_pole_is_never_good(points_of):
    t, p, u = points_of("azevedo2005", "[C4mim][NTf2]", "speed_of_sound")
    unrestrained = replace(model_named("pade", "speed_of_sound"), penalty=None)
    assert fit_rows(unrestrained, "speed_of_sound", t, p, [u]).status.tolist() == ["pole"]


@pytest.mark.parametrize("name", ["quadratic", "tait", "tait_isotherm", "sanchez_lacombe"])
def test_a_failed_fit_does_not_affect_the_others(name):
    model, good = model_named(name, "density"), tait(T, P, *TAIT)
    alone = fit_rows(model, "density", T, P, [good])
    made = fit_rows(model, "density", T, P, [good * np.nan, good, good])
    assert made.status.tolist() == ["failed", alone.status[0], alone.status[0]]
    assert np.isnan(made.parameters[0]).all()
    assert np.array_equal(made.parameters[1], alone.parameters[0])


def test_a_matrix_that_lapack_rejects_fails_only_its_own_fit():
    linear = model_named("linear", "density")

    def solve(model, stack):
        if (stack.value > 2000).any():
            raise np.linalg.LinAlgError("Singular matrix")
        return linear.solve(model, stack)

    rows = [offset - T for offset in (1700, 2700, 1600)]
    made = fit_rows(replace(linear, solve=solve), "density", T, P, rows)
    assert made.status.tolist() == ["ok", "failed", "ok"]
