"""The browser's copy of the macro `recommended` gives what the macro gives."""

import json
import random
import re

import pytest

from pipeline.queries.lookup.conditions import state_unit
from pipeline.queries.lookup.units import OutputUnit
from pipeline.reports.site.contents import units
from schemas.conditions import ATMOSPHERIC_MPA, STANDARD_PRESSURE_MPA
from schemas.shared_constants import (
    MAX_EXTRAPOLATION_K,
    MAX_EXTRAPOLATION_MPA,
    RANGE_MARGIN_K,
    RANGE_PRESSURE_FACTOR,
)
from warehouse.query import open_warehouse

# Some surfaces of each kind, and all of those on which the workspace has data of its own.
SURFACES = """
    SELECT s.*, r.* EXCLUDE (liquid), (gap.from_k + gap.to_k) / 2 AS gap_k
    FROM _surfaces s
    JOIN _all_liquid_ranges r USING (liquid)
    LEFT JOIN _all_temperature_gaps gap USING (liquid, property, evaluation)
    QUALIFY row_number() OVER (
        PARTITION BY evaluation, melting_basis, glass_basis = 'measured', bend_per_k > 0,
            decomposition_basis = 'measured', supercooled_max_k IS NULL, gap_k IS NULL,
            pressure_max_mpa > 1, pressure_min_mpa > 1
        ORDER BY hash(liquid, property)
    ) <= 2 OR liquid IN (SELECT liquid FROM _own_data)
    ORDER BY ALL
"""
TRANSITIONS = """
    SELECT DISTINCT property, liquid FROM _transitions JOIN _all_liquid_ranges USING (liquid)
    WHERE melting_basis = 'disputed' OR hash(liquid) % 10 = 0
        OR liquid IN (SELECT liquid FROM _own_data)
"""
BY_MACRO = """
    SELECT a.* FROM (
        SELECT generate_subscripts(rows, 1) AS n, unnest(rows) AS q
        FROM (SELECT ?::JSON::VARCHAR[][] AS rows)
    ), recommended(q[1], q[2], q[3], q[4]) a
    ORDER BY n
"""
IN_BROWSER = """async (questions) => {
    const { answer, loadResults } = await import("report/evaluation/answers.js");
    const results = await loadResults();
    return JSON.stringify(JSON.parse(questions).map(([property, liquid, t, p]) => {
        const { row, stateNote, notes, ...given } = answer(results.get(liquid), property, t, p);
        const reason = [stateNote, ...notes].filter(Boolean).join("; ");
        return { ...given, sources: row?.sources, reason };
    }));
}"""
NUMBERS = ("value", "low", "high", "confidence_low", "confidence_high")
NUMBER = re.compile(r"\d+\.?\d*")
STATES_PER_SURFACE = 24


def states_near_edges(surface, chance):
    """On each edge at which an answer changes, and to either side of it."""
    kelvins = [cell for name, cell in surface.items() if name.endswith("_k") and (cell or 0) > 100]
    margins = (0, RANGE_MARGIN_K, -RANGE_MARGIN_K, MAX_EXTRAPOLATION_K, -MAX_EXTRAPOLATION_K)
    lowest, highest = surface["pressure_min_mpa"], surface["pressure_max_mpa"]
    pressures = (
        *(0, *ATMOSPHERIC_MPA, 0.111, 20, lowest / RANGE_PRESSURE_FACTOR),
        *(highest * RANGE_PRESSURE_FACTOR, highest + MAX_EXTRAPOLATION_MPA, highest + 51),
    )
    for _ in range(STATES_PER_SURFACE):
        t = chance.choice(kelvins) + chance.choice(margins) + chance.choice((0, 0, 0.01, -0.01, 7))
        yield t, chance.choice((STANDARD_PRESSURE_MPA, chance.choice(pressures)))


def answers_of_both(reader, workspace):
    chance = random.Random(0)
    with open_warehouse(workspace) as warehouse:
        questions = [
            (surface["property"], surface["liquid"], *state)
            for surface in warehouse.records(SURFACES)
            for state in states_near_edges(surface, chance)
        ]
        questions += [(*pair, None, None) for pair in warehouse.rows(TRANSITIONS)[1]]
        by_macro = warehouse.records(BY_MACRO, [json.dumps(questions)])
    reader.folder = workspace.reports
    reader.open()
    in_browser = json.loads(reader.page.evaluate(IN_BROWSER, json.dumps(questions)))
    return list(zip(questions, by_macro, in_browser, strict=True))


def test_the_browser_answers_as_the_macro_does(reader, reported, built_with_transitions):
    answers = answers_of_both(reader, reported) + answers_of_both(reader, built_with_transitions)
    for question, expected, given in answers:
        for name in NUMBERS:
            number = expected[name] and pytest.approx(expected[name], rel=1e-9)
            assert given.get(name) == number, question
        for name in ("basis", "sources", "evaluation"):
            assert given.get(name) == expected[name], question
        assert given.get("state", "unknown") == expected["state"], question
        # The two languages round a half differently.
        reasons = given["reason"], expected["reason"] or ""
        assert NUMBER.sub("#", reasons[0]) == NUMBER.sub("#", reasons[1]), question
        shown, meant = ([float(n) for n in NUMBER.findall(reason)] for reason in reasons)
        assert shown == pytest.approx(meant, rel=0.01), question

    met = " ".join(str(expected) for _, expected, _ in answers)
    for case in (
        *("'workspace'", "'reference'", "'extrapolated'", "above_decomposition", "metastable"),
        *("K outside", "MPa outside", "glass transition (", "across a gap", "evaluation gives"),
        *("may be solid", "may decompose", "taken as liquid", "doubtful"),
    ):
        assert case in met


def test_the_units_are_those_of_the_command():
    for quantity, unit, *conversion in units.choices().iter_rows():
        if quantity in ("temperature", "pressure"):
            expected = (*state_unit(quantity, unit), 0)
        else:
            read = OutputUnit.read(quantity, unit)
            expected = read.factor, read.offset, read.molar_mass_power
        assert conversion == pytest.approx(expected, rel=1e-12), unit
