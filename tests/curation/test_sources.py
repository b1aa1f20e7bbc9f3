import polars as pl

OTHER = [(293.15, "1523.1"), (303.15, "1512.2"), (313.15, "1501.9"), (323.15, "1491.4")]


def counts(tables):
    added = tables["datasets"].filter(pl.col("file").str.starts_with("inbox/"))
    return dict(added.group_by("source").agg(pl.col("n_points").sum()).rows())


def test_one_paper_under_two_citation_strings(curated, ilthermo_set):
    other = "Smith, A.; Jones, B.; Wu, C. (2012) J.Chem.Eng.Data 57, 101-10."
    tables = curated(
        {"inbox/a/1.json": ilthermo_set(), "inbox/b/1.json": ilthermo_set(citation=other)}
    )
    assert counts(tables) == {"smith2012-57-101": 4}


def test_a_mistyped_volume_is_matched_by_the_title(curated, ilthermo_set):
    mistyped = "Smith, A.; Jones, B.; Wu, C. (2012) J. Chem. Eng. Data 2012(3), 101-110."
    tables = curated(
        {"inbox/a/1.json": ilthermo_set(citation=mistyped), "inbox/b/1.json": ilthermo_set()}
    )
    assert counts(tables) == {"smith2012-57-101": 4}


def test_two_papers_of_one_author_and_year_stay_apart(curated, ilthermo_set):
    second = ilthermo_set(
        OTHER, "Gardas, R. L. (2007) J. Chem. Eng. Data 52, 80-88.", title="Other"
    )
    tables = curated({"inbox/1.json": second})
    assert counts(tables) == {"gardas2007-52-80": 4}
    assert tables["measurements"].filter(source="gardas2007").height == 480


def test_a_short_reference_joins_where_its_points_match(curated, ilthermo_set, table, series):
    longer = [*series, (333.15, "1482.4")]
    tables = curated({"inbox/1.json": ilthermo_set(), "inbox/long.csv": table(longer)})
    assert counts(tables) == {"smith2012-57-101": 5}


def test_a_short_reference_with_other_points_stands_alone(curated, ilthermo_set, table):
    tables = curated({"inbox/1.json": ilthermo_set(), "inbox/long.csv": table(OTHER)})
    assert counts(tables) == {"smith2012-57-101": 4, "smith2012b": 4}


def test_two_letters_never_join_one_paper(curated, ilthermo_set, table):
    reprint = table(reference="Smith et al. (2012a)")
    files = {"inbox/1.json": ilthermo_set(), "inbox/a.csv": reprint, "inbox/b.csv": table()}
    assert counts(curated(files)) == {"smith2012-57-101": 4, "smith2012b": 4}


def test_a_short_reference_does_not_take_a_declared_key(curated, table):
    tables = curated({"inbox/t.csv": table(OTHER, "Gardas et al. (2007)")})
    assert tables["measurements"].filter(source="gardas2007").height == 480
    (key,) = counts(tables)
    assert key.startswith("gardas2007-")


def test_a_doi_names_its_paper(curated, table, series, paper_tables):
    doi = paper_tables["sources"].filter(source="gardas2007")["doi"].item()
    tables = curated({"inbox/t.csv": table(series[:1], f"https://doi.org/{doi.upper()}")})
    assert counts(tables) == {}
    assert tables["copies"].filter(file="inbox/t.csv").height == 1


def test_an_exported_key_matches_its_paper(curated, ilthermo_set, table):
    export = table(reference="smith2012-57-101").replace("reference,", "source,")
    tables = curated({"inbox/1.json": ilthermo_set(), "inbox/export.csv": export})
    assert counts(tables) == {"smith2012-57-101": 4}
    assert tables["sources"].filter(source="smith2012-57-101")["year"].item() == 2012


def test_a_file_without_a_reference_is_a_lab_record(curated):
    tables = curated({"inbox/My Run_3.csv": "liquid,T/K,density/(kg/m3)\n[C4mim][BF4],300,1200.1"})
    assert counts(tables) == {"my-run-3": 1}


def test_no_source_is_called_consensus(curated):
    text = "liquid,T/K,density/(kg/m3)\n[C4mim][BF4],300,1200.1"
    (key,) = counts(curated({"inbox/consensus.csv": text}))
    assert key.startswith("consensus-")
