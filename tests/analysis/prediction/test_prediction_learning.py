import re

import numpy as np
import polars as pl
import pytest

from pipeline.analysis.prediction import answer
from pipeline.analysis.prediction import inputs as training_inputs
from pipeline.analysis.prediction.training.baselines import IonSums
from pipeline.analysis.prediction.training.model import train
from pipeline.chemistry.liquids import Liquid
from schemas.catalog import published_tables
from tests.analysis.prediction.synthetic import (
    ANIONS,
    HEADS,
    NOISE,
    member,
    predict_at,
    salt,
    synthetic_inputs,
    trained,
    training_of,
    true_value,
)
from tests.loading import warehouse_of

IMIDAZOLIUM, PYRIDINIUM, *_ = HEADS
BF4, PF6, *_ = ANIONS
UNMEASURED = [(5, head, anion) for head in HEADS for anion in ANIONS]
FAMILIAR = member(5, IMIDAZOLIUM, BF4)


@pytest.fixture(scope="module")
def inputs():
    return synthetic_inputs()


@pytest.fixture(scope="module")
def tables(inputs):
    return trained(inputs)


@pytest.mark.parametrize(
    ("property_", "temperature", "pressure"),
    [
        ("density", 298, 0.1),
        ("density", 350, 40),
        ("viscosity", 298, 0.1),
        ("viscosity", 350, 0.1),
        ("conductivity", 320, 0.1),
    ],
)
def test_unseen_cations_follow_the_generating_law(tables, property_, temperature, pressure):
    liquids = [member(*one) for one in UNMEASURED]
    answers = predict_at(tables, property_, liquids, temperature, pressure)
    value, low, high = np.array([one[:3] for one in answers]).T
    true = np.array([true_value(property_, *one, temperature, pressure) for one in UNMEASURED])
    assert abs(np.log(value / true)).mean() < 1.5 * NOISE[property_]
    assert ((low < true) & (true < high)).mean() > 0.9
    assert np.median(np.log(high / low)) < 10 * NOISE[property_]
    assert {one.method for one in answers} == {"gaussian_process"}


@pytest.mark.parametrize(
    ("property_", "sign"), [("density", -1), ("viscosity", -1), ("conductivity", 1)]
)
def test_curves_are_monotonic_over_all_that_is_answered(tables, property_, sign):
    for liquid in (FAMILIAR, salt("OCC[NH3+].OCC(O)C(=O)[O-]")):
        answers = predict_at(tables, property_, liquid, np.arange(150.0, 900.0))
        values = [one.value for one in answers if one.value]
        assert len(values) == 101  # the measured 293 to 353 K, and 20 K either side
        assert (sign * np.diff(values) > 0).all()


def test_the_interval_widens_with_distance_from_the_training_set(tables):
    liquids = [FAMILIAR, salt(f"COCC{IMIDAZOLIUM}.{BF4}"), salt("OCC[NH3+].[O-]c1ccccc1")]
    widths = [one.high / one.low for one in predict_at(tables, "density", liquids)]
    assert widths[0] < widths[1] < widths[2]


def test_the_nearest_liquids_are_the_neighbours_in_the_series(tables):
    (found,) = predict_at(tables, "viscosity", FAMILIAR)
    assert set(found.nearest[:2]) == {member(n, IMIDAZOLIUM, BF4).liquid for n in (4, 6)}


@pytest.mark.parametrize(
    ("property_", "liquid", "temperature", "pressure", "reason"),
    [
        ("density", FAMILIAR, 500, 0.1, "273 to 373 K"),
        ("density", FAMILIAR, np.nan, 0.1, "273 to 373 K"),
        ("density", FAMILIAR, 300, 200, "50 MPa"),
        ("viscosity", FAMILIAR, 300, 20, "1 MPa"),
        ("heat_capacity", FAMILIAR, 300, 0.1, "heat capacity takes 30 measured"),
        ("density", salt(f"CC{IMIDAZOLIUM}.[Se-]C#N"), 300, 0.1, "the element Se"),
        ("density", salt(f"CC{IMIDAZOLIUM}.F[Fe-](F)(F)F"), 300, 0.1, "a metal complex"),
        ("density", member(90, IMIDAZOLIUM, BF4), 300, 0.1, "times as large"),
        ("density", salt("CCO"), 300, 0.1, "not a salt"),
        ("density", salt(f"CC{IMIDAZOLIUM}.{BF4}.O"), 300, 0.1, "not a salt"),
        ("density", Liquid("mine", "mine"), 300, 0.1, "structure is not known"),
    ],
)
def test_refusals_give_their_reason(tables, property_, liquid, temperature, pressure, reason):
    (found,) = predict_at(tables, property_, liquid, temperature, pressure)
    assert found[:3] == (None, None, None)
    assert reason in found.reason


def test_an_answer_does_not_depend_on_its_batch(tables, monkeypatch):
    liquids = [
        FAMILIAR,
        salt("CCO"),
        salt("OCC[NH3+].[O-]c1ccccc1"),
        FAMILIAR,
        member(3, PYRIDINIUM, PF6),
    ]
    temperatures = [300, 310, 320, 330, 340]
    alone = [
        predict_at(tables, "density", *row)[0] for row in zip(liquids, temperatures, strict=True)
    ]
    monkeypatch.setattr(answer, "_BATCH_LIQUIDS", 2)
    for one, other in zip(alone, predict_at(tables, "density", liquids, temperatures), strict=True):
        assert one[:3] == pytest.approx(other[:3])
        assert one.explanation == other.explanation


def test_a_wrong_liquid_is_downweighted_and_does_not_bias_its_neighbour():
    wrong = (4, IMIDAZOLIUM, BF4)
    tables = trained(synthetic_inputs(properties=["density"], wrong={wrong: 1.3}))
    (found,) = predict_at(tables, "density", FAMILIAR)
    assert found.value == pytest.approx(
        true_value("density", 5, IMIDAZOLIUM, BF4, 298.15), rel=0.004
    )
    levels = tables["prediction_weights"].filter(term="level").sort("noise_variance")
    assert levels["liquid"][-1] == member(*wrong).liquid
    anomalies = tables["prediction_weights"].drop_nulls("anomaly_pct")
    assert anomalies.select("liquid", "term").rows() == [(member(*wrong).liquid, "level")]
    assert anomalies["anomaly_pct"].item() == pytest.approx(30, abs=1)


def test_an_anomaly_is_answered_unchanged_with_a_warning_until_three_sources_agree():
    wrong = (4, IMIDAZOLIUM, BF4)
    tables = trained(synthetic_inputs(properties=["density"], wrong={wrong: 0.7}))
    names = ("liquids", "recommended_surfaces", "prediction_weights")
    connection = warehouse_of({name: tables[name] for name in names})

    def at(liquid):
        sql = "SELECT value, basis, reason FROM recommended('density', ?, 298.15, 0.1)"
        return connection.execute(sql, [liquid.liquid]).fetchall()

    ((value, basis, reason),) = at(member(*wrong))
    assert value == pytest.approx(0.7 * true_value("density", *wrong, 298.15), rel=0.01)
    assert basis == "measured"
    times = re.fullmatch(r"unusual for its structure: measured at (\S+) times .*", reason)[1]
    assert float(times) == pytest.approx(0.7, abs=0.01)
    assert at(member(6, IMIDAZOLIUM, BF4))[0][2] is None
    connection.execute("UPDATE recommended_surfaces SET n_sources = 3")
    assert at(member(*wrong))[0][2] is None


def test_a_liquids_own_data_do_not_reach_its_held_out_prediction():
    changed, predictions = (6, PYRIDINIUM, PF6), []
    for factor in (1.01, 1.03):
        inputs = synthetic_inputs(properties=["density"], wrong={changed: factor})
        training = training_of(inputs)
        own = training.points.row == training.liquids.index(member(*changed))
        predictions.append(train(training).held_out["liquid"].value[own])
    # Only the median and spread, which centre and scale the values, are shared.
    assert predictions[0] == pytest.approx(predictions[1], rel=2e-4)


def test_isomers_are_held_out_together(inputs):
    training = training_of(inputs)
    formulas = [liquid.formula for liquid in training.liquids]
    isomers = salt("CCC[n+]1ccccc1C.F[B-](F)(F)F"), member(4, PYRIDINIUM, BF4)
    training.liquids[0] = isomers[0]
    other = formulas.index(isomers[1].formula)
    assert other != 0
    assert training.splits["liquid"][0] == training.splits["liquid"][other]
    assert training.half[0] == training.half[other]


def test_refitted_ion_volumes_equal_least_squares_without_the_liquid(inputs):
    training = training_of(inputs)
    sums, volumes = IonSums(training), np.random.default_rng(0).normal(300, 30, len(training.pairs))
    design, weights = sums.counts.toarray(), sums.noise**-0.5
    parts = np.linalg.lstsq((design * weights[:, None])[1:], (volumes * weights)[1:])[0]
    held_out = sums.held_out(volumes, np.arange(len(volumes)))
    assert held_out[0] == pytest.approx(design[0] @ parts, rel=1e-5)
    assert np.isnan(sums.held_out(volumes, training.splits["anion"])).all()


def test_every_method_is_scored_on_the_same_liquids(tables):
    density = tables["prediction_accuracy"].filter(property="density")
    assert density["n_liquids"].unique().to_list() == [112]
    assert density["method"].n_unique() == 5
    refitted = density.filter(method="jacquemin", parameters="refitted")
    answered = dict(refitted.select("split", "answered_pct").rows())
    assert answered == {"liquid": 100, "cation": 100, "anion": 0}  # every cation has homologues
    # The synthetic volumes are additive, so only the noise is left.
    assert refitted.filter(split="liquid")["median_error_pct"].item() < 100 * NOISE["density"]


def test_the_tables_are_valid_and_do_not_depend_on_row_order(inputs, tables):
    shuffled = {
        name: frame.sample(fraction=1, shuffle=True, seed=3) for name, frame in inputs.items()
    }
    for name, frame in trained(shuffled).items():
        assert name in inputs or frame.equals(tables[name])


@pytest.mark.parametrize("kept", [0, 1, 3, 29])
def test_few_liquids_give_no_model_and_say_so(inputs, kept):
    few = inputs["liquids"].head(kept)
    tables = trained(
        {name: frame.join(few, on="liquid", how="semi") for name, frame in inputs.items()}
    )
    for name in ("prediction_accuracy", "prediction_settings"):
        published_tables()[name].check(tables[name])
    assert "30 measured liquids" in predict_at(tables, "viscosity", FAMILIAR)[0].reason
    assert (predict_at(tables, "density", FAMILIAR)[0].value is not None) == (kept == 29)


def test_one_temperature_gives_a_model_for_its_surroundings():
    tables = trained(synthetic_inputs(properties=["viscosity"], hottest=294))
    there, near, far = predict_at(tables, "viscosity", FAMILIAR, [293.5, 310, 330])
    assert there.value == pytest.approx(true_value("viscosity", 5, IMIDAZOLIUM, BF4, 293.5), 0.1)
    assert near.low < true_value("viscosity", 5, IMIDAZOLIUM, BF4, 310) < near.high
    assert near.value < there.value
    assert "273 to 314 K" in far.reason


def test_too_many_liquids_are_thinned_without_losing_an_ion(inputs, monkeypatch):
    monkeypatch.setattr(training_inputs, "MAX_LIQUIDS", 30)
    training = training_of(inputs)
    assert len(training.liquids) == 30
    every = inputs["liquids"].select(pl.col("cation_smiles").append(pl.col("anion_smiles")))
    assert set(training.ions) == set(every.to_series())
