"""Comparing against the reference evaluation, and the choice between it and the workspace."""

import csv
import io
import re
import shlex
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from pytest import approx
from typer.testing import CliRunner

from pipeline.cli.main import app
from pipeline.curation.adding import check_files
from pipeline.ingest.parsed import Options
from pipeline.queries.comparison.comparing import compare_series, split_series
from pipeline.queries.comparison.overlap import find_overlap
from pipeline.queries.comparison.rows import json_record
from pipeline.queries.comparison.store import LiteratureStore
from tests.queries.comparison.tables import (
    DENSITY,
    HEPTYL,
    VISCOSITY,
    heptyl_density,
    left_out,
    offsets,
    printed,
    table,
)
from tests.support import LAB_DENSITIES, command_rows
from warehouse.evaluations import open_evaluations
from warehouse.workspace import Workspace

HERE = Path(__file__).parent
HEXYL = "[C6mim][NTf2]"
LONE = "[N14222][NTf2]"
"""Only Machanová has measured it."""
T = np.array([300, 310, 320, 330, 340.0])
INDEPENDENT = table(HEPTYL, DENSITY, T, 1.001 * heptyl_density(T))
WARNING = "may itself be part of the reference"


@pytest.fixture(scope="module")
def store(paper_tables, tmp_path_factory):
    with open_evaluations(Workspace(tmp_path_factory.mktemp("empty"))) as reader:
        yield LiteratureStore(paper_tables, reader)


@pytest.fixture
def shipped(store, table_file, fresh):
    """A table's series as JSON has them, straight after installing."""

    def compare(text, **options):
        _, points = check_files(fresh, [table_file(text)], Options(**options))
        return [json_record(result) for result in compare_series(split_series(points), store)]

    return compare


@pytest.fixture
def in_workspace(table_file):
    def compare(workspace, text, *arguments):
        return command_rows("compare", table_file(text), *arguments, workspace=workspace)

    return compare


def invoke(workspace, *arguments):
    line = ["compare", *map(str, arguments), "--workspace", str(workspace.root)]
    return CliRunner().invoke(app, line, catch_exceptions=False)


def sample(name):
    return (HERE / f"{name}-sample.csv").read_text(encoding="utf-8")


def warnings(series):
    return " ".join(note for note in series["notes"] if WARNING in note)


def test_without_a_workspace_a_wet_sample_disagrees_and_water_is_named(fresh):
    found = command_rows("compare", HERE / "wet-sample.csv", "--liquid", HEXYL, workspace=fresh)
    assert [(s["verdict"], s["evaluation"]) for s in found] == [("disagrees", "reference")] * 3
    assert all("Water is a likely cause" in series["verdict_reason"] for series in found)
    # The file is IUPAC's correlation, moved by these amounts.
    moved = [approx(-0.4, abs=0.05), approx(-12, abs=1.5), approx(20, abs=2)]
    assert [offsets(series)["consensus"]["offset_pct"] for series in found] == moved
    assert not fresh.root.exists()


def test_a_dry_sample_agrees(shipped):
    found = shipped(sample("dry"), liquid=HEXYL)
    assert [series["verdict"] for series in found] == ["agrees"] * 3
    assert not any(warnings(s) or "ater" in s["verdict_reason"] for s in found)


def test_the_page_cites_the_consensus_and_its_command_fetches_that_liquid(fresh, table_file):
    page = invoke(fresh, table_file(INDEPENDENT)).stdout
    (command,) = (line for line in page.splitlines() if "ionbase fetch" in line)
    assert "Evaluation: reference" in page
    assert "rocha2013-117-10889: Rocha" in page
    assert shlex.split(command) == [
        *("ionbase", "fetch", "ilthermo", "--liquid", HEPTYL, "--property", "density"),
        *("--workspace", str(fresh.root)),
    ]


def test_csv_ends_in_the_evaluation(fresh, table_file):
    result = invoke(fresh, table_file(INDEPENDENT), "--format", "csv")
    header, *rows = csv.reader(io.StringIO(result.stdout))
    assert [row[-1] for row in (header, *rows)] == ["evaluation", "reference", "reference"]
    assert "ionbase fetch ilthermo" in result.stderr


def test_the_rows_of_single_sources_do_not_depend_on_the_consensus(shipped, compared):
    (ours,), (theirs,) = compared(INDEPENDENT), shipped(INDEPENDENT)
    assert (ours["evaluation"], theirs["evaluation"]) == ("workspace", "reference")
    assert offsets(theirs)["gardas2007"] == approx(offsets(ours)["gardas2007"])


@pytest.mark.parametrize(
    ("liquid", "basis"), [(HEXYL, "measured"), ("[C13mim][FSI]", "predicted")], ids=str
)
def test_points_and_the_glass_transition_are_as_in_get(shipped, fresh, liquid, basis):
    temperatures = 150, 300, 320, 340
    (series,) = shipped(table(liquid, VISCOSITY, temperatures, [9000, 65, 28, 15]))
    asked = [word for t in temperatures for word in ("-T", t)]
    answers = command_rows("get", "viscosity", liquid, *asked, "-p", 0.1, workspace=fresh)

    assert series["evaluation"] == "reference"
    assert [point["basis"] for point in series["points"]] == ["none", *[basis] * 3]
    for point, answer in zip(series["points"], answers, strict=True):
        for name in ("value", "low", "high", "confidence_low", "confidence_high"):
            assert point["reference_value" if name == "value" else name] == approx(answer[name])


def test_the_offsets_uncertainty_includes_the_surfaces(shipped, store):
    (series,) = shipped(INDEPENDENT)
    surface = store.reference_surface(store.liquid(HEPTYL, None), "density")
    found = offsets(series)["consensus"]
    assert 1 < found["offset_uncertainty_pct"] / surface["uncertainty_pct"] < 2
    per_100_k = 1e4 * surface["temperature_slope_confidence"] / 2
    assert 1 < found["drift_uncertainty_pct_per_100k"] / per_100_k < 2


def test_own_data_make_the_workspace_judge_and_the_reference_is_quoted(
    built_with_lab, in_workspace
):
    (own,) = in_workspace(built_with_lab, INDEPENDENT)
    (forced,) = in_workspace(built_with_lab, INDEPENDENT, "--evaluation", "reference")

    assert (own["evaluation"], own["fetch_command"]) == ("workspace", None)
    assert {source["source"] for source in own["consensus_sources"]} == {"lab", "gardas2007"}
    assert any("--evaluation reference gives the verdict" in note for note in own["notes"])
    assert forced["evaluation"] == "reference"
    assert set(offsets(forced)) == {"consensus", "lab", "gardas2007"}
    assert not offsets(forced)["lab"]["set_aside"]


def test_the_reference_judges_the_only_table_that_the_user_has_added(built_with_lab, in_workspace):
    values = [1.002 * value for value in LAB_DENSITIES.values()]
    text = table(HEPTYL, DENSITY, LAB_DENSITIES, values, decimals=1)
    (series,) = in_workspace(built_with_lab, text, "--source", "lab")
    assert (series["evaluation"], left_out(series), warnings(series)) == ("reference", ["lab"], "")


def test_the_reference_judges_beyond_the_workspaces_range(built_with_lab, in_workspace):
    hot = T + 110
    (series,) = in_workspace(built_with_lab, table(HEPTYL, DENSITY, hot, heptyl_density(hot)))
    assert series["evaluation"] == "reference"
    assert {point["basis"] for point in series["points"]} == {"measured"}


def test_the_workspace_judges_where_the_reference_has_no_surface(shipped, store, monkeypatch):
    monkeypatch.setattr(store, "reference_surface", lambda *_: None)
    (series,) = shipped(INDEPENDENT)
    assert series["evaluation"] == "workspace"
    assert offsets(series)["consensus"]["offset_pct"] == approx(0.1, abs=0.02)


def test_before_any_run_the_workspace_alone_is_the_bundled_papers(fresh, table_file):
    result = invoke(fresh, table_file(INDEPENDENT), "--evaluation", "workspace")
    assert "the bundled papers alone" in result.stderr
    assert "consensus of 1 source" in result.stdout
    assert "ionbase fetch" not in result.stdout


@pytest.mark.parametrize(
    ("header", "cell", "evidence"),
    [
        ("source", "rocha2013-117-10889", "key of rocha2013-117-10889"),
        ("doi", "https://doi.org/10.1021/JE700205N", "of gardas2007"),
        ("citation", '"Rocha, M. (2013) J. Phys. Chem. B 117, 10889."', "of rocha2013-117-10889"),
        ("citation", "Rocha et al. (2013)", "first author and year of rocha2013-117-10889"),
        ("citation", '"Rocha, M. (2013) J. Chem. Thermodyn. 65, 11."', None),
    ],
)
def test_a_source_of_the_reference_is_recognised(shipped, header, cell, evidence):
    first, *rows = INDEPENDENT.splitlines()
    (series,) = shipped("\n".join([f"{first},{header}", *(f"{row},{cell}" for row in rows)]))
    assert evidence in warnings(series) if evidence else not warnings(series)


def test_a_copy_of_a_bundled_table_is_recognised(shipped):
    (series,) = shipped(printed("gardas2007/table1.csv", HEPTYL))
    assert "it has the values of gardas2007" in warnings(series)
    assert list(offsets(series)) == ["consensus"]


def test_one_source_of_many_may_agree(shipped):
    density, *_ = shipped(sample("dry"), liquid=HEXYL, source="zorebski2016-120-3569")
    assert (density["verdict"], bool(warnings(density))) == ("agrees", True)


@pytest.mark.parametrize(("shift", "drift", "warns"), [(0, 0, True), (1e-3, 2e-5, False)])
def test_following_a_lone_source_beyond_chance_is_no_agreement(
    shipped, store, fresh, monkeypatch, shift, drift, warns
):
    """The interval is narrowed, so that the table would otherwise agree."""
    surface = store.reference_surface(store.liquid(LONE, None), "density")
    narrow = surface | {f"g{knot}": 1e-3 for knot in range(7)}
    monkeypatch.setattr(store, "reference_surface", lambda *_: narrow)
    answers = command_rows("get", "density", LONE, "-T", "300:340:10", workspace=fresh)
    values = np.array([answer["value"] for answer in answers]) * (1 + shift + drift * (T - 320))
    (series,) = shipped(table(LONE, DENSITY, T, values))

    assert ("more closely than" in warnings(series)) == warns
    assert series["verdict"] == ("undecided" if warns else "agrees")
    assert ("on the table itself" in series["verdict_reason"]) == warns


def test_without_water_data_additive_volumes_size_the_water(shipped):
    """1/(0.99/1370 + 0.01/997) lies 0.37 % below 1370, and the sample 0.39 %."""
    density, *_ = shipped(sample("wet"), liquid=HEXYL)
    assert re.search(r"about 1(\.1)? % of water by mass", density["verdict_reason"])


def test_the_reference_sizes_the_water(shipped, fresh):
    """This liquid is too light for additive volumes, so only its mixtures can give the amount."""
    answers = command_rows("get", "density", "[C4mim][N(CN)2]", "-T", "300:340:10", workspace=fresh)
    values = np.array([answer["value"] for answer in answers]) * 0.997
    (series,) = shipped(table("[C4mim][N(CN)2]", DENSITY, T, values))
    assert "% of water by mass" in series["verdict_reason"]


@pytest.mark.parametrize("own", [False, True])
def test_a_mixture_is_judged_by_the_reference(fresh, in_workspace, own):
    mixture = "[C4mim][BF4]", "--mixed-with", "water", "--mole-fraction", 0.5
    answers = command_rows("get", "density", *mixture, "-T", "300:320:10", workspace=fresh)
    rows = (f"[C4mim][BF4],water,0.5,{a['temperature_k']},{1.02 * a['value']:.1f}" for a in answers)
    text = "\n".join([f"liquid,mixed_with,mole_fraction,T / K,{DENSITY}", *rows])
    sources = answers[0]["sources"].split("; ")
    (series,) = in_workspace(fresh, text, "--source", sources[0] if own else "new")

    assert (series["evaluation"], series["verdict"]) == ("reference", "disagrees")
    assert offsets(series)["consensus"]["offset_pct"] == approx(2, abs=0.01)
    assert [source["source"] for source in series["consensus_sources"]] == sources
    assert all(source["citation"] for source in series["consensus_sources"])
    assert "--mixtures" in series["fetch_command"]
    assert bool(warnings(series)) == own


def test_a_mixtures_only_source_is_not_confirmed_by_itself(fresh, in_workspace):
    mixture = "[C4mim][OTf]", "--mixed-with", "nitromethane", "--mole-fraction", 0.5
    (answer,) = command_rows("get", "density", *mixture, "-T", 303.15, workspace=fresh)
    row = f"[C4mim][OTf],nitromethane,0.5,303.15,{answer['value']:.2f}"
    (series,) = in_workspace(fresh, f"liquid,mixed_with,mole_fraction,T / K,{DENSITY}\n{row}")
    assert answer["sources"] in warnings(series)
    assert series["verdict"] == "undecided"


def test_the_warning_counts_all_the_sources_that_it_names():
    table = pl.DataFrame([{"source": "mine", "citation": None, "doi": None}])
    cited = [{"source": key, "citation": key, "doi": None} for key in ("lee2020", "kim2021")]
    warning = find_overlap(table, cited, [], "too closely").warning
    assert "lee2020 and kim2021" in warning
    assert warning.endswith("that consensus of 2 sources.")
