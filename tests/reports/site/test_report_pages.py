"""Each kind of page, and the way from one to another."""

import re
import shutil
import zipfile

import polars as pl
import pytest

from tests.reports.site.inputs import DRIFT_PCT_PER_100K, OFFSETS_PCT
from tests.reports.site.reader import axis_labels, marks
from tests.support import run_without_prefect
from warehouse.workspace import Workspace


def listed_liquids(reader):
    while (more := reader.page.get_by_role("button", name="Show more")).count():
        more.click()
    return set(reader.page.locator("tbody a").all_inner_texts())


def cited_liquids(reader, **ion):
    """Those of both evaluations."""
    return {
        liquid
        for prefix in ("", "reference_")
        for liquid in reader.table(f"{prefix}liquids")
        .filter(**ion)
        .join(reader.table(f"_{prefix}liquid_ranges"), on="liquid")["liquid"]
    }


def test_search_opens_a_liquid_with_its_structure_and_points(reader):
    reader.open()
    assert reader.search("bmim tf2n")[0] == "[C4mim][NTf2]"
    reader.page.keyboard.press("Enter")
    reader.arrives_at("[C4mim][NTf2]")

    points = reader.table("measurements").filter(liquid="[C4mim][NTf2]", property="density")
    atmospheric = points.filter(pl.col("pressure_mpa") < 0.11)
    figure = reader.figure("Density at atmospheric pressure")
    assert marks(figure).count() == atmospheric.height
    assert figure.locator(".band path").count() == 1
    assert axis_labels(figure) == ["T / K", "ρ / (kg·m⁻³)"]
    assert (
        marks(reader.figure("Density along isotherms")).count() == 168
    )  # Azevedo's 7 isotherms of 24
    drawn = "images => images.map(image => image.naturalWidth > 50)"
    assert reader.page.locator(".structure img").evaluate_all(drawn) == [True, True]
    assert "J. Chem. Thermodyn. 37, 888" in reader.text()


def test_search_takes_names_abbreviations_ions_and_authors(reader):
    reader.open()
    assert reader.search("1-Butyl-3-methylimidazolium tetrafluoroborate")[0] == "[C4mim][BF4]"
    assert reader.search("[emim][BF4]")[0] == "[C2mim][BF4]"
    assert reader.search("Machanová")[0] == reader.search("machanova")[0] == "machanova2012"
    assert reader.search("kryptonite") == []

    reader.open(liquids="P66614")
    assert listed_liquids(reader) >= cited_liquids(reader, cation="P66614")
    assert "[C4mim][NTf2]" not in listed_liquids(reader)


def test_a_liquid_leads_to_those_with_its_anion(reader):
    reader.open(liquid="[P66614][Cl]")
    reader.page.get_by_role("link", name="with this anion").click()
    reader.arrives_at("Liquids with Cl")
    assert listed_liquids(reader) == cited_liquids(reader, anion_smiles="[Cl-]")


def test_start_page_shows_counts_changes_and_disagreements(reader):
    reader.open()
    measurements = reader.table("measurements")
    assert f"{measurements.height:,}\npoints" in reader.text()
    assert re.search(r"Run 2, .* added 48 points, removed 0", reader.text())
    assert re.search(r"\[N8222\]\[NTf2\]\s+drifter\s+8\s+\+0\.9", reader.text())


def test_start_page_loads_no_liquid(reader):
    reader.open()
    loaded = {url.rpartition("/")[2] for url in reader.requests if "/site/" in url}
    assert loaded == {"catalog.js", "d3.min.js", "plot.min.js"}


def test_a_source_s_page_shows_a_planted_drift(reader):
    reader.open(source="drifter")
    summary = reader.page.inner_text(".calibration")
    drift = re.search(r"share a drift of \+([\d.]+) ±.* same sign in 4 of 4", summary)
    assert float(drift[1]) == pytest.approx(DRIFT_PCT_PER_100K, abs=0.05)
    assert "No significant offset" in summary

    rows = reader.download_rows(reader.figure("Offset of each liquid"), "CSV")
    assert {row["row"]: float(row["Offset / %"]) for row in rows} == pytest.approx(
        OFFSETS_PCT, abs=0.03
    )


def test_kilaru_s_page_opens_with_the_shared_drift(corpus, reader, tmp_path):
    workspace = Workspace(tmp_path)
    with zipfile.ZipFile(corpus / "ilthermo-density-2017.zip") as archive:
        kilaru_s = [name for name in archive.namelist() if b"Kilaru" in archive.read(name)]
        archive.extractall(workspace.inbox, kilaru_s)
    run_without_prefect(workspace)
    reader.folder = workspace.reports

    reader.open(source="kilaru2007")
    summary = reader.page.locator(".calibration")
    drift = re.search(r"share a drift of \+([\d.]+) ±.* same sign in 4 of 4", summary.inner_text())
    # The least and the largest of the four drifts against Machanová and Tomé.
    assert 0.5 < float(drift[1]) < 1.3
    assert "No significant offset" in summary.inner_text()
    chart = reader.figure("Deviations less each liquid's offset").locator(".canvas").bounding_box()
    assert chart["y"] + chart["height"] < reader.page.viewport_size["height"]


@pytest.mark.parametrize(
    ("paper", "n_marks"),
    [
        (
            "gardas2007",
            {
                "Density: isotherms": 96,
                "Isothermal compressibility": 96,
                "Isobaric expansivity": 96,
                "Thermal pressure coefficient": 96,
                "Molar volume against chain length": 3,
            },
        ),
        ("tome2011", {"Residuals of the equations of state": 5 * 84, "Free volume": 84}),
        (
            "machanova2012",
            {
                "Viscosity against temperature": 117,
                "Conductivity against temperature": 71,
                "Molar volume against chain length": 6,
                "Walden plot": 58,
            },
        ),
        (
            "azevedo2005",
            {
                "Speed of sound: isotherms": 39,
                "Isochoric heat capacity from the speed of sound": 6 * 31,
            },
        ),
        ("valderrama2007", {}),
    ],
)
def test_each_paper_has_its_kinds_of_figure_and_its_errata(reader, paper, n_marks):
    reader.open(papers="", paper=paper)
    for title, expected in n_marks.items():
        drawn = marks(reader.figure(title)).count()
        assert drawn == expected, title
    errata = reader.table("paper_checks").filter(source=paper, verdict="erratum")
    shown = reader.text()
    for note in errata.unique("erratum", keep="first")["note"]:
        assert note in shown


def test_a_paper_that_quotes_densities_shows_the_estimates_errors(reader):
    reader.open(source="valderrama2007")
    rows = reader.download_rows(reader.figure("Densities estimated from structure"), "CSV")
    quoted = reader.table("datasets").filter(quoted_by="valderrama2007").select("liquid")
    estimates = reader.table("density_estimates").filter(method="valderrama_robles")
    biases = estimates.join(quoted, on="liquid", how="semi")["bias_pct"].drop_nulls()
    shown = [float([*row.values()][-1]) for row in rows if row["series"] == "Valderrama–Robles"]
    assert sorted(shown) == pytest.approx(sorted(biases), rel=1e-3)


def test_accuracy_page_gives_the_measured_figures(reader):
    reader.open(accuracy="")
    density = reader.table("recommended_accuracy").filter(property="density").row(0, named=True)
    row = reader.page.locator("tbody tr").first.inner_text().split("\t")
    assert float(row[4]) == pytest.approx(density["median_error_pct"], rel=0.005)
    assert float(row[6]) == pytest.approx(density["coverage_pct"], abs=0.051)
    assert marks(reader.figure("Coverage")).count() > 0


def test_every_liquid_and_source_has_a_page(reader):
    reader.open()
    visit = """async ([kind, name]) => {
        const main = document.querySelector("main");
        await new Promise((shown) => {
            new MutationObserver(shown).observe(main, {childList: true});
            location.hash = new URLSearchParams({[kind]: name});
        });
        return [main.querySelector("h1").textContent, main.innerHTML.match(/NaN|undefined|null/)];
    }"""
    of_reference = reader.table("_reference_liquid_ranges")["liquid"].sort().gather_every(100)
    liquids = {*reader.table("liquids")["liquid"], *of_reference}
    for kind, names in {"liquid": liquids, "source": reader.table("sources")["source"]}.items():
        for name in sorted(names):
            assert reader.page.evaluate(visit, [kind, name]) == [name, None]


def test_back_returns_to_the_chosen_property(reader):
    reader.open(liquid="[N6222][NTf2]")
    reader.page.locator(".tabs").get_by_role("button", name="Viscosity").click()
    reader.page.get_by_role("link", name="machanova2012").first.click()
    reader.arrives_at("machanova2012")
    reader.page.go_back()
    reader.arrives_at("[N6222][NTf2]")
    assert axis_labels(reader.figure("Viscosity at atmospheric pressure"))[1] == "η / (mPa·s)"


def test_an_unknown_name_is_reported(reader):
    reader.open(liquid="water")
    assert "has no liquid water" in reader.text()


def test_a_page_left_open_does_not_mix_two_runs(reader, tmp_path):
    reader.folder = shutil.copytree(reader.folder, tmp_path / "reports")
    reader.open()
    for shard in reader.folder.glob("site/liquids-*.js"):
        shard.write_bytes(shard.read_bytes().replace(b'", "20', b'", "21', 1))
    reader.page.get_by_role("link", name="[C4mim][NTf2]").first.click()
    reader.arrives_at("This page cannot be shown")
    assert "Reload" in reader.text()
