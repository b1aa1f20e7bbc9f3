"""Reading any input file: unpack it, and choose the reader of each part by its content."""

import json
import re
from collections.abc import Iterable
from pathlib import Path

from pipeline.ingest.archives import File, Members, UnreadableMember, unpack
from pipeline.ingest.collector import Collector, RejectedInput
from pipeline.ingest.ilthermo.reader import collect_ilthermo
from pipeline.ingest.json_text import rows_as_csv
from pipeline.ingest.limits import LimitError
from pipeline.ingest.parsed import Options, Parsed
from pipeline.ingest.tables.reader import read_table
from pipeline.ingest.thermoml import screening
from pipeline.ingest.thermoml.reader import collect_thermoml

_JSON = re.compile(r"\s*(?P<list>\[\s*)?\{\s*[\"}]")
_XML = re.compile(r"\s*<(\?xml|!--|!DOCTYPE|html|([\w.-]+:)?DataReport)", re.IGNORECASE)
_NOT_DATA = re.compile(
    r"""(?ix)
    (^|/)(__MACOSX|\.git|\.svn|\.ipynb_checkpoints)/
    | (^|/)(\.DS_Store|\.git\w+|\._[^/]*|\.\w+\.part|~\$[^/]*|\.~lock[^/]*|Thumbs\.db|desktop\.ini)$
    | (^|/)(read_?me|licen[cs]e|copying|notice|changelog|citation)(\.(txt|md|rst|cff))?$
    | \.(pdf|docx?|pptx?|odt|rtf|png|jpe?g|gif|tiff?|svg|eps|bib|ris|py|ipynb|xsd|xslt?)$
    """
)
_DOCUMENT_MAGIC = (b"%PDF-", b"\x89PNG", b"\xff\xd8\xff", b"GIF8")
_HEAD_BYTES = 4096
"""The format is detected from this much, which allows for leading white space."""


def read_files(files: Iterable[tuple[bytes | Path, str, Options]]) -> Parsed:
    """The points of tables, ILThermo data sets, ThermoML files and archives of them."""
    everything = Collector()
    tables: list[Parsed] = []
    for content, file, options in files:
        name = file.encode(errors="replace").decode()  # A name on disk need not be valid UTF-8.
        collector = Collector()
        try:
            read = _read_members(unpack(name, content), options, collector)
        except LimitError as error:
            everything.reject(RejectedInput(str(error), fault=True), name)
        else:
            everything.extend(collector)
            tables += read
    return Parsed.concat([everything.parsed(), *tables])


def _read_members(members: Members, options: Options, into: Collector) -> list[Parsed]:
    """The tables among the members of one file."""
    tables, names, json_forms = [], set(), []
    for member in members:
        names.add(member.name)
        if isinstance(member, File) and _is_thermoml_json(member.content):
            json_forms.append(member.name)
        elif table := _read_member(member, options, into):
            tables.append(table)
    for name in json_forms:
        is_twin = f"{name.removesuffix('.json')}.xml" in names
        into.reject(RejectedInput(screening.JSON_TWIN if is_twin else screening.JSON_FORM), name)
    return tables


def _is_thermoml_json(content: bytes) -> bool:
    return content[:_HEAD_BYTES].lstrip().startswith(b"{") and screening.is_json_form(content)


def _read_member(
    member: File | UnreadableMember, options: Options, into: Collector
) -> Parsed | None:
    """A table comes back as frames; everything else goes `into` the collector."""
    if isinstance(member, UnreadableMember):
        into.reject(RejectedInput(member.reason, member.detail, fault=member.fault), member.name)
        return None
    name, content = member
    head = content[:_HEAD_BYTES].decode(json.detect_encoding(content), errors="ignore")
    if _NOT_DATA.search(name) or content.startswith(_DOCUMENT_MAGIC):
        into.reject(RejectedInput("a document or system file, not a data file"), name)
    elif not content:
        into.reject(RejectedInput("the file is empty; save or download it again", fault=True), name)
    elif (
        (json_start := _JSON.match(head)) and json_start["list"] and (rows := rows_as_csv(content))
    ):
        return read_table(rows, name, options)
    elif json_start:
        collect_ilthermo(content, name, options, into)
    elif _XML.match(head):
        if compounds := screening.compounds_if_no_salt(content):
            no_salt = RejectedInput(screening.NO_SALT, "; ".join(compounds))
            into.reject(no_salt, name, n_points=screening.count_points(content))
        else:
            collect_thermoml(content, name, options, into)
    elif name.lower().endswith(".json") and "{" in head:
        collect_ilthermo(content, name, options, into)  # To say what is wrong with it as JSON.
    else:
        return read_table(content, name, options)
    return None
