"""The quantities that a header names, with their units and powers of ten."""

import re
from dataclasses import dataclass, replace

from pipeline.ingest.tables.headers.transitions import read_transition_header
from pipeline.ingest.tables.headers.vocabulary import (
    FILLER,
    QUANTITIES,
    STATES,
    Attributes,
    qualifiers,
)
from pipeline.ingest.tables.notation import (
    END,
    POWER,
    QUANTITY_UNIT,
    STATE_UNITS,
    exponent,
    normalize,
)

_MAX_UNCERTAINTY_HEADER_CHARACTERS = 70  # A longer text is a title or a footnote.


@dataclass(frozen=True)
class Term:
    """A quantity with its unit, or the role of a column that holds no quantity."""

    role: str
    """A state, `quantity`, `uncertainty` or a descriptor."""
    name: str = ""
    """The name or symbol in lower case; for an uncertainty, that of its quantity."""
    unit: str | None = None
    power: int = 0
    """The numbers are in 10 ** power units."""
    ambiguous_power: int = 0
    """A power of ten written where it may multiply the quantity or the unit."""
    divided: bool = False
    """The header divides the quantity by its unit, as quantity calculus does."""
    relative: bool = False
    coverage: float | None = None
    logarithm: str = ""
    """`ln` or `log10` if the numbers are logarithms; `log` if their base is not stated."""
    of_quantity: str = ""
    """For a temperature that is headed as that of one quantity, the quantity's name."""

    @property
    def is_letter(self) -> bool:
        """Whether its name is one Latin letter, which may stand for anything."""
        return len(self.name) == 1 and self.name.isascii()


_NAMES = sorted({*QUANTITIES, *(name for names in STATES.values() for name in names)}, key=len)
_NAME = "(?:" + "|".join(map(re.escape, reversed(_NAMES))) + ")"
_TERM = re.compile(
    rf"(?:(?<![\w^.])(?P<power>{POWER}) ?[·×x.]? ?|(?<![^\W\d])(?<!°))(?P<name>{_NAME}|value){END}"
    rf"(?:\.|(?: ?[,(] ?| )(?P<symbol>{_NAME}){END}(?!\^|-\d)\)?)?",
    re.IGNORECASE,
)
_AMBIGUOUS_POWER = rf"(?: ?(?:\((?=[^()\s]*(?: 10\S*)?\)))?[·×x]? ?(?P<%s>{POWER})\)?)?"
_ANY_UNIT = "|".join([QUANTITY_UNIT, *STATE_UNITS.values(), "%"])


def _unit_pattern(unit: str) -> re.Pattern[str]:
    return re.compile(
        rf"{_AMBIGUOUS_POWER % 'before'} ?(?P<divided>/)?[,:]? ?(?:in )?(?P<open>[(\[] ?)?(?:in )?"
        rf"(?:(?P<times>[·×x] ?)?(?P<factor>{POWER}) ?[·×x]? ?\(?)?(?<![^\W\d])(?P<unit>{unit})"
        rf"{_AMBIGUOUS_POWER % 'inside'}(?(open) ?[)\]]|\)?){_AMBIGUOUS_POWER % 'after'}",
        re.IGNORECASE,
    )


_UNITS = {role: _unit_pattern(unit) for role, unit in STATE_UNITS.items()}
_UNITS["quantity"] = _unit_pattern(QUANTITY_UNIT)
_UNITS["any"] = _unit_pattern(_ANY_UNIT)
_OTHER_UNIT = re.compile(r" ?(?:/ ?\(?|[(\[])(?P<unit>[^()\[\]]+?)[)\]]? ?$")
_SYMBOL_NOT_UNIT = re.compile(r"([a-zPNWCS]|Cp)$|(?i:cp?|k)\b ?\S|w ?/.*s")
_DETACHED_POWER = re.compile(rf"(?<![\w.])(?<!\d )[·×x] ?({POWER})|^\(?(10\^-?\d)\)?$")
_UNCERTAINTY = re.compile(
    rf"(?<![^\W\d])(?P<symbol>[uUsσ]) ?(?P<kind>(?:,? ?(?:rel|r|c|95))*) ?"
    rf"(?:\( ?(?P<of>(?i:{_NAME})) ?\)|(?P<bare>[ρησκγ]|rho|eta)\b)(?P<ratio> ?/ ?(?P=of)\b)?"
    r"|^(?:(?:100|10\^2) ?·? ?)?(?P<alone>[uU]) ?(?P<relative>r|rel|c|95)\b"
    r"|(?P<words>±|\+/-|"
    r"(?i:\b(?:(?:combined|expanded|standard|std|rel(?:ative)?|abs(?:olute)?)\.? )*"
    r"(?:uncertaint(?:y|ies)|unc|uncert|err|error|s\.?d|std?\.? ?dev|std|standard deviation)"
    r"\b\.?))"
)
_PLUS_MINUS = re.compile(
    r"(?<=\S) ?\(? ?± ?(?:(\d[\d.,]*(?: ?%)?)|[uUsσ]\b(?:\(\w+\))?|SD)(?: ?\))?"
)
_LOGARITHM = re.compile(
    rf"(?i)(?<![^\W\d])(?<!-)(?:(?P<log10>log ?10|lg)|(?P<ln>ln|log ?e\b|natural log(?:arithm)?)"
    rf"|log(?:arithm)?)(?:{END}|(?={_NAME})) ?"
    r"(?:\((?P<round>(?:[^()]|\([^()]*\))*)\)|\[(?P<square>[^\[\]]*)\])?"
)
_OWN_TEMPERATURE = re.compile(
    rf"(?i)(?P<before>{_NAME})\.? (?:cell )?(?:temp(?:erature)?\b|(?-i:T)(?= ?[(\[]\W?[CK]))"
    rf"|(?:t|temp(?:erature)?)\.?(?: of | for | ?\(| )(?-i:(?![CK]\b))(?P<after>{_NAME}){END}\)?"
    r"(?: cell)?"
)
_RECIPROCAL_TEMPERATURE = re.compile(r"(1|1000|103)K?/T(?:[/,]?(?:1/K|K-1))?")
_COVERAGE = re.compile(r"\bk ?[=≈] ?(\d(?:[.,]\d+)?)|\b(?:0\.95 level|95 ?% ?(?:conf|level|CI)\w*)")


def extract_terms(text: str) -> tuple[list[Term], Attributes, str]:
    """The terms of a normalized text, the attributes of their numbers, and the remaining text."""
    attributes: Attributes = {}
    text = re.sub(r"^\(([^()]+±[^()]+)\)", r"\1", text)
    if (
        _TERM.match(text)
        and (plus_minus := _PLUS_MINUS.search(text))
        and not _UNCERTAINTY.match(text)
    ):
        attributes["uncertainty_in_header"] = plus_minus[1]  # `ρ ± 0.1 / (kg/m³)`
        closing = ")" * (plus_minus[0].count(")") > plus_minus[0].count("("))
        text = text.replace(plus_minus[0], closing or " ")
    text = " ".join(text.split())
    terms, text = (
        _extract_transition(text, attributes)
        or _extract_uncertainty(text)
        or _extract_logarithm(text)
        or _extract_own_temperature(text)
        or _extract_quantities(text)
    )
    if detached := _DETACHED_POWER.search(text):
        attributes["ambiguous_power"], text = (
            exponent(detached[1] or detached[2]),
            text.replace(detached[0], " "),
        )
    return terms, attributes, text


def is_unit(text: str) -> bool:
    return _UNITS["any"].fullmatch(text) is not None and not _SYMBOL_NOT_UNIT.match(text)


def reciprocal_temperature_factor(header: str) -> int | None:
    """1000 for `1000/T (1/K)`, and 1 for `1/T`."""
    match = _RECIPROCAL_TEMPERATURE.fullmatch(re.sub(r"[\s()\[\]^]", "", normalize(header)))
    return None if not match else 1 if match[1] == "1" else 1000


def coverage_factor(text: str) -> float | None:
    match = _COVERAGE.search(text)
    return float((match[1] or "2").replace(",", ".")) if match else None


def _extract_transition(text: str, attributes: Attributes) -> tuple[list[Term], str] | None:
    """`Tm / K`, `u(Tg)` and `decomposition onset (°C)`, whose method goes into `attributes`."""
    if (header := read_transition_header(text)) is None:
        return None
    if header.uncertainty:
        is_standard = header.uncertainty == "u" or "standard" in header.uncertainty.lower()
        coverage = coverage_factor(text) or (1.0 if is_standard else None)
        return [Term("uncertainty", header.name, header.unit, coverage=coverage)], ""
    if header.reading:
        attributes["method"] = header.reading
    return [Term("quantity", header.name, header.unit)], ""


def _extract_uncertainty(text: str) -> tuple[list[Term], str] | None:
    match = _UNCERTAINTY.search(text)
    if not match or len(text) > _MAX_UNCERTAINTY_HEADER_CHARACTERS:
        return None
    symbol, words = match["symbol"] or match["alone"], (match["words"] or "").lower()
    standard = symbol == "u" or "standard unc" in words
    before, after = text[: match.start()], _COVERAGE.sub("", text[match.end() :])
    rest = f"{before} {after}".strip(" ,") if words else after
    terms, rest = _extract_quantities(rest) if words and not is_unit(rest) else ([], rest)
    name = match["of"] or match["bare"] or (terms[0].name if terms else "")
    term = Term("uncertainty", name.lower(), coverage=coverage_factor(text) or standard or None)
    if terms and terms[0].unit:
        term = replace(terms[0], role=term.role, coverage=term.coverage)
    elif unit := _UNITS["any"].search(re.sub(r"\bpct\b|\bpercent\b", "%", rest)):
        term = _with_unit(term, unit)
    if scaled := re.match(POWER, text):
        term = replace(term, power=-exponent(scaled[0]))
    marks = f"{match['kind'] or ''}{match['relative'] or ''}"
    relative = "r" in marks or "rel" in words or bool(match["ratio"]) or term.unit == "%"
    return [replace(term, relative=relative)], ""


def _extract_logarithm(text: str) -> tuple[list[Term], str] | None:
    """`ln(η/mPa·s)`, `log10 viscosity (cP)` and `viscosity / ln(cP)`."""
    match = _LOGARITHM.search(text)
    if not match or re.search(r"\d", text[: match.start()]):
        return None
    argument = match["round"] or match["square"] or ""
    linear = f"{text[: match.start()]}{argument} {text[match.end() :]}"
    terms, rest = _extract_quantities(" ".join(linear.split()))
    if len(terms) != 1 or terms[0].role != "quantity":
        return None
    base = "log10" if match["log10"] else "ln" if match["ln"] else "log"
    return [replace(terms[0], logarithm=base)], rest


def _extract_own_temperature(text: str) -> tuple[list[Term], str] | None:
    """`Density Temperature (°C)` and `T(η)/K`."""
    match = _OWN_TEMPERATURE.match(text)
    name = (match["before"] or match["after"]).lower() if match else ""
    if not match or name not in QUANTITIES or (len(name) == 1 and name.isascii()):
        return None
    terms, rest = _extract_quantities(f"T{text[match.end() :]}")
    return None if len(terms) != 1 or rest.strip() else ([replace(terms[0], of_quantity=name)], "")


def _extract_quantities(text: str) -> tuple[list[Term], str]:
    """The quantities and states that the text names, and the text without them."""
    terms: list[Term] = []
    rest, position = "", 0
    while match := _TERM.search(text, position):
        term, end = _term_at(match)
        if _is_incidental(term, match, terms):
            rest += text[position:end]
        else:
            terms.append(term)
            rest += text[position : match.start()] + " "
        position = end
    rest += text[position:]
    if terms and terms[0].unit is None:
        terms[0], rest = _with_later_unit(terms[0], rest)
    if "gauge" in text.lower():
        terms = [_as_gauge(term) for term in terms]
    return terms, rest


def _term_at(match: re.Match[str]) -> tuple[Term, int]:
    """The term that starts with this name, and where it ends."""
    name = match["name"].lower()
    roles = [role for role, names in STATES.items() if name in names]
    roles += ["quantity"] * (name in QUANTITIES or name == "value")
    has_other_word = match["symbol"] and not _are_synonyms(name, match["symbol"])
    end = match.end("name") if has_other_word else match.end()
    # Case folding matches more letters than `lower` maps, which leaves a name without a role.
    term = Term(roles[-1] if roles else "", name, power=-exponent(match["power"]))
    for role in roles:
        if unit := _UNITS[role].match(match.string, end):
            return _with_unit(replace(term, role=role), unit), unit.end()
    return term, end


def _is_incidental(term: Term, match: re.Match[str], before: list[Term]) -> bool:
    """A lone letter within a text is no symbol, nor is the `cP` after a viscosity."""
    if term.name == "cp" and before and before[-1].unit is None:
        return "viscosity" in QUANTITIES.get(before[-1].name, ())
    if term.unit is None and term.is_letter and match.start():
        return not (term.name in "tp" and re.search(r"(\bat|\\) ?$", match.string[: match.start()]))
    return not term.role


def _with_later_unit(term: Term, rest: str) -> tuple[Term, str]:
    """`Density of the sample (g/cm3)`; an unknown unit is kept, for the message that refuses it."""
    unit = next(reversed(list(_UNITS[term.role].finditer(rest))), None)
    if unit and (unit["open"] or unit["divided"] or len(unit["unit"]) > 1):
        return _with_unit(term, unit), rest.replace(unit[0], " ")
    other = _OTHER_UNIT.match(rest.strip())
    words = other["unit"].strip() if other else ""
    if (
        FILLER.sub("", words).strip()
        and not qualifiers(words)
        and not _DETACHED_POWER.search(words)
    ):
        return replace(term, unit=words), ""
    return term, rest


def _are_synonyms(name: str, symbol: str) -> bool:
    if symbol in ("K", "cP", "cp", "CP", "C", "W", "N", "P") and name not in STATES["pressure"]:
        return symbol == "cp" and "heat" in name
    symbol = symbol.lower()
    same_state = any(name in names and symbol in names for names in STATES.values())
    return same_state or bool(set(QUANTITIES.get(name, ())) & set(QUANTITIES.get(symbol, ())))


def _as_gauge(term: Term) -> Term:
    if term.role != "pressure" or not term.unit or term.unit.rstrip(")").endswith("g"):
        return term
    return replace(term, unit=f"{term.unit}g")


def _with_unit(term: Term, unit: re.Match[str]) -> Term:
    factor = exponent(unit["factor"])
    ambiguous = sum(exponent(unit[place]) for place in ("before", "inside", "after"))
    return replace(
        term,
        unit=unit["unit"],
        power=term.power + (0 if unit["times"] else factor),
        ambiguous_power=ambiguous + (factor if unit["times"] else 0),
        divided=bool(unit["divided"] and unit["before"]),
    )
