"""Verdicts on planted errors, against an invented literature and against the corpus."""

from pathlib import Path

import numpy as np
import polars as pl
import pytest

from pipeline.curation.adding import check_files
from pipeline.ingest.parsed import Options
from pipeline.queries.comparison.comparing import compare_series, split_series
from pipeline.queries.comparison.store import LiteratureStore
from pipeline.queries.comparison.verdict import assess
from pipeline.queries.comparison.verdict_reasons import verdict_reasons
from pipeline.reports.plots.deviation_layers import plot_of
from tests.analysis.consensus.synthetic import Series, curated, truth
from tests.queries.comparison.tables import left_out
from warehouse.workspace import Workspace

LIQUID, LONE = "[C4mim][NTf2]", "[C2mim][NTf2]"
T = np.arange(290.0, 345, 10)
HEADERS = {"density": "ρ/(kg/m3)", "viscosity": "η/(Pa s)", "conductivity": "κ/(S/m)"}
SCATTER_PCT = {"density": 0.02, "viscosity": 1, "conductivity": 1}


class InventedStore(LiteratureStore):
    """Fits each property's consensus once for all tests."""

    def __init__(self, tables):
        super().__init__(tables)
        fitted = {name: self.consensus(name, frozenset()) for name in HEADERS}
        self.consensus = lambda name, without: fitted[name]


@pytest.fixture(scope="module")
def results_for(paper_tables, tmp_path_factory):
    """Eight sources on one liquid scatter about the truth, and a ninth is far off."""
    sources = [
        Series(f"s{i}", LIQUID, name, offset_pct=distance * scatter)
        for name, scatter in SCATTER_PCT.items()
        for i, distance in enumerate([*np.linspace(-1.5, 1.5, 8), 60])
    ]
    tables = curated([*sources, Series("only", LONE)])
    store = InventedStore(tables | {"liquid_names": paper_tables["liquid_names"]})
    folder = tmp_path_factory.mktemp("verdicts")

    def compare(liquid=LIQUID, t=T, stated=None, **errors_pct):
        columns = {"T/K": t} | {
            HEADERS[name]: (truth(name, t) * (1 + error / 100)).round(6)
            for name, error in errors_pct.items()
        }
        pl.DataFrame(columns | (stated or {})).write_csv(folder / "new.csv")
        _, points = check_files(Workspace(folder), [folder / "new.csv"], Options(liquid=liquid))
        return compare_series(split_series(points), store)

    return compare


def reasons(result):
    return " ".join(verdict_reasons(result))


@pytest.mark.parametrize(
    ("error_pct", "verdict", "rank"),
    [
        (0, "agrees", "closer to the consensus than 9 of 9"),
        (0.05, "agrees", "further from the consensus than 8 of 9"),
        (-0.35, "disagrees", "further from the consensus than 8 of 9"),
        (3, "disagrees", "further from the consensus than 9 of 9"),
    ],
)
def test_a_planted_offset_is_judged_and_ranked(results_for, error_pct, verdict, rank):
    (result,) = results_for(density=error_pct)
    assert result.verdict == verdict
    assert rank in reasons(result)


def test_a_drift_about_no_offset_disagrees(results_for):
    (result,) = results_for(density=0.025 * (T - T.mean()))
    assert result.verdict == "disagrees"
    assert "on average 0.3" in reasons(result)


@pytest.mark.parametrize(
    ("error_pct", "stated", "verdict"),
    [(0.05, 0.01, "agrees"), (0.28, 5.0, "agrees"), (1, 30.0, "undecided"), (1, 5.0, "disagrees")],
    ids=["optimistic", "covers the offset", "covers anything", "too small"],
)
def test_a_stated_uncertainty_can_only_widen_the_tolerance(results_for, error_pct, stated, verdict):
    (result,) = results_for(density=error_pct, stated={"U(ρ)/(kg/m3)": [stated] * len(T)})
    assert result.verdict == verdict


def test_one_source_validates_nothing_but_shows_a_gross_error(results_for):
    (close,), (far,) = results_for(LONE, density=0.01), results_for(LONE, density=15)
    assert (close.verdict, far.verdict) == ("undecided", "disagrees")
    assert "too uncertain" in reasons(close)
    assert "than" not in reasons(close)


def test_points_beyond_the_literature_decide_nothing(results_for):
    (result,) = results_for(t=T + 70, density=0)
    assert result.verdict == "undecided"


@pytest.mark.parametrize(
    ("errors_pct", "wet"),
    [
        ({"density": -0.4, "viscosity": -20, "conductivity": 25}, True),
        ({"density": -0.4, "viscosity": -20}, True),
        ({"density": -0.4, "viscosity": 0}, False),
        ({"density": -0.4, "viscosity": 25, "conductivity": 25}, False),
    ],
)
def test_water_is_named_by_its_pattern(results_for, errors_pct, wet):
    assert {"Water" in reasons(result) for result in results_for(**errors_pct)} == {wet}


def test_the_verdict_needs_only_the_surfaces_row(results_for):
    (result,) = results_for(density=0)
    high = result.points.with_columns(pl.col("value") * 1.01)
    assert assess(result.consensus, high).offset == pytest.approx(np.log(1.01), abs=1e-4)


def test_the_plot_is_scaled_to_the_table_and_the_trusted_sources(results_for):
    (result,) = results_for(density=-0.2)
    plot = plot_of(result)
    low, high = plot.deviation_limits
    assert -0.3 < low < -0.2
    assert 0.03 < high < 0.3
    assert plot.count_off_scale(with_arrows=True) == 7  # The far source, in the table's range.


@pytest.mark.parametrize(("name", "verdict"), [("wet", "disagrees"), ("dry", "agrees")])
def test_a_wet_and_a_dry_sample_against_the_corpus(compared, corpus_tables, name, verdict):
    liquid = "[C6mim][NTf2]"
    tables = corpus_tables | {"measurements": corpus_tables["measurements"].filter(liquid=liquid)}
    text = Path(__file__).with_name(f"{name}-sample.csv").read_text(encoding="utf-8")
    found = compared(text, tables, liquid=liquid)

    assert [series["verdict"] for series in found] == [verdict] * 3
    assert ["Water" in series["verdict_reason"] for series in found] == [name == "wet"] * 3
    assert [left_out(series) for series in found] == [[]] * 3
