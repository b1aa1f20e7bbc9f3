"""The jobs on synthetic data sets, whose true values are known."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from pipeline.analysis.fits import catalog, datasets
from pipeline.analysis.fits.job import fit_datasets
from pipeline.analysis.fits.model import Model, Parameter
from pipeline.analysis.fits.solvers import levenberg_marquardt
from pipeline.equations.tait import tait, tait_compressibility, tait_expansivity
from schemas.properties import PROPERTIES

TAIT = 1750.0, -1.1, 2e-4, 0.085, -60.0, 7e4
T = np.arange(283.15, 344, 10).round(2)
CURATED = "measurements", "datasets", "liquids"


def surface(temperatures, pressures, jitter=0.0):
    t, p = (a.ravel() for a in np.meshgrid(temperatures, np.array(pressures, float)))
    rng = np.random.default_rng(0)
    t, p = t + jitter * rng.uniform(-1, 1, t.size), p + jitter * rng.uniform(0, 2, t.size) * (p > 1)
    return {"temperature_k": t, "pressure_mpa": p, "value": tait(t, p, *TAIT).round(2)}


def isobar(property_name, value, t=T, **columns):
    return {"property": property_name, "temperature_k": t, "value": value, **columns}


def viscosity(t):
    return 1.5e-4 * np.exp(800 / (t - 170))


def test_no_measurements_give_empty_tables(analyse):
    made = analyse()
    assert all(made[name].is_empty() for name in made if name != "liquids")


def test_one_point_is_too_few_and_says_what_is_needed(analyse):
    made = analyse(isobar("viscosity", 0.05, 298.15))
    assert made["fits"]["model", "status", "note"].rows() == [
        ("arrhenius", "too_few_points", "It needs 3 points, at 2 temperatures on one isobar."),
        ("vft", "too_few_points", "It needs 4 points, at 3 temperatures on one isobar."),
    ]
    assert made["fit_parameters"].is_empty()
    assert made["residuals"].is_empty()


def test_repeats_at_one_temperature_are_too_few(analyse):
    made = analyse(isobar("density", 1400 + np.arange(6) / 10, 298.15 + np.arange(6) / 100))
    assert set(made["fits"]["status"]) == {"too_few_points"}


def test_flagged_and_handbook_values_are_excluded(analyse):
    flags = ["doubtful"] + [None] * 6
    made = analyse(
        isobar("density", np.where(T < 290, 1500, 1700 - T), flag=flags),
        isobar("density", 1700 - T, kind="handbook"),
    )
    fits = made["fits"]["dataset_id", "n_points", "temperature_min_k"].unique()
    assert fits.rows() == [("set0", 6, 293.15)]


def test_jittered_data_without_an_atmospheric_isobar(analyse):
    made = analyse(surface(T, [10, 20, 40, 60, 100], jitter=0.1))
    fits = made["fits"]
    line = fits.filter(model="linear").row(0, named=True)
    assert line["n_points"] == 7
    assert 10 <= line["pressure_min_mpa"] < line["pressure_max_mpa"] <= 10.2
    assert fits.filter(model="log_linear")["n_points"].to_list() == [7] * 5
    assert fits.filter(model="tait_isotherm")["n_points"].to_list() == [5] * 7
    assert fits.filter(model="tait")["status"].item() == "ok"
    for quantity, truth in (
        ("isothermal_compressibility", tait_compressibility),
        ("isobaric_expansivity", tait_expansivity),
    ):
        rows = made["derived_properties"].filter(quantity=quantity, status="ok")
        t, p, value, error = rows["temperature_k", "pressure_mpa", "value", "uncertainty"]
        assert len(rows) == 35
        assert ((value - truth(t.to_numpy(), p.to_numpy(), *TAIT)).abs() < 4 * error).all()


def test_a_lone_atmospheric_point_does_not_displace_a_full_isobar(analyse):
    t, p = np.append(T, 298.15), np.append(np.full(7, 20.0), 0.1)
    vft = analyse(isobar("viscosity", viscosity(t), t, pressure_mpa=p))["fits"].filter(model="vft")
    assert vft["status", "n_points", "pressure_min_mpa"].rows() == [("ok", 7, 20.0)]


def test_one_isotherm_under_pressure_makes_no_surface(analyse):
    parts = surface(T, [0.1]), surface([303.15], [5, 10, 20, 40, 60])
    made = analyse({name: np.append(parts[0][name], parts[1][name]) for name in parts[0]})
    assert made["fits"].filter(model="tait")["status"].item() == "too_few_points"
    counts = dict(made["derived_properties"].group_by("quantity").len().rows())
    assert counts == {
        "molar_volume": 12,
        "isobaric_expansivity": 7,
        "isothermal_compressibility": 6,
    }


def test_each_wavelength_is_fitted_alone(analyse):
    wavelength = np.array([[486.1], [589.3]])
    made = analyse(
        isobar("refractive_index", 1.5 - 3e-4 * T + 5 / wavelength, wavelength_nm=wavelength)
    )
    assert made["fits"]["fit_id", "n_points", "status"].rows() == [
        ("set0/linear/486.1nm", 7, "ok"),
        ("set0/linear/589.3nm", 7, "ok"),
    ]


def test_a_liquid_without_a_structure_gets_all_that_needs_no_molar_mass(analyse):
    made = analyse(surface(T, [0.1, 10, 20, 40]), molar_mass=None)
    assert {"tait", "cell"} <= set(made["fits"]["model"])
    assert "sanchez_lacombe" not in made["fits"]["model"]
    assert set(made["derived_properties"]["quantity"]) == {
        "isothermal_compressibility",
        "isobaric_expansivity",
        "thermal_pressure_coefficient",
    }


def test_unphysical_and_undetermined_values_are_not_good(analyse):
    made = analyse(
        isobar("density", 1100 + 0.9 * T),
        isobar("density", np.array([1436.2, 1433.1, 1427.3]), np.array([298.15, 303.15, 308.15])),
    )
    alpha = made["derived_properties"].filter(quantity="isobaric_expansivity")
    rising, scattered = alpha.partition_by("dataset_id")
    assert rising["status", "value", "uncertainty"].unique().rows() == [("unphysical", None, None)]
    assert set(scattered["status"]) == {"undetermined"}


def test_a_curve_that_is_unphysical_at_one_end_gives_no_slope_at_all(analyse):
    made = analyse(isobar("density", 1400 - 0.9 * (T - 283) + 0.007 * (T - 283) ** 2))
    statuses = made["derived_properties"]["quantity", "status"].unique().sort("quantity")
    assert statuses.rows() == [("isobaric_expansivity", "unphysical"), ("molar_volume", "ok")]


def test_integration_takes_a_heat_capacity_from_another_source(analyse):
    # v = v0·(1 + a·θ − k·p), with a constant Cp, fixes the speed of sound.
    v0, a, k, cp = 7e-4, 6.5e-4, 4e-4, 1400.0
    t, p = np.meshgrid(T, [0.1, 10, 20, 40, 60, 80])
    volume = v0 * (1 + a * (t - 300) - k * p)
    u = volume / np.sqrt(1e-6 * v0 * k - t * (v0 * a) ** 2 / cp)
    given = [
        isobar("speed_of_sound", u, t, pressure_mpa=p),
        isobar("density", 1 / volume[0]),
        isobar("density", 1.01 / volume[0], source="another"),
    ]
    assert analyse(*given)["acoustic_integrations"].is_empty()
    made = analyse(*given, isobar("heat_capacity", cp * 0.41936, T[1:], source="another"))
    inputs = "density_source", "heat_capacity_source", "temperature_min_k"
    assert made["acoustic_integrations"][inputs].rows() == [("lab", "another", 293.15)]
    state = made["derived_properties"].filter(temperature_k=313.15, pressure_mpa=80, status="ok")
    found = dict(state["quantity", "value"].rows())
    assert found["density"] == pytest.approx(1 / volume[-1, 3], rel=1e-5)
    assert found["thermal_pressure_coefficient"] == pytest.approx(a / k, rel=2e-3)
    assert found["isobaric_heat_capacity"] == pytest.approx(cp * 0.41936, rel=2e-3)


def test_walden_recovers_a_known_line_and_never_extrapolates(analyse):
    t = np.array([275.0, 288, 299, 317, 331, 350])
    molar = 10**-0.3 * (0.1 / viscosity(t)) ** 0.9
    made = analyse(
        isobar("conductivity", molar * (1700 - t) / 4193.6, t),
        isobar("viscosity", viscosity(T)),
        isobar("viscosity", viscosity(T) / 3, water_saturated=True),
        isobar("density", 1700 - T),
        isobar("conductivity", 0.4, source="another"),
    )
    assert made["walden_points"]["temperature_k"].to_list() == t[1:-1].tolist()
    assert made["walden_points"]["molar_conductivity_s_cm2_mol"].to_numpy() == pytest.approx(
        molar[1:-1], rel=1e-3
    )
    assert made["walden_fits"]["slope"].item() == pytest.approx(0.9, abs=0.005)
    assert made["water_effects"]["ratio"].to_list() == pytest.approx([3] * 7)


def test_a_new_model_takes_one_definition_and_one_registration(analyse, monkeypatch):
    litovitz = Model(
        name="litovitz",
        equation="y = a·exp(b/T³)",
        function=lambda temperature, a, b: a * np.exp(b / temperature**3),
        parameters=(Parameter("a", "{y}"), Parameter("b", "K³")),
        solve=levenberg_marquardt(lambda stack: [1e-3, 1e8]),
        logarithmic=True,
    )
    monkeypatch.setattr(catalog, "MODELS", (*catalog.MODELS, litovitz))
    viscosity = replace(PROPERTIES["viscosity"], models=("litovitz",))
    monkeypatch.setitem(PROPERTIES, "viscosity", viscosity)
    made = analyse(isobar("viscosity", 2e-3 * np.exp(9e7 / T**3)))
    assert made["fits"]["status"].item() == "ok"
    assert made["fit_parameters"]["unit"].to_list() == ["Pa·s", "K³"]
    assert made["fit_parameters"]["value"].to_list() == pytest.approx([2e-3, 9e7])


def test_results_do_not_depend_on_the_order_of_rows(papers, run):
    given = (*CURATED, "printed_parameters")
    again = run({name: papers[name].sample(fraction=1, shuffle=True, seed=1) for name in given})
    for name in again.keys() - set(given):
        assert_frame_equal(again[name], papers[name], check_exact=True)


def test_results_do_not_depend_on_batches(papers, monkeypatch):
    monkeypatch.setattr(datasets, "BATCH_POINTS", 400)
    again = fit_datasets(*(papers[name] for name in CURATED))
    assert papers["measurements"].height > 3 * 400
    for name, frame in again.items():
        assert_frame_equal(frame, papers[name], check_exact=True)


def test_the_corpus_is_fitted_without_failure(corpus_tables, run):
    made = run(corpus_tables)
    fits = made["fits"]
    assert not fits.filter(status="failed").height
    tait_fits = fits.filter(model="tait").drop_nulls("aad_pct")
    assert tait_fits.height > 150
    assert tait_fits["aad_pct"].median() < 0.02
    good = made["derived_properties"].filter(status="ok", quantity="isobaric_expansivity")
    assert good.select(pl.col("value").is_between(4e-4, 9e-4).mean()).item() > 0.95
