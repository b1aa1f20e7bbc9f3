"""The jobs on the five papers. Expected figures are printed there, or recomputed independently."""

import numpy as np
import polars as pl
import pytest

from pipeline.analysis.fits.fit import evaluate
from pipeline.equations.pade import pade_denominator

SERIES = [f"[N{n}222][NTf2]" for n in (6, 7, 8, 10, 12, 14)]


def parameters(papers, **which):
    (fit_id,) = papers["fits"].filter(**which)["fit_id"]
    return dict(papers["fit_parameters"].filter(fit_id=fit_id).select("parameter", "value").rows())


def derived(papers, quantity, **which):
    return papers["derived_properties"].filter(quantity=quantity, **which)


@pytest.mark.parametrize(
    ("source", "model", "n_points", "limit"),
    [
        ("gardas2007", "tait", 96, 0.04),
        ("gardas2007", "tait_tome", 96, 0.04),
        ("tome2011", "tait", 84, 0.006),
        ("tome2011", "tait_tome", 84, 0.006),
        ("tome2011", "sanchez_lacombe", 84, 0.06),
        ("tome2011", "cell", 84, 0.015),
    ],
)
def test_average_deviations(papers, source, model, n_points, limit):
    fits = papers["fits"].filter(source=source, model=model)
    assert fits["n_points"].to_list() == [n_points] * 5
    assert fits["aad_pct"].null_count() == 0
    assert fits["aad_pct"].max() <= limit


def test_gardas_c_is_undetermined_and_tomes_is_not(papers):
    tait = papers["fits"].filter(model="tait")
    gardas = tait.filter(source="gardas2007")
    assert set(gardas["status"]) == {"undetermined"}
    assert gardas["note"].str.contains(r"determine c\b").all()
    assert set(tait.filter(source="tome2011")["status"]) == {"ok"}


def test_no_fit_fails(papers):
    assert not {"failed", "pole"} & set(papers["fits"]["status"])


def test_equations_of_state_reach_the_least_squares_parameters(papers):
    found = parameters(papers, source="tome2011", liquid="[P66614][Cl]", model="sanchez_lacombe")
    assert [found[n] for n in ("p_star", "t_star", "rho_star")] == pytest.approx(
        [391.2, 597.2, 958.9], abs=0.06
    )
    assert found["hard_core_volume"] == pytest.approx(519.31 / 0.9589, abs=0.1)
    assert found["r"] * found["v_star"] == pytest.approx(found["hard_core_volume"])
    assert found["epsilon_star"] == pytest.approx(8.3145 * 597.2, abs=1)
    found = parameters(papers, source="tome2011", liquid="[P66614][Cl]", model="cell")
    assert list(found.values()) == pytest.approx([592.3, 0.9863, 5194], rel=2e-4)


def test_free_volumes_rise_from_bromide_to_bistriflimide(papers):
    rows = derived(papers, "free_volume", source="tome2011", status="ok").sort("value")
    orders = rows.group_by("temperature_k", "pressure_mpa").agg("liquid")["liquid"].to_list()
    anions = "Br", "Cl", "N(CN)2", "MeSO3", "NTf2"
    assert orders == [[f"[P66614][{anion}]" for anion in anions]] * 84


def test_machanovas_parameters(papers):
    which = {"source": "machanova2012", "liquid": SERIES[0], "water_saturated": False}
    line = parameters(papers, model="linear", property="density", **which)
    assert list(line.values()) == pytest.approx([1547.30, -0.8649], rel=1e-4)
    vft = parameters(papers, model="vft", property="conductivity", **which)
    assert list(vft.values()) == pytest.approx([34.805, 542.57, 207.21], rel=1e-3)
    vft = parameters(papers, model="vft", property="viscosity", **which)
    assert list(vft.values()) == pytest.approx([14.32e-6, 1684.6, 119.94], rel=1e-3)


def test_two_conductivities_are_too_few_and_wet_samples_are_fitted_separately(papers):
    vft = papers["fits"].filter(model="vft")
    assert set(vft.filter(status="too_few_points")["liquid"]) == set(SERIES[4:])
    viscosity = vft.filter(property="viscosity")
    assert viscosity.filter("water_saturated")["n_points"].to_list() == [7] * 3
    assert viscosity.filter(water_saturated=False)["n_points"].to_list() == [16] * 6


def test_azevedos_isotherms_and_isobars(papers):
    which = {"source": "azevedo2005", "liquid": "[C6mim][NTf2]"}
    fits = papers["fits"].filter(**which)
    assert len(fits.filter(model="tait_isotherm")) == 15
    assert len(fits.filter(model="log_linear")) == 11
    isotherm = parameters(papers, model="tait_isotherm", temperature_min_k=298.15, **which)
    assert [isotherm["a"], isotherm["b"]] == pytest.approx([-5.385e-5, 131.79], rel=0.01)
    isobar = parameters(papers, model="log_linear", pressure_min_mpa=59.59, **which)
    assert list(isobar.values()) == pytest.approx([7.4264, -5.8811e-4], rel=2e-4)


def test_pade_is_close_and_has_no_pole(papers):
    (fit,) = papers["fits"].filter(model="pade").iter_rows(named=True)
    assert (fit["status"], fit["n_points"]) == ("ok", 39)
    assert fit["rms_pct"] <= 0.05
    found = parameters(papers, model="pade")
    t, p = np.meshgrid(np.linspace(283.15, 323.15, 161), np.linspace(0.1, 151.2, 700))
    assert pade_denominator(t, p, *found.values()).min() > 0.3
    u = evaluate("pade", "speed_of_sound", found, t, p)
    assert (np.diff(u, axis=0) > 0).all()
    assert (np.diff(u, axis=1) < 0).all()


def test_stored_parameters_redraw_every_curve(papers):
    values = papers["fit_parameters"].partition_by("fit_id", as_dict=True)
    points = papers["residuals"].partition_by("fit_id", as_dict=True)
    for fit in papers["fits"].drop_nulls("sigma").iter_rows(named=True):
        named = dict(values[fit["fit_id"],].select("parameter", "value").rows())
        t, p, fitted = (
            points[fit["fit_id"],]["temperature_k", "pressure_mpa", "fitted"].to_numpy().T
        )
        assert len(t) == fit["n_points"]
        assert np.allclose(evaluate(fit["model"], fit["property"], named, t, p), fitted, 1e-10, 0)


@pytest.mark.parametrize(
    ("liquid", "kappa", "alpha"),
    [
        ("[C2mim][NTf2]", (0.452, 0.680), (0.560, 0.749)),
        ("[C8mim][NTf2]", (0.508, 0.801), (0.498, 0.809)),
        ("[C2mim][BF4]", (0.321, 0.453), (0.483, 0.665)),
    ],
)
def test_gardas_ranges_hold_although_c_is_undetermined(papers, liquid, kappa, alpha):
    which = {"source": "gardas2007", "liquid": liquid, "status": "ok"}
    found = derived(papers, "isothermal_compressibility", **which)["value"]
    assert len(found) == 96
    assert (found.min(), found.max()) == pytest.approx(kappa, abs=0.01)
    found = 1e3 * derived(papers, "isobaric_expansivity", **which)["value"]
    assert (found.min(), found.max()) == pytest.approx(alpha, abs=0.003)


def test_molar_volume_and_thermal_pressure(papers):
    state = {"liquid": "[C2mim][NTf2]", "temperature_k": 293.15, "pressure_mpa": 0.1}
    assert derived(papers, "molar_volume", **state)["value"].item() == pytest.approx(
        256.43, abs=0.03
    )
    gamma = derived(papers, "thermal_pressure_coefficient", **state)
    assert gamma["value"].item() == pytest.approx(1.632, abs=0.01)


@pytest.mark.parametrize(
    ("quantity", "at_1_bar", "at_150_mpa"),
    [
        ("isentropic_compressibility", 0.4926, 0.2679),
        ("isothermal_compressibility", 0.5685, 0.2982),
        ("isobaric_expansivity", 0.6696e-3, 0.4251e-3),
        ("thermal_pressure_coefficient", 1.178, 1.425),
        ("isobaric_heat_capacity", 1.299 * 419.36, 1.235 * 419.36),
        ("isochoric_heat_capacity", 1.126 * 419.36, 1.109 * 419.36),
    ],
)
def test_our_integration_agrees_with_azevedos_tables(papers, quantity, at_1_bar, at_150_mpa):
    rows = derived(papers, quantity, model="acoustic", temperature_k=313.15, status="ok")
    assert rows["pressure_mpa"].to_list() == [0.1, *range(5, 151, 5)]
    assert rows["value"][0] == pytest.approx(at_1_bar, rel=0.002)
    # Our Padé is not the printed one, and αp at 150 MPa rests on its slope in T.
    assert rows["value"][-1] == pytest.approx(at_150_mpa, rel=0.02)
    assert rows["uncertainty"].is_null().all() == ("heat_capacity" in quantity)


def test_direct_against_acoustic(papers):
    (inputs,) = papers["acoustic_integrations"].iter_rows(named=True)
    assert (inputs["density_source"], inputs["heat_capacity_fit_id"]) == ("azevedo2005", None)
    means = (
        papers["acoustic_deviations"].group_by("model", "quantity").agg(pl.mean("deviation_pct"))
    )
    mean = {(model, quantity): value for model, quantity, value in means.rows()}
    assert mean["log_linear", "isobaric_expansivity"] == pytest.approx(6.9, abs=1)
    assert mean["tait_azevedo", "isothermal_compressibility"] == pytest.approx(-1.9, abs=0.5)


def test_walden_distances_grow_with_the_chain(papers):
    lines = {row["liquid"]: row for row in papers["walden_fits"].iter_rows(named=True)}
    distances = [lines[liquid]["distance"] for liquid in SERIES]
    assert distances == pytest.approx([0.181, 0.202, 0.262, 0.284, 0.38, 0.60], abs=0.01)
    assert {line["walden_class"] for line in lines.values()} == {"good"}
    assert lines[SERIES[3]]["slope"] == pytest.approx(0.914, abs=0.01)
    assert lines[SERIES[4]]["slope"] is None


def test_water(papers):
    wet = papers["water_contents"].filter("water_saturated").sort("water_mole_fraction")
    assert wet["water_mole_fraction"].to_list() == pytest.approx([0.1247, 0.1435, 0.1627], abs=1e-4)
    assert len(papers["water_effects"]) == 21
    ratios = papers["water_effects"].filter(liquid=SERIES[2])["ratio"].to_list()
    assert ratios == pytest.approx([2.7, 2.7, 2.6, 2.4, 2.3, 2.2, 2.1], abs=0.1)
