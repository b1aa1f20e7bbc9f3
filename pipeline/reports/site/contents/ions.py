"""What RDKit says of each ion: its structural formula as SVG, and its homologous series."""

import re

import polars as pl
from rdkit import Chem
from rdkit.Chem.Draw import rdMolDraw2D

from pipeline.chemistry.groups import homologous_series
from schemas.base import Tables

_MAX_ATOMS = 300
"""A larger drawing is illegible, and slow to lay out."""
_COMMON_IONS = 250
"""Drawing all ions of the reference evaluation would slow a small workspace's first run."""
_REDUNDANT_MARKUP = re.compile(
    r"<\?xml.*?>| class='[^']*'|fill-rule:evenodd;|stroke-(line|miter|opacity)[^;']*;?"
    r"|font-(style|weight):normal;|fill-opacity:1;|\n(?=<)"
)
_CHARGE = re.compile(r"style='[^']*' >([+-])<")


def to_describe(own_liquids: pl.DataFrame, all_liquids: pl.DataFrame) -> pl.DataFrame:
    """The ions of the workspace's liquids, and the commonest of both evaluations."""
    counts = _ions(all_liquids).value_counts().sort("count", "smiles", descending=True)
    ions = sorted({*_ions(own_liquids), *counts["smiles"].head(_COMMON_IONS)})
    return pl.DataFrame({"smiles": ions}, schema={"smiles": pl.String}).with_columns(
        needs_series=pl.col("smiles").is_in(own_liquids["cation_smiles"].implode())
    )


def describe(ions: pl.DataFrame) -> Tables:
    """`ions` are as `to_describe` gives them."""
    svg = pl.Series("svg", map(_draw, ions["smiles"]), pl.String)
    cations = ions.filter("needs_series")["smiles"]
    series = pl.DataFrame(
        [(cation, *place) for cation in cations if (place := homologous_series(cation))],
        schema={"cation_smiles": pl.String, "series": pl.String, "carbons": pl.Int64},
        orient="row",
    )
    return {"drawings": ions.select("smiles", svg).drop_nulls(), "series": series}


def _ions(liquids: pl.DataFrame) -> pl.Series:
    return liquids["smiles"].str.split(".").explode().drop_nulls()


def _draw(smiles: str) -> str | None:
    molecule = Chem.MolFromSmiles(smiles)
    if molecule is None or molecule.GetNumAtoms() > _MAX_ATOMS:
        return None
    # The size follows the molecule, and letters are text in place of outlines.
    drawer = rdMolDraw2D.MolDraw2DSVG(-1, -1, -1, -1, True)
    options = drawer.drawOptions()
    options.useBWAtomPalette()
    options.scalingFactor, options.fixedFontSize, options.bondLineWidth = 22, 15, 1.3
    if molecule.GetNumAtoms() == 1:
        options.padding = 0.2  # The enlarged charge would be cut off.
    drawer.DrawMolecule(molecule)
    drawer.FinishDrawing()
    return _CHARGE.sub(_bold_charge, _REDUNDANT_MARKUP.sub("", drawer.GetDrawingText()))


def _bold_charge(charge: re.Match[str]) -> str:
    """RDKit's signs are too small to tell a cation from an anion."""
    return f"dx='2' style='font:bold 15px sans-serif'>{charge[1].replace('-', '−')}<"
