"""From bytes to a ThermoML tree, with no entity expanded and nothing loaded from outside."""

import json
import re

from lxml import etree

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.tables.encoding import decode
from pipeline.ingest.tables.limits import TableError
from pipeline.ingest.thermoml.header import Element, tag

_DECLARATION = re.compile(r"\s*(<\?xml\s[^>]*\?>)?")
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml\s[^>]*encoding\s*=\s*["']([\w.-]+)""")


def parse(content: bytes) -> Element:
    parser = etree.XMLParser(
        encoding="utf-8",
        resolve_entities=False,
        load_dtd=False,
        no_network=True,
        remove_comments=True,
        remove_pis=True,
        remove_blank_text=True,
        collect_ids=False,
    )
    try:
        content = _as_utf8(content)
        if b"<!ENTITY" in content:
            raise RejectedInput(
                "the XML declares entities, which are never expanded; remove its DOCTYPE",
                fault=True,
            )
        root = etree.fromstring(content, parser)
    except (etree.XMLSyntaxError, LookupError, TableError, ValueError) as error:
        reason = "the XML is damaged or cut short; download it again"
        raise RejectedInput(reason, error, fault=True) from None
    if tag(root) != "DataReport":
        raise RejectedInput(
            "XML or HTML, but not ThermoML; give the data file", tag(root), fault=True
        )
    if next(root.iter(etree.Entity), None) is not None:
        raise RejectedInput(
            "the XML uses entities, which are never expanded; spell them out", fault=True
        )
    return root


def _as_utf8(content: bytes) -> bytes:
    """An editor changes the encoding without changing the declaration, so the bytes decide."""
    stated = _DECLARED_ENCODING.match(content)
    declared = stated[1].decode() if stated else "utf-8"
    legacy = None if declared.lower().startswith("utf") else declared
    try:
        # Plain ASCII may be a 7-bit encoding such as ISO-2022-JP; else a valid Unicode form wins.
        seven_bit = legacy if content.isascii() else None
        decoded = content.decode(seven_bit or json.detect_encoding(content))
    except UnicodeDecodeError:
        decoded = content.decode(legacy) if legacy else decode(content)
    return _DECLARATION.sub("", decoded, count=1).encode()
