"""Parsing a citation into first author, year, volume and first page."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache

_YEAR = r"(?P<year>(?:18|19|20)\d\d)"
_LOCATION = (
    r"(?P<volume>\d+[A-Z]?(?:-\d+)?)\s*(?:\([^)]*\))?\s*(?:,?\s|: ?)(?:pp?\. ?)?"
    r"(?P<pages>[A-Za-z]?\d[\w/\-()]*(?: ?-? ?\(?-?\d+\)?)?)"
)
_END = r"\s*\.?$"
# Tried in order: author-year (ILThermo, APA), Elsevier, ACS, and whatever else has a year.
_STYLES = [
    re.compile(style)
    for style in (
        rf"(?P<authors>.+?),? \({_YEAR}[a-z]?\)\.? (?P<journal>.+?),? {_LOCATION}{_END}",
        rf"(?P<authors>.+?) (?P<volume>\d+) \({_YEAR}\),? (?P<pages>\w[\w-]*){_END}",
        rf"(?P<authors>.+?),? {_YEAR}[,;] ?{_LOCATION}{_END}",
        rf"(?P<authors>.+?),? \({_YEAR}[a-z]?\)\.? (?P<journal>.+?) (?P<pages>\d[\d-]*){_END}",
        rf"(?P<authors>.+?),? \({_YEAR}[a-z]?\)\.? (?P<journal>.+?){_END}",
    )
]
_NAME = r"[^\W\d_][^\d,;()&]*?"
_SHORT = re.compile(
    rf"(?P<first>{_NAME})(?:,? (?P<others>et al)\.?| (?:and|&) (?P<second>{_NAME}))?"
    rf",? ?\(?{_YEAR}(?P<letter>[a-z]{{0,2}})\)?\.?$"
)
_DOI = re.compile(r"(?:(?:https?://)?(?:dx\.)?doi\.org/|doi:? ?)?(10\.\d{4,9}/\S+)", re.IGNORECASE)
_MAX_CITATION_LENGTH = 1500
"""No citation is longer, and the styles' patterns are slow on what is."""
_INITIALS = re.compile(r"\b[A-Z]\.-?|(?<= )[A-Z]{1,3}$")
_UNDECOMPOSED = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "ı": "i", "æ": "ae", "ß": "ss"})
_ET_AL = 3
"""A short reference does not count authors past two, so any larger number is stored as this."""


@dataclass(frozen=True)
class Citation:
    """Any part may be unknown."""

    surname: str | None = None
    year: int | None = None
    authors: str | None = None
    journal: str | None = None
    volume: str | None = None
    pages: str | None = None
    doi: str | None = None
    short: bool = False
    """Only authors and year, as in `Smith et al. (2012b)`."""
    letter: str = ""
    second_surname: str | None = None
    n_authors: int | None = None
    """1, 2, or 3 for more."""

    @property
    def first_page(self) -> str | None:
        match = re.match(r"([a-z]?)0*(\d+)", (self.pages or "").lower())
        return match[1] + match[2] if match else None

    @property
    def key(self) -> str | None:
        """`gardas2007-52-80`, or `smith2012b` for a short reference."""
        if not self.surname:
            return None
        volume = self.volume.lower() if self.volume else None
        parts = (f"{letters(self.surname)}{self.year}{self.letter}", volume, self.first_page)
        return "-".join(part for part in parts if part)


@cache
def parse_citation(text: str) -> Citation:
    """
    >>> parse_citation("Gardas, R. L.; Freire, M. G. (2007) J. Chem. Eng. Data 52(1), 80-88.").key
    'gardas2007-52-80'
    """
    doi = find_doi(text)
    if len(text) > _MAX_CITATION_LENGTH:
        return Citation(doi=doi)
    text = " ".join(re.sub("[‐-―−]", "-", _DOI.sub("", text)).split()).rstrip(",; ")
    if short := _SHORT.match(text):
        return Citation(
            surname=short["first"],
            year=int(short["year"]),
            doi=doi,
            short=True,
            letter=short["letter"],
            second_surname=short["second"],
            n_authors=_ET_AL if short["others"] else 2 if short["second"] else 1,
        )
    for style in _STYLES:
        if match := style.match(text):
            parts = match.groupdict()
            # The other styles do not mark where the authors end and the journal begins.
            authors = parts["authors"] if "journal" in parts else None
            return Citation(
                surname=_first_surname(parts["authors"]),
                year=int(parts["year"]),
                authors=authors,
                n_authors=min(authors.count(";") + 1, _ET_AL) if authors else None,
                journal=parts.get("journal"),
                volume=parts.get("volume"),
                pages=parts.get("pages"),
                doi=doi,
            )
    return Citation(doi=doi)


def find_doi(text: str) -> str | None:
    match = _DOI.search(text)
    return match[1].rstrip(".,;").lower() if match else None


@cache
def letters(text: str) -> str:
    """Only the letters and digits, in lower case and without accents."""
    plain = unicodedata.normalize("NFKD", text.lower().translate(_UNDECOMPOSED))
    return re.sub(r"[\W_]+", "", plain)


def _first_surname(authors: str) -> str | None:
    first = re.split(r"[,;&]| and | et al\b", authors)[0]
    surname = _INITIALS.sub("", first).strip(" .")
    return surname if letters(surname) else None
