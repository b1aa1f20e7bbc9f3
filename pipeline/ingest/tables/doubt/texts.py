"""The signs of a second substance in a title, a footnote, a name or a comment."""

import re
from collections.abc import Iterable
from functools import cache, lru_cache

from pipeline.chemistry import registry
from pipeline.ingest.tables.headers.captions import inchikey_of, liquid_names
from pipeline.ingest.tables.headers.composition import WATER
from pipeline.ingest.tables.headers.labels import MAX_LABEL_CHARACTERS, read_label
from pipeline.ingest.tables.headers.vocabulary import Attributes
from pipeline.ingest.tables.mixtures.titles import names_second_compound, solvent_names
from pipeline.ingest.tables.notation import normalize

SAY_IF_PURE = (
    "if the liquid is pure, say so, as in --column 'HEADER=density of the pure liquid / (kg/m3)'"
)
_LIQUID = "\ue000"  # stands in the place of a liquid's name
_MAX_JOINED_CHARACTERS = 60  # Each way to split a word costs two lookups.
_ABBREVIATION = re.compile(r"[A-Z].*[A-Z\d]|im.*[A-Z]|\]\[")
_CITATION = re.compile(r"(?i:\bet al\b|\bdoi\b)|\bJ\. [A-Z]|^\[\d+\]")
# Up to the end of its sentence, this is about the preparation or the method.
_PROCEDURE = re.compile(
    r"(?i)\b(calibrat|wash|rins|clean|dried|drying|synthes|prepared (as|by|from)|made (by|from)"
    r"|metathesis|recrystalli|purifi|extract|stored|purg|degass|check|validat|verifi|compared"
    r"|reference (fluid|liquid|material)s?"
    rf"|under\b|i?m?miscib|(in)?solub)([^.;{_LIQUID}]|\.\S)*"
)
# A clause with one of these words is about a trace, the method or the quality of the values.
_ASIDE = re.compile(
    rf"(?i)^no |purit|batter|ppm|\bppb|trace|residual|halide|\b{WATER}\b|humidity|free\b|[<≤>≥±]"
    r"|uncertain|accura|confiden|repeatab|reproducib|precision|deviat|error|agree|yield"
    r"|comparison|literature|\btest\b|titrat"
    r"|\b(bath|cell|electrodes?|pans?|crucible|plate|spindle|capillary|tube|glove ?box|range|state"
    r"|phase|region|equation|fits?|units?|time|standards?|atmosphere|air|argon|nitrogen|helium"
    r"|N2|vacuum|duplicate|triplicate|DMA|DSA|SVM|DSC|TGA)\b|meter\b"
)
_JOINED = re.compile(
    rf"{_LIQUID}[\])]? ?(?:(?:(?!measur|determin|report|obtain|us|studi)\w+ed )?"
    r"\b(?:in|with|containing|plus) |[/+@&] ?)(?!(?:\w+ ){0,2}(?:temperature|pressure))(.+)"
)
_AMOUNT = r"(?<![\w.,])(?!9\d|100)\d+(?:[.,]\d+)? ?"
_COMPOSITION = re.compile(
    rf"{_AMOUNT}(?i:(wt|mass|vol|mol)\.? ?%|% ?\(?(wt|mass|vol|mol|[wv]/[wv])"
    r"|mola[lr]\b|(?-i:mM)\b|phr\b|eq(uiv)?\b\.? (of )?[^\W\d])"
)
_SHARE = re.compile(rf"{_AMOUNT}(%|m?M\b)")
_LOOKALIKES = re.compile(r"\b(NaN|InChI\w*|LaTeX|(?i:deg)\b\.? ?[CFK]?|(?i:dec)\b\W*\d+)")


def doubt_about(texts: Iterable[str]) -> Attributes:
    """The attribute `doubt`, if one of the titles or footnotes may speak of a mixture."""
    sign = next(filter(None, map(second_substance, texts)), None)
    return {"doubt": f"{sign!r} may be part of a mixture; {SAY_IF_PURE}"} if sign else {}


@lru_cache(maxsize=4096)
def second_substance(text: str) -> str | None:
    """Another compound, an amount of one, or unknown words that are joined to the liquid."""
    own = read_label(text).attributes.get("liquid")
    text = normalize(text[:MAX_LABEL_CHARACTERS])
    if _CITATION.search(text):
        return None
    if joined := extended_name(text):
        return joined
    for name in filter(None, (*liquid_names(text), own)):
        text = text.replace(name, _LIQUID)
    text = _LOOKALIKES.sub(" ", _PROCEDURE.sub(" ", text.replace("_", " ")))
    for clause in re.split(r"[,;.] |[()]| (?=(?:at|using|by) )", text):
        if not _ASIDE.search(clause) and (sign := _sign_in(clause, _LIQUID in text)):
            return sign.replace(_LIQUID, "").strip()
    return None


def extended_name(text: str) -> str | None:
    """A word such as `BMIMBF4-PC`: a known liquid, joined to something that is not understood."""
    for word in (word.strip(",;.") for word in re.split(r"[ _]", text)):
        marks = list(re.finditer("[-/:+@]", word)) if len(word) < _MAX_JOINED_CHARACTERS else []
        if not marks or not _ABBREVIATION.search(word) or inchikey_of(word):
            continue
        splits = [(word[: mark.start()], word[mark.end() :]) for mark in marks]
        for name, rest in (*reversed(splits), *(split[::-1] for split in splits)):
            if _ABBREVIATION.search(name) and inchikey_of(name):
                is_label = "-" in word and (rest == "based" or not is_unknown(rest))
                if not is_label and not read_label(rest).is_unit:
                    return word
                break
    return None


def is_unknown(text: str) -> bool:
    """Whether it has a word that is not understood. Numbers, `B` and `S1` only count samples."""
    return re.search(r"[^\W\d_]{2}", read_label(text).rest) is not None


def _sign_in(clause: str, names_liquid: bool) -> str | None:
    if (joined := _JOINED.search(clause)) and is_unknown(joined[1].replace(_LIQUID, " ")):
        return joined[1]
    if amount := _COMPOSITION.search(clause) or (names_liquid and _SHARE.search(clause)):
        return amount[0]
    if metal := _metal().search(clause):
        return metal[0]
    words = filter(names_second_compound, re.findall(r"[A-Za-z]{3,}\d*", clause))
    return next(iter(solvent_names(clause)), None) or next(words, None)


@cache
def _metal() -> re.Pattern[str]:
    """A metal's name, or a formula that starts with its symbol."""
    metals = registry.rows("metals")
    symbols = "|".join(row["symbol"] for row in metals if len(row["symbol"]) > 1)
    names = "|".join(row["names"] for row in metals)
    return re.compile(rf"\b(({symbols})\d?[A-Z]\w*|({names})\b(?! to\b))|^(?i:{names})\b")
