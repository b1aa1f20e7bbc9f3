"""Sources as BibTeX."""

import re
from collections.abc import Iterable, Mapping
from typing import Any
from urllib.parse import quote

from pipeline.reports.exports.safe_names import safe_name

# BibTeX counts a brace even after a backslash, so braces are written by name.
_ESCAPES = str.maketrans(
    {
        **{character: "\\" + character for character in "#$%&_"},
        "\\": r"\textbackslash{}",
        "{": r"\textbraceleft{}",
        "}": r"\textbraceright{}",
        "^": r"\textasciicircum{}",
        "~": r"\textasciitilde{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
    }
)


def write_bibtex(sources: Iterable[Mapping[str, Any]]) -> str:
    """One entry for each row of `sources`."""
    return "\n".join(_entry(safe_name(source["source"]), source) for source in sources)


def _entry(key: str, source: Mapping[str, Any]) -> str:
    article = all(source[part] for part in ("authors", "journal", "year")) and (
        source["volume"] or source["pages"]
    )
    fields = {
        "author": " and ".join(map(_author, filter(None, (source["authors"] or "").split("; ")))),
        "key": not source["authors"] and _escape(key),  # What BibTeX sorts by without an author.
        # The inner braces keep the capitals of [C4mim][NTf2].
        "title": source["title"] and "{" + _escape(source["title"]) + "}",
        "journal": article and _escape(source["journal"]),
        "year": source["year"],
        "volume": article and _escape(source["volume"]),
        "pages": article and re.sub(r"(?<=\d) ?[-–] ?(?=\w)", "--", _escape(source["pages"])),
        "howpublished": not article and _escape(source["citation"]),
        # Styles set a DOI verbatim, so it is encoded as in an address.
        "doi": source["doi"] and quote(source["doi"], safe="/():;<>[]+"),
    }
    lines = [f"  {name} = {{{value}}},\n" for name, value in fields.items() if value]
    return f"@{'article' if article else 'misc'}{{{key},\n{''.join(lines)}}}\n"


def _author(name: str) -> str:
    """Braces keep BibTeX from splitting what is not a plain `Surname, Initials`."""
    plain = name.count(",") <= 1 and not re.search(r"(?i)(^|\s)and(\s|$)|,\s*$", name)
    return _escape(name) if plain else "{" + _escape(name) + "}"


def _escape(text: str | None) -> str:
    visible = "".join(character if character.isprintable() else " " for character in text or "")
    return " ".join(visible.split()).translate(_ESCAPES)
