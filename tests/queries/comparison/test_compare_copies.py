"""The table's own copy is left out of its reference, and nobody else's is."""

import numpy as np
import pytest

from pipeline.curation.curate import curate
from tests.queries.comparison.tables import (
    DENSITY,
    HEPTYL,
    columns,
    left_out,
    offsets,
    printed,
    table,
)
from warehouse.workspace import Workspace

T, P, RHO = columns("gardas2007/table1.csv", HEPTYL)
ISOBAR = P < 1


def with_typos(values):
    return values + 27 * (np.arange(len(values)) % 30 == 7)


@pytest.mark.parametrize(
    "text",
    [
        table(HEPTYL, DENSITY, T, RHO, 1, P),
        table(HEPTYL, DENSITY, T, RHO, 0, P),
        table(HEPTYL, DENSITY, T, np.floor(RHO), 0, P),
        table(HEPTYL, DENSITY, T, with_typos(RHO), 1, P),
        table(HEPTYL, "density / (g/cm3)", T[ISOBAR].round(1), RHO[ISOBAR] / 1000, 3),
        table(HEPTYL, DENSITY, T[ISOBAR][:3], RHO[ISOBAR][:3], 1),
    ],
    ids=["same", "rounded", "cut off", "misprinted", "one isobar in g/cm3", "three rows"],
)
def test_a_copy_is_known_by_its_numbers(compared, text):
    (series,) = compared(text, source="someone")
    assert left_out(series) == ["gardas2007"]
    assert series["offsets"] == []


@pytest.mark.parametrize(
    "values",
    [RHO + 0.1, RHO + np.random.default_rng(5).normal(0, 0.08, len(RHO))],
    ids=["a digit higher", "scattered by a digit"],
)
def test_a_close_measurement_is_no_copy(compared, values):
    (series,) = compared(table(HEPTYL, DENSITY, T, values, 1, P))
    assert left_out(series) == []
    assert abs(offsets(series)["gardas2007"]["offset_pct"]) < 0.02


def test_the_tables_own_key_is_left_out_whatever_its_numbers(compared):
    (series,) = compared(table(HEPTYL, DENSITY, T, RHO + 3, 1, P), source="gardas2007")
    assert left_out(series) == ["gardas2007"]


def test_a_short_series_is_known_by_the_other_series_of_its_table(compared):
    found = compared(printed("machanova2012/table10.csv"))
    assert [left_out(series) for series in found] == [["machanova2012"]] * 6


def workspace_with(root, **tables):
    workspace = Workspace(root)
    workspace.inbox.mkdir(parents=True)
    for source, text in tables.items():
        (workspace.inbox / f"{source}.csv").write_text(text, encoding="utf-8")
    return curate(workspace)


def test_a_reprint_goes_too_and_the_rest_is_the_reference(compared, tmp_path):
    ours = table(HEPTYL, DENSITY, T[ISOBAR], RHO[ISOBAR] * 1.005)
    reprint = table(HEPTYL, DENSITY, T[ISOBAR], RHO[ISOBAR] * 1.005, 1)
    (series,) = compared(ours, workspace_with(tmp_path / "data", thesis=ours, paper=reprint))

    assert left_out(series) == ["paper", "thesis"]
    assert list(offsets(series)) == ["consensus", "gardas2007"]
    assert offsets(series)["consensus"]["offset_pct"] == pytest.approx(0.5, abs=0.02)


def test_a_match_that_chance_explains_stays_in_and_is_reported(compared, tmp_path):
    t, values = T[ISOBAR][:4], RHO[ISOBAR][:4] + 5.2
    tables = workspace_with(tmp_path / "data", coarse=table(HEPTYL, "d / (g/cm3)", t, values / 1e3))
    (series,) = compared(table(HEPTYL, DENSITY, t, values), tables)

    assert left_out(series) == []
    assert "--source coarse" in series["notes"][0]


def test_a_liquid_without_an_abbreviation_is_met_under_another_name(compared, tmp_path):
    t, values = T[ISOBAR], RHO[ISOBAR]
    named = table("1-(3-phenylpropyl)quinolinium bromide", DENSITY, t, values)
    drawn = table("c1ccccc1CCC[n+]1cccc2ccccc12.[Br-]", DENSITY, t, values * 1.004)
    (series,) = compared(drawn, workspace_with(tmp_path / "data", earlier=named))
    assert offsets(series)["earlier"]["offset_pct"] == pytest.approx(0.4, abs=0.01)
