"""The structural formula of each ion, as SVG."""

import re

import polars as pl
from rdkit import Chem
from rdkit.Chem.Draw import rdMolDraw2D

from schemas.base import Tables

_MAX_ATOMS = 300
"""A larger drawing is illegible, and slow to lay out."""
_COMMON_IONS = 250
"""Drawing all ions of the reference evaluation would add seconds to every run."""
_REDUNDANT_MARKUP = re.compile(
    r"<\?xml.*?>| class='[^']*'|fill-rule:evenodd;|stroke-(line|miter|opacity)[^;']*;?"
    r"|font-(style|weight):normal;|fill-opacity:1;|\n(?=<)"
)
_CHARGE = re.compile(r"style='[^']*' >([+-])<")


def contents(own_liquids: pl.DataFrame, all_liquids: pl.DataFrame) -> Tables:
    """The ions of the workspace's liquids, and the commonest of both evaluations."""
    counts = _ions(all_liquids).value_counts().sort("count", "smiles", descending=True)
    ions = sorted({*_ions(own_liquids), *counts["smiles"].head(_COMMON_IONS)})
    drawings = {"smiles": ions, "svg": [_draw(ion) for ion in ions]}
    return {"ions": pl.DataFrame(drawings, schema=dict.fromkeys(drawings, pl.String)).drop_nulls()}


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
    drawer.DrawMolecule(molecule)
    drawer.FinishDrawing()
    return _CHARGE.sub(_bold_charge, _REDUNDANT_MARKUP.sub("", drawer.GetDrawingText()))


def _bold_charge(charge: re.Match[str]) -> str:
    """RDKit's signs are too small to tell a cation from an anion."""
    return f"dx='2' style='font:bold 15px sans-serif'>{charge[1].replace('-', '−')}<"
