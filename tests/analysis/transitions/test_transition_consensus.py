"""The recommended transition temperatures, on invented sources and on the literature."""

import numpy as np
import polars as pl
import pytest

from pipeline.analysis.transitions.job import compare_transitions
from schemas.curated import Sources
from schemas.phase_transitions import PhaseTransitions, RecommendedTransitions, TransitionOffsets
from schemas.transitions import DECOMPOSITION, MELTING


def compared(rows, authors=None, name=MELTING):
    """`rows` are source, liquid and temperature, and perhaps an uncertainty."""
    columns = ("source", "liquid", "value", "uncertainty")
    usual = {"property": name, "comparable": True, "metastable": False}
    reported = PhaseTransitions.from_rows(dict(zip(columns, r, strict=False)) | usual for r in rows)
    sources = Sources.from_rows(
        {"source": key, "authors": (authors or {}).get(key)} for key in set(reported["source"])
    )
    tables = compare_transitions(reported, sources)
    return tuple(m.check(tables[m.table()]) for m in (RecommendedTransitions, TransitionOffsets))


def of_one_liquid(*values, **options):
    recommended, offsets = compared([(f"s{i}", "A", v) for i, v in enumerate(values)], **options)
    return recommended.row(0, named=True), offsets.sort("source")


def test_one_source_gives_its_own_value_inside_nested_intervals():
    best, offsets = of_one_liquid(341.15)
    assert best["value"] == 341.15
    assert best["low"] < best["confidence_low"] < 341.15 < best["confidence_high"] < best["high"]
    assert offsets["offset_k", "weight"].row(0) == (None, 1)


def test_an_uncertainty_as_large_as_the_value_counts_as_not_stated():
    slip, unstated = (compared([("s", "A", 320.0, u)])[0] for u in (320.0, None))
    assert slip.equals(unstated)


def test_an_outlier_is_set_aside_and_gets_its_offset():
    best, offsets = of_one_liquid(339, 340, 341, 280)
    assert best["value"] == pytest.approx(340, abs=0.2)
    assert offsets["status"].to_list() == ["used", "used", "used", "set_aside"]
    assert offsets["offset_k"][3] == pytest.approx(-60, abs=0.1)
    assert (best["n_sources"], offsets["weight"].sum()) == (3, pytest.approx(1))


def test_of_two_conflicting_melting_points_the_higher_is_taken():
    best, _ = of_one_liquid(191, 285)
    assert (best["value"], best["sources"]) == (285, "s1")
    assert "conflict" in best["note"]
    assert best["confidence_low"] < 191


def test_conflicting_decomposition_temperatures_are_both_used():
    best, _ = of_one_liquid(450, 700, name=DECOMPOSITION)
    assert best["low"] < 450 < best["value"] < 700 < best["high"]
    assert (best["n_sources"], "conflict" in best["note"]) == (2, True)


def test_a_group_that_reprints_its_value_counts_once():
    authors = {"s0": "Wu, C.; Li, A.", "s1": "Wu, C.", "s2": "Kim, B.; Wu, C."}
    reprinted, _ = of_one_liquid(300, 300, 300, 304, authors=authors)
    alone, _ = of_one_liquid(300, 304)
    assert (reprinted["value"], reprinted["high"]) == (alone["value"], alone["high"])


def test_a_large_stated_uncertainty_lowers_the_weight():
    recommended, _ = compared([("sure", "A", 300, 0.2), ("rough", "A", 306, 20)])
    assert recommended["value"][0] == pytest.approx(300, abs=0.5)


@pytest.mark.parametrize("scatter_k", [0.7, 5])
def test_both_intervals_cover_whatever_the_scatter_of_the_sources(scatter_k):
    random = np.random.default_rng(0)
    values = 320 + scatter_k * random.standard_t(3, (150, 4)).clip(-20, 20)
    recommended, _ = compared(
        (f"s{j}", f"{i:03}", value)
        for i, row in enumerate(values)
        for j, value in enumerate(row[:3])
    )
    further = pl.lit(pl.Series(values[:, 3])).is_between("low", "high")
    truth = pl.lit(320).is_between("confidence_low", "confidence_high")
    for covered in (further, truth):
        assert recommended.select(covered.mean()).item() > 0.92
    assert (recommended["high"] - recommended["low"]).median() < 16 * scatter_k
