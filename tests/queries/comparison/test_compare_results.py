"""Fits and offsets, against planted errors and independent calculations."""

import numpy as np
import pytest
from pytest import approx

from tests.queries.comparison.tables import (
    DENSITY,
    HEPTYL,
    VISCOSITY,
    columns,
    heptyl_density,
    hexyl_viscosity,
    left_out,
    offsets,
    printed,
    table,
)

T = np.arange(300.0, 380, 10)


def test_planted_offset_and_drifts_are_recovered(compared):
    t, p, density = columns("gardas2007/table1.csv", HEPTYL)
    planted = 0.4 + 0.3 * (t - t.mean()) / 100 - 0.5 * (p - p.mean()) / 100
    (series,) = compared(table(HEPTYL, DENSITY, t, density * (1 + planted / 100), pressures=p))

    assert list(offsets(series)) == ["consensus", "gardas2007"]
    for row in series["offsets"]:
        assert row["n_points"] == len(t)
        assert row["offset_pct"] == approx(0.4, abs=0.01)
        assert row["drift_pct_per_100k"] == approx(0.3, abs=0.02)
        assert row["drift_pct_per_100mpa"] == approx(-0.5, abs=0.05)
    assert offsets(series)["gardas2007"]["doi"] == "10.1021/je700205n"
    assert series["fit"]["model"] == "tait"
    assert series["suspects"] == series["left_out"] == []


def test_the_fit_is_numpys_least_squares(compared):
    values = (1640 - 0.98 * T + [0.1, -0.1, 0, 0.2, -0.2, 0.1, 0, -0.1]).round(2)
    (series,) = compared(table(HEPTYL, DENSITY, T, values))
    (slope, intercept), covariance = np.polyfit(T, values, 1, cov=True)
    misses = values - intercept - slope * T

    fit = series["fit"]
    assert fit["model"] == "linear"
    assert [p["value"] for p in fit["parameters"]] == approx([intercept, slope])
    errors = np.sqrt(np.diag(covariance))[::-1]
    assert [p["standard_error"] for p in fit["parameters"]] == approx(errors)
    assert fit["sigma"] == approx(np.sqrt(np.sum(misses**2) / 6))
    assert fit["aad_pct"] == approx(100 * np.mean(np.abs(misses) / values))


def test_the_reported_model_follows_the_data(compared):
    (bent,) = compared(table(HEPTYL, DENSITY, T, 1750 - 1.6 * T + 0.001 * T**2))
    (viscous,) = compared(table("[N6222][NTf2]", VISCOSITY, T, hexyl_viscosity(T), 4))

    assert bent["fit"]["model"] == "quadratic"
    assert "linear" in [fit["model"] for fit in bent["other_fits"]]
    assert viscous["fit"]["model"] == "vft"
    found = [p["value"] for p in viscous["fit"]["parameters"]]
    assert found == approx([0.135e-3, 920, 171], rel=1e-3)


def test_points_beyond_the_literature_are_marked_and_in_no_offset(compared):
    t = np.array([350, 370, 390, 410, 430, 450.0])
    (series,) = compared(table(HEPTYL, DENSITY, t, heptyl_density(t)))

    bases = [point["basis"] for point in series["points"]]
    assert bases == [*["measured"] * 3, *["extrapolated"] * 2, "none"]
    assert series["points"][-1]["deviation_pct"] is None
    assert offsets(series)["consensus"]["n_points"] == 3
    assert series["fit"]["n_points"] == 6


def test_a_lone_value_between_the_points_is_compared_with_their_curve(compared):
    """Kilaru's quoted density is 0.79 % below Machanová's curve."""
    (series,) = compared(printed("machanova2012/table2.csv", "[N6222]"))
    kilaru = offsets(series)["kilaru2007"]
    assert (kilaru["n_points"], kilaru["compared_at"]) == (1, "source")
    assert kilaru["offset_pct"] == approx(100 / (1 - 0.0079) - 100, abs=0.05)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (printed("machanova2012/table8.csv", "[N6222]"), "saturated with water"),
        (
            "liquid,T / K,wavelength / nm,refractive index\n"
            + "\n".join(f"[N6222][NTf2],{t},435.8,{1.53 - 3e-4 * t:.4f}" for t in T),
            "sodium D line",
        ),
        (table("[C9mim][BF4]", DENSITY, T, 1282 - 0.656 * T), "No source here has measured"),
    ],
    ids=["wet", "blue light", "new liquid"],
)
def test_what_is_not_comparable_is_only_fitted(compared, text, cause):
    (series,) = compared(text)
    assert series["fit"]["parameters"]
    assert series["offsets"] == []
    assert {point["deviation_pct"] for point in series["points"]} == {None}
    assert cause in series["notes"][0]


def test_a_single_point_is_compared_without_a_fit(compared):
    (series,) = compared(table(HEPTYL, DENSITY, [320], 1.01 * heptyl_density([320])))
    assert series["fit"] is None
    assert offsets(series)["consensus"]["offset_pct"] == approx(1, abs=0.05)
    assert offsets(series)["consensus"]["drift_pct_per_100k"] is None


def test_flagged_points_enter_nothing(compared):
    header, *rows = table(HEPTYL, DENSITY, T, heptyl_density(T)).splitlines()

    def flagged(n):
        lines = [f"{row},{'bubble' if i < n else ''}" for i, row in enumerate(rows)]
        return compared("\n".join([f"{header},flag", *lines]))[0]

    assert flagged(1)["fit"]["n_points"] == flagged(1)["offsets"][0]["n_points"] == 7
    assert (flagged(8)["fit"], flagged(8)["offsets"]) == (None, [])


def test_tome_against_kilaru_and_esperanca(compared, corpus_tables):
    """The expected figures are 100 (other / Tomé − 1), from an independent calculation."""
    expected = {
        ("[P66614][Cl]", "kilaru2007"): (-0.63, 0.50),
        ("[P66614][NTf2]", "kilaru2007"): (-1.25, 1.30),
        ("[P66614][N(CN)2]", "kilaru2007"): (2.56, 0.77),
        ("[P66614][Cl]", "esperanca2006-51-237"): (0.24, -0.07),
        ("[P66614][NTf2]", "esperanca2006-51-237"): (0.04, -0.03),
    }
    found = {s["liquid"]: s for s in compared(printed("tome2011/table1.csv"), corpus_tables)}
    for (liquid, source), (offset, drift) in expected.items():
        row = offsets(found[liquid])[source]
        ratio = 1 + row["offset_pct"] / 100
        assert 100 / ratio - 100 == approx(offset, abs=0.05)
        assert -row["drift_pct_per_100k"] / ratio**2 == approx(drift, abs=0.25)
        assert left_out(found[liquid]) == ["tome2011"]
        assert found[liquid]["suspects"] == []
