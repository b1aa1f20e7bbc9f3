"""What figures show and save, and that users' text stays text."""

import numpy as np
import polars as pl
import pytest
from lxml import etree

from tests.reports.site.inputs import ODD_LIQUID, ODD_METHOD, ODD_SAMPLE, ODD_SOURCE, OUTLIER_LIQUID
from tests.reports.site.reader import marks
from tests.support import command_rows

DENSITY = "Density at atmospheric pressure"
SVG = "{http://www.w3.org/2000/svg}"


def odd_key(reader):
    return reader.table("datasets").filter(method=ODD_METHOD)["source"][0]


def test_hovering_shows_source_method_and_sample(reader):
    reader.open(liquid="[N6222][NTf2]", property="viscosity")
    figure = reader.figure("Viscosity at atmospheric pressure")
    told = reader.hover(figure.locator(".points[fill=none] > *").first)
    assert told["Source"] == "machanova2012"
    assert told["Method"].startswith("Cone rheometer")
    assert "water-saturated" in told["Sample"]


def test_marks_stand_where_the_axes_say(reader):
    reader.open(liquid="[C7mim][NTf2]")
    saved = etree.fromstring(reader.download(reader.figure(DENSITY), "SVG"))

    def places(elements):
        return np.array([e.get("transform")[10:-1].split(",") for e in elements], dtype=float)

    def read_off(axis, pixels):
        ticks = saved.findall(f".//*[@aria-label='{'xy'[axis]}-axis tick label']/{SVG}text")
        line = np.polyfit(places(ticks)[:, axis], [float(tick.text) for tick in ticks], 1)
        return np.polyval(line, pixels[:, axis])

    pixels = np.array([[c.get("cx"), c.get("cy")] for c in saved.iter(f"{SVG}circle")], dtype=float)
    printed = reader.table("measurements").filter(liquid="[C7mim][NTf2]", pressure_mpa=0.1)
    assert read_off(0, pixels) == pytest.approx(printed["temperature_k"].to_list())
    assert read_off(1, pixels) == pytest.approx(printed["value"].to_list())


def test_a_saved_figure_stands_alone(reader):
    reader.open(liquid="[N6222][NTf2]")
    saved = etree.fromstring(reader.download(reader.figure(DENSITY), "SVG"))
    texts = {"".join(text.itertext()) for text in saved.iter(f"{SVG}text")}
    assert {
        "T / K",
        "ρ / (kg·m⁻³)",
        "Machanová et al. (2012)",
        "Kilaru et al. (2007)",
        "95 % confidence interval",
    } <= texts
    assert saved.get("width") == "90mm"
    assert not saved.xpath("//*[local-name()='style' or local-name()='foreignObject']")


def test_sources_differ_in_colour_and_in_shape(reader):
    reader.open(liquid="[N6222][NTf2]")
    looks = (
        reader.figure(DENSITY)
        .locator(".canvas .points")
        .evaluate_all(
            """groups => groups.map(g => [g.classList[1], g.getAttribute("stroke"),
                                      g.firstChild.getAttribute("d")])"""
        )
    )
    assert [len(set(column)) for column in zip(*looks, strict=True)] == [3, 3, 3]


def test_a_far_point_is_announced_and_can_be_shown(reader):
    reader.open(liquid=OUTLIER_LIQUID)
    figure = reader.figure("Deviations at atmospheric pressure")
    assert "1 point beyond the axes" in figure.inner_text()
    assert marks(figure).count() == 15
    figure.get_by_role("button", name="Show all").click()
    assert marks(figure).count() == 16


def test_dragging_zooms_and_the_legend_isolates(reader):
    reader.open(liquid="[N8222][NTf2]")
    figure = reader.figure(DENSITY)
    figure.get_by_role("button", name="drifter").click()
    assert figure.locator(".points:not(.dimmed) > *").count() == 8

    box, mouse = figure.locator(".canvas").bounding_box(), reader.page.mouse
    mouse.move(box["x"] + 0.2 * box["width"], box["y"] + 0.1 * box["height"])
    mouse.down()
    mouse.move(box["x"] + 0.6 * box["width"], box["y"] + 0.6 * box["height"], steps=2)
    mouse.up()
    assert 0 < marks(figure).count() < 16
    figure.get_by_role("button", name="Reset the axes").click()
    assert marks(figure).count() == 16


def test_downloads_hold_the_warehouse_s_numbers(reader, reported):
    reader.open(liquid="[P66614][Cl]")
    stored = reader.table("measurements").filter(liquid="[P66614][Cl]")
    rows = reader.download_rows(reader.page, "Measurements (CSV)")
    assert {row["measurement_id"]: float(row["value"]) for row in rows} == dict(
        stored.select("measurement_id", "value").iter_rows()
    )

    names = ("value", "low", "high", "confidence_low", "confidence_high")
    for evaluation, label in (("workspace", "Workspace"), ("reference", "Recommended")):
        row = reader.download_rows(reader.page, f"{label} values (CSV)")[10]
        state = "-T", row["temperature_k"], "-p", row["pressure_mpa"], "--evaluation", evaluation
        [expected] = command_rows("get", "density", "[P66614][Cl]", *state, workspace=reported)
        shown = [float(row[name]) for name in names]
        assert shown == pytest.approx([expected[name] for name in names], rel=1e-6)

    rows = reader.download_rows(reader.page, "Fit parameters (CSV)")
    fits = reader.table("fits").filter(liquid="[P66614][Cl]").select("fit_id")
    parameters = reader.table("fit_parameters").join(fits, on="fit_id")
    assert sorted(float(row["value"]) for row in rows) == sorted(parameters["value"])


def test_a_fit_s_line_is_its_fitted_values(reader):
    reader.open(liquid="[P66614][Cl]")
    reader.page.get_by_text("Figures of these fits").click()
    rows = reader.download_rows(reader.figure("Density: isotherms"), "CSV")
    line = [float(row["ρ / (kg·m⁻³)"]) for row in rows if row["kind"] == "line"]
    tait = reader.table("fits").filter(liquid="[P66614][Cl]", model="tait")
    fitted = reader.table("residuals").filter(pl.col("fit_id") == tait["fit_id"].item())["fitted"]
    assert sorted(line) == pytest.approx(sorted(fitted), rel=1e-6)


def test_viscosities_are_plotted_in_millipascal_seconds(reader):
    reader.open(liquid="[N7222][NTf2]", property="viscosity")
    rows = reader.download_rows(reader.figure("Viscosity at atmospheric pressure"), "CSV")
    shown = [float(row["η / (mPa·s)"]) for row in rows if row["kind"] == "point"]
    stored = reader.table("measurements").filter(liquid="[N7222][NTf2]", property="viscosity")
    assert sorted(shown) == pytest.approx(sorted(map(float, stored["printed_value"])))


def test_a_line_through_repeated_temperatures_does_not_wave(reader):
    reader.open()
    drawn = """async () => {
        const { chart, SIZE } = await import("report/plotting/chart.js");
        const line = [0, 1, 1, 1.001, 2, 3].map((x) => ({ x, y: Math.round(x) }));
        const description = { x: {}, y: {}, series: [{ line, colour: "black" }] };
        const path = chart(description, { x: [0, 3], y: [0, 3] }, SIZE).querySelector(".line path");
        const [from, to] = [0, path.getTotalLength()].map((at) => path.getPointAtLength(at));
        return path.getTotalLength() / Math.hypot(to.x - from.x, to.y - from.y);
    }"""
    assert reader.page.evaluate(drawn) == pytest.approx(1, abs=1e-4)


def test_odd_names_stay_text_on_every_page(reader):
    def assert_shown_as_text(*names):
        for name in names:
            assert name in reader.page.inner_text("body")
        assert reader.page.locator("[onerror], [onload], iframe").count() == 0
        assert reader.page.evaluate("window.ran") is None

    reader.open()
    assert reader.search("onload") == [ODD_LIQUID]
    reader.page.keyboard.press("Enter")
    reader.arrives_at(ODD_LIQUID)
    told = reader.hover(marks(reader.figure(DENSITY)).first)
    assert (told["Liquid"], told["Method"], told["Sample"]) == (ODD_LIQUID, ODD_METHOD, ODD_SAMPLE)
    assert_shown_as_text(ODD_SOURCE, ODD_METHOD, ODD_SAMPLE)

    reader.open(source=odd_key(reader))
    assert_shown_as_text(ODD_SOURCE, ODD_LIQUID)
    saved = etree.fromstring(reader.download(reader.figure("Density against temperature"), "SVG"))
    assert f"{ODD_LIQUID}, {ODD_SAMPLE}" in saved.itertext()

    reader.open(sources="onerror")
    assert_shown_as_text(ODD_SOURCE)
    reader.open(liquid=ODD_SOURCE)
    assert_shown_as_text(ODD_SOURCE)


def test_downloaded_text_is_no_formula(reader):
    reader.open(source=odd_key(reader))
    rows = reader.download_rows(reader.page, "Measurements (CSV)")
    assert {(row["method"], row["sample"]) for row in rows} == {
        (f"'{ODD_METHOD}", f"'{ODD_SAMPLE}")
    }
