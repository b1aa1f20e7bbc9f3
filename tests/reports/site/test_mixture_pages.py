"""The report's pages on mixtures, in a real browser."""

import shlex

import pytest

from tests.analysis.mixtures import inputs
from tests.analysis.mixtures.inputs import IL
from tests.reports.site.reader import marks
from tests.support import command_rows

DENSITY = "Density at 298.15 K"


@pytest.fixture
def reported(built_with_mixtures):
    return built_with_mixtures


def test_from_a_liquid_to_its_mixture(reader):
    reader.open(liquid=IL)
    assert "Effect of 0.1 % of water" in reader.text()
    reader.page.get_by_role("link", name=f"{IL} + ethanol", exact=True).click()
    reader.arrives_at(f"{IL} + ethanol")
    assert marks(reader.figure(DENSITY)).count() == 13 + 11 + 4
    rows = reader.download_rows(reader.figure("Excess molar volume at 298.15 K"), "CSV")
    own = [[*row.values()][2:] for row in rows if (row["series"], row["kind"]) == ("one", "point")]
    assert {float(x): float(y) for x, y in own}[0.5] == pytest.approx(
        inputs.EXCESS_VOLUME[0] / 4, abs=1e-3
    )


def test_the_line_stops_at_a_miscibility_gap(reader):
    assert reader.open(**{"mixture": "water", "with": IL}) == f"{IL} + water"
    rows = reader.download_rows(reader.figure(DENSITY), "CSV")
    drawn = [float([*row.values()][2]) for row in rows if row["kind"] == "line"]
    assert max(drawn) == 1
    assert [x for x in drawn if 0.01 < x < 0.79] == []


def test_the_line_is_what_get_gives_up_to_the_pure_liquid(reader, reported):
    reader.open(**{"mixture": IL, "with": "ethanol"})
    rows = reader.download_rows(reader.figure(DENSITY), "CSV")
    line = {row["x_1"]: float(row["ρ / (kg·m⁻³)"]) for row in rows if row["kind"] == "line"}
    for x in ("0.9", "1"):
        state = "--mixed-with", "ethanol", "--mole-fraction", x, "-T", 298.15
        [answer] = command_rows("get", "density", IL, *state, workspace=reported)
        assert line[x] == pytest.approx(answer["value"], rel=1e-5)


def test_a_dilute_series_has_its_apparent_molar_volume(reader):
    reader.open(**{"mixture": IL, "with": "water"})
    rows = reader.download_rows(reader.figure("Apparent molar volume at 298.15 K"), "CSV")
    volumes = [float([*row.values()][-1]) for row in rows]
    assert volumes == pytest.approx([inputs.DILUTE_VOLUME] * 3, rel=0.005)


def test_a_system_of_the_reference_has_its_papers_and_a_command_that_answers(reader, reported):
    reader.open(mixtures="emim bf4 + water")
    reader.page.locator("main td a").first.click()
    reader.arrives_at("[C2mim][BF4] + water")
    _, *arguments = shlex.split(reader.page.locator("pre").first.inner_text())
    [answer] = command_rows(*arguments, workspace=reported)
    assert (answer["basis"], answer["evaluation"]) == ("measured", "reference")
    assert answer["sources"].split("; ")[0] in reader.text()
