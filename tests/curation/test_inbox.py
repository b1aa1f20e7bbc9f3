import shutil

import polars as pl
from polars.testing import assert_frame_equal

from pipeline.curation.curate import curate
from pipeline.curation.validation import refuse_invalid
from pipeline.ingest.bundled import read_papers
from pipeline.ingest.inbox import parse, read_inbox
from pipeline.ingest.parsed import Parsed
from warehouse.workspace import Workspace


def test_removing_a_file_removes_its_data(tmp_path, table, paper_tables):
    workspace = Workspace(tmp_path)
    workspace.inbox.mkdir()
    (workspace.inbox / "t.csv").write_text(table())
    first, cached = curate(workspace), curate(workspace)
    assert first["measurements"].height == paper_tables["measurements"].height + 4
    shutil.rmtree(workspace.inbox)
    for name, frame in curate(workspace).items():
        assert_frame_equal(cached[name], first[name])
        assert_frame_equal(frame, paper_tables[name])


def test_a_bad_row_or_file_is_rejected_alone(curated, table, series):
    tables = curated(
        {
            "inbox/t.csv": table([*series, (25, "1500.0")]),
            "inbox/broken.json": '{"data": [',
            "inbox/u.csv": table(reference="Wu (2001)"),
            "inbox/u.csv.ionbase.json": "[]",
        }
    )
    assert tables["measurements"].filter(source="smith2012b").height == 4
    places = tables["rejections"].filter("fault").select("file", "file_row").rows()
    assert [file for file, _ in places] == ["inbox/broken.json", "inbox/t.csv", "inbox/u.csv"]
    assert places[1] == ("inbox/t.csv", 6)


def test_a_unit_error_rejects_the_whole_series(curated):
    celsius = [f"[C4mim][BF4],{t},{1220 - t * 0.7:.1f}" for t in (40, 80, 120, 160)]
    tables = curated({"inbox/t.csv": "\n".join(["liquid,T/K,density/(kg/m3)", *celsius])})
    assert tables["measurements"].filter(source="t").is_empty()
    assert tables["rejections"]["n_points"].to_list() == [4]


def test_a_reading_that_fails_its_model_is_rejected_with_place_and_cause():
    good = {"file": "t.csv", "format": "table", "property": "density", "temperature_k": 300.0}
    good |= {"printed_value": "1200", "printed_unit": "kg/m**3"}
    faults = [{"water_mass_fraction": 1.5}, {"temperature_k": float("inf")}, {"kind": "guessed"}]
    rows = [good | {"file_row": n} | fault for n, fault in enumerate([{}, *faults], 1)]
    parsed = refuse_invalid(Parsed.from_rows(rows))
    assert parsed.readings["file_row"].to_list() == [1]
    causes = parsed.rejections.sort("file_row").select(
        "file_row", pl.col("reason").str.extract(r"\w+", 0)
    )
    assert causes.rows() == [(2, "water_mass_fraction"), (3, "temperature_k"), (4, "kind")]


def test_a_new_paper_takes_only_data_files(tmp_path):
    folder = tmp_path / "lee2020"
    folder.mkdir()
    (folder / "table1.csv").write_text(
        "liquid,T / K,η / (mPa·s)\n[C4mim][BF4],298.15,104.0\n", "utf-8"
    )
    (folder / "paper.toml").write_text(
        'citation = "Lee, A. (2020) J. Mol. Liq. 1, 2-3."\n'
        '[[samples]]\nliquid = "[C4mim][BF4]"\nwater_mass_fraction = 1e-4\n'
        '[[tables]]\nfile = "table1.csv"\nname = "Table 1"\nuncertainty = "2 %"\n'
    )
    parsed, declared = read_papers(tmp_path)
    columns = ("source_key", "printed_value", "printed_uncertainty", "water_mass_fraction")
    assert parsed.readings.select(columns).rows() == [("lee2020", "104.0", 2.08, 1e-4)]
    assert declared["source_key"].to_list() == ["lee2020"]


def test_batches_are_handed_over_together_and_read_only_when_their_turn_comes(tmp_path):
    (tmp_path / "inbox").mkdir()
    for name in "abc":
        (tmp_path / "inbox" / name).write_bytes(b"old " * 40_000)
    seen = []

    def noting(inputs):
        seen.extend(one.content[:3] for one in inputs)
        return parse([])

    def backwards(read_batch, batches):
        assert len(batches) == 3
        (tmp_path / "inbox/c").write_bytes(b"new")
        return map(read_batch, reversed(batches))

    read_inbox(Workspace(tmp_path), noting, backwards)
    assert seen == [b"new", b"old", b"old"]
