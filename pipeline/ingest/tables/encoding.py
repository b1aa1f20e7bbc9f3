"""From the bytes of a text file to its text."""

import codecs
import re
from contextlib import suppress

from pipeline.ingest.tables.limits import TableError

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ("cp1252", "cp1253", "gb18030", "cp932", "cp949", "cp950", "mac_roman", "cp850")
_SAMPLE = 65_536  # bytes or characters: enough to include the headers
_UTF16_SAMPLE_BYTES = 400
_UTF16_MIN_NUL_SHARE = 0.25  # Every second byte of ASCII text in UTF-16 is NUL.
# Text has a few control characters at most; a file with more is binary.
_TOLERATED_CONTROLS = 4
_CHARACTERS_PER_CONTROL = 20
# Symbols in the places where a table of properties has them. General-purpose detectors need
# more text than a header's few symbols.
_NOTATION = re.compile(
    r"(?<![^\W\d])[ρησκγλν](?=\s*[/(\[,;])|°\s?[CF]|℃|(?<=m)[²³]|(?<=[a-zK])[·・](?=[a-zK])"
    r"|[µμ](?=S|Pa)|(?<=[\d ])±(?= ?\d)|×(?= ?10)"
)
# How symbols and accented letters start in UTF-8 that was opened as a code page and saved again.
_ENCODED_TWICE = re.compile("[ÂÃÎÏâ]")
_UNDECODED_BYTE = re.compile("[\udc80-\udcff]")
_CONTROL = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u200b\u200e\u200f\ufeff]")
# A PDF's minus sign is often copied as a control character. Dropping it would change the number.
_CONTROL_IN_NUMBER = re.compile(r"[\x01-\x08\x0b\x0e-\x1f\x7f-\x9f](?= ?[.,]?\d)")


def decode(content: bytes) -> str:
    """The text, without control characters and with `\\n` as its only line end."""
    text = _decode(content)
    sample = text[:_SAMPLE].rstrip("\0")
    most_controls = _TOLERATED_CONTROLS + len(sample) / _CHARACTERS_PER_CONTROL
    if sample.startswith("%PDF") or len(_CONTROL.findall(sample)) > most_controls:
        raise TableError("it is not a text table; save it as CSV")
    text = _CONTROL_IN_NUMBER.sub("\ufffd", text)
    return _CONTROL.sub("", text).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _decode(content: bytes) -> str:
    if encoding := _wide_encoding(content):
        try:
            return content.decode(encoding)
        except UnicodeDecodeError as error:
            raise TableError(f"its {encoding.upper()} text is damaged; save it again") from error
    try:
        text = content.decode("utf-8-sig")
    except UnicodeDecodeError:
        return _legacy(content)
    if _ENCODED_TWICE.search(text):
        with suppress(UnicodeError):
            return text.encode("cp1252").decode("utf-8")
    return text


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:_UTF16_SAMPLE_BYTES]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if abs(even - odd) > len(start) * _UTF16_MIN_NUL_SHARE:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _legacy(content: bytes) -> str:
    """The decoding that yields the most symbols and units; Western in a tie."""

    def decoded(data: bytes, encoding: str) -> str:
        if encoding != "utf-8-sig":
            return data.decode(encoding, "replace")
        return _UNDECODED_BYTE.sub(
            lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"),
            data.decode(encoding, "surrogateescape"),
        )

    sample = content[:_SAMPLE]
    best = max(
        ("utf-8-sig", *_CODE_PAGES), key=lambda name: len(_NOTATION.findall(decoded(sample, name)))
    )
    return decoded(content, best)
