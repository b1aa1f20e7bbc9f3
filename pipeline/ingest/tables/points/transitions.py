"""What a column of transition temperatures needs beyond any other column of values."""

import re

from pipeline.ingest.collector import PrintedPoint, RejectedInput
from pipeline.ingest.phase_boundaries import is_metastable_crystal
from pipeline.ingest.tables.headers.vocabulary import Attributes
from schemas.transitions import MELTING

_UNSPECIFIC_PHASE = re.compile(r"(?i)(crystal|cr|solid|s|liquid|l)?")
_VARIES = "not read: it changes from point to point, so it is no transition of the liquid"


def solid_phase(name: str, attributes: Attributes, phase_cell: str) -> Attributes:
    """The attributes of the solid that a transition starts from, in place of the liquid's."""
    form = attributes.get("crystal_form") or phase_cell
    if name != MELTING or _UNSPECIFIC_PHASE.fullmatch(form):
        form = ""
    marked = attributes.get("metastable", attributes.get("phase") == "metastable")
    return {
        "phase": None,
        "crystal_form": form or None,
        "metastable": name == MELTING and (marked or is_metastable_crystal(form)),
    }


def once(points: list[PrintedPoint]) -> list[PrintedPoint]:
    """The one value of a transition that a table of properties repeats in each row."""
    if len({float(point.printed_value) for point in points}) > 1:
        raise RejectedInput(_VARIES)
    return [point._replace(pressure_mpa=None) for point in points[:1]]
