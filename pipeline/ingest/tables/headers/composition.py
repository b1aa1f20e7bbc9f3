"""The signs of a mixture in a table: a composition, or a second compound."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pipeline.ingest.samples import is_water_saturated

SOLVENT = (
    r"(?:water|h2o|air|toluene|benzene|(?:[12n]-)?(?:m?eth|(?:iso)?prop|but|pent|hex|oct)anol"
    r"|[me]e?t?oh|acetone|acetonitrile|acn|dmso|dmf|thf|(?:ethylene |propylene )?glycol"
    r"|glycerol|(?:1,2-)?ethanediol|(?:propylene|ethylene|dimethyl) carbonate|dimethyl ?sulfoxide"
    r"|dichloromethane|chloroform|(?:n-|cyclo)?(?:hex|hept|oct|dec|dodec)ane|co2|oil)"
)
"""Common calibrants and solvents. `--liquid` never renames these."""

_ADDITIVE = (
    r"(?:(?:li|na|k|mg|zn) ?\(?(?:t?fs[ia]|ntf2|tf2n|bf4|pf6|otf|cl|br|no3|clo4|dca)\)?2?"
    r"|(?:[ms]w)?cnts?|graphene|nanoparticles?|al2o3|[st]io2)"
)
WATER = r"(water|h2o|moisture)"
_PER_AMOUNT = r"[mμk]?mol(es?)? ?([/·. ]|per) ?\(?(k?g|m?l|[dc]?m\^?-?3)\b"
_COMPONENT = rf"(il|salt|solute|solvent|li|{SOLVENT}|{_ADDITIVE})"
# The mass or volume of the ionic liquid alone is the size of the sample.
_AMOUNT = r"([cω]|wt|mol|amount|([mnv]|mass|vol(ume)?)(?!.*\b(il|salt)\b))"
_GAS = r"(co2|so2|h2s|nh3|ch4)"
_BASIS = r"(mol(e|ar)?|mass|weight|wt\.?|vol(ume|\.)?)"
# `Phi` is RDKit's index of flexibility.
_SYMBOL = (
    r"(10\S* ?)?([xwzω] ?[1-3]('| ?,? ?exp)?|[xw]|[xw][ (]\(?[a-z]\w*\)?|x[a-z]"
    rf"|[xw]{_COMPONENT}|(?-i:[xw][A-Z])\w*|(?!(?-i:Phi)$)(φ|ϕ|phi) ?([12]|il)?)"
    r"( ?[/(\[]? ?(mol|wt|mass)? ?%[)\]]?| ?[/(\[] ?[-1][)\]]?)?"
)
_MEASURE_IN_WORDS = (
    r"(?!.*(purity|(halide|chloride|bromide).*ppm|free vol"
    r"|(walden|haven|poisson\S*|aspect|noise) ratio))"
    rf".*(\b({_BASIS} ?(fra?c\w*|ratio|%|percent\w*|pct)|frac(tions?)?\b(?! ?csp)|ratio\b"
    r"|mola(l\b|[lr]it)|\w*conc(n|entrations?)?\b|composition|dilution|moles (of|per)|loading\b"
    r"|[wv]/[wv]\b|(mol ?[/· ] ?mol|g ?/ ?g|kg ?[/· ] ?kg)\b"
    r"|li ?[/:] ?\w|\w+ ?[/:] ?li\b|water activity"
    r"|(per (mass|volume) of|(il|salt|liquid|solvent|solute) content|solubility(?! in))\b"
    r"|molenbruch|(massen|stoffmengen)anteil|konzentration)|分数|浓度).*"
)
_CONCENTRATION_UNIT = (
    r"([cmb] ?(\w{1,8}|\(\w+\))?|\[\w+\]) ?[/(\[] ?\(?(m?mol\b.*|(?-i:m?M)[)\]]?)"
    rf"|(?!.*(dens|ρ|rho\b|^d\b))(.*\b{_PER_AMOUNT}.*|.*\w\w( ?[(\[,]| /) ?(?-i:m?M)[)\]]?)"
)
_AMOUNT_OF_COMPONENT = (
    rf"({_AMOUNT}( of)?[ (]+{_COMPONENT}\)?"
    rf"|(?!{WATER}){_COMPONENT}( \d)? \(?(wt|mol|amount|added)\)?)"
    r"( ?[/(\[] ?\(?(m?g|[mμ]?l|m?mol)[)\]]?)?"
    r"|n ?\(?\w+\)? ?/ ?n ?\(?\w+\)?"
    r"|% ?(il|salt)|(il|ionic liquid|salt|solvent) ?[/(\[]? ?%[)\]]?"
    rf"|% ?{SOLVENT}|(?!{WATER})({SOLVENT}|{_ADDITIVE})( content.*| ?[/(\[]? ?%[)\]]?)"
    rf"|(p|pressure( of)?) ?\(?{_GAS}\b.*|{_GAS} (partial )?pressure.*"
)
COMPOSITION_HEADER = f"{_SYMBOL}|{_MEASURE_IN_WORDS}|{_CONCENTRATION_UNIT}|{_AMOUNT_OF_COMPONENT}"
"""A fraction, ratio, molality or molarity of anything, as the header of a column."""

_IDENTIFIER = r"(name|smiles?|inchi|formula|abbreviation|type|id)"
_COMPOUND = (
    r"(component|compound|comp|cmp|substance|system|ionic liquid|liquid|il|salt|cation|anion"
    r"|fluid|mol(ecule)?)"
)
SECOND_COMPOUND_HEADER = (
    rf"({_IDENTIFIER} (of )?)?((co[- ]?)?solvent|solute|additive|diluent|dopant|polymer|hbd"
    r"|nanoparticles?|filler"
    rf"|mixed with|(li|na|lithium|sodium|metal) salt"
    rf"|(second|other|added) {_COMPOUND})( ?[1-3])?( {_IDENTIFIER})?"
    rf"|{_COMPOUND}( ?{_IDENTIFIER})? ?([23]| b)( {_IDENTIFIER})?|(name|smiles?|inchi) ?([23]| b)"
)
ROLES = ("composition", "second_compound")

_IMPURITY = rf"(purit|{WATER}|halide|(chlor|brom)ide (ion|con)|residual|uncertaint|accura|confid)"
_IN_TEXT = re.compile(
    r"(?i)(?<!\bno )(?<!without )(?<!excluding )\bmixtures?\b(?! (\w+ )?(excluded|removed|omitted))"
    r"|\b(binary|ternary)\b(?!,? (salts?|compounds?|files?|pure)\b)"
    r"|\b(aq(ueous)?|solutions?(?! chem)|blends?|equimolar|eutectic|(?-i:DES)|\w*nanofluids?"
    r"|(iono?)?gels?(?! (column|chrom))|\w*mischung(en)?|lösung(en)?|mélanges?|mezclas?)\b"
    r"|polymer electrolyte|溶液|混合物|\d ?[:/] ?\d+ ?\(?([wv]/[wv]|by (mass|weight|vol))"
    rf"|^(?!.*({_IMPURITY}|element)).*\b(concentrations?|compositions?|dilutions?)\b"
    rf"|\b{_GAS}[- ](sat|load)|\b(saturated|loaded) with {_GAS}|\bdoped\b|\d mol of \w+ per"
    rf"|^(?!.*({_IMPURITY}|synthes|metathesis)).*\b(with|contain\w+) "
    rf"((\S+ ){{0,2}}{_ADDITIVE}\b|[\d.,]+ ?(\w+\.? ?)?% ?(of )?(?!\w+(ity|sion)|error)[\w\[])"
    r"|[\w\])] \+ ([\w\[]|\(1 ?- ?[xw])|\]\+\w"
    r"|\b(dissolved in|diluted|mixed with|mola[lr]ity)\b"
    r"|\b[xw] ?(\d|\(\w+\)|[a-z]\w*)? ?= ?[01]\b(?![.,]0[01])|\bx ?(\d|\(\w+\)|il)? ?= ?0"
    r"|\bw ?(\d|il)? ?= ?0|\bw ?\((?!w|h2o)\w+\) ?= ?0"
    rf"|\d ?({_PER_AMOUNT}|mol ?%)(?! (of )?water)|\d ?(?-i:m?M) (\S+ in\b|(?-i:[A-Z]))"
    rf"|(?<![\d.,])([3-9]|\d\d)([.,]\d+)? ?(wt|vol|mass|mol)?\.? ?% ?(of )?{SOLVENT}"
    r"|^([1-8]\d?([.,]\d+)? ?(wt|mol|vol|mass)\.? ?%|[\d.,]+ ?(?-i:m?M)|\d:\d)$"
    rf"|\b{_ADDITIVE},? \(?[\d.,]+ ?(m\b|%|wt)|\b{SOLVENT},? \(?\d+:\d"
    rf"|(\+|\bil ?[-/:]|\badded) ?({SOLVENT}|{_ADDITIVE})\b(?![- ](content|sat|bath))"
    rf"|\b({SOLVENT}|{_ADDITIVE}) ?(added\b|[-+/:] ?il\b)|(?<![\d.,])[1-8]?\d ?% ?il\b"
    rf"|\d ?(wt|vol|mass)\.? ?% (of )?(?!{WATER}|pur|halide|chloride|bromide)(?-i:[A-Z\[])"
    rf"|^(?!.*{_IMPURITY}).*\b{_BASIS} (fraction|ratio)"
    rf"|^(?!.*purity).*\bmol(e|ar) (fraction|ratio)"
    rf"|^(?=.*{WATER}).*\b(mass|weight) fraction\D*0[.,](0[3-9]|[1-8])"
    r"|^(?!.*(calibrat|wash|clean|stor|solub|miscib))"
    rf".*\bin (?!air|oil){SOLVENT}\b(?![- ](content|sat|bath))"
)
_CALIBRATION = re.compile(
    r"(?i)\b(calibrat\w* (with|using|against|by|in)|cell constant)\b([^.,;]|[.,]\d)*"
)
_NO_COMPOUND = re.compile(r"(?i)neat|pure|no|none|air|0")


class MixtureCell(NamedTuple):
    """One row's cell in a column of compositions or of second compounds."""

    role: str
    header: str
    cell: str


def is_solvent_or_additive(text: str) -> bool:
    purity = r"(?:(?:distilled|deionized|di|milli-?q|standard|\d)[ -])?"
    return re.fullmatch(f"{purity}{SOLVENT}|{_ADDITIVE}", text, re.IGNORECASE) is not None


def names_composition(header: str) -> bool:
    return re.fullmatch(COMPOSITION_HEADER, header, re.IGNORECASE) is not None


def describes_mixture(text: str) -> bool:
    """Whether a title, a heading or a remark speaks of a mixture."""
    return bool(_IN_TEXT.search(_CALIBRATION.sub("", text))) and not is_water_saturated(text)


def is_stated(cell: str) -> bool:
    return bool(cell) and not _NO_COMPOUND.fullmatch(cell)


def sign_of_mixture(components: Sequence[MixtureCell]) -> MixtureCell | None:
    """The cell that makes a row a mixture; None if the row is of a pure liquid.

    An empty composition may mean `as above`, so a row is pure only if the table has a column for
    the second compound and the row leaves all such cells empty.
    """
    compounds = [each for each in components if each.role == "second_compound"]
    amounts = [each for each in components if each.role == "composition"]
    stated = [each for each in amounts if each.cell or not compounds]
    return next(iter(stated + [each for each in compounds if is_stated(each.cell)]), None)
