"""Why a text names no single ionic liquid."""

from collections.abc import Iterable

from schemas.errors import IonbaseError

MOLECULE = "a molecular compound, not a salt"
MIXTURE = "a mixture, not a pure ionic liquid"
INORGANIC = "a metal or plain ammonium salt, not an ionic liquid"
ONE_ION = "one ion, not a salt: name its counter-ion too"
UNBALANCED = "not neutral: write every ion of the formula unit"
NO_SALT = "not an ionic liquid: nothing shows it to be an organic salt"
_MAX_SHOWN_CHARACTERS = 200
"""Enough to recognise a name in an error message."""
_MAX_SHOWN_ISOMERS = 12
"""More labels than this no longer help to choose."""


class LiquidError(IonbaseError):
    """A name or structure that cannot be taken as one pure ionic liquid.

    `reason` leaves the text out, so that rejections of one kind can be counted together.
    """

    def __init__(self, text: str, reason: str) -> None:
        super().__init__(text, reason)
        self.text, self.reason = text, reason

    def __str__(self) -> str:
        shown = (
            self.text
            if len(self.text) <= _MAX_SHOWN_CHARACTERS
            else self.text[:_MAX_SHOWN_CHARACTERS] + "..."
        )
        return f"{shown!r} is {self.reason}."


class AmbiguousName(LiquidError):
    """The name is in use for several liquids: its `candidates`."""

    def __init__(self, text: str, reason: str, candidates: Iterable[str] = ()) -> None:
        super().__init__(text, reason)
        self.candidates = tuple(candidates)


class UnknownLiquid(LiquidError):
    """Neither a structure nor any sign of a salt."""


class BareFormula(UnknownLiquid):
    """A formula in place of a name. `candidates` are the labels of its known isomers."""

    def __init__(self, text: str, formula: str, candidates: Iterable[str] = ()) -> None:
        self.formula, self.candidates = formula, tuple(sorted(set(candidates)))
        listed = " or ".join(self.candidates[:_MAX_SHOWN_ISOMERS])
        more = len(self.candidates) - _MAX_SHOWN_ISOMERS
        advice = f"write {listed}" if listed else "give the liquid's name or SMILES"
        others = f" ({more} more are known)" if more > 0 else ""
        super().__init__(text, f"a formula, which does not tell isomers apart: {advice}{others}")
        self.args = (text, formula, self.candidates)


class NotAnIonicLiquid(LiquidError):
    """A molecular compound, a mixture, unbalanced ions or a simple inorganic salt."""


class FormulaMismatch(LiquidError):
    """A given structure contradicts the formula or the name given with it."""
