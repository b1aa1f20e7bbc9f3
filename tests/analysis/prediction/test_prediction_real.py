"""On the five papers, and on the corpus."""

import numpy as np
import polars as pl
import pytest

from pipeline.chemistry.liquids import resolve
from tests.analysis.prediction.synthetic import inputs_of, predict_at, trained


def without(curated, *labels):
    return {
        name: frame.filter(~pl.col("liquid").is_in(labels)) if "liquid" in frame.columns else frame
        for name, frame in curated.items()
    }


@pytest.fixture(scope="module")
def papers(paper_tables):
    return trained(inputs_of(paper_tables))


@pytest.fixture(scope="module")
def literature(corpus_tables):
    return trained(inputs_of(corpus_tables))


@pytest.mark.parametrize("label", ["[C7mim][NTf2]", "[N8222][NTf2]", "[P66614][NTf2]"])
def test_the_papers_methods_predict_a_held_out_liquid(paper_tables, label):
    points = paper_tables["measurements"].filter("comparable", liquid=label, property="density")
    tables = trained(inputs_of(without(paper_tables, label)))
    answers = predict_at(
        tables, "density", resolve(label), points["temperature_k"], points["pressure_mpa"]
    )
    _, low, high = np.array([one[:3] for one in answers]).T
    assert ((low < points["value"].to_numpy()) & (points["value"].to_numpy() < high)).all()
    assert (high / low).max() < 1.1
    assert all(one.method.startswith("gardas_coutinho") and one.nearest for one in answers)


def test_unknown_ions_fall_back_on_groups_with_a_wide_interval(papers):
    known, unknown = predict_at(
        papers, "density", [resolve("[C9mim][BF4]"), resolve("[P4444][OAc]")]
    )
    assert unknown.method == "valderrama_robles"
    assert unknown.high / unknown.low > 1.3 > 1.1 > known.high / known.low


def test_the_fallback_is_physical(papers):
    for liquid in (resolve("[C9mim][BF4]"), resolve("[P4444][OAc]")):
        for pressure in (0.1, 50):
            heated = predict_at(papers, "density", liquid, np.linspace(274, 393, 30), pressure)
            assert (np.diff([one.value for one in heated]) < 0).all()
        compressed = predict_at(papers, "density", liquid, 300, np.linspace(0.1, 50, 10))
        assert (np.diff([one.value for one in compressed]) > 0).all()


def test_what_the_five_papers_cannot_support(papers):
    assert "do not cover" in predict_at(papers, "density", resolve("[C2mim][FeCl4]"))[0].reason
    assert "393.15 K" in predict_at(papers, "density", resolve("[C9mim][BF4]"), 420)[0].reason
    assert (
        "30 measured liquids" in predict_at(papers, "viscosity", resolve("[C9mim][BF4]"))[0].reason
    )
    assert papers["prediction_weights"].is_empty()


@pytest.mark.parametrize("property_", ["density", "viscosity", "conductivity"])
def test_the_corpus_is_answered_with_intervals_that_hold(literature, property_):
    ours = literature["prediction_accuracy"].filter(property=property_, method="gaussian_process")
    (found,) = ours.filter(split="liquid").to_dicts()
    assert found["answered_pct"] >= 99
    assert 93 <= found["coverage_pct"] <= 97
    assert (ours["interval_score_pct"] < ours["constant_score_pct"]).all()


def test_the_corpus_reaches_its_accuracy(literature):
    accuracy = literature["prediction_accuracy"].filter(split="liquid")
    ours = accuracy.filter(method="gaussian_process")
    assert ours.filter(property="density")["median_error_pct"].item() <= 0.60
    assert ours.filter(property="viscosity")["mean_error_pct"].item() <= 40
    others = accuracy.filter(pl.col("method") != "gaussian_process")
    assert (others["gaussian_process_error_pct"] < others["median_error_pct"]).all()
