"""The electrolyte literature's codes for a cation's chains: `PYR12O1`, `P111i4`, `N122(2O1)`."""

import re
from collections.abc import Iterator
from itertools import product

from pipeline.chemistry.structures import Ion, ion

# The charged atom, the rest of its ring, and the number of its chains.
_CORES = {
    "n": ("N", "", 4),
    "p": ("P", "", 4),
    "s": ("S", "", 3),
    **dict.fromkeys(("pyr", "pyrr", "py"), ("N", "CCCC", 2)),
    **dict.fromkeys(("pip", "pp"), ("N", "CCCCC", 2)),
    **dict.fromkeys(("mor", "morph"), ("N", "CCOCC", 2)),
}
_CODE = re.compile(r"([a-z]+?)[,.]?([\dih(][\dioh,.()]*)")
_CHAINS = [
    re.compile(pattern)
    for pattern in ("[1-9]", "1[0-9]|20", "h", "i[3-5]", "[2-9]oh", "[1-9](?:o[1-9])+")
]
_ZERO_FOR_OXYGEN = re.compile(r"(?<=[12])0(?=[12]\)?$)")
_REPEATED_ISO = re.compile(r"i(\d)\1")
"""In `i444`, the `i` may hold for one chain or for all three."""
_USUAL_STARTS = [
    *product(("Pyr", "Pip", "PP"), "1"),
    *product("NP", ("111", "122", "222")),
]
_USUAL_ENDS = ("1O1", "2O1", "2O2", "2OH", "i3", "i4")


def read_chain_code(text: str) -> set[Ion]:
    """The cations of a code in lower case: several if it is ambiguous."""
    match = _CODE.fullmatch(text)
    if not match or match[1] not in _CORES or _REPEATED_ISO.search(text):
        return set()
    element, ring, count = _CORES[match[1]]
    runs = re.findall(r"[^,.()]+", _ZERO_FOR_OXYGEN.sub("o", match[2]))
    found = set()
    for codes in _readings(runs, count):
        for chains in product(*map(_chain_smiles, codes)):
            branches = "".join(f"({chain})" for chain in chains if chain)
            atom = f"[{element}H{chains.count('')}+]"
            if ring or branches:
                found.add(ion(f"{atom}1{branches}{ring}1" if ring else atom + branches))
    return found


def usual_codes() -> Iterator[str]:
    """The codes of the cations that are common in electrolytes, in each usual style."""
    for (core, first), last in product(_USUAL_STARTS, _USUAL_ENDS):
        for end in {last, last.replace("O1", "01")}:
            yield from (f"{core}{first}{end}", f"{core}{first}({end})", f"{core}{first},{end}")
    yield from (f"Pyr{pair}" for pair in ("22", "23", "24", "H4"))


def _readings(runs: list[str], count: int) -> Iterator[tuple[str, ...]]:
    """Each way to read the runs of characters as `count` chains."""
    if not runs or not count:
        if not runs and not count:
            yield ()
        return
    for pattern in _CHAINS:
        if match := pattern.match(runs[0]):
            rest = [run for run in (runs[0][match.end() :], *runs[1:]) if run]
            yield from ((match[0], *more) for more in _readings(rest, count - 1))


def _chain_smiles(code: str) -> set[str]:
    if code == "h":
        return {""}
    if code.startswith("i"):
        return {"C" * (int(code[1]) - 2) + "(C)C"}
    if code.endswith("oh"):
        return {"C" * int(code[0]) + "O"}
    lengths = [int(digits) for digits in code.split("o")]
    # `2O1` is 2-methoxyethyl. `1O2` is ethoxymethyl to some, and the same read backwards to others.
    orders = [lengths, lengths[::-1]] if lengths[0] < lengths[-1] else [lengths]
    return {"O".join("C" * n for n in order) for order in orders}
