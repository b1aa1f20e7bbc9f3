"""The reference evaluation, a liquid's summary and the screening page, as a reader uses them."""

import pytest
from playwright.sync_api import expect

from pipeline.cli.rounding import rounded
from tests.reports.site.reader import axis_labels, marks
from tests.support import command_rows, query

ONLY_IN_REFERENCE = "[C4mpyr][N(CN)2]"


def summary_row(reader, name):
    """The cells of one property, by their headings."""
    summary = reader.page.locator(".summary")
    row = summary.get_by_role("row").filter(has=reader.page.get_by_text(name, exact=True))
    cells = (cell.replace("−", "-") for cell in row.locator("td").all_inner_texts())
    return dict(zip(summary.locator("th").all_inner_texts(), cells, strict=True))


def field(reader, label):
    return reader.page.get_by_label(label, exact=True)


def value_of(workspace, *question):
    return query(workspace, f"SELECT recommended_value{question!r}")[0][0]


def test_a_liquid_of_the_reference_has_values_citations_and_a_fetch_command(reader, reported):
    assert ONLY_IN_REFERENCE not in reader.table("liquids")["liquid"]
    reader.open()
    assert reader.search("1-butyl-1-methylpyrrolidinium dicyanamide")[0] == ONLY_IN_REFERENCE
    reader.page.keyboard.press("Enter")
    reader.arrives_at(ONLY_IN_REFERENCE)
    question = "viscosity", ONLY_IN_REFERENCE, 298.15, 0.1
    bounds = "confidence_low, confidence_high, low, high"
    [(*numbers, sources)] = query(
        reported, f"SELECT value, {bounds}, sources FROM recommended{question!r}"
    )
    row = summary_row(reader, "Viscosity")
    cells = row["Value"], row["95 % confidence interval"], row["95 % of new measurements"]
    as_get_prints = rounded(*(1000 * number for number in numbers))
    assert "–".join(cells).split("–") == list(map(str, as_get_prints))
    assert row["Evaluation"].startswith("reference")

    reader.page.locator(".tabs").get_by_role("button", name="Viscosity").click()
    cited = reader.table("reference_sources").filter(source=sources.split("; ")[0])
    for words in (
        cited["citation"].item(),
        f'ionbase fetch ilthermo --liquid "{ONLY_IN_REFERENCE}" --property viscosity',
        "Neither NIST nor the authors",
    ):
        assert words in reader.text()
    assert reader.figure("Viscosity in the reference evaluation").locator(".band path").count() == 1


def test_the_workspace_answers_where_it_has_data_of_its_own(reader):
    reader.open(liquid="[N8222][NTf2]")
    assert summary_row(reader, "Density")["Evaluation"].startswith("workspace")
    assert summary_row(reader, "Viscosity")["Evaluation"].startswith("reference")


@pytest.mark.parametrize("liquid", ["[C2mim][BF4]", "[N8222][NTf2]"])
def test_the_recommended_curve_is_that_of_the_evaluation_that_answers(reader, reported, liquid):
    """The reference answers for the first, where the one bundled paper lies 1.6 % above it."""
    reader.open(liquid=liquid)
    rows = reader.download_rows(reader.page.locator("figure").first, "CSV")
    node = [row for row in rows if row["series"] == "Recommended"][5]
    expected = value_of(reported, "density", liquid, float(node["T / K"]), 0.1)
    assert float(node["ρ / (kg·m⁻³)"]) == pytest.approx(expected, rel=1e-9)


def test_the_summary_takes_a_temperature_and_units(reader, reported):
    liquid = "[C4mim][NTf2]"
    reader.open(liquid=liquid)
    field(reader, "Temperature").fill("60")
    field(reader, "Unit of temperature").select_option("°F")
    expect(field(reader, "Temperature")).to_have_value("140")
    field(reader, "Unit of heat capacity").select_option("J/(g·K)")
    reader.page.reload()
    reader.arrives_at(liquid)
    per_gram = value_of(reported, "heat_capacity", liquid, 333.15, 0.1) / 419.37
    assert float(summary_row(reader, "Heat capacity")["Value"]) == pytest.approx(per_gram, rel=4e-3)

    field(reader, "Temperature").fill("-4")
    assert "Solid or supercooled" in reader.page.inner_text(".state")
    field(reader, "Temperature").fill("1000")
    assert summary_row(reader, "Density")["Value"] == "none"
    assert "more than 50 K outside" in reader.page.inner_text(".remarks")
    for unreadable in ("1,5", "-500", ""):
        field(reader, "Temperature").fill(unreadable)
        assert "Give a temperature" in reader.page.inner_text(".summary")
        assert reader.page.locator(".summary table").count() == 0


def test_screening_finds_the_liquids_that_the_command_finds(reader, reported):
    reader.open(screen="")
    field(reader, "Temperature").fill("40")
    field(reader, "Viscosity up to").fill("45")
    field(reader, "Conductivity from").fill("5")
    field(reader, "Unit of conductivity").select_option("S/m")
    expect(field(reader, "Conductivity from")).to_have_value("0.5")
    rows = {row["liquid"]: row for row in reader.download_rows(reader.page, "These liquids (CSV)")}
    limits = "--where", "viscosity <= 45 cP", "--where", "conductivity >= 0.5 S/m"
    expected = command_rows("screen", "-T", "40C", *limits, workspace=reported)
    assert sorted(rows) == sorted(row["liquid"] for row in expected)
    assert "would be solid" in reader.text()
    for row in expected:
        shown = rows[row["liquid"]]
        assert float(shown["viscosity"]) == pytest.approx(row["viscosity"], rel=1e-9)
        for name in ("basis", "evaluation", "interval_passes"):
            assert shown[f"viscosity_{name}"] == str(row[f"viscosity_{name}"]).lower()

    field(reader, "Viscosity up to").fill("thin")
    assert "A limit of the viscosity is no number" in reader.text()
    assert reader.page.locator("table").count() == 0


def test_a_point_of_the_screening_plot_leads_to_its_liquid_and_back(reader):
    reader.open()
    reader.page.get_by_role("link", name="molten at 0 °C").click()
    reader.arrives_at("Screen liquids")
    field(reader, "Vertical axis").select_option("Melting temperature")
    field(reader, "Temperature").fill("30")
    figure = reader.figure("Melting temperature against viscosity")
    assert axis_labels(figure) == ["η / cP", "Tm / °C"]
    points = reader.download_rows(figure, "CSV")
    assert len(points) == marks(figure).count() > 3
    assert all(float(p["η / cP"]) <= 40 and float(p["T_m / °C"]) <= 0 for p in points)

    liquid = reader.hover(marks(figure).last)["Liquid"]
    marks(figure).last.click(force=True)
    reader.arrives_at(liquid)
    expect(field(reader, "Temperature")).to_have_value("30")
    reader.page.go_back()
    expect(marks(figure)).to_have_count(len(points))


@pytest.mark.parametrize("address", [{}, {"screen": ""}, {"liquid": "[C4mim][NTf2]"}])
def test_a_page_fits_a_phone(reader, address):
    reader.page.set_viewport_size({"width": 360, "height": 740})
    reader.open(**address)
    assert reader.page.evaluate("document.documentElement.scrollWidth") == 360
