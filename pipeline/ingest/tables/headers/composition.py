"""The signs of a mixture in a table: a composition, or a second compound."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pipeline.ingest.samples import is_water_saturated

SOLVENT = (
    r"(?:water|h2o|air|toluene|benzene|(?:[12n]-)?(?:m?eth|(?:iso)?prop|but|pent|hex|oct)anol"
    r"|[me]e?t?oh|acetone|acetonitrile|dmso|dmf|thf|(?:ethylene |propylene )?glycol|glycerol"
    r"|(?:1,2-)?ethanediol|(?:propylene|ethylene|dimethyl) carbonate|dimethyl ?sulfoxide"
    r"|dichloromethane|chloroform|(?:n-|cyclo)?(?:hex|hept|oct|dec|dodec)ane|co2|oil)"
)
"""Common calibrants and solvents. `--liquid` never renames these."""

_ADDITIVE = (
    r"(?:(?:li|na|k|mg|zn) ?\(?(?:t?fs[ia]|ntf2|tf2n|bf4|pf6|otf|cl|br|no3|clo4|dca)\)?2?"
    r"|(?:[ms]w)?cnts?|graphene|nanoparticles?|al2o3|[st]io2)"
)
WATER = r"(water|h2o|moisture)"
_PER_AMOUNT = r"[mμk]?mol(es?)? ?([/·. ]|per) ?\(?(k?g|m?l|[dc]?m\^?-?3)\b"
_BASIS = r"(mol(e|ar)?|mass|weight|wt\.?|vol(ume|\.)?)"
COMPOSITION_HEADER = (
    rf"(10\S* ?)?([xw] ?[1-3]|[xw]|[xw][ (]\(?(il|w|{WATER}|[a-z]\w*)\)?|x(il|w|{WATER}|[ab])"
    rf"|[xw]{SOLVENT}|(?-i:[xw][A-Z])\w*|(φ|ϕ|phi) ?([12]|il)?)"
    r"( ?[/(\[]? ?(mol|wt|mass)? ?%[)\]]?)?"
    rf"|(?!.*(purity|(walden|haven|poisson\S*|aspect|noise) ratio))"
    rf".*\b({_BASIS} ?(fra?c\w*|ratio|%|percent\w*|pct)|frac(tions?)?\b(?! ?csp)|ratio\b"
    r"|mola[lr]ity|conc(n|entrations?)?\b|composition|moles (of|per)|[wv]/[wv]\b|loading\b).*"
    r"|([cmb] ?(\w{1,8}|\(\w+\))?|\[\w+\]) ?[/(\[] ?\(?(m?mol\b.*|(?-i:m?M)[)\]]?)"
    rf"|(?!.*(dens|ρ|rho\b|^d\b))(.*\b{_PER_AMOUNT}.*|.*\w\w( ?[(\[,]| /) ?(?-i:m?M)[)\]]?)"
    r"|.*\b(per (mass|volume) of|(il|salt|liquid|solvent|solute) content|solubility)\b.*"
    r"|n ?\(?\w+\)? ?/ ?n ?\(?\w+\)?"
    r"|% ?(il|salt)|(il|ionic liquid|salt|solvent) ?[/(\[]? ?%[)\]]?"
    rf"|% ?{SOLVENT}|(?!{WATER})({SOLVENT}|{_ADDITIVE})( content.*| ?[/(\[]? ?%[)\]]?)"
)
"""A fraction, ratio, molality or molarity of anything, as the header of a column."""

_IDENTIFIER = r"(name|smiles?|inchi|formula|abbreviation|type|id)"
_COMPOUND = (
    r"(component|compound|comp|cmp|substance|system|ionic liquid|liquid|il|salt|cation|anion)"
)
SECOND_COMPOUND_HEADER = (
    rf"({_IDENTIFIER} (of )?)?((co[- ]?)?solvent|solute|additive|diluent|dopant|hbd|mixed with"
    rf"|(li|na|lithium|sodium|metal) salt"
    rf"|(second|other|added) {_COMPOUND})( ?[1-3])?( {_IDENTIFIER})?"
    rf"|{_COMPOUND}( ?{_IDENTIFIER})? ?([23]| b)( {_IDENTIFIER})?|(name|smiles?|inchi) ?([23]| b)"
)
ROLES = ("composition", "second_compound")

_IN_TEXT = re.compile(
    r"(?i)(?<!\bno )(?<!without )(?<!excluding )\bmixtures?\b(?! (\w+ )?(excluded|removed|omitted))"
    r"|\b(binary|ternary)\b(?!,? (salts?|compounds?|files?|pure)\b)"
    r"|\b(aq(ueous)?|solutions?|blends?)\b"
    r"|[\w\])] \+ ([\w\[]|\(1 ?- ?[xw])|\]\+\w"
    r"|\b(dissolved in|diluted|doped with|mixed with|mola[lr]ity)\b"
    r"|\b[xw] ?(\d|\(\w+\)|[a-z]\w*)? ?= ?[01]\b(?![.,]0[01])|\bx ?(\d|\(\w+\)|il)? ?= ?0"
    r"|\bw ?(\d|il)? ?= ?0|\bw ?\((?!w|h2o)\w+\) ?= ?0"
    rf"|\d ?({_PER_AMOUNT}|mol ?%)(?! (of )?water)|\d ?(?-i:m?M) (\S+ in\b|(?-i:[A-Z]))"
    rf"|(?<![\d.,])([3-9]|\d\d)([.,]\d+)? ?(wt|vol|mass|mol)?\.? ?% ?(of )?{SOLVENT}"
    r"|^([1-8]\d?([.,]\d+)? ?(wt|mol|vol|mass)\.? ?%|[\d.,]+ ?(?-i:m?M)|\d:\d)$"
    rf"|\b{_ADDITIVE},? \(?[\d.,]+ ?(m\b|%|wt)"
    rf"|(\+|\bil ?[-/:]|\badded) ?({SOLVENT}|{_ADDITIVE})\b(?![- ](content|sat|bath))"
    rf"|\b({SOLVENT}|{_ADDITIVE}) ?(added\b|[-+/:] ?il\b)|(?<![\d.,])[1-8]?\d ?% ?il\b"
    rf"|\d ?(wt|vol|mass)\.? ?% (of )?(?!{WATER}|pur|halide|chloride|bromide)(?-i:[A-Z\[])"
    rf"|^(?!.*(purity|{WATER}|halide|uncertaint)).*\b{_BASIS} (fraction|ratio)"
    rf"|^(?!.*purity).*\bmol(e|ar) (fraction|ratio)"
    rf"|^(?=.*{WATER}).*\b(mass|weight) fraction\D*0[.,](0[3-9]|[1-8])"
    rf"|^(?!.*(calibrat|wash|clean|stor)).*\bin (?!air|oil){SOLVENT}\b(?![- ](content|sat|bath))"
)
_CALIBRATION = re.compile(r"(?i)\bcalibrat\w* (with|using|against|by|in)\b([^.,;]|[.,]\d)*")
_NO_COMPOUND = re.compile(r"(?i)neat|pure|no|none|0")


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
