"""The liquid's range on its page."""

import pytest

from tests.analysis.transitions.inputs import COMPILED, MELTS_AT_310, ONLY_METASTABLE


@pytest.fixture
def reported(built_with_transitions):
    return built_with_transitions


def test_the_shaded_range_runs_from_melting_to_decomposition(reader):
    reader.open(liquid=MELTS_AT_310)
    scale = reader.page.locator(".range svg")
    tick = {t: float(scale.get_by_text(str(t), exact=True).get_attribute("x")) for t in (300, 400)}
    left, width = (float(scale.locator("rect").get_attribute(name)) for name in ("x", "width"))
    kelvins = [300 + 100 * (x - tick[300]) / (tick[400] - tick[300]) for x in (left, left + width)]
    assert kelvins == pytest.approx([310, 380], abs=0.2)
    for words in ("no safe working limit", "a metastable crystal", "<img src=x> 99 %", "impure"):
        assert words in reader.text()


def test_a_source_of_transitions_alone_has_a_page(reader):
    reader.open(source="two")
    assert ONLY_METASTABLE in reader.text()
    assert reader.open(liquid=ONLY_METASTABLE) == ONLY_METASTABLE
    is_in_reference = COMPILED in reader.table("_reference_liquid_ranges")["liquid"]
    assert (COMPILED in reader.search(COMPILED)) == is_in_reference
