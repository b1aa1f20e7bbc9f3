"""The labels of the plots' axes, in Matplotlib's mathematical text."""

from schemas.properties import PROPERTIES


def deviation_label(property_name: str, reference: str) -> str:
    """What follows a symbol's first letter is its subscript, as in Cp."""
    symbol, upright = PROPERTIES[property_name].symbol, rf"\mathrm{{{reference}}}"
    letter, index = symbol[0], symbol[1:]
    own = f"{letter}_{{{index}}}" if index else letter
    other = f"{letter}_{{{index},{upright}}}" if index else f"{letter}_{{{upright}}}"
    return rf"$100\,({own} - {other})\,/\,{other}$"
