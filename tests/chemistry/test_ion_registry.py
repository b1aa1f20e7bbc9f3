"""The data of raw/ions, checked against RDKit and against each other."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rdkit import Chem

from pipeline.chemistry import registry
from pipeline.chemistry.ions import describe, read_ion
from pipeline.chemistry.names import read_name
from pipeline.chemistry.nomenclature.parser import parse
from pipeline.chemistry.spelling import standardise
from pipeline.chemistry.structures import ion

ENTRIES = [(side, entry) for side in registry.SIDES for entry in registry.entries(side)]


def assert_reads_back(species, side):
    entry = describe(species)
    # Acetate is also written `Ace`; in a label it is acesulfamate.
    assert read_ion(entry.abbreviation, side) == {species} or entry.abbreviation == "Ace", entry
    assert read_ion(entry.names[0], side) == {species}, entry


def test_stored_keys_and_charges_are_those_of_the_smiles():
    for side, entry in ENTRIES:
        mol = Chem.MolFromSmiles(entry.smiles)
        assert Chem.MolToInchiKey(mol) == entry.inchikey
        assert (Chem.GetFormalCharge(mol) > 0) == (side == "cation")


def test_no_ion_and_no_abbreviation_is_registered_twice():
    assert len({entry.inchikey for _, entry in ENTRIES}) == len(ENTRIES)
    assert len({(side, entry.abbreviation) for side, entry in ENTRIES}) == len(ENTRIES)


def test_every_spelling_leads_to_its_ion():
    for side, entry in ENTRIES:
        species = ion(entry.smiles)
        assert_reads_back(species, side)
        for text in (*entry.names, *entry.aliases):
            assert species in read_ion(text, side), text


def test_the_parser_derives_the_registered_structures_from_their_names():
    derived = [(entry, parse(standardise(entry.names[0]))) for _, entry in ENTRIES]
    charged = [(entry, found) for entry, found in derived if found and found[0].charge]
    assert len(charged) > 0.7 * len(ENTRIES)
    assert [entry.names[0] for entry, found in charged if found != (ion(entry.smiles),)] == []


@pytest.mark.parametrize("row", registry.rows("series"), ids=lambda row: row["abbreviation"])
def test_members_of_a_series_read_back(row):
    side = "cation" if "+]" in row["smiles"] else "anion"
    for a in (1, 2, 3, 7, 11, 12, 13, 18, 22):
        species = ion(row["smiles"].format(a="C" * a, b="CCC"))
        assert_reads_back(species, side)
        assert read_ion(row["abbreviation"].format(a=a, b=3), side) == {species}


@given(st.sampled_from("NP"), st.lists(st.integers(1, 22), min_size=1, max_size=4))
def test_any_alkyl_onium_reads_back(element, chains):
    branches = "".join(f"({'C' * n})" for n in chains)
    assert_reads_back(ion(f"[{element}H{4 - len(chains)}+]{branches}"), "cation")


def test_trade_names_lead_to_their_liquids():
    for row in registry.rows("trade_names"):
        (salt,) = read_name(row["liquid"]).salts
        for name in registry.split_cell(row["names"]):
            assert salt in read_name(name).salts, name


def test_further_abbreviations_lead_to_their_ions():
    for row in registry.rows("abbreviations"):
        (species,) = read_ion(row["ion"], row["side"])
        for text in registry.split_cell(row["abbreviations"]):
            assert species in read_ion(text, row["side"]), text
