"""The verdicts on the bundled papers, against values worked out apart from this code."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest

from pipeline.analysis.paper_checks.curves import curve
from pipeline.analysis.paper_checks.job import paper_checks
from pipeline.analysis.paper_checks.paper import CheckCase
from pipeline.analysis.paper_checks.reading import read_printed
from pipeline.chemistry.liquids import resolve
from raw import RAW
from schemas.printed import PaperChecks, PrintedParameters

DIFFERENCE = (pl.col("printed") - pl.col("computed")).abs()


@pytest.fixture(scope="module")
def made():
    return paper_checks()


@pytest.fixture(scope="module")
def checks(made):
    return PaperChecks.check(made["paper_checks"])


@pytest.fixture(scope="module")
def papers():
    return read_printed(RAW)


def test_most_figures_reproduce_and_few_stay_open(checks):
    counts = dict(checks["verdict"].value_counts().rows())
    assert counts["reproduced"] >= 1900
    assert checks.filter(verdict="erratum").select("source", "erratum").n_unique() >= 15
    assert counts["not_reproduced"] <= 40


def test_verdicts_follow_from_the_numbers(checks):
    agrees = (pl.col("tolerance") >= DIFFERENCE).fill_null(False)
    assert checks.filter(agrees != (pl.col("verdict") == "reproduced")).is_empty()
    assert set(checks.filter(pl.col("computed").is_null())["verdict"]) == {"not_checkable"}
    assert checks.filter(pl.col("verdict") != "reproduced")["note"].null_count() == 0


def test_no_verdict_depends_on_the_last_bits_of_a_float(checks):
    assert checks.filter((DIFFERENCE / pl.col("tolerance") - 1).abs() < 1e-6).is_empty()


def test_every_declared_erratum_holds_and_is_documented(checks, papers):
    assert checks.filter(pl.col("note").str.starts_with("Declared")).is_empty()
    declared = {(key, name) for key, paper in papers.items() for name in paper.errata}
    assert set(checks.select("source", "erratum").drop_nulls().rows()) == declared
    page = (RAW.parent / "docs/methods/errata.md").read_text(encoding="utf-8")
    assert [name for _, name in declared if f"`{name}`" not in page] == []
    for verdict, count in checks["verdict"].value_counts().rows():
        assert f"| `{verdict}` | {count} |" in page


def test_every_declared_check_has_a_figure(papers):
    for paper in papers.values():
        assert set(paper.checks) == {figure.check for figure in paper.figures}


def test_azevedos_1224_integrated_cells_hold_to_one_last_digit(checks):
    tables = [f"Table {number}" for number in range(5, 11)]
    cells = checks.filter(pl.col("table_name").is_in(tables), source="azevedo2005")
    assert cells["verdict"].to_list() == ["reproduced"] * 1224
    assert set(cells["tolerance"]) == {1e-4, 1e-3}


def test_45_of_valderramas_50_rows_agree(checks):
    table = checks.filter(source="valderrama2007", table_name="Table 2")
    row = pl.col("check_id").str.extract(r"(\d+)$").cast(int)
    assert len(table) == 50 * 6
    assert set(table.filter(pl.col("verdict") != "reproduced").select(row)["check_id"]) == {
        13,
        24,
        29,
        35,
        48,
    }
    assert table.filter(verdict="erratum").select(row).n_unique() == 5


@pytest.mark.parametrize(
    ("check_id", "verdict", "computed"),
    [
        ("gardas2007/tait_aad/3", "reproduced", 0.0379),
        ("gardas2007/tc/2", "erratum", 1176.7),
        ("gardas2007/isobar_sigma/5", "not_reproduced", 0.253),
        ("tome2011/tait_sigma/3", "erratum", 0.885),
        ("tome2011/cell_aad/3", "reproduced", 0.0569),
        ("tome2011/new_ion/1", "reproduced", 24.56),
        ("machanova2012/viscosity_sd/5", "erratum", 9.01),
        ("machanova2012/series_deviation/1", "reproduced", 0.085),
        ("azevedo2005/pade_sd_as_printed/1", "erratum", 16.8),
        ("azevedo2005/two_methylenes/1", "reproduced", 34.564),
        ("valderrama2007/tb/13", "erratum", 765.1),
        ("valderrama2007/deviation_mean/1", "erratum", 1.33),
    ],
)
def test_single_figures(checks, check_id, verdict, computed):
    found = checks.filter(check_id=check_id).row(0, named=True)
    assert (found["verdict"], found["computed"]) == (verdict, pytest.approx(computed, rel=4e-3))


def test_gardas_points_do_not_determine_taits_c(checks):
    verdicts = checks.filter(source="gardas2007", quantity="c of tait")["verdict"]
    assert verdicts.to_list() == ["not_checkable"] * 5


def test_printed_parameters_are_corrected_and_converted(made):
    parameters = PrintedParameters.check(made["printed_parameters"])

    def one(**where):
        return parameters.filter(**where).select("printed_value", "value", "unit").rows()

    assert one(liquid="[P66614][Br]", parameter="a3") == [("0.2050e-7", -2.05e-5, "kg/m³/K²")]
    assert one(liquid="[N6222][NTf2]", model="linear", parameter="a") == [
        ("1.54730", 1547.3, "kg/m³")
    ]
    assert one(property="heat_capacity", parameter="a")[0][1] == pytest.approx(
        2399.92 * 0.41936, 1e-4
    )


def test_gardas_thermal_pressure_coefficient_falls_with_pressure(papers):
    for case in CheckCase(papers["gardas2007"]).each_liquid("tait"):
        t = np.unique(case.points().temperature)
        low, high = (curve(case, t, p, "tait", "thermal_pressure_coefficient") for p in (0.1, 30))
        assert ((low - high > 0.07) & (low - high < 0.13)).all()


def test_gardas_expansivity_rises_with_chain_length_only_when_cold(papers):
    cases = [CheckCase(papers["gardas2007"], resolve(f"[C{n}mim][NTf2]")) for n in (2, 7, 8)]
    t = np.array([293.15, 333.15, 353.15, 393.15])
    steps = np.diff([curve(case, t, 30, "tait", "isobaric_expansivity") for case in cases], axis=0)
    assert (steps[:, 0] > 0).all()
    assert np.sign(steps.sum(axis=0)).tolist() == [1, 1, -1, -1]


def test_tomes_order_of_free_volumes_needs_the_unconverged_parameters(papers):
    case = CheckCase(papers["tome2011"])
    t, p, _ = case.each_liquid("sanchez_lacombe")[0].points()

    def rising(anions, refitted):
        cases = [replace(case, liquid=resolve(f"[P66614][{anion}]")) for anion in anions.split()]
        free = [curve(x, t, p, "sanchez_lacombe", "free_volume", refitted=refitted) for x in cases]
        return (np.diff(free, axis=0) > 0).all()

    assert rising("CH3SO3 Br N(CN)2 Cl NTf2", refitted=False)
    assert rising("Br Cl N(CN)2 CH3SO3 NTf2", refitted=True)
