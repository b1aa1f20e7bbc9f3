"""The files inside zip, tar and compressed files. Nothing is ever written to disk.

A member's name is only a label, so no name or link can point anywhere. An archive's declared
sizes are checked against the limits before any member is returned, and no read goes past them.
"""

import bz2
import copy
import gzip
import io
import lzma
import re
import stat
import tarfile
import zipfile
import zlib
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from pipeline.ingest import limits

_DAMAGE_ERRORS = (
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
    lzma.LZMAError,
    tarfile.TarError,
    zipfile.BadZipFile,
    zlib.error,
)
_DAMAGED = "the archive is damaged or cut short; download or pack it again"
_DECOMPRESSORS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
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


def unpack(file: File) -> Members:
    """The plain files in `file`, or itself if it is no archive. Raises `LimitError`."""
    limits.check_file_size(len(file.content))
    return _unpack(file, limits.UnpackBudget(), depth=1)


def _unpack(file: File, budget: limits.UnpackBudget, depth: int) -> Members:
    if file.content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        members = _zip_members(file, budget)
    elif _is_tar(file.content):
        members = _tar_members(file.name, io.BytesIO(file.content), budget)
    elif decompressor := _decompressor(file.content):
        members = _compressed_members(file, decompressor, budget)
    elif file.content.startswith(_OTHER_ARCHIVES):
        yield UnreadableMember(file.name, "a 7z, RAR or Zstandard archive; pack it as zip or tar")
        return
    else:
        yield file
        return
    limits.check_nesting(depth)
    seen: Counter[str] = Counter()
    try:
        for member in members:
            seen[member.name] += 1
            if seen[member.name] > 1:
                member = member._replace(name=f"{member.name} ({seen[member.name]})")
            if isinstance(member, UnreadableMember) or member is file:
                yield member
            else:
                yield from _unpack(member, budget, depth + 1)
    except _DAMAGE_ERRORS as error:
        yield UnreadableMember(file.name, _DAMAGED, detail=str(error))
    else:
        if not seen:
            yield UnreadableMember(file.name, "the archive holds no file")


def _is_tar(head: bytes) -> bool:
    return head[257:263] in (b"ustar\0", b"ustar ") and b"\0" in head[:257]


def _decompressor(content: bytes) -> Callable[[io.BytesIO], Any] | None:
    return next((use for magic, use in _DECOMPRESSORS.items() if re.match(magic, content)), None)


def _member_name(archive: str, name: str) -> str:
    parts = [part for part in re.split(r"[/\\]", name) if part not in ("", ".", "..")]
    label = "".join(c if c.isprintable() else "\ufffd" for c in "/".join(parts)[-_MAX_NAME_LENGTH:])
    return f"{archive}/{label or 'unnamed'}"


def _zip_members(file: File, budget: limits.UnpackBudget) -> Members:
    # Counted from the bytes: the stated count may be false, and listing many entries is slow.
    limits.check_members(file.content.count(b"PK\x01\x02"))
    with zipfile.ZipFile(io.BytesIO(file.content)) as archive:
        entries = [entry for entry in archive.infolist() if not entry.filename.endswith("/")]
        for entry in entries:
            budget.add(entry.file_size)
        members = (_zip_member(archive, entry, file.name) for entry in entries)
        if any(entry.filename in _DOCUMENT_PARTS for entry in entries):
            # Its parts are read once here, so that their declared sizes are verified.
            broken = next((part for part in members if isinstance(part, UnreadableMember)), None)
            yield broken._replace(name=file.name) if broken else file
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
            budget.add(entry.size)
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


def _compressed_members(
    file: File, decompressor: Callable[[io.BytesIO], Any], budget: limits.UnpackBudget
) -> Members:
    with decompressor(io.BytesIO(file.content)) as stream:
        head = stream.read(tarfile.BLOCKSIZE)
        stream.seek(0)
        if _is_tar(head):
            yield from _tar_members(file.name, stream, budget)
            return
        # Seeking measures the content without holding it.
        budget.add(stream.seek(limits.MAX_FILE_BYTES + 1))
        stream.seek(0)
        inner = re.sub(r"(?i)\.(gz|bz2|xz)$", "", file.name.rpartition("/")[2])
        yield File(_member_name(file.name, inner), stream.read())
