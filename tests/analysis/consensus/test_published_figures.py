"""Real sources. The expected figures were worked out separately from the papers' numbers."""

import numpy as np
import polars as pl
import pytest

from pipeline.equations.surface import confidence_half_width, surface_value
from schemas.properties import PROPERTIES
from tests.analysis.consensus.synthetic import ATMOSPHERE, compared, row


@pytest.fixture(scope="module")
def papers(paper_tables):
    return compared(paper_tables)


@pytest.fixture(scope="module")
def literature(corpus_tables):
    return compared(corpus_tables)


def test_kilaru_lies_below_machanova_in_the_papers_alone(papers):
    found = row(papers, "source_offsets", source="kilaru2007", reference="machanova2012")
    assert (found["liquid"], found["n_points"]) == ("[N6222][NTf2]", 1)
    assert found["offset_pct"] == pytest.approx(100 * (1279.3 / 1289.43 - 1), abs=0.05)


def test_machanovas_saturated_samples_are_set_aside(papers):
    wet = papers["recommended_points"]["reason"].str.contains("saturated with water")
    assert wet.sum() == 21


def test_the_papers_densities_lie_on_their_surfaces(papers):
    points = papers["recommended_points"].join(papers["measurements"], on="measurement_id")
    own = pl.col("source").is_in(["gardas2007", "tome2011", "azevedo2005", "machanova2012"])
    densities = points.filter(own, property="density")
    assert densities["residual_pct"].count() == 480 + 420 + 331 + 48
    assert densities["residual_pct"].abs().max() < 0.1


def test_a_small_workspace_publishes_the_corpus_accuracy(papers):
    assert row(papers, "recommended_accuracy", property="density")["measured_on"] == "corpus"


@pytest.mark.parametrize(
    ("source", "liquid", "reference", "offset", "drift"),
    [
        ("kilaru2007", "[N6222][NTf2]", "machanova2012", -0.66, 0.77),
        ("kilaru2007", "[P66614][Cl]", "tome2011", -0.63, 0.50),
        ("kilaru2007", "[P66614][NTf2]", "tome2011", -1.25, 1.30),
        ("kilaru2007", "[P66614][N(CN)2]", "tome2011", 2.56, 0.77),
        ("esperanca2006-51-237", "[P66614][Cl]", "tome2011", 0.24, -0.07),
        ("esperanca2006-51-237", "[P66614][NTf2]", "tome2011", 0.04, -0.03),
    ],
)
def test_offsets_and_drifts_from_the_papers(literature, source, liquid, reference, offset, drift):
    pair = {"source": source, "reference": reference, "liquid": liquid, "property": "density"}
    found = row(literature, "source_offsets", **pair)
    assert found["offset_pct"] == pytest.approx(offset, abs=0.05)
    assert found["drift_pct_per_100k"] == pytest.approx(drift, abs=0.25)


def test_kilarus_liquids_share_a_drift_and_all_but_one_an_offset(literature):
    found = row(literature, "source_calibrations", source="kilaru2007", property="density")
    assert found["drift_significant"]
    assert 0.5 < found["shared_drift_pct_per_100k"] < 1.3
    assert found["offset_significant"]
    assert -1.4 < found["shared_offset_pct"] < -0.7
    assert found["outlier_liquids"] == "[P66614][N(CN)2]"


def test_kilarus_quoted_value_is_trusted_like_its_others(literature):
    weights = literature["recommended_weights"].filter(source="kilaru2007", property="density")
    quoted = row({"weights": weights}, "weights", liquid="[N411i3][NTf2]")
    assert quoted["expected_scatter_pct"] > weights["expected_scatter_pct"].median() / 3
    assert quoted["weight"] < 0.9


def test_the_isobar_follows_both_sources_at_the_hot_end(literature):
    points = literature["measurements"].filter(
        pl.col("temperature_k") > 470,
        pl.col("pressure_mpa") < 0.2,
        liquid="[C4mim][NTf2]",
        property="density",
    )
    residuals = points.join(literature["recommended_points"], on="measurement_id")
    assert residuals["source"].n_unique() == 2
    assert residuals["residual_pct"].abs().max() < 0.1


@pytest.mark.parametrize(
    ("liquid", "name", "kelvin", "widest"),
    [("[C6mim][NTf2]", "density", 298.15, 1.0006), ("[C4mim][Cl]", "viscosity", 353.15, 1.5)],
)
def test_sources_that_agree_give_a_narrow_interval(literature, liquid, name, kelvin, widest):
    """The five viscosities span a factor of 1.5, though colder ones differ far more."""
    surface = row(literature, "recommended_surfaces", liquid=liquid, property=name)
    surface |= row(literature, "confidence_widths", liquid=liquid, property=name)
    assert np.exp(confidence_half_width(surface, kelvin, ATMOSPHERE)) < widest


def test_a_heat_capacity_far_too_low_for_its_molar_mass_has_a_warning(literature):
    where = {"liquid": "[N211(2OH)][C4SO3]", "property": "heat_capacity"}
    for table in ("recommended_surfaces", "source_surfaces"):
        assert "specific heat capacity" in row(literature, table, **where)["note"]


@pytest.mark.parametrize("name", ["density", "viscosity"])
def test_left_out_papers_are_predicted_with_calibrated_intervals(literature, name):
    found = row(literature, "recommended_accuracy", property=name)
    assert found["measured_on"] == "workspace"
    assert found["median_error_pct"] < found["pooled_error_pct"]
    assert 93 <= found["coverage_pct"] <= 97
    assert found["interval_score_pct"] < found["constant_score_pct"]


@pytest.mark.parametrize("name", ["density", "viscosity"])
def test_every_surface_is_physical_to_the_end_of_its_reach(literature, name):
    surfaces = literature["recommended_surfaces"].filter(property=name)
    columns = {column.name: column.to_numpy()[:, None] for column in surfaces}
    low = np.maximum(columns["temperature_min_k"] - 50, 180)
    t = low + (columns["temperature_max_k"] + 50 - low) * np.linspace(0, 1, 40)
    values = surface_value(columns, t, ATMOSPHERE)
    assert (np.diff(values) * PROPERTIES[name].prior.temperature_slope > 0).all()
    assert (surface_value(columns, t, 20) > values).all()
