"""The names under which the liquids can be found."""

import polars as pl

from pipeline.chemistry.abbreviations import ion_readings, salt_readings
from pipeline.chemistry.cas import CAS_NUMBER, stated_cas, written_cas
from pipeline.chemistry.liquids import Liquid, LiquidDescription, identify, other_names
from pipeline.chemistry.registry import SIDES
from pipeline.curation.curator_files import read_structures
from pipeline.ingest.inbox import parse, read_inbox
from schemas.abbreviations import Abbreviations
from schemas.curated import LiquidNames
from schemas.readings import IS_MIXTURE
from warehouse.query import open_warehouse
from warehouse.workspace import Workspace

_STORED_STRUCTURES = """
    SELECT n.name, min(l.smiles) FROM liquid_names n JOIN liquids l USING (liquid)
    WHERE list_contains(?, n.name) GROUP BY ALL HAVING count(*) = 1 AND count(l.smiles) = 1
"""


def liquid_names(points: pl.DataFrame, liquids: pl.DataFrame) -> pl.DataFrame:
    """Each liquid's usual names, and the names and CAS numbers that its points came with."""
    usual = [
        (name, row["liquid"])
        for row in liquids.iter_rows(named=True)
        for name in (row["liquid"], row["name"], *other_names(Liquid(**row)))
    ]
    seen = [
        (text, liquid)
        for liquid, name, cas in points.select("liquid", "liquid_name", "cas").unique().rows()
        for text in (name, stated_cas(cas) or stated_cas(written_cas(name or "")))
        if text is not None
    ]
    rows = ({"name": name, "liquid": liquid} for name, liquid in {*usual, *seen})
    return LiquidNames.from_rows(rows).sort("liquid", "name")


def abbreviations(liquids: pl.DataFrame) -> pl.DataFrame:
    readings = {
        side: ion_readings(side, liquids[f"{side}_smiles"].drop_nulls().unique()) for side in SIDES
    }
    return Abbreviations.from_rows(
        {"part": part, "spelling": spelling, "smiles": smiles}
        for part, found in (*readings.items(), ("salt", salt_readings()))
        for spelling, smiles in found
    )


def read_names(readings: pl.DataFrame) -> None:
    """Parse the liquids' names ahead of their identification, which finds them memoized."""
    described = readings.filter(~IS_MIXTURE).select("liquid_name", "smiles", "formula").unique()
    identify([LiquidDescription(*row) for row in described.rows()], {})


def cas_structures(readings: pl.DataFrame, workspace: Workspace) -> dict[str, str]:
    """For new files: the SMILES of the CAS numbers that they use as names and others explain."""
    unexplained = readings.filter(pl.col("smiles").is_null())["liquid_name"]
    names = pl.concat([unexplained, readings["other_name"]]).drop_nulls().unique()
    wanted = {number for name in names if (number := stated_cas(written_cas(name)))}
    wanted -= set(map(stated_cas, _explaining(readings)["cas"]))
    found: dict[str, str] = {}
    if wanted and workspace.database.exists():
        with open_warehouse(workspace) as reader:
            found = dict(reader.rows(_STORED_STRUCTURES, [sorted(wanted)])[1])
    if wanted - found.keys():
        # The file that states the number may have been added since the last run.
        found = _stated_in_inbox(wanted, workspace) | found
    return found


def _explaining(readings: pl.DataFrame) -> pl.DataFrame:
    """The descriptions that give a CAS number beside a name or structure."""
    described = readings.select("liquid_name", "smiles", "formula", "declared_salt", "cas")
    is_named = ~pl.col("liquid_name").str.contains(CAS_NUMBER) | pl.col("smiles").is_not_null()
    return described.filter(pl.col("cas").is_not_null(), is_named).unique()


def _stated_in_inbox(numbers: set[str], workspace: Workspace) -> dict[str, str]:
    rows = _explaining(read_inbox(workspace, parse).readings).rows()
    stating = [LiquidDescription(*row) for row in rows if stated_cas(row[-1]) in numbers]
    asking = {number: LiquidDescription(number) for number in numbers}
    found = identify([*stating, *asking.values()], read_structures(workspace.structures))
    return {
        number: liquid.smiles
        for number, description in asking.items()
        if isinstance(liquid := found[description], Liquid) and liquid.smiles
    }
