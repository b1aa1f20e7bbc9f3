"""Several releases of ILThermo, and errata."""

import zipfile

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from pipeline.curation.curate import curate
from pipeline.ingest.files import read_files
from pipeline.ingest.parsed import Options, Parsed
from tests.ingest.builders import block, point, thermoml
from warehouse.workspace import Workspace

FIVE = [(293 + 10 * i, f"{1526 - 11 * i}.0") for i in range(5)]
SIXTH = (343, "1471.0")
OLD, NEW = "inbox/b.release-2017-05-03.json", "inbox/a.release-2024-06-04.json"
TITLE = "Densities of an imidazolium tetrafluoroborate"


def added(tables, source="^smith"):
    points = tables["measurements"].filter(pl.col("source").str.contains(source))
    return points.sort("temperature_k")


def values(points):
    return [float(value) for _, value in points]


def test_a_set_that_grew_is_held_once_though_nothing_tells_its_releases_apart(
    curated, ilthermo_set
):
    files = {"inbox/1.json": ilthermo_set(FIVE), "inbox/2.json": ilthermo_set([*FIVE, SIXTH])}
    assert added(curated(files))["value"].to_list() == values([*FIVE, SIXTH])


def test_compound_ids_tell_releases_apart_and_leave_two_samples_of_each(curated, ilthermo_set):
    files = {
        f"inbox/{release}{sample}.json": ilthermo_set(
            FIVE, purity=f"{sample} mol % ({release})", compound_id=release
        )
        for release in ("AAold", "AAnew")
        for sample in (98, 99)
    }
    assert added(curated(files)).height == 10


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ([(t, f"{1.2 * float(value):.3f}") for t, value in FIVE], FIVE),
        ([*FIVE, SIXTH], FIVE),
        ([(t + 5, value) for t, value in FIVE], FIVE),
    ],
    ids=["revised", "withdrawn", "temperatures corrected"],
)
def test_the_later_release_wins(curated, ilthermo_set, old, new):
    tables = curated({OLD: ilthermo_set(old), NEW: ilthermo_set(new)})
    assert added(tables).select("temperature_k", "value", "comparable").rows() == [
        (t, float(value), True) for t, value in new
    ]
    assert tables["copies"].filter(file=OLD).height == len(old)


def test_a_release_that_changes_nothing_changes_no_id_and_spares_other_sets(curated, ilthermo_set):
    before = {"inbox/1.json": ilthermo_set(FIVE), "inbox/2.json": ilthermo_set([SIXTH], purity="")}
    after = before | {NEW: ilthermo_set(FIVE)}
    assert_frame_equal(added(curated(before)), added(curated(after)))


def paper(points, title=TITLE, page=1):
    xml = thermoml(block(points="".join(point(*each) for each in points)))
    for old, new in {"Gardas": "Smith", "Measurements": title, "1881": page, "205N": page}.items():
        xml = xml.replace(old, str(new))
    return xml


@pytest.mark.parametrize(
    ("title", "listed"),
    [
        (f"Corrigendum to “{TITLE}” [J. Chem. Eng. Data 52 (2007) 1]", [(333, "1483.5")]),
        ("Erratum", [*FIVE[:4], (333, "1483.5")]),
    ],
)
def test_an_erratum_replaces_the_points_of_its_paper(curated, title, listed):
    tables = curated({"inbox/1.xml": paper(FIVE), "inbox/2.xml": paper(listed, title, 900)})
    assert added(tables)["value"].to_list() == [*values(FIVE[:4]), 1483.5]
    assert set(added(tables)["source"]) == {"smith2007-52-1"}


def test_a_paper_about_a_correction_is_no_erratum(curated):
    other = paper(FIVE, "Correction of densities for the viscosity", 900)
    assert added(curated({"inbox/1.xml": paper(FIVE), "inbox/2.xml": other})).height == 10


def test_two_releases_in_one_folder_give_what_they_give_in_two(corpus, tmp_path):
    files = []
    for year in ("2017", "2024"):
        with zipfile.ZipFile(corpus / f"ilthermo-density-{year}.zip") as archive:
            files += [(archive.read(n), f"inbox/{year}/{n}", Options()) for n in archive.namelist()]
    apart = read_files(files)
    flattened = pl.col("file").str.replace(r"(2017|2024)/", "$1-")
    together = Parsed(apart.readings.with_columns(flattened), apart.rejections)
    two, one = (curate(Workspace(tmp_path), parsed)["measurements"] for parsed in (apart, together))
    assert_frame_equal(one, two)
