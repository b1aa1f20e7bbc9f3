"""What the command prints and writes, and what it leaves alone."""

import csv
import io
import json
import struct
import subprocess
import sys
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx
from typer.testing import CliRunner

from pipeline.cli.main import app
from pipeline.curation.adding import check_files
from pipeline.ingest.parsed import Options
from pipeline.queries.comparison.comparing import compare_series, split_series
from pipeline.queries.comparison.store import LiteratureStore
from pipeline.reports.plots.deviation_layers import plot_of
from schemas.errors import IonbaseError
from tests.queries.comparison.tables import DENSITY, HEPTYL, heptyl_density, printed, table
from tests.support import digests, environment

T = np.array([300, 320, 340, 360, 380, 390, 400.0])
TYPO = 20 * (T == 340)
TEXT = table(HEPTYL, DENSITY, T, 1.003 * heptyl_density(T) + TYPO)
NEW_LIQUID = table("[C9mim][BF4]", DENSITY, T[:4], 1282 - 0.656 * T[:4])


def flowing(text):
    return " ".join(text.split())


def texts_of(svg):
    found = ElementTree.parse(svg).iter("{http://www.w3.org/2000/svg}text")
    return ["".join(text.itertext()).strip() for text in found]


def test_the_page_has_what_an_author_needs(command):
    result = command(TEXT)
    page = flowing(result.stdout)
    for expected in (
        f"Density of {HEPTYL}",
        "Verdict: undecided It lies 0.",
        "y = a + b·T + c·T²",
        "standard error",
        "AAD = ",
        "Against the consensus of 1 source Offset +0.3",
        "All 5 lie inside the 95 % interval",
        "may as well be the literature's error",
        "Outside the literature's range (293.15 to 393.15 K, 0.1 to 30 MPa)",
        "Suspect points: 1 Row 4 (",
        "doi:10.1021/je700205n",
    ):
        assert expected in page
    assert (result.exit_code, result.stderr) == (0, "")
    assert len(result.stdout.splitlines()) < 50


def test_a_far_offset_is_called_so(command):
    far = table(HEPTYL, DENSITY, T, heptyl_density(T) * 1.1)
    assert "too far for scatter" in command(far).stdout


def test_a_prediction_is_marked_as_one(command):
    assert "are predicted" in flowing(command(NEW_LIQUID).stdout)
    (series,) = json.loads(command(NEW_LIQUID, "--format", "json").stdout)
    assert {point["basis"] for point in series["points"]} == {"predicted"}
    assert series["offsets"] == []


def test_csv_is_one_table_and_warns_of_the_rest(command):
    result = command(TEXT + NEW_LIQUID[NEW_LIQUID.index("\n") :], "--format", "csv")
    rows = list(csv.DictReader(io.StringIO(result.stdout)))

    assert [row["reference"] for row in rows] == ["consensus", "gardas2007", ""]
    assert float(rows[1]["offset_pct"]) == approx(0.3, abs=0.02)
    assert "No source here" in rows[2]["note"]
    assert [list(row.items())[-2:] for row in rows] == 3 * [
        [("verdict", "undecided"), ("evaluation", "workspace")]
    ]
    assert "Row 4" in result.stderr


def test_a_faulty_file_is_refused_in_the_words_of_add(command, table_file, built):
    text = TEXT + f"\n{HEPTYL},395,0.1,1.26"
    arguments = ["add", str(table_file(text)), "--dry-run", "--workspace", str(built.root)]
    added, result = CliRunner().invoke(app, arguments), command(text)

    assert "row 9" in result.stderr
    assert (result.stdout, result.stderr) == ("", added.stderr)
    assert str(result.exception) == str(added.exception)


@pytest.mark.parametrize(("name", "cause"), [("a.pdf", ".svg or .png"), ("no/a.svg", "no folder")])
def test_a_plot_that_cannot_be_written_is_refused_first(command, tmp_path, name, cause):
    result = command(TEXT, "--plot", tmp_path / name)
    assert isinstance(result.exception, IonbaseError)
    assert cause in str(result.exception)
    assert result.stdout == ""


def test_too_many_series_are_refused(command):
    rows = (f"{HEPTYL},s{i},300,1346" for i in range(201))
    result = command("\n".join([f"liquid,sample,T / K,{DENSITY}", *rows]))
    assert "201 series" in str(result.exception)


def test_the_plot_names_its_parts_and_nothing_is_stored(command, built, tmp_path):
    before = digests(built.root)
    command(printed("azevedo2005/table3.csv"), "--plot", tmp_path / "plot.svg")
    texts = texts_of(tmp_path / "plot.svg")

    assert {"This work, beyond the", "de Castro et al. (2010)", "Interval at 0.1 MPa"} <= set(texts)
    assert not any("azevedo" in text.lower() for text in texts)
    assert {"T/K", "p/MPa"} <= {"".join(text.split()) for text in texts}
    assert digests(built.root) == before


def test_names_stay_text_in_the_plot(command, tmp_path):
    sample = r"$\frac{1}{$ & a<2"
    rows = (f"{HEPTYL},{sample},{t},{value:.2f}" for t, value in zip(T, 1640 - T, strict=True))
    text = "\n".join([f"liquid,sample,T / K,{DENSITY}", *rows])
    assert command(text, "--plot", tmp_path / "plot.svg").exit_code == 0
    assert any(sample in text for text in texts_of(tmp_path / "plot.svg"))


def test_the_plot_shows_the_planted_deviations(paper_tables, table_file, built):
    _, points = check_files(built, [table_file(TEXT)], Options())
    (result,) = compare_series(split_series(points), LiteratureStore(paper_tables))
    plot = plot_of(result)
    ours, beyond, suspect, gardas = (layer.points for layer in plot.layers)

    assert list(plot.limits) == ["temperature_k"]
    assert ours["deviation_pct"].to_list() == approx([0.3] * 5, abs=0.07)
    assert (beyond["temperature_k"].item(), suspect["temperature_k"].item()) == (400, 340)
    assert gardas["pressure_mpa"].max() < 1
    assert gardas["deviation_pct"].abs().max() < 0.1


def test_before_any_run_it_writes_the_plot_alone_and_loads_no_prefect(table_file, tmp_path):
    script = (
        "import sys\n"
        "from pipeline.cli.main import app\n"
        "app(sys.argv[1:], standalone_mode=False)\n"
        "assert 'prefect' not in sys.modules"
    )
    home = tmp_path / "home"
    home.mkdir()
    places = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "XDG_CONFIG_HOME", "TMPDIR"), home)
    result = subprocess.run(
        [sys.executable, "-c", script, "compare", table_file(TEXT), "--plot", "plot.PNG"],
        cwd=tmp_path,
        env=environment(**places),
        capture_output=True,
        encoding="utf-8",
    )

    assert result.returncode == 0, result.stderr
    assert "Evaluation: reference" in result.stdout
    assert "gardas2007" in result.stdout
    assert {path.name for path in tmp_path.rglob("*")} == {"home", "new.csv", "plot.PNG"}
    png = (tmp_path / "plot.PNG").read_bytes()
    assert (png[1:4], struct.unpack(">I", png[16:20])) == (b"PNG", (2100,))
