"""The files inside zip, tar and compressed files. Nothing is ever written to disk.

Members are unpacked one at a time, and an archive on disk is never held in memory.

A member's name is only a label, so no name or link can point anywhere. An archive's declared
sizes are checked against the limits before any member is returned, and no read goes past them.
"""

import bz2
import copy
import io
import lzma
import re
import stat
import tarfile
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO, Any, NamedTuple, cast

from zlib_ng import gzip_ng, zlib_ng

from pipeline.ingest import limits

_DAMAGE_ERRORS: tuple[type[Exception], ...] = (
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
    cast(type[Exception], zlib_ng.error),
)
_DAMAGED = "the archive is damaged or cut short; download or pack it again"
_ZIP_MAGIC = (b"PK\x03\x04", b"PK\x05\x06")
_ZIP_ENTRY_MAGIC = b"PK\x01\x02"
_Decompressor = Callable[[IO[bytes]], Any]
_DECOMPRESSORS: dict[bytes, _Decompressor] = {
    # A tar is unpacked twice, first for its sizes, and zlib-ng is several times as fast as gzip.
    rb"\x1f\x8b": gzip_ng.open,
    rb"BZh[1-9](1AY&SY|\x17rE8P)": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_OTHER_ARCHIVES = (b"7z\xbc\xaf", b"Rar!\x1a", b"\x28\xb5\x2f\xfd")
# An office document is a zip, but one file to its user.
_DOCUMENT_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "META-INF/manifest.xml"}
_MAX_NAME_LENGTH = 500
"""A member's name is repeated in each of its rows, so only the end of a longer one is kept."""
_ZIP_ENCRYPTED_FLAG = 0x1
"""Bit 0 of the general-purpose flags of a zip entry."""


class File(NamedTuple):
    name: str
    content: bytes


class UnreadableMember(NamedTuple):
    name: str
    reason: str
    fault: bool = True
    detail: str | None = None


Members = Iterator[File | UnreadableMember]


def is_archive(path: Path) -> bool:
    with path.open("rb") as stream:
        head = stream.read(tarfile.BLOCKSIZE)
    return head.startswith(_ZIP_MAGIC) or _is_tar(head) or _decompressor(head) is not None


def unpack(name: str, content: bytes | Path) -> Members:
    """The plain files in an archive, or the file itself if it is none. Raises `LimitError`."""
    try:
        with content.open("rb") if isinstance(content, Path) else io.BytesIO(content) as stream:
            yield from _unpack(name, stream, limits.UnpackBudget(), depth=1)
    except OSError as error:
        yield UnreadableMember(name, f"cannot be read: {error.strerror}")


def _unpack(name: str, stream: IO[bytes], budget: limits.UnpackBudget, depth: int) -> Members:
    head = stream.read(tarfile.BLOCKSIZE)
    stream.seek(0)
    if head.startswith(_ZIP_MAGIC):
        members = _zip_members(name, stream, budget)
    elif _is_tar(head):
        members = _tar_members(name, stream, budget)
    elif decompressor := _decompressor(head):
        members = _compressed_members(name, decompressor(stream), budget)
    elif head.startswith(_OTHER_ARCHIVES):
        yield UnreadableMember(name, "a 7z, RAR or Zstandard archive; pack it as zip or tar")
        return
    else:
        yield _whole(name, stream)
        return
    limits.check_nesting(depth)
    seen: Counter[str] = Counter()
    try:
        for member in members:
            seen[member.name] += 1
            if seen[member.name] > 1:
                member = member._replace(name=f"{member.name} ({seen[member.name]})")
            if isinstance(member, UnreadableMember) or member.name == name:
                yield member
            else:
                yield from _unpack(member.name, io.BytesIO(member.content), budget, depth + 1)
    except _DAMAGE_ERRORS as error:
        yield UnreadableMember(name, _DAMAGED, detail=str(error))
    else:
        if not seen:
            yield UnreadableMember(name, "the archive holds no file")


def _whole(name: str, stream: IO[bytes]) -> File:
    limits.check_file_size(stream.seek(0, io.SEEK_END))
    stream.seek(0)
    return File(name, stream.read())


def _is_tar(head: bytes) -> bool:
    return head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head[:257]


def _decompressor(content: bytes) -> _Decompressor | None:
    return next((use for magic, use in _DECOMPRESSORS.items() if re.match(magic, content)), None)


def _member_name(archive: str, name: str) -> str:
    parts = [part for part in re.split(r"[/\\]", name) if part not in ("", ".", "..")]
    label = "/".join(parts)[-_MAX_NAME_LENGTH:]
    if not label.isprintable():
        label = "".join(c if c.isprintable() else "\ufffd" for c in label)
    return f"{archive}/{label or 'unnamed'}"


def _zip_members(label: str, stream: IO[bytes], budget: limits.UnpackBudget) -> Members:
    # Counted from the bytes: the stated count may be false, and listing many entries is slow.
    chunks = iter(lambda: stream.read(limits.MIB), b"")
    limits.check_members(sum(chunk.count(_ZIP_ENTRY_MAGIC) for chunk in chunks))
    with zipfile.ZipFile(stream) as archive:
        entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
        for entry in entries:
            budget.add(entry.filename, entry.file_size)
        members = (_zip_member(archive, entry, label) for entry in entries)
        if any(entry.filename in _DOCUMENT_PARTS for entry in entries):
            # Its parts are read once here, so that their declared sizes are verified.
            broken = next((part for part in members if isinstance(part, UnreadableMember)), None)
            yield broken._replace(name=label) if broken else _whole(label, stream)
        else:
            yield from members


def _zip_member(
    archive: zipfile.ZipFile, entry: zipfile.ZipInfo, label: str
) -> File | UnreadableMember:
    name = _member_name(label, entry.filename)
    if stat.S_ISLNK(entry.external_attr >> 16 & 0xFFFF):  # The high 16 bits are the Unix mode.
        return _link(name)
    if entry.flag_bits & _ZIP_ENCRYPTED_FLAG:
        return UnreadableMember(name, "the member is encrypted; pack it without a password")
    # zipfile cannot bound the output of its other methods.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        return UnreadableMember(
            name, "the member is not compressed by Deflate; pack it as a plain zip"
        )
    # zipfile stops at the declared size. One byte more shows whether that size is true.
    probe = copy.copy(entry)
    probe.file_size += 1
    try:
        with archive.open(probe) as stream:
            content = stream.read(probe.file_size)
        if len(content) != entry.file_size:
            raise zipfile.BadZipFile("the member is not of its declared size")
    except _DAMAGE_ERRORS as error:
        return UnreadableMember(name, _DAMAGED, detail=str(error))
    return File(name, content)


def _link(name: str) -> UnreadableMember:
    return UnreadableMember(name, "a link or special file, which is not followed", fault=False)


class _BoundedStream:
    """A stream for tarfile, which reads as much as any header asks for."""

    def __init__(self, stream: Any) -> None:
        self._stream = stream
        self.tell = stream.tell

    def read(self, size: int) -> bytes:
        limits.check_file_size(size)
        limits.check_unpacked_size(self.tell() + size)
        return self._stream.read(size)

    def seek(self, position: int) -> int:
        limits.check_unpacked_size(position)
        return self._stream.seek(position)


def _tar_members(label: str, stream: Any, budget: limits.UnpackBudget) -> Members:
    bounded: Any = _BoundedStream(stream)
    with tarfile.TarFile(fileobj=bounded) as archive:
        for entry in archive:
            budget.add(entry.name, entry.size)
        # Members have no checksum of their own, so none is returned from a damaged archive.
        _check_tar_end(bounded, archive.offset)
        for entry in archive:
            name = _member_name(label, entry.name)
            if entry.isfile() and (member := archive.extractfile(entry)):
                yield File(name, member.read())
            elif not entry.isdir():
                yield _link(name)


def _check_tar_end(stream: _BoundedStream, offset: int) -> None:
    """tarfile takes a damaged header for the end, and stops short of a compressor's checksum."""
    stream.seek(offset)
    if stream.read(tarfile.BLOCKSIZE) != bytes(tarfile.BLOCKSIZE):
        raise tarfile.ReadError("no end-of-archive mark after the last readable member")
    while stream.read(limits.MIB):
        pass


def _compressed_members(label: str, stream: Any, budget: limits.UnpackBudget) -> Members:
    with stream:
        head = stream.read(tarfile.BLOCKSIZE)
        stream.seek(0)
        if _is_tar(head):
            yield from _tar_members(label, stream, budget)
            return
        inner = re.sub(r"(?i)\.(gz|bz2|xz)$", "", label.rpartition("/")[2])
        # Seeking measures the content without holding it.
        budget.add(inner, stream.seek(limits.MAX_FILE_BYTES + 1))
        stream.seek(0)
        yield File(_member_name(label, inner), stream.read())
