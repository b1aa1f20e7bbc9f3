"""Cells of a workbook whose formatting changes their meaning."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from pipeline.ingest.tables.cells import clean
from pipeline.ingest.tables.numbers import UNCALCULATED, StruckOut

Overrides = dict[tuple[int, int], str]
"""By row and column from 0: a cell's true text, or `PERCENT` or `STRUCK` for its format."""
PERCENT, STRUCK = "#PERCENT!", "#STRUCK!"

_RAISED = str.maketrans("0123456789-−–+abcdefgh", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁻⁺ᵃᵇᶜᵈᵉᶠᵍʰ")


class TextRun(NamedTuple):
    """A part of a cell's text in one font."""

    text: str
    is_superscript: bool = False
    is_struck_out: bool = False


def formatted_text(runs: Iterable[TextRun]) -> str | None:
    """The text with its superscripts raised, or as struck out. None if it has neither."""
    runs = list(runs)
    marked = [run for run in runs if run.text.strip()]
    if any(run.is_struck_out for run in marked):
        return StruckOut(clean("".join(run.text for run in runs if run.is_struck_out)))
    if not any(run.is_superscript for run in marked):
        return None
    return clean("".join(_raised(run.text) if run.is_superscript else run.text for run in runs))


def uncalculated(results: Overrides, never_opened: bool) -> Overrides:
    """The formulas without a result. Programs that write them store nothing, or 0 for all."""
    calculated = {column for (_, column), result in results.items() if result not in ("", "0")}
    doubts_zero = never_opened or (not calculated and len(results) > 1)
    return {
        at: UNCALCULATED
        for at, result in results.items()
        if not result or (doubts_zero and at[1] not in calculated)
    }


def _raised(text: str) -> str:
    if text.strip() in ("o", "O"):  # typed for a degree sign
        return "°"
    if re.fullmatch(r"[\d\s+−–-]+|[\s,]*([a-h][\s,]*)+(?<![a-h]{2})|[*†‡§°\s]+", text):
        return text.translate(_RAISED)
    return f"^{text}"
