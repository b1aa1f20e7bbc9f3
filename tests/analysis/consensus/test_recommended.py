import numpy as np
import polars as pl
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from polars.testing import assert_frame_equal

from pipeline.analysis.consensus.inputs import build_inputs
from pipeline.analysis.consensus.model.cross_validation import cross_validate, scored_points, scores
from pipeline.analysis.consensus.model.hyperparameters import default_hyperparameters
from pipeline.equations.surface import covers, half_width, surface_value
from schemas.properties import PROPERTIES
from tests.analysis.consensus.synthetic import (
    ATMOSPHERE,
    JOB,
    USUAL_K,
    Series,
    compared,
    curated,
    row,
    run,
    truth,
)


def surface_of(tables, name="density"):
    return row(tables, "recommended_surfaces", liquid="A", property=name)


def error_pct(tables, name="density", t=USUAL_K, p=ATMOSPHERE):
    return 100 * np.abs(surface_value(surface_of(tables, name), t, p) / truth(name, t, p) - 1).max()


def test_every_property_has_a_surface_that_follows_its_only_source():
    tables = run(*(Series("only", property=name) for name in PROPERTIES))
    for name, definition in PROPERTIES.items():
        prior = definition.prior
        assert error_pct(tables, name) < 100 * prior.scatter / 4, name
        assert half_width(surface_of(tables, name), 300, ATMOSPHERE) > 2 * prior.scatter, name


def test_a_surface_follows_pressure():
    pressures = (ATMOSPHERE, 25, 50, 75, 100, 150)
    tables = run(Series("tait", pressures=pressures), Series("atmospheric"))
    assert error_pct(tables, t=np.array([[290], [320], [350]]), p=[5, 60, 140]) < 0.02


def test_a_long_paper_counts_as_one_source():
    long = Series("long", temperatures=np.linspace(283, 354, 500), offset_pct=0.4)
    assert error_pct(run(long, Series("a"), Series("b"), Series("c"))) < 0.02


def test_a_paper_with_many_data_sets_counts_as_one_source():
    many = [Series("many", offset_pct=0.4)] * 8
    assert error_pct(run(*many, Series("a"), Series("b"), Series("c"))) < 0.02


@pytest.mark.parametrize(("noise_pct", "one_cluster"), [(0, True), (0.001, False)])
def test_reprints_count_as_one_source(noise_pct, one_cluster):
    copies = [Series(f"copy{i}", offset_pct=0.4, noise_pct=noise_pct) for i in range(5)]
    tables = run(*copies, Series("a"), Series("b"), Series("c"))
    reason = row(tables, "recommended_weights", source="copy1")["reason"] or ""
    assert ("reprints the numbers of copy0" in reason) == one_cluster
    assert error_pct(tables) == pytest.approx(0 if one_cluster else 0.4, abs=0.03)
    if one_cluster:
        found = row(tables, "source_offsets", source="copy0", reference="consensus")
        assert found["offset_pct"] == pytest.approx(0.4, abs=0.01)


def test_a_wrong_source_is_set_aside_and_a_doubtful_one_weighted_down():
    wrong = Series("wrong", temperatures=np.linspace(283, 400, 20), offset_pct=8)
    tables = run(wrong, Series("doubtful", offset_pct=-0.8), Series("a"), Series("b"), Series("c"))
    assert error_pct(tables) < 0.015
    weights = {r["source"]: r for r in tables["recommended_weights"].to_dicts()}
    assert (weights["wrong"]["status"], weights["wrong"]["weight"]) == ("set_aside", 0)
    assert "% above the consensus" in weights["wrong"]["reason"]
    assert weights["doubtful"]["status"] == "weighted_down"
    assert "% below the consensus" in weights["doubtful"]["reason"]
    assert (weights["a"]["status"], weights["a"]["reason"]) == ("used", None)
    assert sum(r["weight"] for r in weights.values()) == pytest.approx(1)
    assert "wrong" not in surface_of(tables)["sources"]
    assert surface_of(tables)["temperature_max_k"] == USUAL_K[-1]


@pytest.mark.parametrize("factor", [1000, 0.001])
@pytest.mark.parametrize("slipped", ["a", "z"])
def test_of_two_sources_that_differ_by_a_unit_the_plausible_one_is_used(slipped, factor):
    slip = Series(slipped, property="viscosity", offset_pct=100 * (factor - 1))
    tables = run(slip, Series("m", property="viscosity"))
    assert error_pct(tables, "viscosity") < 1
    assert "wrong unit" in row(tables, "recommended_weights", source=slipped)["reason"]
    assert surface_of(tables, "viscosity")["note"] is None


@pytest.mark.parametrize(
    ("name", "offset_pct"), [("density", 1.5), ("density", 4), ("viscosity", 900)]
)
def test_two_plausible_sources_in_conflict_are_both_inside_the_interval(name, offset_pct):
    tables = run(Series("a", property=name), Series("b", property=name, offset_pct=offset_pct))
    surface = surface_of(tables, name)
    apart = np.log(truth(name, 320) * np.array([1, 1 + offset_pct / 100]))
    apart = np.abs(apart - np.log(surface_value(surface, 320, ATMOSPHERE)))
    assert apart.max() < half_width(surface, 320, ATMOSPHERE)
    assert "none prevails" in surface["note"]


def test_two_sources_within_the_usual_scatter_are_no_conflict():
    assert surface_of(run(Series("a"), Series("b", offset_pct=0.2)))["note"] is None


@pytest.mark.parametrize(
    ("name", "points", "slips"),
    [
        ("density", 8, ((3, 1.01),)),
        ("density", 8, ((0, 0.98),)),
        ("density", 3, ((1, 1.1),)),
        ("viscosity", 8, ((7, 1000),)),
        ("viscosity", 10, ((4, 10), (5, 10))),
        ("viscosity", 2, ((1, 1000),)),
        ("viscosity", 200, tuple((i, 0.1) for i in range(50, 70))),
    ],
)
def test_outliers_are_listed_and_do_not_pull(name, points, slips):
    t = np.linspace(293, 353, points)
    tables = run(Series("only", property=name, temperatures=t, slips=slips))
    rejected = tables["recommended_points"].filter(status="set_aside", stray=True)
    assert rejected["measurement_id"].to_list() == [f"set0-{place:03}" for place, _ in slips]
    assert rejected["reason"].str.contains("rest of its data set").all()
    assert (
        error_pct(tables, name, np.delete(t, [p for p, _ in slips]))
        < 100 * PROPERTIES[name].prior.scatter / 2
    )


@pytest.mark.parametrize(
    ("columns", "reason"),
    [
        ({"water_saturated": True, "comparable": False}, "saturated with water"),
        ({"kind": "handbook", "comparable": False}, "handbook"),
        ({"kind": "extrapolated", "comparable": False}, "extrapolated"),
        ({"flag": "a misprint", "comparable": False}, "flagged: a misprint"),
        ({"wavelength_nm": 486.1}, "sodium D"),
    ],
)
def test_what_is_not_comparable_is_listed_with_its_reason(columns, reason):
    name = "refractive_index"
    tables = run(
        Series("out", property=name, offset_pct=0.1, columns=tuple(columns.items())),
        Series("stated", property=name, columns=(("wavelength_nm", 589.0),)),
        Series("unstated", property=name),
    )
    assert sorted(surface_of(tables, name)["sources"].split("; ")) == ["stated", "unstated"]
    assert reason in row(tables, "recommended_weights", source="out")["reason"]
    assert tables["recommended_points"]["reason"].str.contains(reason).sum() == len(USUAL_K)
    assert "out" not in tables["source_offsets"]["source"]


def test_a_wet_sample_yields_to_a_dry_one():
    wet = Series(
        "a", property="viscosity", offset_pct=-30, columns=(("water_mass_fraction", 0.02),)
    )
    tables = run(wet, Series("b", property="viscosity"))
    assert error_pct(tables, "viscosity") < 3
    assert "water" in row(tables, "recommended_weights", source="a")["reason"]


@pytest.mark.parametrize("name", ["density", "viscosity", "conductivity", "speed_of_sound"])
@pytest.mark.parametrize("temperatures", [(298.15,), (298.15, 303.15), USUAL_K])
def test_beyond_the_data_the_interval_widens_and_holds_the_truth(name, temperatures):
    surface = surface_of(run(Series("only", property=name, temperatures=temperatures)), name)
    steps = np.array([0, 1, 10, 30])
    states = [(min(temperatures) - steps, ATMOSPHERE), (max(temperatures) + steps, ATMOSPHERE)]
    states += [(298.15, ATMOSPHERE + steps)] * (name != "conductivity")
    for t, p in states:
        width = half_width(surface, t, p)
        assert covers(surface, t, p).tolist() == [True, False, False, False]
        assert (np.diff(width) > 0).all()
        assert (np.abs(np.log(surface_value(surface, t, p) / truth(name, t, p))) < width).all()


def test_data_that_bend_the_wrong_way_are_not_continued_so():
    surface = surface_of(run(Series("only", drift=8)))
    for t in (np.arange(235, 283), np.arange(354, 400)):
        assert (np.diff(surface_value(surface, t, ATMOSPHERE)) < 0).all()


def test_a_quotation_inherits_its_sources_record():
    poor = (("uncertainty", 30.0), ("water_mass_fraction", 0.01))
    own = [Series("poor", f"L{i}", noise_pct=0.2, columns=poor) for i in range(3)]
    one_point = {"temperatures": (298.15,)}
    quoted = Series("poor", offset_pct=-0.5, columns=(("quoted_by", "good"),), **one_point)
    tables = run(*own, quoted, Series("good", **one_point))
    assert row(tables, "recommended_weights", source="poor", liquid="A")["weight"] < 0.05


@pytest.mark.parametrize(
    ("series", "warning"),
    [
        (Series("only"), None),
        (Series("only", drift=-12), "expansivity"),
        (Series("only", pressures=(ATMOSPHERE, 20, 40), pressure_drift=-6), "compressibility"),
        (Series("only", property="refractive_index", drift=3), "change with temperature"),
    ],
)
def test_a_surface_that_breaks_a_physical_bound_says_so(series, warning):
    tables = run(series)
    for table in ("recommended_surfaces", "source_surfaces"):
        note = tables[table]["note"].item()
        assert note is None if warning is None else warning in note


def test_the_order_of_the_rows_does_not_matter():
    tables = curated([Series(s, liquid, offset_pct=ord(s) % 3) for s in "abcd" for liquid in "AB"])
    first = JOB.run(tables)
    second = JOB.run(
        {name: f.sample(fraction=1, shuffle=True, seed=1) for name, f in tables.items()}
    )
    for name in first:
        assert_frame_equal(first[name], second[name], check_exact=True)


def test_no_measurements_give_empty_tables():
    assert all(frame.is_empty() for frame in run().values())


@settings(max_examples=20, phases=[Phase.generate])  # shrinking takes minutes
@given(
    st.sampled_from(list(PROPERTIES)),
    st.lists(
        st.tuples(
            st.sampled_from("abc"),
            st.lists(st.floats(150, 900), min_size=1, max_size=5),
            st.lists(st.floats(0, 5000), min_size=1, max_size=2),
        ),
        min_size=1,
        max_size=4,
    ),
    st.randoms(use_true_random=True),
)
def test_any_possible_numbers_give_valid_tables(name, sets, random):
    tables = curated(
        Series(s, property="heat_capacity", temperatures=t, pressures=(1,) * len(p))
        for s, t, p in sets
    )
    low, high = np.log(PROPERTIES[name].possible)
    tables["measurements"] = tables["measurements"].with_columns(
        property=pl.lit(name),
        pressure_mpa=pl.Series([one for _, t, p in sets for one in p for _ in t]),
        value=np.exp([random.uniform(low, high) for _ in range(len(tables["measurements"]))]),
    )
    tables["datasets"] = tables["datasets"].with_columns(property=pl.lit(name))
    made = compared(tables)
    assert len(made["recommended_surfaces"]) == 1
    assert len(made["recommended_points"]) == len(tables["measurements"])


def _cross_validate(tables, holdout_group="source_group"):
    (inputs,) = build_inputs(tables["measurements"], tables["datasets"], tables["sources"])
    data = inputs.data
    holdout_group, every = getattr(data, holdout_group), np.ones(len(inputs.points), dtype=bool)
    start = default_hyperparameters(data.prior)
    return inputs, cross_validate(data, holdout_group, start, every, 3, 100)


def _scattered(liquids):
    random = np.random.default_rng(2)
    return curated(
        Series(f"s{source}", f"L{liquid}", offset_pct=random.normal(0, 0.3))
        for liquid in range(liquids)
        for source in random.choice(liquids, 6, replace=False)
    )


def test_intervals_learn_a_workspaces_own_scatter():
    inputs, validation = _cross_validate(_scattered(150))
    found = scores(inputs.data, validation, scored_points(inputs.data, validation.holdout_group))
    assert found["n_series"] == 900
    assert 93 <= found["coverage_pct"] <= 97


def test_a_single_sources_interval_learns_how_far_second_sources_lie():
    random = np.random.default_rng(3)
    pairs = [
        Series(f"p{liquid}{source}", f"P{liquid}", offset_pct=random.standard_t(2))
        for liquid in range(300)
        for source in "ab"
    ]
    crowds = [
        Series(f"c{source}", f"C{liquid}", offset_pct=random.normal(0, 0.05))
        for liquid in range(40)
        for source in range(8)
    ]
    inputs, validation = _cross_validate(curated(pairs + crowds))
    paired = inputs.points["liquid"].str.starts_with("P").to_numpy()
    assert (
        0.93 <= np.mean(np.abs(validation.error[paired]) <= validation.half_width[paired]) <= 0.98
    )
    assert validation.half_width[~paired].max() < validation.half_width[paired].min() / 3


@pytest.mark.parametrize(("holdout_group", "error_pct"), [("source_group", 0), ("cluster", 1)])
def test_a_reprint_stays_in_or_is_held_out_with_its_original(holdout_group, error_pct):
    printed = {"offset_pct": 1, "noise_pct": 0, "columns": (("authors", "Lee, A."),)}
    wet = Series("wet", columns=(("water_mass_fraction", 0.02),))
    tables = curated([Series("first", **printed), Series("again", **printed), wet])
    inputs, validation = _cross_validate(tables, holdout_group)
    own = (inputs.points["source"] == "first").to_numpy()
    assert 100 * np.expm1(validation.error[own]) == pytest.approx(error_pct, abs=0.1)


def test_nothing_is_learnt_from_a_paper_that_is_left_out():
    tables = _scattered(12)
    moved = pl.when(source="s3").then(pl.col("value") * 1.02).otherwise("value")
    inputs, before = _cross_validate(tables)
    _, after = _cross_validate(
        tables | {"measurements": tables["measurements"].with_columns(value=moved)}
    )
    own = (inputs.points["source"] == "s3").to_numpy()
    assert own.any()
    assert after.error[own] - before.error[own] == pytest.approx(np.log(1.02), abs=1e-9)
    assert after.half_width[own] == pytest.approx(before.half_width[own], rel=1e-7)
