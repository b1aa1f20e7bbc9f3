"""The best value for each question: from the warehouse's own macro, or else predicted."""

import json
import math
from collections.abc import Sequence
from typing import NamedTuple

from pipeline.queries.lookup.naming import Names
from pipeline.queries.lookup.questions import Question
from schemas.properties import PROPERTIES
from warehouse.connection import identifier
from warehouse.query import Reader

# One JSON text binds far faster than a list of Python objects.
_RECOMMENDED = """
    SELECT r.value, r.low, r.high, r.basis, r.sources, r.reason
    FROM (
        SELECT generate_subscripts(rows, 1) AS place, unnest(rows) AS cells
        FROM (SELECT $rows::JSON::VARCHAR[][] AS rows)
    ) asked, recommended($property, asked.cells[1], asked.cells[2], asked.cells[3]) r
    ORDER BY place
"""


class Answer(NamedTuple):
    liquid: str
    temperature_k: float | None
    pressure_mpa: float | None
    value: float | None
    low: float | None
    high: float | None
    unit: str
    basis: str
    sources: str | None
    reason: str | None


Finding = tuple[float | None, float | None, float | None, str, str | None, str | None]
"""Value, low, high, basis, sources and reason."""


def answer(
    reader: Reader, property_name: str, questions: Sequence[Question], names: Names
) -> list[Answer]:
    """An answer for each question, in order."""
    _, measured = reader.rows(
        "SELECT liquid FROM recommended_surfaces WHERE property = ?", [property_name]
    )
    with_surface = {label for (label,) in measured}
    labelled = [q._replace(liquid=names.labels.get(q.liquid, q.liquid)) for q in questions]
    findings: dict[int, Finding] = {}
    known, unmeasured = [], []
    for i, question in enumerate(questions):
        if fault := question.fault or names.refusals.get(question.liquid) or state_fault(question):
            findings[i] = (None, None, None, "none", None, fault)
        elif labelled[i].liquid in with_surface:
            known.append(i)
        else:
            unmeasured.append(i)
    if known:
        rows = json.dumps([labelled[i][:3] for i in known])
        _, found = reader.rows(_RECOMMENDED, {"rows": rows, "property": property_name})
        findings.update(zip(known, found, strict=True))
    if unmeasured:
        predicted = _predicted(reader, property_name, [labelled[i] for i in unmeasured], names)
        findings.update(zip(unmeasured, predicted, strict=True))
    unit = PROPERTIES[property_name].unit
    return [
        Answer._make((*question[:3], *findings[i][:3], unit, *findings[i][3:]))
        for i, question in enumerate(labelled)
    ]


def state_fault(question: Question) -> str | None:
    if question.temperature_k is None or not 0 < question.temperature_k < math.inf:
        return "the temperature must be a positive number of kelvin"
    if question.pressure_mpa is None or not 0 <= question.pressure_mpa < math.inf:
        return "the pressure must be a number of MPa, and not negative"
    return None


def _predicted(
    reader: Reader, property_name: str, questions: list[Question], names: Names
) -> list[Finding]:
    import numpy as np

    from pipeline.analysis.prediction.answer import predict

    liquids = {label: names.liquid(label) for label in {q.liquid for q in questions}}
    predictions = predict(
        lambda table: reader.arrays(f"FROM {identifier(table)}"),
        property_name,
        [liquids[q.liquid] for q in questions],
        np.array([q.temperature_k for q in questions]),
        np.array([q.pressure_mpa for q in questions]),
    )
    unmeasured = f"no comparable measurements of {property_name.replace('_', ' ')}"
    findings: list[Finding] = []
    for question, p in zip(questions, predictions, strict=True):
        if p.value is None:
            reason = f"{unmeasured}; {p.reason}"
            if near := names.suggestions.get(question.liquid):
                reason = f"{reason.rstrip('.')}. {near}"
            findings.append((None, None, None, "none", None, reason))
        else:
            nearest = f"; nearest measured: {', '.join(p.nearest)}" if p.nearest else ""
            reason = f"{unmeasured}; method: {p.method}{nearest}"
            findings.append((p.value, p.low, p.high, "predicted", None, reason))
    return findings
