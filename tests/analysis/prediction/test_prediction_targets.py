"""Further properties, the transitions, compiled values and informants."""

import numpy as np
import polars as pl
import pytest

from pipeline.analysis.prediction.answer import predict
from pipeline.analysis.prediction.curves import curve_of
from pipeline.analysis.prediction.training.hyperparameters import TOLERANCE
from pipeline.chemistry.liquids import Liquid
from schemas.properties import PROPERTIES
from tests.analysis.prediction.synthetic import (
    ANIONS,
    HEADS,
    compiled_inputs,
    member,
    predict_at,
    salt,
    synthetic_inputs,
    trained,
    true_value,
)

IMIDAZOLIUM, *_ = HEADS
BF4, *_, NTF2 = ANIONS
MEMBERS = [(n, head, anion) for n in (2, 4, 6, 8) for head in HEADS for anion in ANIONS]
UNMEASURED = [(5, head, anion) for head in HEADS for anion in ANIONS]


def molar_volume(carbons, head, anion):
    return HEADS[head][0] + ANIONS[anion][0] + 17 * carbons


def thermal_conductivity(one, temperature, pressure):
    density = true_value("density", *one, 298.15)
    return 200 / density * (1 - 3e-4 * (temperature - 298)) * (1 + 1.2e-3 * pressure)


def melting_point(carbons, head, anion):
    return 250 + 30 * HEADS[head][1] + 25 * ANIONS[anion][1] + 3 * (carbons - 5) ** 2


def reader_of(tables):
    return lambda table: tables[table].to_dict(as_series=False) if table in tables else {}


@pytest.fixture(scope="module")
def tables():
    random = np.random.default_rng(0)
    rows = []
    for number in random.permutation(len(MEMBERS))[:40]:
        one, error = MEMBERS[number], random.normal(1, 0.02)
        states = [(t, p) for t in (290, 320, 350) for p in ([0.1] if number % 3 else [0.1, 30, 60])]
        rows += [
            (
                member(*one),
                "thermal_conductivity",
                *state,
                error * thermal_conductivity(one, *state),
            )
            for state in states
        ]
    for one in MEMBERS:
        melting, heat = melting_point(*one) + random.normal(0, 3), 1.9 * molar_volume(*one)
        rows.append((member(*one), "melting_temperature", None, 0.1, melting))
        rows.append((member(*one), "heat_capacity", 298.15, 0.1, heat * random.normal(1, 0.01)))
    return trained(compiled_inputs(rows))


@pytest.mark.parametrize("state", [(300, 0.1), (340, 60)])
def test_thermal_conductivity_is_learned_from_40_liquids(tables, state):
    answers = predict_at(tables, "thermal_conductivity", [member(*x) for x in UNMEASURED], *state)
    value, low, high = np.array([one[:3] for one in answers]).T
    true = np.array([thermal_conductivity(one, *state) for one in UNMEASURED])
    weights = tables["prediction_weights"].filter(property="thermal_conductivity")
    assert weights["liquid"].n_unique() == 40
    assert abs(np.log(value / true)).mean() < 0.025
    assert ((low < true) & (true < high)).mean() > 0.9


def test_a_transition_needs_no_state_and_its_intervals_nest(tables):
    liquids = [member(*one) for one in UNMEASURED]
    answers = predict(reader_of(tables), "melting_temperature", liquids)
    errors = [p.value - melting_point(*one) for p, one in zip(answers, UNMEASURED, strict=True)]
    assert np.abs(errors).mean() < 4
    for p in answers:
        assert p.low < p.confidence_low < p.value < p.confidence_high < p.high


def test_a_dication_is_answered_by_the_formula_unit_with_a_wider_interval(tables):
    dication = salt(f"C[n+]1ccn(CCCCCCCCn2cc[n+](C)c2)c1.{NTF2}.{NTF2}")
    double, single = predict_at(tables, "heat_capacity", [dication, member(5, IMIDAZOLIUM, NTF2)])
    # It is two ion pairs of the butyl homologue, less two hydrogens.
    assert double.value == pytest.approx(2 * 1.9 * molar_volume(4, IMIDAZOLIUM, NTF2), rel=0.06)
    assert double.high / double.low > single.high / single.low


def test_every_search_converges(tables):
    gains = tables["prediction_settings"].filter(setting="search:expected_gain")
    assert gains.filter(term="level").height == 3
    assert gains["value"].max() <= TOLERANCE


def test_compiled_liquids_are_scored_apart(tables):
    assert tables["prediction_accuracy"]["split"].unique().to_list() == ["compiled"]
    assert tables["prediction_residuals"]["compiled"].all()


@pytest.mark.parametrize("name", PROPERTIES)
def test_each_curve_inverts_and_has_the_signs_of_its_definition(name):
    curve, prior = curve_of(name), PROPERTIES[name].prior
    value, baseline = np.array([prior.typical_value]), np.array([0.7])
    y = curve.ordinate(value, baseline)
    assert curve.value(y, baseline) == pytest.approx(value)
    term = curve.temperature_term(np.array([curve.typical_slope()]))
    hotter = curve.value(y + curve.thermal_shift(term, np.array([330.0])), baseline)
    assert np.sign(hotter - value) == np.sign(prior.temperature_slope)
    shift = curve.pressure_shift(np.array([0.5]), np.zeros(1), np.array([2.0]))
    assert curve.pressure_term(shift, np.zeros(1), np.array([2.0])) == pytest.approx(0.5)
    if prior.monotonic and prior.pressure_slope:
        assert np.sign(curve.value(y + shift, baseline) - value) == np.sign(prior.pressure_slope)


UNUSUAL, CITED = (5, IMIDAZOLIUM, BF4), (4, IMIDAZOLIUM, BF4)


@pytest.fixture(scope="module")
def with_compiled():
    cited = synthetic_inputs(properties=["density"])
    added = compiled_inputs(
        (member(*one), "density", t, 0.1, 1.2 * true_value("density", *one, t))
        for one in (UNUSUAL, CITED)
        for t in (295, 305)
    )
    liquids = pl.concat([cited["liquids"], added["liquids"]]).unique()
    return trained(cited | added | {"liquids": liquids})


@pytest.mark.parametrize("state", [(300, 0.1), (350, 0.1), (320, 40)])
def test_the_answer_follows_compiled_values_even_against_the_structure(with_compiled, state):
    (found,) = predict_at(with_compiled, "density", member(*UNUSUAL), *state)
    assert found.value == pytest.approx(1.2 * true_value("density", *UNUSUAL, *state), 2e-3)
    assert "follows this liquid's compiled values" in found.explanation
    assert "unusual for its structure: compiled at 1.2 times" in found.explanation


def test_cited_data_displace_compiled_values(with_compiled):
    assert with_compiled["compiled_curves"]["liquid"].to_list() == [member(*UNUSUAL).liquid]


def test_compiled_values_are_followed_without_a_model_or_a_structure():
    liquid = Liquid("mine", "mine")
    speeds = {290: 1520, 300: 1495, 310: 1740, 320: 1445, 330: 1420}  # 1470 is misprinted
    rows = [(liquid, "speed_of_sound", t, 0.1, value) for t, value in speeds.items()]
    tables = trained(compiled_inputs([*rows, (liquid, "glass_temperature", None, 0.1, 190)]))
    inside, near, far = predict_at(tables, "speed_of_sound", liquid, [310, 340, 400])
    assert (inside.value, near.value) == pytest.approx((1470, 1395), abs=3)
    assert "too far from this state" in far.reason
    assert predict_at(tables, "speed_of_sound", liquid, 300, 50)[0].value is None
    assert predict_at(tables, "glass_temperature", liquid)[0].value == pytest.approx(190)


@pytest.mark.parametrize("obeys_walden", [True, False])
def test_a_viscosity_informs_the_conductivity_only_where_that_helps(obeys_walden):
    random = np.random.default_rng(2)
    rows, conductivities = [], []
    for one in MEMBERS + UNMEASURED:
        # Each liquid deviates in a way that its structure does not explain.
        own, other = true_value("viscosity", *one, 313.15) * np.exp(random.normal(0, 0.4, 2))
        conductivities.append(0.025 * (own if obeys_walden else other) ** -0.9)
        rows.append((member(*one), "viscosity", 313.15, 0.1, own))
        if one in MEMBERS:
            rows.append((member(*one), "conductivity", 313.15, 0.1, conductivities[-1]))
    tables = trained(compiled_inputs(rows))
    liquids = [member(*one) for one in [*UNMEASURED, (7, IMIDAZOLIUM, BF4)]]
    *answers, without = predict_at(tables, "conductivity", liquids, 313.15)
    error = abs(np.log([one.value for one in answers]) - np.log(conductivities[len(MEMBERS) :]))
    assert (error.mean() < 0.12) == obeys_walden
    assert ("informed by its viscosity" in answers[0].explanation) == obeys_walden
    assert without.informed_by == ()


def test_a_model_without_the_newer_parts_of_the_kernel_answers(tables):
    """As the first release stored it: no fragments, shapes, observed values or compiled curves."""
    newer = "fragment:|shape:|parachor|refraction|similarity|bulk"
    earlier = {
        "liquids": tables["liquids"],
        "prediction_weights": tables["prediction_weights"].drop("observed"),
        "prediction_settings": tables["prediction_settings"].filter(
            ~pl.col("setting").str.contains(newer)
        ),
        "prediction_descriptors": tables["prediction_descriptors"].filter(
            ~pl.col("descriptor").str.contains(newer)
        ),
    }
    liquids = [member(*UNMEASURED[0])]
    (found,) = predict(reader_of(earlier), "heat_capacity", liquids, 298.15)
    assert found.low < found.value < found.high
    assert "`ionbase run`" in predict(reader_of(earlier), "density", liquids, 298.15)[0].reason


def test_a_compiled_melting_point_that_is_a_glass_transition_is_doubtful():
    kelvins = {"too cold": (190, None), "at its glass": (240, 238), "sound": (240, 180)}
    rows = [
        (Liquid(label, label), name, None, 0.1, value)
        for label, both in kelvins.items()
        for name, value in zip(("melting_temperature", "glass_temperature"), both, strict=True)
        if value
    ]
    liquids = [Liquid(label, label) for label in kelvins]
    *doubtful, sound = predict_at(trained(compiled_inputs(rows)), "melting_temperature", liquids)
    assert [one.value for one in doubtful] == pytest.approx([190, 240])
    for one in doubtful:
        assert "probably the glass transition" in one.explanation
        assert one.confidence_high > 1.3 * one.value
    assert sound.warning is None
    assert sound.high < 1.1 * sound.value


def test_compiled_values_that_break_a_physical_bound_get_a_warning():
    sound, rising = Liquid("sound", "sound"), Liquid("rising", "rising")
    rows = [
        (liquid, "density", t, 0.1, 1200 + slope * (t - 300))
        for liquid, slope in ((sound, -0.7), (rising, 0.7))
        for t in range(290, 350, 10)
    ]
    first, second = predict_at(trained(compiled_inputs(rows)), "density", [sound, rising], 310)
    assert first.warning is None
    assert "not physical: the expansivity" in second.warning
