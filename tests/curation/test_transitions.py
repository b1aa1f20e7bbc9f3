"""Transitions and compiled values, from their files to their tables."""

import json

from pipeline.ingest.bundled import read_papers
from tests.ingest.builders import CITATION, NAME, ilthermo_set

LIQUID = "[C2mim][BF4]"


def melting_set(value, crystal="Crystal"):
    head = [["Normal melting temperature, K"]]
    return json.dumps(ilthermo_set(dhead=head, data=[[[value]]], phases=[crystal, "Liquid"]))


def test_a_value_that_comes_by_two_routes_is_held_once_and_corrected(curated, paper_tables):
    files = {
        "inbox/nist/a.json": melting_set("287.65"),
        "inbox/nist/b.json": melting_set("270.1", "Metastable crystal"),
        "inbox/mine.csv": f'reference,liquid,m.p. / °C\n"{CITATION}",{LIQUID},14.5\n',
        "corrections.csv": "source,liquid,property,column_name,old,new,reason\n"
        f"gardas2007,{NAME},melting point,value,287.65,286.65,See the erratum\n",
    }
    tables = curated(files)
    rows = tables["phase_transitions"].sort("value")
    assert rows["source", "liquid", "value", "comparable", "correction"].rows() == [
        ("gardas2007", LIQUID, 270.1, False, None),
        ("gardas2007", LIQUID, 286.65, True, "See the erratum"),
    ]
    for name in ("measurements", "datasets", "corrections", "copies"):
        assert tables[name].equals(paper_tables[name])


def test_a_metastable_crystal_is_no_version_of_the_stable_one(curated):
    files = {
        "inbox/old/a.json": melting_set("287.65"),
        "inbox/new/b.json": melting_set("270.1", "Crystal 2"),
    }
    assert sorted(curated(files)["phase_transitions"]["value"]) == [270.1, 287.65]


def test_of_named_forms_only_the_highest_melting_is_comparable(curated):
    rows = [f"{LIQUID},314,I,", f"{LIQUID},341,II,", f"{LIQUID},340,II,", f"{LIQUID},360,II,100"]
    rows = [row + "0.1" * row.endswith(",") for row in rows]
    text = "\n".join(["liquid,Tm / K,polymorph,p / MPa", *rows])
    found = curated({"inbox/lab.csv": text})["phase_transitions"].sort("value")
    assert found["metastable"].to_list() == [True, False, False, False]
    assert found["comparable"].to_list() == [False, True, True, False]


def test_a_bundled_paper_may_print_transitions(tmp_path):
    (folder := tmp_path / "smith2020").mkdir()
    (folder / "table1.csv").write_text(f"liquid,Tm / K\n{LIQUID},287.6\n")
    (folder / "paper.toml").write_text(
        'citation = "Smith (2020)"\n'
        f'[[samples]]\nliquid = "{LIQUID}"\npurity = "99 %"\n'
        '[[tables]]\nfile = "table1.csv"\nname = "Table 1"\nmethod = "DSC"\nuncertainty = "0.5"\n'
    )
    readings = read_papers(tmp_path)[0].readings
    assert readings["source_key", "property", "method", "purity", "printed_uncertainty"].rows() == [
        ("smith2020", "melting_temperature", "DSC", "99 %", 0.5)
    ]


def test_celsius_that_is_headed_kelvin_is_refused(curated):
    tables = curated({"inbox/lab.csv": f"liquid,Tm / K\n{LIQUID},15\n"})
    assert tables["phase_transitions"].is_empty()
    assert "melting temperature is impossible" in tables["rejections"]["reason"].item()


def test_compiled_values_have_no_source_and_are_not_repeated(curated, paper_tables):
    files = {}
    for name, values in {"a": (1280, 1280), "b": (1280, 1281)}.items():
        rows = (f"{LIQUID},300,{value}" for value in values)
        files[f"inbox/{name}.csv"] = "\n".join(["liquid,T / K,density / (kg/m3)", *rows])
        files[f"inbox/{name}.csv.ionbase.json"] = '{"compiled": true}'
    tables = curated(files)
    assert tables["compiled_values"]["value"].to_list() == [1280, 1280, 1281]
    for name in ("measurements", "sources"):
        assert tables[name].equals(paper_tables[name])
