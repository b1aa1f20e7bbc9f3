"""Planted typos are found, with their rows, and sound tables are left in peace."""

import numpy as np
import pytest
from pytest import approx

from tests.queries.comparison.tables import (
    DENSITY,
    HEPTYL,
    VISCOSITY,
    heptyl_density,
    hexyl_viscosity,
    offsets,
    printed,
    suspects,
    table,
)

T = np.arange(296.0, 366, 7)
HEXYL = "[N6222][NTf2]"


@pytest.mark.parametrize(
    "name",
    [
        "azevedo2005/table1.csv",
        "azevedo2005/table11.csv",
        "azevedo2005/table3.csv",
        "gardas2007/table1.csv",
        "gardas2007/table2.csv",
        "machanova2012/table2.csv",
        "machanova2012/table7.csv",
        "machanova2012/table10.csv",
        "tome2011/table1.csv",
    ],
)
def test_the_papers_tables_have_none(compared, name):
    assert [point for series in compared(printed(name)) for point in series["suspects"]] == []


def test_machanovas_misprinted_temperature_is_found(compared):
    found = [p for s in compared(printed("machanova2012/table8.csv")) for p in s["suspects"]]
    assert [(p["temperature_k"], p["printed_value"]) for p in found] == [(318.05, "55.76")]


@pytest.mark.parametrize(("place", "typo"), [(4, 2.7), (4, -18), (0, 90), (9, -9)])
def test_a_typo_is_named_and_spoils_neither_fit_nor_offset(compared, place, typo):
    values = 1.002 * heptyl_density(T)
    right = values[place]
    values[place] += typo
    (series,) = compared(table(HEPTYL, DENSITY, T, values, 1))

    (row, reason), *others = suspects(series).items()
    assert (row, others) == (place + 2, [])
    assert f"{'above' if typo > 0 else 'below'} the table's own trend" in reason
    assert float(reason.split("(")[1].split(")")[0]) == approx(right, abs=0.3)
    assert series["fit"]["n_points"] == 9
    assert offsets(series)["consensus"]["offset_pct"] == approx(0.2, abs=0.02)


def test_swapped_digits_of_a_smooth_viscosity_are_found(compared):
    values = hexyl_viscosity(T)
    values[4] *= 1.09
    (series,) = compared(table(HEXYL, VISCOSITY, T, values))
    assert list(suspects(series)) == [6]


@pytest.mark.parametrize("unit_error", [[3], [5, 6, 7, 8, 9], [1, 2, 3, 4, 5, 6, 7]])
def test_rows_in_another_unit(compared, unit_error):
    values = hexyl_viscosity(T)
    values[unit_error] *= 1000
    (series,) = compared(table(HEXYL, VISCOSITY, T, values))

    assert list(suspects(series)) == [place + 2 for place in unit_error]
    assert all("1000 times" in why and "unit" in why for why in suspects(series).values())
    assert abs(offsets(series)["consensus"]["offset_pct"]) < 15


def test_a_decimal_slip_needs_no_literature(compared):
    values = hexyl_viscosity(T)
    values[3] /= 10
    (series,) = compared(table("[C9mim][BF4]", VISCOSITY, T, values))
    assert list(suspects(series)) == [5]
    assert "about 0.1 times the table's own trend" in suspects(series)[5]


def test_a_whole_table_in_another_unit_is_suspect_and_still_fitted(compared):
    (series,) = compared(table(HEXYL, VISCOSITY, T, 10 * hexyl_viscosity(T)))
    assert len(series["suspects"]) == series["fit"]["n_points"] == 10


def test_a_shared_offset_is_no_points_fault(compared):
    (series,) = compared(table(HEPTYL, DENSITY, T, 1.1 * heptyl_density(T)))
    assert series["suspects"] == []
    assert offsets(series)["consensus"]["offset_pct"] == approx(10, abs=0.02)


@pytest.mark.parametrize("place", [0, 1])
def test_of_two_points_the_literature_tells_the_wrong_one(compared, place):
    values = heptyl_density(T[:2])
    values[place] += 200
    (series,) = compared(table(HEPTYL, DENSITY, T[:2], values))
    assert list(suspects(series)) == [place + 2]
    assert offsets(series)["consensus"]["offset_pct"] == approx(0, abs=0.1)
