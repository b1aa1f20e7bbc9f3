"""Normalizing the typography of headers, and spelling their units for Pint."""

import html
import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice, product

from pipeline.ingest.tables.numbers import DASHES, SUPERSCRIPTS
from pipeline.ingest.units import registry

_MAX_UNIT_READINGS = 8  # bounds the combinations of ambiguous letters, such as s and S
_MARKUP = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?i)<sup>\s*[a-z*](,[a-z])*\s*</sup>|\^\{?[a-h]\}?(?!\w)|[ᵃᵇᶜᵈᵉᶠᵍʰ†‡§]|\*+$", ""),
        (r"(?i)<sup>\s*", "^"),
        (r"(?i)<br ?/?>", " "),
        (r"(?i)</?(sub|sup|i|b|em|strong|span)>|^# ?(?=\S\S)|\*\*(?![-\d])|`", ""),
        (r"\\(cdot|times)\b", "·"),
        (
            r"\^?\{?\\circ\}?\s*|[º˚⁰ᵒ](?= ?[CF]\b)"
            r"|(?<![a-z])(?:(?i:deg(rees?)?[._ ]?)|o|O(?=C))(?=[CF]\b)",
            "°",
        ),
        (r"\\(math\w+|text\w*|rm|it)\b ?|\\(?=[a-z]{2,6}\b)|[${}]", ""),
        (r"\*\*", "^"),
        (r"[•∙⋅*・]", "·"),
        (r"^(\w[\w.]*?)\.{2,3}(\w[\w.]*?)\.?$", r"\1 (\2)"),  # as R rewrites column names
        (r"^(Temp(?:erature)?|Pressure|Density|Viscosity|Conductivity)(?=[A-Z])", r"\1 "),
        (
            r"(?<![\w.,])10 ([-−–]? ?\d)(?= ?[^\W\d])(?! ?(?:K|[kMG]Pa|bar)\b)",
            r"10^\1",
        ),  # from a PDF
        (r"(?<=10\^[-−–]) ", ""),
        (r"(?i)\bdyn\.?[ _]?(?=visc)", ""),  # no dyne
        (r"[ƞɳ]", "η"),
        (r"[¯ˉ]", "⁻"),
    )
]

_PLAIN = (
    "kg g mg lb m dm cm mm km ft L mL mol kmol mmol Pa mPa kPa cP mP St cSt J kJ mJ cal kcal Btu "
    "K W mW N mN dyn erg dS ohm centipoise millipascal second "
    "cPa dPa nS pS cS kS kW cW cN µN µW µL µmol µJ µm µg cL dL"
)
_RUN_TOGETHER = (
    "kg m,g cm,g mL,kg dm,Pa s,mPa s,S m,S cm,mS cm,mS m,µS cm,mN m,N m,m K,W m,mW m,mol K,"
    "K mol,g K,kg K,J mol,J g,J K,J kg,kJ kg,kmol K,dPa s,µPa s"
)
_ALIASES = {"us": "µS", "μs": "µS", "upa": "µPa", "μpa": "µPa", "cps": "cP", "poise": "P"}
_ALIASES |= {"°c": "K", "c": "K", "°f": "degR", "dyne": "dyn", "dynes": "dyn", "cc": "mL"}
_ALIASES |= {"sec": "s", "mole": "mol", "ω": "ohm", "tonne": "Mg", "siemens": "S", "mho": "S"}
# Units by their lower-case spelling, since files often have the wrong case. Where that
# leaves a choice, at most one has the right dimension. A space splits units printed as one word.
_SPELLINGS: dict[str, tuple[str, ...]] = {
    **{
        unit.replace(" ", "").casefold(): (unit,)
        for unit in _PLAIN.split() + _RUN_TOGETHER.split(",")
    },
    **{alias: (unit,) for alias, unit in _ALIASES.items()},
    "s": ("s", "S"),
    "ms": ("mS", "m s"),
    "kmol": ("kmol", "K mol"),
}
_PRESSURE_UNITS = "Pa hPa kPa MPa GPa bar mbar kbar atm psi torr mmHg"
_PRESSURES = {unit.lower(): unit for unit in _PRESSURE_UNITS.split()}
_TEMPERATURES = {"k": "K", "kelvin": "K", "c": "degC", "celsius": "degC"}
_TEMPERATURES |= {"f": "degF", "fahrenheit": "degF"}
_ATMOSPHERE = "1 atm"


def _any_of(words: Iterable[str]) -> str:
    return "(?:" + "|".join(map(re.escape, sorted(words, key=len, reverse=True))) + ")"


END = r"(?![^\W\d])"
POWER = r"(?:10\^\(?[-+]?\d\d?\)?|10-\d|1e[-+]?\d\d?|10{2,6}|10[1-9]|0\.0*1)(?!\.?\d)"
_ATOM = rf"{_any_of(_SPELLINGS)}{END}(?: ?\^?\(?-[1-3]\)?|\^?[1-3](?!\.?\d))?"
_PRODUCT = rf"{_ATOM}(?:(?: ?[·./×] ?| per |[ -]|(?<=\d)){_ATOM}){{0,4}}"
QUANTITY_UNIT = rf"(?:{_PRODUCT}(?: ?[·/]? ?\({_PRODUCT}\)(?:\^?-1)?)?|P(?= ?[)\]]|$))"
STATE_UNITS = {
    "temperature": rf"[°?\ufffd]? ?{_any_of(_TEMPERATURES)}{END}",
    "pressure": rf"{_any_of(_PRESSURES)}(?:[ga]| ?\([ga]\)| g)?{END}(?![·. ]s\b)",
    "wavelength": rf"(?:nm|[μu]m|å){END}",
}


def normalize(text: str) -> str:
    """Plain text with `^-3` for a superscript, `·` for a product and `°` for degrees."""
    text = html.unescape(text).replace("℃", "°C")
    for pattern, replacement in _MARKUP:
        text = pattern.sub(replacement, text)
    text = re.sub("[⁰¹²³⁴-⁹⁻⁺]+", lambda run: "^" + run[0].translate(SUPERSCRIPTS), text)
    return " ".join(unicodedata.normalize("NFKC", text).translate(DASHES).split())


def exponent(power: str | None) -> int:
    """The n of a factor 10ⁿ. `103` and `10-3` are powers that lost their superscript."""
    if not power:
        return 0
    if re.fullmatch(r"10+|0\.0*1", power):
        return power.count("0") * (-1 if "." in power else 1)
    return int(power[2:].strip("^()"))


def spellings(unit: str) -> Iterator[str]:
    """The ways to read a printed unit, as Pint takes them; the literal one first."""
    if re.search(r"MPa\W?s", unit):  # 10⁹ times too large, yet not impossible for a glass.
        return
    if not re.fullmatch(QUANTITY_UNIT, unit, re.IGNORECASE):
        if re.fullmatch(r"(?:[^\W\d]{1,20}(?:\^-?[1-3])?[·/ ]?){1,5}", unit):
            yield unit
        return
    unit = re.sub(r"\bMg(?=\W+m)", "tonne", unit).lower().replace(" per ", "/")
    unit = re.sub(r"[·\s]*\((.*[^\W\d].*)\)\^?-1$", r"/\1", unit)
    atoms = list(re.finditer(r"(°?[^\W\d]+) ?\^?\(?(-?[1-3])?", unit))
    choices = (_SPELLINGS.get(atom[1], ("P",)) for atom in atoms)
    for chosen in islice(product(*choices), _MAX_UNIT_READINGS):
        factors = []
        for atom, names in zip(atoms, chosen, strict=True):
            sign = -1 if "/" in unit[: atom.start()] else 1
            *leading, last = names.split()
            factors += [(name, sign) for name in leading] + [(last, sign * int(atom[2] or 1))]
        yield _format_unit(factors)
        # `kg_m3` and `g/cm-3` have lost or doubled their division.
        yield _format_unit([factors[0], *((name, -abs(power)) for name, power in factors[1:])])


def _format_unit(factors: list[tuple[str, int]]) -> str:
    raised = [(name + {1: "", 2: "²", 3: "³"}[abs(power)], power) for name, power in factors]
    above = "·".join(name for name, power in raised if power > 0) or "1"
    below = [name for name, power in raised if power < 0]
    if len(below) > 1:
        return f"{above}/({'·'.join(below)})"
    return f"{above}/{below[0]}" if below else above


@cache
def state_scale(role: str, unit: str) -> tuple[float, float] | None:
    """Slope and offset that take a temperature to K, a pressure to MPa or a wavelength to nm."""
    if not re.fullmatch(STATE_UNITS[role], unit, re.IGNORECASE) or unit.startswith("mPa"):
        return None
    word = re.sub(r"[\W_]", "", unit.lower())
    quantity = registry().Quantity
    if role == "temperature":
        zero, one = (quantity(x, _TEMPERATURES[word]).m_as("K") for x in (0.0, 1.0))
        return round(one - zero, 12), zero
    if role == "wavelength":
        return {"nm": 1.0, "å": 0.1}.get(word, 1000.0), 0.0
    gauge = word not in _PRESSURES and word.endswith("g")
    name = _PRESSURES.get(word) or _PRESSURES[word[:-1]]
    return quantity(1.0, name).m_as("MPa"), quantity(_ATMOSPHERE).m_as("MPa") * gauge
