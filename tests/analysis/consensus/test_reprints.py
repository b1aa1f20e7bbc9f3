"""A match makes a reprint if chance would hardly give it."""

import numpy as np
import polars as pl
import pytest

from pipeline.analysis.consensus.reprints import originals

T = np.array([283.15, 293.15, 298.15, 303.15, 313.15, 323.15, 333.15, 343.15])
DENSITY = 1436.27 - 0.9537 * (T - 298.15)


def reprinted(name, *rows):
    """Each row is a source, its authors, a liquid, temperatures and values. Gives the originals."""
    columns = "source", "authors", "liquid", "temperature_k", "value"
    lists = [(*row[:3], list(row[3]), list(map(float, row[4]))) for row in rows]
    series = pl.DataFrame(lists, columns, orient="row").with_columns(
        series=pl.int_range(pl.len()), n_points=pl.col("value").list.len().cast(int), year=2000
    )
    points = series.explode("temperature_k", "value").with_columns(
        property=pl.lit(name), pressure_mpa=0.1
    )
    return originals(points, series).tolist()


def two_digits(values):
    return [float(f"{value:.2g}") for value in values]


@pytest.mark.parametrize(
    ("t", "values", "original"),
    [
        (T, DENSITY.round(2), 0),
        (T - 0.15, DENSITY.round(1), 0),
        (T[:5], DENSITY[:5].round(2), 0),
        (T, DENSITY.round(2) + 9 * (T == 303.15), 0),
        (T, DENSITY.round(2) + 0.02, 1),
        (T, DENSITY.round(-1), 1),
    ],
    ids=["same", "rounded", "in part", "misprinted", "two digits higher", "three digits"],
)
def test_a_reprint_needs_no_common_author(t, values, original):
    first = "lee", "Lee, A.", "A", T, DENSITY.round(2)
    assert reprinted("density", first, ("roy", "Roy, B.", "A", t, values)) == [0, original]


@pytest.mark.parametrize(("authors", "original"), [("Roy, B.", 1), ("Roy, B.; Lee, A.", 0)])
def test_a_few_coarse_values_need_a_common_author(authors, original):
    values = DENSITY[:4].round(-1)
    rows = ("lee", "Lee, A.", "A", T[:4], values), ("roy", authors, "A", T[:4], values)
    assert reprinted("density", *rows) == [0, original]


@pytest.mark.parametrize("n_liquids", [1, 5])
def test_weak_matches_on_several_liquids_add_up(n_liquids):
    values = two_digits(0.07 * np.exp(770 / (T - 165) - 770 / 133))[1:7]
    rows = [
        (source, None, f"liquid {i}", t, values)
        for i in range(n_liquids)
        for source, t in (("lee", T[1:7]), ("roy", T[1:7]))
    ]
    rivals = [(name * 3, None, "liquid 0", [298.15], [0.071]) for name in "abcdefghijkmnopqstu"]
    assert reprinted("viscosity", *rows, *rivals)[1] == (0 if n_liquids > 1 else 1)
