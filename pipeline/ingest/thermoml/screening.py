"""Recognises, without parsing them whole, the files of NIST's archive that hold nothing to read."""

import re

from pipeline.ingest.collector import RejectedInput
from pipeline.ingest.thermoml import header, terms
from pipeline.ingest.thermoml.document import parse
from pipeline.ingest.thermoml.header import Element, children, text

NO_SALT = "none of the paper's compounds is an ionic liquid"
JSON_FORM = "ThermoML as JSON, which is not read; give its XML form"
JSON_TWIN = "the JSON twin of a ThermoML file, which is read as XML"

_END = b"</DataReport>"
_SALT_IN_A_NAME = re.compile(r"(?i)ium|cholin|\]\s*\[|ionic|salt")
# One word with the ending of a neutral compound; the name of a salt has two ions.
_MOLECULE_NAME = re.compile(r"\S+([aei]ne|one|ole?|nitrile|amide|urea| acid)")


def is_json_form(content: bytes) -> bool:
    return b'"Citation"' in content and b'"Compound"' in content and b'"dhead"' not in content


def compounds_if_no_salt(content: bytes) -> list[str]:
    """The names of a paper's compounds if none can be a salt; otherwise, or in doubt, none.

    The compounds precede the data, so only that small part of the file is parsed.
    """
    data_start = content.find(b"<PureOrMixtureData>")
    if (
        data_start < 0
        or not content.rstrip().endswith(_END)
        or content.find(b"<Compound>", data_start) >= 0
        or terms.NOTE_PREFIX.encode() in content
    ):
        return []
    try:
        compounds = children(parse(content[:data_start] + _END), "Compound")
    except RejectedInput:
        return []
    return [] if any(map(_may_be_salt, compounds)) else list(map(header.name_of, compounds))


def count_points(content: bytes) -> int:
    return content.count(b"<PropertyValue>")


def _may_be_salt(compound: Element) -> bool:
    elements = header.elements_of(compound)
    if header.cannot_be_salt(compound) or (elements and not elements & {"C", "N", "P"}):
        return False
    name = header.name_of(compound)
    # The name goes first, since a protic salt is sometimes drawn as one molecule.
    if _SALT_IN_A_NAME.search(name):
        return True
    if inchi := text(compound, "sStandardInChI"):
        return any(sign in inchi for sign in (".", "/q", "/p"))
    return "." in text(compound, "sSmiles") or not _MOLECULE_NAME.fullmatch(name)
