import gzip
import json
import stat
import struct
import tarfile
import zipfile
import zlib

import pytest

from pipeline.ingest import limits
from pipeline.ingest.archives import File, unpack
from pipeline.ingest.files import read_files
from pipeline.ingest.parsed import Options
from tests.ingest.builders import NAME, ilthermo_set, read, tarred, thermoml, zipped

SET = json.dumps(ilthermo_set()).encode()
MEMBERS = {
    "sets/a.json": SET,
    "paper.xml": thermoml().encode(),
    "mine.csv": f"liquid,T / K,density / (kg/m3)\n{NAME},293.15,1305.5\n".encode(),
}


def with_declared(packed, size, crc=None):
    """A zip of one member whose directory entry is false."""
    changed, entry = bytearray(packed), packed.rindex(b"PK\x01\x02")
    struct.pack_into("<I", changed, entry + 24, size)
    if crc is not None:
        struct.pack_into("<I", changed, entry + 16, crc)
    return bytes(changed)


def tar_header(size, kind=tarfile.REGTYPE):
    entry = tarfile.TarInfo("large.json")
    entry.size, entry.type = size, kind
    return entry.tobuf(tarfile.GNU_FORMAT)


@pytest.mark.parametrize(
    "packed",
    [zipped(MEMBERS), *(tarred(MEMBERS, kind) for kind in ("", "gz", "bz2", "xz"))],
    ids=["zip", "tar", "tgz", "tbz", "txz"],
)
def test_each_member_goes_to_its_reader(packed):
    readings, rejections = read(packed, "all", source="mine")
    assert rejections.is_empty()
    assert set(readings.select("file", "format").rows()) == {
        ("all/sets/a.json", "ilthermo"),
        ("all/paper.xml", "thermoml"),
        ("all/mine.csv", "table"),
    }


def test_archives_nest_and_content_counts_for_more_than_the_name():
    packed = zipped({"inner.tgz": tarred({"set.csv.gz": gzip.compress(SET)}, "gz")})
    assert read(packed, "a.zip")[0]["file"][0] == "a.zip/inner.tgz/set.csv.gz/set.csv"


def test_a_workbook_is_not_taken_apart():
    workbook = File("book.xlsx", zipped({"xl/workbook.xml": "<workbook/>"}))
    assert list(unpack(*workbook)) == [workbook]


def test_junk_is_reported_and_is_no_fault():
    junk = ["__MACOSX/._a.json", ".DS_Store", "docs/README.md", "paper.pdf", "LICENSE", "~$a.xlsx"]
    readings, rejections = read(zipped({"a.json": SET} | dict.fromkeys(junk, b"\0\5\26\7")), "z")
    assert readings.height == 2
    assert rejections.select("file", "fault").rows() == [(f"z/{name}", False) for name in junk]


def test_names_and_links_do_no_harm(tmp_path, monkeypatch):
    (tmp_path / "cwd").mkdir()
    monkeypatch.chdir(tmp_path / "cwd")
    (outside := tmp_path / "outside.json").write_bytes(SET)
    link = tarfile.TarInfo("link.json")
    link.type, link.linkname = tarfile.SYMTYPE, str(outside)
    zip_link = zipfile.ZipInfo("link.json")
    zip_link.external_attr = stat.S_IFLNK << 16
    odd = dict.fromkeys(["../a.json", "/a.json", "..\\b\x1b.json"], SET)
    for packed in (tarred({**odd, link: b""}), zipped({**odd, zip_link: str(outside)})):
        readings, rejections = read(packed, "z")
        assert set(readings["file"]) == {"z/a.json", "z/a.json (2)", "z/b\ufffd.json"}
        assert rejections.select("file", "fault").rows() == [("z/link.json", False)]
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["cwd", "outside.json"]


def test_a_damaged_member_is_rejected_alone():
    packed = zipped({"a.json": SET, "b.json": SET}, zipfile.ZIP_STORED)
    readings, rejections = read(packed.replace(b"1308.6", b"1808.6", 1), "z")
    assert set(readings["file"]) == {"z/b.json"}
    assert rejections.select("file", "fault").rows() == [("z/a.json", True)]


@pytest.mark.parametrize("cut", [0, 100, 600])
def test_a_tar_cut_short_is_refused(cut):
    packed = tarred({"a.json": SET, "b.json": SET})
    readings, rejections = read(packed[: packed.index(b"b.json") + cut], "z")
    assert readings.is_empty()
    assert "cut short" in rejections["reason"].item()


def test_nothing_is_taken_of_a_stream_that_fails_its_checksum():
    packed = gzip.compress(tarred({"a.json": SET}), compresslevel=0)
    readings, rejections = read(packed.replace(b"1308.6", b"1808.6"), "z")
    assert readings.is_empty()
    assert rejections["fault"].to_list() == [True]


@pytest.mark.parametrize("name", ["a.json", "xl/workbook.xml"])
def test_a_member_larger_than_it_declares_is_refused(name):
    packed = with_declared(zipped({name: SET + bytes(10**6)}), len(SET), zlib.crc32(SET))
    readings, rejections = read(packed)
    assert readings.is_empty()
    assert "damaged" in rejections["reason"].item()


@pytest.mark.parametrize(
    "packed",
    [
        with_declared(zipped({"a.json": SET}), limits.MAX_FILE_BYTES + 1),
        gzip.compress(tar_header(2**40)),
        gzip.compress(tar_header(2**40, tarfile.GNUTYPE_LONGNAME)),
        zipped({"a.zip": zipped({"a.zip": zipped({"a.zip": zipped({"a.zip": zipped(MEMBERS)})})})}),
    ],
    ids=["zip", "tar", "tar name", "nesting"],
)
def test_headers_past_a_limit_are_refused(packed):
    assert "past the limit" in read(packed)[1]["reason"].item()


@pytest.mark.parametrize(
    ("limit", "value", "packed"),
    [
        ("MAX_MEMBERS", 2, zipped(MEMBERS)),
        ("MAX_MEMBERS", 2, tarred(MEMBERS, "gz")),
        ("MAX_MEMBERS", 3, zipped({"a.json": SET, "b.zip": zipped({"a": SET, "b": SET})})),
        ("MAX_UNPACKED_BYTES", 2 * len(SET), zipped(MEMBERS)),
        ("MAX_UNPACKED_BYTES", 2 * len(SET), tarred(MEMBERS, "gz")),
        ("MAX_OTHER_BYTES", 10, tarred(MEMBERS, "gz")),
        ("MAX_FILE_BYTES", 10**5, gzip.compress(SET + b" " * 10**6)),
        ("MAX_FILE_BYTES", 10**5, SET + b" " * 10**6),
    ],
    ids=range(8),
)
def test_a_file_past_a_limit_is_refused_whole_and_alone(monkeypatch, limit, value, packed):
    monkeypatch.setattr(limits, limit, value)
    parsed = read_files([(packed, "large", Options()), (SET, "small", Options())])
    assert set(parsed.readings["file"]) == {"small"}
    assert parsed.rejections.select("file", "fault").rows() == [("large", True)]
    assert "past the limit" in parsed.rejections["reason"].item()


@pytest.mark.parametrize("position", [10, 40, -6])
def test_a_damaged_compressed_stream_is_a_fault(position):
    packed = bytearray(gzip.compress(tarred(MEMBERS)))
    packed[position] ^= 0xFF
    readings, rejections = read(bytes(packed), "z")
    assert readings.is_empty()
    assert rejections["fault"].to_list() == [True]
