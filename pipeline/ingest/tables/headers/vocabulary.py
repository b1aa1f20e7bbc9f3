"""The words of headers and titles."""

import re
from functools import lru_cache
from typing import Any

from pipeline.ingest import scope
from pipeline.ingest.samples import is_water_saturated, water_mass_fraction
from pipeline.ingest.tables.headers import composition
from schemas.properties import PROPERTIES
from schemas.transitions import TRANSITIONS

# A text of more characters is a sentence, of which only the first words describe the values.
_LABEL_CHARACTERS = 40
_OPENING_WORDS = 4
Attributes = dict[str, Any]
"""What is known of a value besides its number, by role. The nearest statement applies."""

STATES = {
    "temperature": (
        *("t", "θ", "temp", "temperature"),
        *("temperatur", "température", "temperatura", "温度"),
    ),
    "pressure": ("p", "pres", "press", "pressure", "druck", "pression", "presión", "压力"),
    "wavelength": ("wavelength", "λ", "lambda"),
}
AXES = (*STATES, "composition")
"""What the rows and columns of a grid may stand for."""
VOLUMES = PROPERTIES["density"].reciprocal_spellings


def _quantities() -> dict[str, tuple[str, ...]]:
    named: dict[str, tuple[str, ...]] = {}
    for each in PROPERTIES.values():
        in_headers = (*each.header_spellings, *each.reciprocal_spellings)
        names = (each.name, each.symbol, *each.spellings, *in_headers)
        for name in dict.fromkeys(name.replace("_", " ").lower() for name in names):
            named[name] = (*named.get(name, ()), each.name)
    # Their headers have a reader of their own, which gives these names.
    return named | {name: (name,) for name in TRANSITIONS}


QUANTITIES = _quantities()
"""The properties that each name or symbol may stand for; the unit then decides."""

_OF_LIQUID = (
    r"(ionic liquids?|liquids?|ils?|compound|substance|fluid|salt|chemical|material|system)"
)
_WATER = composition.WATER
_NAME = r"(names?|abbreviation|abbr|abbrev|acronym|short name|full name)"
_STRUCTURE = r"((canonical|isomeric|standard) ?)?(smi(les?)?|inchi)( string)?"
_FIRST = r"( ?1| a)?"
_DESCRIPTORS = {
    "liquid": rf"({_OF_LIQUID}|components?){_FIRST}( ?{_NAME}{_FIRST})?"
    rf"|{_NAME} (of )?(the )?{_OF_LIQUID}|abbreviation|abbr|acronym|(full|iupac) name|name ?1",
    "cation": rf"(il )?cations?{_FIRST}( ?{_NAME})?|{_NAME} (of )?cation",
    "anion": rf"(il )?anions?{_FIRST}( ?{_NAME})?|{_NAME} (of )?anion",
    "cation_smiles": rf"cat(ion)? ?{_STRUCTURE}|{_STRUCTURE} ?(of )?\(?cat(ion)?\)?",
    "anion_smiles": rf"an(i|ion)? ?{_STRUCTURE}|{_STRUCTURE} ?(of )?\(?an(i|ion)?\)?",
    "smiles": rf"(({_OF_LIQUID}|component){_FIRST} ?)?{_STRUCTURE}({_FIRST}| (of )?{_OF_LIQUID})",
    "cas": r"(il )?cas[ -]?(rn|no|nr|num|id|#|(reg(istry)?\.? )?(number|no))?\.?",
    "source": r"source( key)?|data source|key",
    "citation": r"ref(erence)?s?|citation|authors?|paper|publication|literature",
    "doi": "doi",
    "method": r"((experimental|measurement) )?(method|technique)|apparatus|instrument",
    "purity": r"([\w%]+ ){0,2}purity\b.*",
    "water": rf"(10\S* ?)?((mass fraction( of)?|ppm|wt ?%) {_WATER}|{_WATER}"
    rf"( content| conc(entration)?\b| mass fraction|(?= ?([/(\[,]|ppm|wt|%)))"
    rf"|w ?\(?(w|{_WATER})\b\)?).*",
    "sample": r"(sample|batch|lot|run|series|replicate|trial)( (name|id|label))?|name",
    "phase": r"phases?|(physical )?state",
    "crystal_form": r"(crystal(line)? )?(form|polymorph)|crystal( phase| type)?",
    "kind": r"kind|(data )?type|basis",
    "note": r"notes?|comments?|remarks?|status|(data )?quality( flag)?|[\w ]+ condition",
    "property": r"property|quantity|parameter|variable",
    "unit": r"units?",
    "coverage": r"coverage( factor)?( k)?|k",
    "frequency": r"(\w+ )?freq(uency)?\b.*|((log\w* ?)?[fν] ?)?[/(\[,]? ?[kmg]?hz[)\]]?"
    r"|(ω|omega) ?[/(\[,]? ?\(?rad\b.*",
    "composition": composition.COMPOSITION_HEADER,
    "second_compound": composition.SECOND_COMPOUND_HEADER,
    # The columns of ionbase's own exports.
    "dataset": "dataset id",
    "water_saturated": "water saturated",
    "metastable": "metastable",
    "pressure_assumed": "pressure assumed",
    "flag": "flag",
    "comparable": "comparable",
    "printed_value": "printed value",
    "printed_unit": "printed unit",
    "fit": "fit id",
    "bookkeeping": "(measurement|transition) id|file row",
}
_DESCRIPTOR = re.compile(
    "|".join(f"(?P<{role}>{pattern})" for role, pattern in _DESCRIPTORS.items()), re.IGNORECASE
)

FILLER = re.compile(
    r"(?i)\b(?:(?:table|tab|sheet|tabelle|feuil|hoja|foglio|page) ?s?\d*|exp(?:t|tl|erimental)?"
    r"|meas(?:ured|urements?)?|obs(?:erved)?|this (?:work|study)|values?|data|results?|raw"
    r"|pure|neat|true|actual"
    r"|of|the|an?|at|in|for|and|as|vs|versus|with|on|from|to|function|dependence|different|several"
    r"|various|(?:ionic )?liquids?|ils?|sample|cell|bath|set|abs(?:olute)?|gauge|dyn|el|isobaric"
    r"|properties|temperatures?|pressures?|cont(?:inued|d)?|mean|average|avg)\b\.?"
)
SAMPLE = re.compile(
    r"(?i)\b(?:(?:sample|run|series|batch|lot|trial|rep(?:licate|eat)?|measurement|day|scan)"
    r"(?: ?#?\d+| (?![tp] ?[/(\[])[a-z]| [iv]+)"
    r"|(?:first|second|third|1st|2nd|3rd) (?:run|sample|series|batch|scan)"
    r"|(?:heating|cooling)(?: run)?"
    r"|dry|dried|wet|as[- ]received|(?:(?:water|h2o)[- ])?sat(?:urated)?)\b\.?"
)
MEASURED = re.compile(
    r"(?i)\b(exp(t|tl|eriment(al)?)?|meas(ured)?|obs(erved)?|true|actual|this (work|study))\b"
)
_MODELS = (
    r"molecular dynamics|green.kubo|cosmo\w*|pc.saft|opls\w*|cl&p|xgboost|random forest"
    r"|neural network|(?-i:(NE)?MD$|DFT$|GCM(?!\W*3))"
)
COMPUTED = re.compile(
    r"(?i)((md|ml|model)[ -])?(sim(ulat\w+)?|pred(ict\w+)?|calc(d|ulated)?|model)\.?"
    r"|(predicted|simulated) (by|with|using) .*"
    rf"|md|dft|ml|ann|gnn|gc|qspr|({_MODELS})\S*|synthetic|augmented|generated|imputed"
)
"""A whole cell that says that its row was not measured."""
LIQUID_PHASE = re.compile(r"(?i)\(?(l|liq\.?|(stable )?liquid( phase)?|melt|molten|fluid)\)?")
REJECTING_REMARK = re.compile(
    r"(?i)\b(outlier|discard(ed)?|excluded?|reject(ed)?|ignored?|invalid|suspect(ed)?"
    r"|doubtful|unreliable|(do not|don['’]t) use|not (used|valid))\b"
)
BOOLEANS = {"true": True, "1": True, "yes": True, "y": True, "t": True, "wahr": True}
BOOLEANS |= {"false": False, "0": False, "no": False, "n": False, "f": False, "falsch": False}
_LITERATURE = re.compile(r"(?i)\b(lit|literature|ref|reference)\b")
_CITED_PROCEDURE = re.compile(
    r"(?i)\b((prepared|synthesi[sz]ed|purified|dried|measured|calibrated|described|method"
    r"|procedure|apparatus)\b[^.;]{0,40}?|as )\b(in|to|of|following|see) (the )?(ref|lit)\w*"
)
_NOT_THE_LIQUID = re.compile(
    r"(?i)\b(solids?|crystal\w*|frozen|glassy|glass(?= phase| state|$)|gas(?= phase|$))\b"
)
NOT_THE_LIQUID = "a solid or another phase, not the liquid"
_OUT_OF_SCOPE = [
    (re.compile(pattern, re.IGNORECASE), reason)
    for pattern, reason in (
        (
            r"\b(calc(d|ulated)?|cal(?![ /·])|computed|fit(s|ted)?|smoothed|pred(ict(ed|ions?))?"
            rf"|modell?ed|model$|{_MODELS}"
            r"|est(imated)?|correlat(ed|ion)|interpolated|simulat(ed|ions?)|theor\w*|vft|vtf|tait"
            r"|eos|recommended|derived)\b",
            scope.CALCULATED,
        ),
        (
            r"\b((?<!std )(?<!std\. )(?<!st\. )(?<!standard )dev(iations?)?"
            r"|diff(erence)?|residuals?|aad|ard|excess|partial|apparent molar)\b",
            "a deviation or a derived quantity, not a measurement",
        ),
        (
            r"\bcalibra(tion|nt)\b(?! date)|^blank$|\b(water|air) (check|blank)\b",
            "a calibration, not a measurement on the sample",
        ),
    )
]


def descriptor(text: str) -> str | None:
    """The role of a column that describes its row, if `text` is such a header."""
    match = _DESCRIPTOR.fullmatch(text.strip(" .:#"))
    return match.lastgroup if match and text != "K" else None


@lru_cache(maxsize=4096)
def qualifiers(text: str) -> Attributes:
    """The attributes that qualifying words state. `skip` is the reason not to read the values."""
    attributes: Attributes = {}
    # A sentence may mention a fit or the literature in passing, so only its opening counts.
    opening = re.split(r"(?i) (?:and|with|compared|vs\.?) ", _CITED_PROCEDURE.sub("", text))[0]
    if len(opening) > _LABEL_CHARACTERS:
        opening = " ".join(FILLER.sub(" ", opening).split()[:_OPENING_WORDS])
    if not MEASURED.search(text):
        if reasons := [reason for pattern, reason in _OUT_OF_SCOPE if pattern.search(opening)]:
            attributes["skip"] = reasons[0]
        if _LITERATURE.search(opening):
            attributes["literature"] = True
        if re.search(r"(?i)\bextrapolated\b", text):
            attributes["kind"] = "extrapolated"
    if composition.describes_mixture(text):
        attributes["mixture"] = True
    if frequency := re.search(r"\d[\d.,]* ?[kMGT]?Hz\b", text):
        attributes["frequency"] = frequency[0]
    if re.search(r"(?i)\b((super|sub|under)-?cooled|metastable)\b", text):
        attributes["phase"] = "metastable"
    elif _NOT_THE_LIQUID.search(text):
        attributes["phase"] = "other"
    elif re.fullmatch(r"(?i)liquid( phase| state)?", text):
        attributes["phase"] = "liquid"
    if (water := water_mass_fraction([text], None)) is not None:
        attributes["water"] = (f"{water:e}", "mass fraction")
    if is_water_saturated(text) or re.search(r"(?i)(^|[\] ])sat(\.|urated)?$", text):
        attributes["water_saturated"] = not re.search(r"(?i)\b(dry|dried) and\b", text)
    elif re.search(r"(?i)\b(dry|dried)\b", text) and len(text) < _LABEL_CHARACTERS:
        attributes["water_saturated"] = False
    return attributes
