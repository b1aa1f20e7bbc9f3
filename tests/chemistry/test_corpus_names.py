"""Real names, against their stated formulas and an independent table of structures."""

import tarfile
from xml.etree import ElementTree

import pytest

from benchmarks.names import answer_key, compare_with_key, coverage, ilthermo_descriptions
from pipeline.chemistry.liquids import Liquid, LiquidDescription, NotAnIonicLiquid, identify


@pytest.fixture(scope="module")
def points(corpus):
    return ilthermo_descriptions(corpus)


def test_names_alone_give_a_structure_for_nearly_all_points(points):
    assert coverage(points) >= 0.97


def test_labels_are_unique_and_lead_back(points):
    liquids = {found for found in identify(points, {}).values() if isinstance(found, Liquid)}
    assert len({liquid.liquid for liquid in liquids}) == len(liquids)
    again = identify([*points, *(LiquidDescription(liquid.liquid) for liquid in liquids)], {})
    assert [x.liquid for x in liquids if again[LiquidDescription(x.liquid)] != x] == []


def test_agreement_with_the_answer_key(corpus):
    found = list(compare_with_key(answer_key(corpus)).values())
    salts = len(found) - found.count("no ionic liquid")
    assert found.count("taken for an ionic liquid") == 0
    assert found.count("same") >= 0.9 * salts
    # The key has errors of its own: docs/methods/names.md goes through the differences.
    assert found.count("other structure") <= 0.005 * salts


def test_thermoml_s_ordinary_compounds_are_no_ionic_liquids(corpus):
    descriptions = set()
    with tarfile.open(corpus / "thermoml-thermochimica-acta.tgz") as archive:
        for member in (member for member in archive if member.name.endswith(".xml")):
            for compound in ElementTree.parse(archive.extractfile(member)).iterfind("{*}Compound"):
                name, formula = (
                    compound.findtext(f"{{*}}s{x}") for x in ("CommonName", "FormulaMolec")
                )
                descriptions.add(LiquidDescription(name, None, formula))
    found = identify(descriptions, {})
    salts = [
        description.name.lower()
        for description in descriptions
        if isinstance(found[description], Liquid)
    ]
    signs = ("olium", "inium", "onium", "choline", "hydrochloride", "mim]")
    assert len(salts) > 100
    assert [name for name in salts if not any(sign in name for sign in signs)] == []
    assert all(isinstance(outcome, Liquid | NotAnIonicLiquid) for outcome in found.values())
