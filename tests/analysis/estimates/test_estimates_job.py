"""The tables of estimates, and their macro."""

from dataclasses import asdict

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from pipeline.analysis.jobs import all_jobs
from pipeline.chemistry.liquids import resolve
from schemas.curated import Liquids, Measurements
from schemas.prediction import PredictionWeights
from tests.loading import warehouse_of


def estimate(tables):
    (job,) = (job for job in all_jobs() if job.name == "structure_estimates")
    return job.run({"prediction_weights": PredictionWeights.from_rows()} | tables)


@pytest.fixture(scope="module")
def made(paper_tables):
    return estimate(paper_tables)


def row(frame, **where):
    return frame.filter(**where).row(0, named=True)


def test_a_critical_point_is_valderramas_and_states_the_methods_error(made):
    found = row(made["critical_properties"], liquid="[C4mim][PF6]")
    assert found["basis"] == "estimated"
    assert found["boiling_temperature_k"] == pytest.approx(544.0, abs=0.06)
    assert found["critical_temperature_k"] == pytest.approx(708.9, abs=0.06)
    assert found["critical_pressure_mpa"] == pytest.approx(1.73, abs=0.006)
    assert found["acentric_factor"] == pytest.approx(0.7553, abs=3e-4)
    assert found["density_bias_pct"] == pytest.approx(-5.2, abs=0.06)
    tested = made["density_estimates"].filter(method="valderrama_robles")["aad_pct"].drop_nulls()
    assert found["method_aad_pct"] == pytest.approx(tested.mean())


def test_every_liquid_has_an_estimate_or_a_reason(made, paper_tables):
    critical = made["critical_properties"]
    assert set(critical["liquid"]) == set(paper_tables["liquids"]["liquid"])
    assert (critical["reason"].is_null() == critical["critical_temperature_k"].is_not_null()).all()
    assert critical["reason"].count() == 1


@pytest.mark.parametrize(
    ("cation", "printed"),
    [("N6222", (204.312, 0.1197, 43.24e-5)), ("N14222", (339.126, 0.2286, 10.15e-5))],
)
def test_effective_volumes_are_machanovas_table_4(made, cation, printed):
    found = row(made["effective_volumes"], ion=cation)
    assert found["v0_cm3_mol"] == pytest.approx(printed[0], abs=0.02)
    assert (found["v1_cm3_mol_k"], found["v2_cm3_mol_k2"]) == pytest.approx(printed[1:], rel=1e-3)


def test_the_series_have_the_papers_methylene_increments(made):
    series = made["homologous_series"]
    ammonium = row(series.filter(pl.col("members").str.contains("N6222")))
    assert (ammonium["d0_cm3_mol"], ammonium["e0_cm3_mol"]) == pytest.approx((102.6, 16.92), 1e-3)
    imidazolium = row(series.filter(pl.col("members").str.contains("C7mim")))
    assert imidazolium["e0_cm3_mol"] == pytest.approx(17.1, abs=0.2)


def test_a_new_ion_is_fitted_and_its_liquid_is_no_test_of_the_method(made):
    assert row(made["ion_volumes"], ion="N10222")["basis"] == "fitted"
    estimates = made["density_estimates"].filter(method="gardas_coutinho")
    found = row(estimates, liquid="[N10222][NTf2]")
    assert found["volume_fitted"] and found["aad_pct"] < 0.1
    untouched = estimates.filter(~pl.col("volume_fitted"))["aad_pct"]
    assert found["method_aad_pct"] == pytest.approx(untouched.mean())
    assert row(estimates, liquid="[P66614][NTf2]")["aad_pct"] == pytest.approx(0.24, abs=0.005)


def test_an_unmeasured_homologue_comes_from_its_series(paper_tables):
    hidden = pl.col("liquid") == "[N10222][NTf2]"
    made = estimate(paper_tables | {"measurements": paper_tables["measurements"].remove(hidden)})
    assert row(made["effective_volumes"], ion="N10222")["basis"] == "homologue"
    found = row(made["density_estimates"].filter(hidden), method="jacquemin")
    assert found["value"] == pytest.approx((1220.27 + 1212.26) / 2, rel=2e-3)


def test_an_anomalous_density_sets_no_volume_and_is_no_fair_test(paper_tables):
    label, value = "[N10222][NTf2]", pl.col("value")
    corrupted = paper_tables["measurements"].with_columns(
        pl.when(liquid=label).then(1.3 * value).otherwise(value).alias("value")
    )
    weights = [{"property": "density", "term": "level", "liquid": label, "anomaly_pct": 30.0}]
    made = estimate(
        paper_tables
        | {"measurements": corrupted, "prediction_weights": PredictionWeights.from_rows(weights)}
    )
    assert made["ion_volumes"].filter(ion="N10222").is_empty()
    found = row(made["density_estimates"], liquid=label, method="jacquemin")
    assert found["value"] == pytest.approx((1220.27 + 1212.26) / 2, rel=2e-3)
    assert found["bias_pct"] == pytest.approx(100 / 1.3 - 100, abs=0.3)
    assert found["method_aad_pct"] is None


def test_a_negative_acentric_factor_is_no_estimate():
    liquids = Liquids.from_rows([asdict(resolve("[N8888][Ole]"))])
    made = estimate({"liquids": liquids, "measurements": Measurements.from_rows()})
    found = row(made["critical_properties"], liquid="[N8888][Ole]")
    assert found["critical_temperature_k"] is None
    assert "acentric factor" in found["reason"]


def test_a_density_that_rises_with_temperature_is_no_estimate():
    liquid = resolve("[C4mim][NTf2]")
    point = {"liquid": liquid.liquid, "dataset_id": "d", "property": "density", "comparable": True}
    points = [
        point | {"temperature_k": t, "pressure_mpa": 0.1, "value": 1400 + 0.01 * (t - 330) ** 2}
        for t in range(290, 351, 10)
    ]
    made = estimate(
        {
            "liquids": Liquids.from_rows([asdict(liquid)]),
            "measurements": Measurements.from_rows(points),
        }
    )
    found = row(made["density_estimates"], method="jacquemin")
    assert found["value"] is None
    assert "rise with temperature" in found["reason"]


def test_a_dication_counts_both_its_anions():
    cation, anion = "C[n+]1ccn(CCCn2cc[n+](C)c2)c1", "[Br-]"
    liquid = {"liquid": "x", "smiles": f"{cation}.{anion}.{anion}", "molar_mass_g_mol": 366.1}
    density = 366.1e3 / (0.602214076 * (300 + 2 * 36) * (0.8005 + 6.652e-4 * 350 - 5.919e-4))
    point = {"liquid": "x", "dataset_id": "d", "property": "density", "comparable": True}
    point |= {"temperature_k": 350.0, "pressure_mpa": 1.0, "value": density}
    made = estimate(
        {"liquids": Liquids.from_rows([liquid]), "measurements": Measurements.from_rows([point])}
    )
    assert row(made["ion_volumes"], ion_smiles=cation)["volume_a3"] == pytest.approx(300)
    assert "2 × -Br" in made["critical_properties"]["group_counts"][0]


@pytest.mark.parametrize("rows", [[], [{"liquid": "unnamed salt"}]])
def test_no_liquid_or_no_structure(rows):
    made = estimate({"liquids": Liquids.from_rows(rows), "measurements": Measurements.from_rows()})
    assert made["density_estimates"]["reason"].to_list() == [
        "The structure is not known."
    ] * 4 * len(rows)


def test_the_order_of_the_input_does_not_matter(made, paper_tables):
    again = estimate({name: frame.reverse() for name, frame in paper_tables.items()})
    for name, frame in made.items():
        assert_frame_equal(frame, again[name], check_exact=True)


def test_the_macro_agrees_with_the_tables_and_the_papers(made, paper_tables):
    connection = warehouse_of(paper_tables | made)

    def at(*state):
        rows = connection.execute("SELECT method, value FROM estimated_density(?, ?, ?)", state)
        return dict(rows.fetchall())

    stored = made["density_estimates"].filter(liquid="[C2mim][NTf2]").select("method", "value")
    assert at("[C2mim][NTf2]", 298.15, 0.101325) == pytest.approx(dict(stored.rows()))
    hot = at("[C2mim][BF4]", 393.15, 0.1)
    assert hot["valderrama_robles"] == pytest.approx(1019.1, abs=0.7)
    assert hot["jacquemin"] == pytest.approx(1229.7, abs=0.5)
    assert hot["ye_shreeve"] is None
    compressed = at("[P66614][Cl]", 333.15, 45)
    assert compressed.pop("gardas_coutinho") == pytest.approx(892.0, rel=0.0025)
    assert set(compressed.values()) == {None}
    assert set(at("[P66614][Cl]", float("nan"), 0.1).values()) == {None}


def test_the_literature_is_covered_and_known_ions_have_their_usual_volumes(corpus_tables):
    made = estimate(corpus_tables)
    assert made["critical_properties"]["reason"].is_null().mean() > 0.85
    # Rebelo's [PF6] from bond lengths and Jacquemin's CH2, as Machanová quotes them.
    assert row(made["effective_volumes"], ion="PF6")["v0_cm3_mol"] == pytest.approx(73.71, abs=1)
    assert made["homologous_series"]["e0_cm3_mol"].median() == pytest.approx(16.97, abs=0.3)
