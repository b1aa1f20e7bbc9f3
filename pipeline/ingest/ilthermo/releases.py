"""ILThermo's releases: the date that the service states, and its record in a file's name."""

import html
import re
from contextlib import suppress
from datetime import UTC, date, datetime
from pathlib import Path

RELEASE_IN_NAME = r"\.release-(\d{4}-\d\d-\d\d(?:-\d{6})?)\.json$"
"""Its group is the release. Later releases sort after earlier ones as text."""

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_DAY, _YEAR = r"(?P<day>\d\d?)(?:st|nd|rd|th)?", r"(?P<year>\d{4})"
_DATES = (
    rf"{_YEAR}[-/](?P<month>\d\d?)[-/]{_DAY}",
    rf"(?P<month>\d\d?)/{_DAY}/{_YEAR}",
    rf"{_MONTH}\s+{_DAY},?\s+{_YEAR}",
    rf"{_DAY}[\s-]+{_MONTH},?[\s-]+{_YEAR}",
)


def stated_release(notice: str) -> str | None:
    """The latest date in the service's copyright notice."""
    text = html.unescape(re.sub(r"<[^<>]*>", " ", notice)).lower()
    dates = []
    for match in (match for form in _DATES for match in re.finditer(rf"\b{form}(?!\d)", text)):
        month = _MONTHS.index(match["month"]) + 1 if match["month"].isalpha() else match["month"]
        with suppress(ValueError):
            dates.append(date(int(match["year"]), int(month), int(match["day"])))
    return max(dates).isoformat() if dates else None


def release_seen_now() -> str:
    """Stands in for a date that is not stated: it too lies before the next release."""
    return datetime.now(UTC).strftime("%Y-%m-%d-%H%M%S")


def with_release(path: Path, release: str | None) -> Path:
    return path.with_suffix(f".release-{release}.json") if release else path


def split_release(path: Path) -> tuple[Path, str | None]:
    """The inverse of `with_release`."""
    match = re.search(RELEASE_IN_NAME, path.name)
    return (
        (path.with_name(f"{path.name[: match.start()]}.json"), match[1]) if match else (path, None)
    )
