"""Properties that hold for any input."""

import json
import re
import tarfile
import zipfile

import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pipeline.ingest.files import read_files
from pipeline.ingest.parsed import Options
from tests.ingest.builders import block, ilthermo_set, point, read, tarred, thermoml, zipped

SET = json.dumps(ilthermo_set()).encode()
JSON = st.recursive(
    st.none() | st.booleans() | st.floats() | st.text(st.characters(), max_size=8),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=4,
)


def decimals(low, high):
    return st.decimals(low, high, places=3).map(str)


def places(node):
    """Each container within `node`, with each of its keys."""
    if isinstance(node, dict | list):
        for key in node if isinstance(node, dict) else range(len(node)):
            yield node, key
            yield from places(node[key])


@given(st.lists(st.tuples(decimals(200, 500), decimals(800, 2000)), min_size=1, max_size=6))
def test_both_formats_give_back_the_numbers_as_printed(rows):
    record = ilthermo_set(data=[[[t], ["100"], [value]] for t, value in rows])
    document = thermoml(block(points="".join(point(t, value) for t, value in rows)))
    for content in (record, document):
        found = read(content)[0].select("temperature_k", "pressure_mpa", "printed_value")
        assert found.rows() == [(float(t), 0.1, value) for t, value in rows]


@given(st.data(), JSON)
def test_a_set_with_any_part_replaced_is_read_or_reported(data, replacement):
    record = json.loads(SET)
    spots = list(places(record))
    container, key = spots[data.draw(st.integers(0, len(spots) - 1))]
    container[key] = replacement
    readings, rejections = read(record)
    assert readings.height or rejections.height


@given(st.data(), st.none() | st.text(st.characters(codec="utf-8"), max_size=8))
def test_thermoml_with_any_element_changed_or_removed_is_read_or_reported(data, text):
    document = thermoml()
    elements = list(re.finditer(r"(?s)(?=(<([\w-]+)>(.*?)</\2>))", document))
    chosen = elements[data.draw(st.integers(0, len(elements) - 1))]
    start, end = chosen.span(1 if text is None else 3)
    readings, rejections = read(document[:start] + (text or "") + document[end:])
    assert readings.height or rejections.height


@pytest.mark.parametrize(
    "packed",
    [zipped({"a.json": SET}), tarred({"a.json": SET}, "gz"), tarred({"a.json": SET}, "xz")],
    ids=["zip", "tgz", "txz"],
)
@given(data=st.data(), noise=st.binary(max_size=4))
def test_a_corrupted_archive_never_gives_a_wrong_number(packed, data, noise):
    at = data.draw(st.integers(6, len(packed) - 1))
    readings, rejections = read(packed[:at] + noise + packed[at + len(noise or packed) :])
    assert readings["printed_value"].to_list() == ["1305.50", "1308.6"] or (
        readings.is_empty() and rejections.height
    )


def test_each_point_of_the_corpus_is_taken_or_counted(corpus):
    expected = {}
    for path in corpus.glob("ilthermo-*.zip"):
        with zipfile.ZipFile(path) as archive:
            sets = (archive.read(name) for name in archive.namelist() if name.endswith(".json"))
            expected[path.name] = sum(len(json.loads(each)["data"]) for each in sets)
    (path,) = corpus.glob("thermoml-*.tgz")
    with tarfile.open(path) as archive:
        files = (archive.extractfile(entry).read() for entry in archive if entry.isfile())
        expected[path.name] = sum(each.count(b"<PropertyValue>") for each in files)

    parsed = read_files(((corpus / name).read_bytes(), name, Options()) for name in expected)

    assert not parsed.rejections["fault"].any()
    counts = pl.concat(
        [
            parsed.readings.select("file", n_points=pl.lit(1, pl.Int64)),
            parsed.rejections.select("file", "n_points"),
        ]
    )
    by_archive = counts.group_by(pl.col("file").str.extract("^([^/]*)")).agg(pl.sum("n_points"))
    assert dict(by_archive.rows()) == expected
