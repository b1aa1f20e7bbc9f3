import numpy as np
import polars as pl
import pytest

from pipeline.analysis.consensus import deviations
from pipeline.analysis.consensus.literature import Literature
from pipeline.analysis.consensus.model.random_effects import random_effects_mean
from tests.analysis.consensus.synthetic import ATMOSPHERE, Series, curated, row, run, truth

PRESSURES = (ATMOSPHERE, 10, 20, 30, 40)


@pytest.fixture(scope="module")
def planted():
    honest = [Series(f"honest{i}", pressures=PRESSURES) for i in range(4)]
    off = Series("off", pressures=PRESSURES, offset_pct=0.5, drift=-0.8, pressure_drift=0.6)
    return run(off, *honest)


@pytest.mark.parametrize("reference", ["consensus", "honest0", "honest3"])
def test_planted_offset_and_drifts_are_recovered(planted, reference):
    found = row(planted, "source_offsets", source="off", reference=reference)
    assert found["n_points"] == 40
    assert found["offset_pct"] == pytest.approx(0.5, abs=0.005)
    assert found["drift_pct_per_100k"] == pytest.approx(-0.8, abs=0.02)
    assert found["drift_pct_per_100mpa"] == pytest.approx(0.6, abs=0.03)
    assert found["offset_pct"] > 5 * found["offset_uncertainty_pct"]


def test_none_is_found_where_none_was_planted(planted):
    honest = planted["source_offsets"].filter(
        pl.col("source") != "off", pl.col("reference") != "off"
    )
    assert len(honest) == 16
    for name in ("offset{}_pct", "drift{}_pct_per_100k", "drift{}_pct_per_100mpa"):
        assert (honest[name.format("")].abs() < 3 * honest[name.format("_uncertainty")]).all()
    assert honest["offset_pct"].abs().max() < 0.01


def test_uncertainties_between_two_sources_are_standard_ones():
    series = [Series(s, liquid=f"L{i}", noise_pct=0.1) for i in range(150) for s in "ab"]
    found = run(*series)["source_offsets"].filter(source="a", reference="b")
    for name in ("offset{}_pct", "drift{}_pct_per_100k"):
        typical = (found[name.format("_uncertainty")] ** 2).mean() ** 0.5
        assert found[name.format("")].std() == pytest.approx(typical, rel=0.2)


def test_a_consensus_never_holds_the_source_itself():
    tables = run(
        Series("long", temperatures=np.linspace(284, 353, 400), offset_pct=0.1), Series("b")
    )
    for source, expected in (("long", 0.1), ("b", -0.1)):
        found = row(tables, "source_offsets", source=source, reference="consensus")
        assert found["offset_pct"] == pytest.approx(expected, abs=0.005)
    assert run(Series("single_source"))["source_offsets"].is_empty()


def test_only_points_inside_the_references_range_count():
    tables = run(
        Series("wide", pressures=PRESSURES),
        Series("narrow", temperatures=(300, 310, 320)),
        Series("point", temperatures=(313.2,)),
        Series("hot", temperatures=(400, 410)),
    )
    assert row(tables, "source_offsets", source="wide", reference="narrow")["n_points"] == 2
    against_point = row(tables, "source_offsets", source="wide", reference="point")
    assert against_point["n_points"] == 1
    assert against_point["drift_pct_per_100k"] is None
    assert against_point["drift_pct_per_100mpa"] is None
    assert "hot" not in {
        *tables["source_offsets"]["source"],
        *tables["source_offsets"]["reference"],
    }


def test_rows_grow_linearly_with_the_sources():
    few, many = (run(*(Series(f"s{i}") for i in range(n)))["source_offsets"] for n in (30, 300))
    assert len(many) == 10 * len(few)
    assert many.filter(reference="consensus").height == 300


@pytest.mark.parametrize(("spare", "references"), [(0, 4), (4000, 13), (10**6, 20)])
def test_a_crowded_workspace_has_fewer_references_but_small_liquids_keep_all(
    monkeypatch, spare, references
):
    monkeypatch.setattr(deviations, "_DEVIATION_BUDGET", spare)
    crowd = [Series(f"s{i}", "crowded") for i in range(40)]
    found = run(*crowd, *(Series(f"s{i}", "small") for i in range(5)))["source_offsets"]
    pairs = found.filter(pl.col("reference") != "consensus")
    assert pairs.filter(liquid="small").height == 5 * 4
    assert pairs.filter(liquid="crowded").height == 40 * references


def test_what_liquids_share_is_separated_from_what_varies():
    samples = (0.6, -0.9, 0.1, 1.0, -0.8)
    series = []
    for i, sample in enumerate(samples):
        series += [Series(f"honest{j}", f"L{i}") for j in range(5)]
        series += [Series("calibration", f"L{i}", offset_pct=0.4)]
        series += [Series("samples", f"L{i}", offset_pct=sample, drift=0.8)]
    tables = run(*series)
    calibration = row(tables, "source_calibrations", source="calibration")
    assert calibration["shared_offset_pct"] == pytest.approx(0.4, abs=0.02)
    assert calibration["offset_spread_pct"] < 0.02
    assert (calibration["offset_significant"], calibration["drift_significant"]) == (True, False)
    varied = row(tables, "source_calibrations", source="samples")
    assert varied["offset_spread_pct"] == pytest.approx(np.std(samples, ddof=1), rel=0.05)
    assert varied["shared_drift_pct_per_100k"] == pytest.approx(0.8, abs=0.03)
    assert (varied["offset_significant"], varied["drift_significant"]) == (False, True)
    honest = tables["source_calibrations"].filter(pl.col("source").str.starts_with("honest"))
    assert not (honest["offset_significant"] | honest["drift_significant"]).any()


def test_one_bad_sample_does_not_hide_a_shared_offset():
    series = []
    for i, offset_pct in enumerate((-0.9, -1.1, 2.5, -1.0, -0.8, -1.2, -1.0)):
        series += [Series(f"honest{j}", f"L{i}") for j in range(3)]
        series += [Series("low", f"L{i}", offset_pct=offset_pct)]
    found = row(run(*series), "source_calibrations", source="low")
    assert found["shared_offset_pct"] == pytest.approx(-1, abs=0.02)
    assert (found["offset_significant"], found["outlier_liquids"]) == (True, "L2")


@pytest.mark.parametrize("liquids", [3, 5, 12])
def test_about_one_source_in_twenty_shows_an_offset_by_chance(liquids):
    group = np.repeat(np.arange(2000), liquids)
    offsets = np.random.default_rng(4).normal(size=len(group))
    found = random_effects_mean(group, offsets, np.full(len(group), 0.1), 2000)
    assert 0.03 < found.significant.mean() < 0.07


def test_new_points_are_compared_with_consensus_and_sources():
    tables = curated([Series("a"), Series("b"), Series("c", offset_pct=-1)])
    literature = Literature(
        "density", *(tables[n] for n in ("measurements", "datasets", "sources"))
    )
    t = np.array([290.0, 300, 310, 320, 330, 340, 380])
    values = truth("density", t) * 1.003 * np.where(t == 310, 1.05, 1)
    mine = pl.DataFrame({"temperature_k": t, "pressure_mpa": 0.1, "value": values})
    found = literature.compare("A", mine)
    assert [reason is not None for reason in found.outliers] == list(t == 310)
    assert dict(found.offsets.select("reference", "offset_pct").rows()) == pytest.approx(
        {"consensus": 0.3, "a": 0.3, "b": 0.3, "c": 1.313}, abs=0.015
    )
    assert found.deviations.filter(reference="consensus")["point"].to_list() == [0, 1, 2, 3, 4, 5]
    unknown = literature.compare("B", mine)
    assert unknown.consensus is None
    assert unknown.offsets.is_empty()
