"""The state of a salt, from its transitions and from the measurements on its liquid."""

import polars as pl
import pytest

from pipeline.analysis.transitions import ranges
from pipeline.analysis.transitions.predicted import range_columns
from pipeline.chemistry.liquids import Liquid
from schemas.curated import Liquids
from schemas.liquid_ranges import LiquidRanges
from schemas.phase_transitions import RecommendedTransitions
from schemas.transitions import DECOMPOSITION, GLASS, MELTING
from tests.loading import warehouse_of

LIQUID, BELOW, ABOVE, UNKNOWN = "liquid", "below_melting", "above_decomposition", "unknown"
POINTS = dict.fromkeys(("source", "dataset_id", "liquid", "property"), pl.String)
POINTS |= {"temperature_k": pl.Float64, "metastable": pl.Boolean}


@pytest.fixture(scope="module")
def connection():
    return warehouse_of({"liquids": Liquids.from_rows([{"liquid": "A", "name": "A"}])})


@pytest.fixture
def salt(connection, monkeypatch):
    """Builds the range of a salt, and gives a function from temperatures to its states."""

    def build(melting=None, n_sources=1, predicted=(), basis="predicted", series=()):
        guessed = {"liquid": "A"}
        for name, *interval in predicted:
            guessed |= range_columns(name, *interval, basis=basis)
        monkeypatch.setattr(ranges, "predicted_ranges", lambda *_: {"A": guessed})
        recommended = RecommendedTransitions.from_rows(
            {"liquid": "A", "property": MELTING, "value": value, "n_sources": n_sources}
            | {"low": value - 20, "high": value + 20, "confidence_low": value - 15}
            for value in filter(None, [melting])
        )
        points = [
            (source, f"{source}{marked}", "A", "density", t, marked)
            for source, temperatures, marked in series
            for t in temperatures
        ]
        frame = pl.DataFrame(points, POINTS, orient="row")
        row = ranges.liquid_ranges([Liquid("A", "A")], recommended, frame, None)
        row = LiquidRanges.check(LiquidRanges.conform(row)).row(0)
        connection.execute("DELETE FROM _liquid_ranges")
        connection.execute(f"INSERT INTO _liquid_ranges VALUES ({', '.join('?' * len(row))})", row)
        return lambda *kelvins, mpa=0.1: [
            connection.execute(
                "SELECT state FROM recommended('density', 'A', ?, ?)", [t, mpa]
            ).fetchone()[0]
            for t in kelvins
        ]

    return build


def test_a_measured_melting_point_outweighs_measurements_on_the_liquid(salt):
    states = salt(341, series=[("lab", (298, 360), False)])
    assert states(298, 340, 342, 490, 510) == [BELOW, BELOW, LIQUID, LIQUID, UNKNOWN]


def test_pressure_may_freeze_a_salt_that_was_not_measured_under_it(salt):
    assert salt(300)(290, 310, 340, mpa=100) == [BELOW, UNKNOWN, LIQUID]


def test_a_lone_melting_point_at_the_glass_transition_decides_nothing(salt):
    glass = [(GLASS, 205, 180, 230)]
    assert salt(190, predicted=glass)(250) == [UNKNOWN]
    assert salt(190, n_sources=2, predicted=glass)(250) == [LIQUID]
    assert salt(240, predicted=glass)(250) == [LIQUID]


def test_with_nothing_known_the_state_is_unknown(salt):
    assert salt()(300) == [UNKNOWN]


@pytest.mark.parametrize("basis", ["predicted", "compiled"])
def test_inside_a_predictions_interval_the_state_is_unknown(salt, basis):
    states = salt(predicted=[(MELTING, 300, 260, 340), (DECOMPOSITION, 600, 520, 680)], basis=basis)
    assert states(250, 270, 330, 350, 530, 690) == [BELOW, UNKNOWN, UNKNOWN, LIQUID, UNKNOWN, ABOVE]


def test_measurements_on_the_liquid_narrow_a_prediction(salt):
    states = salt(predicted=[(MELTING, 300, 260, 340)], series=[("lab", (283, 313), False)])
    assert states(250, 280, 283, 330) == [BELOW, UNKNOWN, LIQUID, LIQUID]


@pytest.mark.parametrize(("basis", "expected"), [("predicted", UNKNOWN), ("compiled", BELOW)])
def test_measurements_below_the_interval_cast_doubt_on_a_prediction_only(salt, basis, expected):
    lab = [("lab", (283, 313), False)]
    assert salt(predicted=[(MELTING, 350, 320, 380)], basis=basis, series=lab)(298) == [expected]


def test_a_source_that_marks_point_by_point_is_believed(salt):
    states = salt(series=[("lab", (250, 275, 300), True), ("lab", (310, 350), False)])
    assert states(240, 300, 310) == [BELOW, BELOW, LIQUID]


def test_the_mark_of_a_whole_series_holds_for_its_cold_end(salt):
    marked = [("lab", range(290, 371, 10), True)]
    assert salt(series=marked)(290, 310, 360) == [BELOW, BELOW, UNKNOWN]
    assert salt(300, series=marked)(290, 310, 360) == [BELOW, LIQUID, LIQUID]


@pytest.mark.parametrize(
    ("n_labs", "n_sources", "expected"), [(10, 1, LIQUID), (9, 1, BELOW), (10, 2, BELOW)]
)
def test_many_labs_overrule_a_lone_melting_point(salt, n_labs, n_sources, expected):
    labs = [(f"lab{i}", (283, 330), False) for i in range(n_labs)]
    assert salt(305, n_sources, series=labs)(298) == [expected]


def test_a_mark_far_above_a_lone_melting_point_leaves_the_state_open(salt):
    assert salt(188, series=[("lab", (283, 293), True)])(283, 300) == [UNKNOWN, LIQUID]


def test_a_glass_is_not_predicted_where_the_liquid_was_measured(salt, connection):
    salt(predicted=[(GLASS, 250, 230, 270)], series=[("lab", (235, 300), False)])
    assert connection.execute("SELECT glass_k FROM _liquid_ranges").fetchone() == (235,)
