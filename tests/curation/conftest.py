import itertools
import json

import pytest

from pipeline.curation.curate import curate
from warehouse.workspace import Workspace

# Gardas 2007, [C2mim][NTf2] at 0.1 MPa.
SERIES = [(293.15, "1526.0"), (303.15, "1514.9"), (313.15, "1503.8"), (323.15, "1493.0")]


@pytest.fixture
def curated(tmp_path):
    """Curates a new workspace that holds the given files, and gives its tables."""
    numbers = itertools.count()

    def build(files):
        workspace = Workspace(tmp_path / str(next(numbers)))
        for name, text in files.items():
            path = workspace.root / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
        return curate(workspace)

    return build


@pytest.fixture
def series():
    return SERIES


@pytest.fixture
def ilthermo_set():
    def build(
        points=SERIES,
        citation="Smith, A.; Jones, B.; Wu, C. (2012) J. Chem. Eng. Data 57(3), 101-110.",
        *,
        name="1-ethyl-3-methylimidazolium bis(trifluoromethylsulfonyl)imide",
        title="Densities",
        purity="99 mol %",
        heading="Specific density, kg/m<SUP>3</SUP>",
        compound_id=None,
    ):
        return json.dumps(
            {
                "title": f"Volumetric properties: {heading.split(',')[0]}",
                "ref": {"full": citation, "title": title},
                "components": [
                    {
                        "idout": compound_id,
                        "name": name,
                        "formula": "C8H11F6N3O4S2",
                        "sample": [["Purity:", purity]],
                    }
                ],
                "expmeth": "Vibrating tube method",
                "phases": ["Liquid"],
                "constr": [],
                "dhead": [["Temperature, K", None], [heading, "Liquid"]],
                "data": [[[str(t)], [value]] for t, value in points],
            }
        )

    return build


@pytest.fixture
def table():
    def build(points=SERIES, reference="Smith et al. (2012b)", *, liquid="[C2mim][NTf2]"):
        rows = (f'"{reference}",{liquid},{t},{value}' for t, value in points)
        return "\n".join(["reference,liquid,T / K,density / (kg/m3)", *rows])

    return build
