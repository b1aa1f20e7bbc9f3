"""Cells of a workbook whose formatting changes their meaning."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from pipeline.ingest.tables.cells import clean
from pipeline.ingest.tables.numbers import StruckOut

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


def _raised(text: str) -> str:
    if text.strip() in ("o", "O"):  # typed for a degree sign
        return "°"
    if re.fullmatch(r"[\d\s+−–-]+|[\s,]*([a-h][\s,]*)+(?<![a-h]{2})|[*†‡§°\s]+", text):
        return text.translate(_RAISED)
    return f"^{text}"
