"""The report's pages on mixtures, in a real browser."""

import pytest

from tests.analysis.mixtures import inputs
from tests.analysis.mixtures.inputs import IL
from tests.reports.site.reader import marks


@pytest.fixture
def reported(built_with_mixtures):
    return built_with_mixtures


def test_from_a_liquid_to_its_mixture(reader):
    reader.open(liquid=IL)
    assert "Effect of 0.1 % of water" in reader.text()
    reader.page.get_by_role("link", name=f"{IL} + ethanol").click()
    reader.arrives_at(f"{IL} + ethanol")
    assert marks(reader.figure("At 298.15 K")).count() == 13 + 11 + 4
    rows = reader.download_rows(reader.figure("Excess molar volume"), "CSV")
    own = [[*row.values()][2:] for row in rows if (row["series"], row["kind"]) == ("one", "point")]
    assert {float(x): float(y) for x, y in own}[0.5] == pytest.approx(
        inputs.EXCESS_VOLUME[0] / 4, abs=1e-3
    )


def test_the_line_stops_at_a_miscibility_gap(reader):
    assert reader.open(**{"mixture": "water", "with": IL}) == f"{IL} + water"
    rows = reader.download_rows(reader.figure("At 298.15 K"), "CSV")
    drawn = [float([*row.values()][2]) for row in rows if row["kind"] == "line"]
    assert max(drawn) == 1
    assert [x for x in drawn if 0.01 < x < 0.79] == []


def test_the_list_filters_by_name(reader):
    reader.open(mixtures="imidazolium ethanol")
    assert reader.page.locator("main td a").all_inner_texts() == [f"{IL} + ethanol"]
