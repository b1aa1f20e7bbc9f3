"""The tables that a run computes from mixtures, against values that are known by construction."""

import numpy as np
import polars as pl
import pytest
from scipy.stats import f as f_distribution

from pipeline.analysis.mixtures.nested import fit_nested
from pipeline.analysis.mixtures.redlich_kister import redlich_kister_tables
from tests.analysis.mixtures import inputs
from tests.support import published_frames


@pytest.fixture(scope="module")
def tables(built_with_mixtures):
    return published_frames(built_with_mixtures)


@pytest.fixture(scope="module")
def excess(tables):
    return tables["mixture_measurements"].join(tables["excess_properties"], on="measurement_id")


def test_no_table_of_pure_liquids_changes(tables, built):
    of_mixtures = ("mixture_", "redlich_", "excess_", "solvent_", "water_sens", "rejections")
    pure = {n: f for n, f in published_frames(built).items() if not n.startswith(of_mixtures)}
    assert {"liquids", "sources", "measurements", "recommended_surfaces"} < pure.keys()
    assert [name for name, frame in pure.items() if not frame.equals(tables[name])] == []


def test_excess_volume_worked_by_hand(excess):
    """At x = 0.5 only A0 counts: −2 / 4."""
    rows = excess.filter(source="one", property="density", mole_fraction=0.5)
    assert rows["excess"].to_numpy() == pytest.approx(-0.5, abs=2e-4)
    assert rows.select("liquid_end", "mixed_with_end").unique().rows() == [("own", "own")]


def test_viscosity_deviation(excess):
    row = excess.filter(property="viscosity", mole_fraction=0.3, temperature_k=298.15)
    pure = 0.3 * inputs.viscosity(1, 298.15) + 0.7 * inputs.viscosity(0, 298.15)
    assert row["excess"].item() == pytest.approx(inputs.viscosity(0.3, 298.15) - pure, rel=1e-3)


def test_a_source_without_ends_is_set_against_the_recommended_ones(excess):
    rows = excess.filter(source="two", temperature_k=308.15)
    assert rows.select("liquid_end", "mixed_with_end").unique().rows() == [("recommended",) * 2]


def test_redlich_kister_parameters_and_partial_volumes(tables, excess):
    fits = tables["redlich_kister_fits"]
    fit = fits.filter(source="one", property="density", temperature_k=298.15).row(0, named=True)
    found = tables["redlich_kister_parameters"].filter(fit_id=fit["fit_id"])["value"].to_list()
    assert fit["status"] == "ok"
    assert found[:3] == pytest.approx(inputs.EXCESS_VOLUME, abs=0.003)
    assert found[3:] == pytest.approx([0] * len(found[3:]), abs=0.003)
    salt, ethanol = 1000 * inputs.M_IL / 1437.0, 46069 / 785.1
    assert fit["liquid_limiting_volume"] == pytest.approx(salt - 4.0, abs=0.02)
    assert fit["mixed_with_limiting_volume"] == pytest.approx(ethanol - 1.6, abs=0.02)

    def volume(n_salt, n_ethanol):
        x = n_salt / (n_salt + n_ethanol)
        return 1000 * (n_salt * inputs.M_IL + n_ethanol * 46.069) / inputs.density(x, 298.15)

    point = excess.filter(fit_id=fit["fit_id"], mole_fraction=0.3).row(0, named=True)
    slope = (volume(0.3001, 0.7) - volume(0.2999, 0.7)) / 2e-4
    assert point["liquid_partial_volume"] == pytest.approx(slope, abs=0.02)


def test_a_curve_that_swings_beyond_its_points_is_not_ok():
    x = np.array([0.005, 0.01, 0.02, 0.04, 0.07, 0.1, 0.14, 0.2, 0.26, 0.34, 0.45, 0.63])
    fixed = {"dataset_id": "a", "source": "a", "liquid": "a", "mixed_with": "b", "line": 589}
    fixed |= {"property": "viscosity", "temperature_k": 300.0, "pressure_mpa": 0.1, "isobar": 0.1}
    fixed |= {"quantity": 9.0, "pure_1": 9.0, "pure_2": 9.0, "wavelength_nm": None}
    points = pl.DataFrame(
        {"measurement_id": x.astype(str), "mole_fraction": x, "excess": x * (1 - x) / (0.2 + x)}
        | fixed
        | {"liquid_end": "own", "mixed_with_end": "own"}
    )
    fits = redlich_kister_tables(points, "viscosity")["redlich_kister_fits"]
    assert fits["status"].to_list() == ["partial_range"]


def test_a_dilute_series_gets_apparent_volumes_and_no_curve(tables, excess):
    fit = tables["redlich_kister_fits"].filter(source="dilute").row(0, named=True)
    assert (fit["status"], fit["n_terms"]) == ("dilute", None)
    volumes = excess.filter(source="dilute")["apparent_molar_volume"].to_numpy()
    assert volumes == pytest.approx(inputs.DILUTE_VOLUME, abs=0.5)
    assert fit["liquid_limiting_volume"] == pytest.approx(inputs.DILUTE_VOLUME, abs=1)


def test_offsets_find_the_source_that_is_off(tables):
    offsets = dict(
        tables["mixture_offsets"].filter(source="off").select("reference", "offset_pct").rows()
    )
    assert offsets == pytest.approx({"one": 1.0, "two": 0.98, "consensus": 1.0}, abs=0.08)


def test_water_sensitivity(tables):
    row = tables["water_sensitivities"].filter(liquid=inputs.IL).row(0, named=True)
    # 0.1 % of the mass takes 19 / 18.015 cm³/g in place of 1 / 1.437.
    expected = -0.1 * (1.437 * inputs.WATER_VOLUME / 18.015 - 1)
    assert row["change_pct"] == pytest.approx(expected, rel=0.1)
    assert row["basis"] == "measured"


def test_saturated_samples_give_a_sensitivity_too(tables):
    """Machanová: 0.745 % of water makes [N6222][NTf2] nearly three times thinner."""
    row = tables["water_sensitivities"].filter(liquid="[N6222][NTf2]").row(0, named=True)
    assert row["basis"] == "saturated"
    assert 2.5 < (1 + row["change_pct"] / 100) ** -7.45 < 3.1


@pytest.mark.parametrize("truth", [(3.0,), (3.0, 0.0, 2.0), (3.0, -1.0, 2.0, 1.5)])
def test_the_order_and_the_covariance_are_those_of_plain_least_squares(truth):
    x = np.linspace(0.05, 0.95, 14)
    design = (x * (1 - x))[:, None] * (2 * x[:, None] - 1) ** np.arange(6)
    y = design[:, : len(truth)] @ truth + np.random.default_rng(1).normal(0, 0.002, len(x))
    fits = fit_nested(lambda at: design[at], y, np.array([14]), np.array([6]))

    def squares(k):
        return np.linalg.lstsq(design[:, :k], y)[1][0]

    def improves(k, extra):
        f = (squares(k) / squares(k + extra) - 1) * (14 - k - extra) / extra
        return f_distribution.sf(f, extra, 14 - k - extra) < 0.05

    k = next(k for k in range(1, 7) if not any(improves(k, e) for e in (1, 2) if k + e <= 6))
    assert fits.n_terms[0] == k >= len(truth)
    used = design[:, :k]
    assert fits.coefficients[0, :k] == pytest.approx(np.linalg.lstsq(used, y)[0])
    covariance = squares(k) / (14 - k) * np.linalg.inv(used.T @ used)
    assert fits.covariances[0, :k, :k] == pytest.approx(covariance, abs=1e-12)


def test_every_point_of_a_surface_has_a_deviation(tables):
    points = tables["mixture_measurements"].join(tables["mixture_deviations"], on="measurement_id")
    assert len(points) == len(tables["mixture_measurements"])
    assert points.filter(pl.col("source") == "off")["residual_pct"].min() > 0.8
