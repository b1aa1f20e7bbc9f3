"""Numbers as people type them, and the decimal mark that a file uses."""

import math
import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from schemas.errors import IonbaseError
from schemas.wording import shortened

# Longer cells are text. The limits bound the time spent in regular expressions.
_MAX_NUMBER_CHARACTERS = 80
_PLAIN_NUMBER_CHARACTERS = 40
UNCALCULATED = "#FORMULA-WITHOUT-VALUE!"


class NumberError(IonbaseError):
    """The cell is no number, or could be two."""


class AmbiguousNumberError(NumberError):
    """`1,234` or `1.234`, where nothing shows which mark is the decimal one."""


class StoredNumber(str):
    """A number that a workbook or Parquet file holds as such: its point is a decimal point."""


class StruckOut(StoredNumber):
    """A cell that is struck through. It keeps its place in the layout, but is never a value."""


class Number(NamedTuple):
    text: str
    """All its digits, with a decimal point."""
    value: float
    uncertainty: float | None = None
    suffix: str = ""
    """What follows it: a unit or a footnote's mark."""


SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
DASHES = str.maketrans(dict.fromkeys("−–—‐‑‒―﹣", "-"))

_DIGITS = r"(?:\d{1,3}(?:[ '’]\d{3})+(?!\d)|\d+|(?=[.,]\d))(?:[.,]\d+)*(?:(?<=[.,]\d{3}) \d+)?\.?"
_POWER = r"(?:[eE]|\s*[×x*·⋅∙•]\s*10\s*(?:\^|\*\*)?\s*)\(?([-+]?\d{1,3})\)?"
_NUMBER = re.compile(
    rf"(?P<open>\()?(?P<sign>[-+]?) ?(?P<digits>{_DIGITS})(?P<power>{_POWER})?"
    rf"(?:\s*(?:±|\+/?-)\s*(?P<error>{_DIGITS})(?P<error_power>{_POWER})?(?P<percent>\s*%)?"
    rf"|\s*\((?P<plus_minus>± ?)?(?P<bracket>{_DIGITS})\))?"
    rf"(?(open)\))(?P<shared_power>{_POWER})?"
    r"\s*(?P<suffix>(?:[^\W\d_]|[°%*†‡§#^]|[(\[][^\W\d]).{0,24}|\[[\d, -]+\])?"
)
_PLAIN = re.compile(r"-?(?:0|[1-9]\d{0,15})(?:\.\d+)?", re.ASCII)
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
FOOTNOTE_MARK = re.compile(r"[(^]?([a-h]|[*†‡§#]+|(?<=\^)\d)\)?(?:,[a-h])*")
_MISSING = re.compile(
    r"[-−–—_=.:+/*?…\s]*|#?(?!(?-i:N/m)$)n[./] ?[adm]\.?|nan?|null|none|\\N"
    r"|not (measured|available|determined)",
    re.IGNORECASE,
)


@lru_cache(maxsize=65_536)
def is_missing(cell: str) -> bool:
    """Whether the cell is empty, or holds a placeholder such as `n/a`."""
    return not cell or (not cell[0].isdigit() and _MISSING.fullmatch(cell) is not None)


def suffix_of(cell: str) -> str | None:
    """What follows the number with which the cell starts; None if it is no number."""
    if len(cell) < _PLAIN_NUMBER_CHARACTERS and _PLAIN.fullmatch(cell):
        return ""
    match = _match(cell)
    return (match["suffix"] or "") if match else None


def decimal_mark(rows: Iterable[Iterable[str]]) -> str | None:
    """`.` or `,` if the numbers among these cells show one of them, and only one, as decimal."""
    cells = {cell for row in rows for cell in row if not isinstance(cell, StoredNumber)}
    marks = {_unambiguous_mark(match["digits"]) for match in map(_match, cells) if match} - {None}
    return marks.pop() if len(marks) == 1 else None


def ambiguous_mark(cell: str) -> str | None:
    """The mark in a number such as `1,234`, which may be decimal or a thousands separator."""
    match = _match(cell)
    return match["digits"][-4] if match and _AMBIGUOUS.fullmatch(match["digits"]) else None


def read_number(cell: str, mark: str | None) -> float:
    """The value of a cell that holds a number and nothing else."""
    number = parse_number(cell, mark)
    if number.suffix:
        raise NumberError(f"{cell!r} is not a plain number")
    return number.value


def parse_number(cell: str, mark: str | None) -> Number:
    """Read `1.526(1)`, `1 526,3 ± 0,1`, `1.2×10⁻³` and their like.

    The decimal mark `mark` is used only where the cell itself is ambiguous.
    """
    if isinstance(cell, StoredNumber):
        mark = "."
    if mark == "." and len(cell) < _PLAIN_NUMBER_CHARACTERS and _PLAIN.fullmatch(cell):
        return Number(str(cell), float(cell))
    match = _match(cell)
    if not match:
        raise not_a_number(cell)
    error = match["error"] or match["bracket"]
    mark = _unambiguous_mark(match["digits"]) or _unambiguous_mark(error or "") or mark
    if match["power"] or match["shared_power"]:  # Nobody groups the thousands of a mantissa.
        mark = "," if "," in match["digits"] and "." not in match["digits"] else "."
    digits = _with_point(match["digits"], mark, cell)
    shared = _exponent(match["shared_power"])
    exponent = _exponent(match["power"]) + shared
    text = match["sign"].strip("+") + digits + (f"e{exponent}" if exponent else "")
    value = float(text)
    uncertainty = None
    if error:
        error = _with_point(error, _unambiguous_mark(error) or mark, cell)
        scale = _exponent(match["error_power"]) + shared
        if match["percent"]:
            uncertainty = float(abs(Decimal(text)) * Decimal(error) / 100)
        elif match["bracket"] and not match["plus_minus"] and "." not in error:
            uncertainty = float(f"{error}e{exponent - len(digits.partition('.')[2])}")
            if digits.isdigit() and uncertainty > abs(value) > 0:
                raise not_a_number(cell)  # In `51 (298)` the bracket is no uncertainty.
        else:
            uncertainty = float(f"{error}e{scale}")
            if match["error_power"] and not match["power"] and float(error) < abs(value):
                raise NumberError(
                    f"in {cell!r} the power of ten may or may not cover the value; "
                    "write it as in (1.23 ± 0.02)e-3"
                )
    if not math.isfinite(value + (uncertainty or 0)):
        raise NumberError(f"{cell!r} is too large; correct it")
    return Number(text, value, uncertainty, match["suffix"] or "")


def not_a_number(cell: str) -> NumberError:
    if cell == UNCALCULATED:
        return NumberError("cell holds a formula that was never calculated; open and save the file")
    if re.search(r"[\ufffd\x00-\x1f\ue000-\uf8ff]|_x00[01]\w_", cell):
        return NumberError(
            f"{shortened(cell)!r} holds a control or unreadable character, perhaps a minus sign "
            "that was garbled by copying from a PDF; type the number again"
        )
    return NumberError(f"{shortened(cell)!r} is not a number; correct it or leave the cell empty")


@lru_cache(maxsize=65_536)
def _match(cell: str) -> re.Match[str] | None:
    if len(cell) > _MAX_NUMBER_CHARACTERS:
        return None
    if not cell.isascii():
        cell = re.sub("[⁰¹²³⁴-⁹⁻⁺]+", lambda run: "^" + run[0].translate(SUPERSCRIPTS), cell)
        cell = unicodedata.normalize("NFKC", cell.replace("º", "°")).translate(DASHES)
    if re.fullmatch(r"10\^\d", cell):  # a power of ten, or 10 with a footnote
        return None
    match = _NUMBER.fullmatch(re.sub(r"^10\^", "1e", cell))
    if not match or not match["digits"].isascii():
        return None
    # Accountants bracket a negative number, and authors a value that they did not measure.
    return None if match["open"] and not match["error"] else match


def _exponent(power: str | None) -> int:
    match = re.fullmatch(_POWER, power or "")
    return int(match[1]) if match else 0


def _unambiguous_mark(digits: str) -> str | None:
    """The decimal mark, if these digits can be read in one way only."""
    marks = re.findall("[.,]", digits.rstrip("."))
    if not marks or _AMBIGUOUS.fullmatch(digits):
        return None
    if marks.count(marks[-1]) == 1:
        return marks[-1]
    grouped = re.fullmatch(r"\d{1,3}(?:[.,]\d{3})+", digits)  # and not a date
    return {".": ",", ",": "."}[marks[-1]] if grouped else None


def _with_point(digits: str, mark: str | None, cell: str) -> str:
    digits = re.sub("[ '’]", "", digits).rstrip(".")
    if digits.isdigit():
        return digits
    if mark is None and _AMBIGUOUS.fullmatch(digits):
        whole = re.sub("[.,]", "", digits)
        decimal = digits.replace(",", ".")
        raise AmbiguousNumberError(
            f"{cell!r} may be {decimal} or {whole}, and the file's other numbers do not show "
            f"which; write {decimal}0 or {whole}"
        )
    whole, point, fraction = digits.partition(mark or ".")
    if not re.fullmatch(r"\d*|[1-9]\d{0,2}(?:[.,]\d{3})+", whole) or re.search("[.,]", fraction):
        raise not_a_number(cell)
    return (re.sub("[.,]", "", whole) or "0") + ("." + fraction if point else "")
