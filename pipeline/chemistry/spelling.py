"""Normalising the spelling of names as typed, typeset or exported."""

import html
import re
import unicodedata
from functools import lru_cache

from pipeline.chemistry.structures import CACHE_SIZE

_MARKUP = re.compile(r"</?(?:sub|sup|i|b|em)>|\\(?:mathrm|mathbf|text|rm)\b", re.IGNORECASE)
_SCRIPT = re.compile(r"[_^](?:\{([^{}]*)\}|(?=[\d+-]))")
_CHARACTERS = str.maketrans(
    {
        **dict.fromkeys("‐‑‒–—―−", "-"),
        **dict.fromkeys("’‘′´`", "'"),
        **dict.fromkeys("\u00ad\u200b\ufeff$", ""),
        '"': "''",
        "α": "alpha",
        "β": "beta",
        "γ": "gamma",
    }
)
_BRACKETS = str.maketrans("[]{}", "()()")
_RULES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"sulph", "sulf"),
        (r"fl(?:ou|u)ro", "fluoro"),
        (r"\bmet(?=yl|oxy)", "meth"),
        (r"pirrol", "pyrrol"),
        (r"\.(alpha|beta|gamma)\.?", r"\1"),
        (r" ?- ?", "-"),
        (r"(?<=\d), (?=\d+[-,])", ","),
        (r"\bn\((\d)\)", r"n\1"),
        # Indicated hydrogen follows from the substituents.
        (r"(?<![,\d])\dh-(?!per)", ""),
        (r"(?:(?<=\d-)|(?<=\bn-)|(?<=di-)|(?<=tri-)|(?<=tetra-))n-(?=[a-z]+yl)", ""),
        (r"\((?:\+|-|±|\+-|\+/-)\)-?|\brac-|\(oc-6-11\)-", ""),
        (r"\bd,l-", "dl-"),
        (r"\b(dl|d|l)-(n-(?:[a-z]+?yl-?))(?=[a-z]+in)", r"\2-\1-"),
        (r"--", "-"),
        (r"\bmono(?=[a-z])|mono(?=\()", ""),
        (r"arginate", "argininate"),
        (r"ane?\)sulfonyl", "yl)sulfonyl"),
        (r"bis-?\(([^()]+?)(?:ane|yl)\) ?sulfon(?:yl)?[ai]mide", r"bis(\1ylsulfonyl)imide"),
    )
]
_PURITY_WORDS = r"(?:purity|pure|assay|min\.?|ca\.?|mass|wt\.?|mol|w/w|by|GC|HPLC|NMR|[ :=()])*"
# Nothing under 90 % is sold as a pure liquid: a lower figure is a concentration.
_PERCENTAGE = r"(?:[>≥⩾~]=? ?)?(?:9\d(?:[.,]\d+)?|100(?:\.0+)?)\+?"
_PURITY = re.compile(
    rf"(.+?)(?:[,;]? [(\[]?|\()({_PURITY_WORDS}{_PERCENTAGE} ?(?:(?:mass|wt\.?|mol) ?)?%\+?"
    rf"{_PURITY_WORDS})\]?",
    re.IGNORECASE,
)


def split_purity(text: str) -> tuple[str, str | None]:
    """A name and the purity after it, if any: `[bmim][BF4] (99 %)`, `EAN, purity >97%`."""
    match = _PURITY.fullmatch(text) if "%" in text else None
    if not match:
        return text, None
    purity = match[2].strip()
    return match[1], purity.removesuffix(")") if "(" not in purity else purity


def clean(text: str) -> str:
    """The text without markup, with plain digits, dashes and spaces; its case is kept."""
    text = _MARKUP.sub("", html.unescape(text) if "&" in text else text)
    text = _SCRIPT.sub(r"\1", text)
    return " ".join(unicodedata.normalize("NFKC", text).translate(_CHARACTERS).split())


@lru_cache(CACHE_SIZE)
def standardise(name: str) -> str:
    """A cleaned name as the grammar reads it: lower case, round brackets, usual spellings."""
    name = name.lower().translate(_BRACKETS)
    for pattern, replacement in _RULES:
        name = pattern.sub(replacement, name)
    return name


def strip_punctuation(name: str) -> str:
    """A standardised name without punctuation, except for commas between numbers."""
    return re.sub(r"(?<=\d)[-(), ]+(?=\d)", ",", name).translate(_PUNCTUATION)


_PUNCTUATION = str.maketrans("", "", "-() ")
