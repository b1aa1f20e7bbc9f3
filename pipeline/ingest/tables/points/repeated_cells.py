"""What is printed once for a group of rows."""

import re
from itertools import groupby, pairwise

from pipeline.ingest.tables.columns.column import ColumnPlan

# The share of filled cells that must have an empty cell below, for a column to be filled down.
_STATE_GROUP_SHARE = 1.0  # strict, since an empty state may simply be missing
DESCRIPTOR_GROUP_SHARE = 0.5  # allows for groups of one row
_GROUPED = {"liquid", "cation", "anion", "cation_smiles", "anion_smiles", "property", "unit"}
_GROUPED_WITHIN_LIQUID = {
    "smiles",
    "cas",
    "source",
    "citation",
    "doi",
    "method",
    "purity",
    "water",
    "sample",
}
_YEAR = re.compile(r"\b(?:19|20)\d\d[a-z]?\b")
_UNFINISHED = re.compile(r"(?:[;,:&-]| (?:of|and|the|in|for|on|with|at))$")
_DITTO = re.compile(r"""(?i)["”″〃]|''|ditto|idem|same""")


def filled_down(cells: list[str], share: float | None) -> list[str]:
    """Repeat what a ditto mark stands for, and what is printed only once for a group of rows.

    Rows count as grouped if no cell repeats and `share` of the cells have an empty one below.
    """
    if not any(not cell or _DITTO.fullmatch(cell) for cell in set(cells)):
        return cells
    pairs = [(cell, below) for cell, below in pairwise([*cells, None]) if cell]
    in_groups = (
        share is not None
        and all(cell != below for cell, below in pairs)
        and sum(below == "" for _, below in pairs) >= share * len(pairs)
    )
    filled: list[str] = []
    for cell in cells:
        repeats = _DITTO.fullmatch(cell) if cell else in_groups
        filled.append(filled[-1] if repeats and filled else cell)
    return filled


def filled_cells(plan: ColumnPlan) -> dict[str, list[str]]:
    """The cells of states and descriptors, with what is printed once for several rows repeated."""
    printed = {role: column.cells for role, column in plan.roles.items()}
    if plan.remarks:
        remarks = zip(*(filled_down(column.cells, None) for column in plan.remarks), strict=True)
        printed["note"] = ["; ".join(filter(None, cells)) for cells in remarks]
    for role in printed.keys() & {"citation", "source"}:
        printed[role] = _with_whole_citations(printed[role], printed.get("liquid"))
    return {
        role: filled_down(cells, _group_share(role, printed)) for role, cells in printed.items()
    }


def _group_share(role: str, printed: dict[str, list[str]]) -> float | None:
    """How many of a column's cells must head a group, for its empty cells to mean `the same`."""
    cells = printed[role]
    if role in ("temperature", "pressure"):
        other = printed.get("pressure" if role == "temperature" else "temperature", [""])
        return _STATE_GROUP_SHARE if all(other) or "property" in printed else None
    if role == "phase":  # Where `liquid` is never written, an empty cell may mean it.
        return (
            DESCRIPTOR_GROUP_SHARE if any(cell.lower().startswith("l") for cell in cells) else None
        )
    if role in _GROUPED_WITHIN_LIQUID:
        beside = zip(printed.get("liquid", ()), cells, strict=False)
        return (
            DESCRIPTOR_GROUP_SHARE if all(cell or not liquid for liquid, cell in beside) else None
        )
    return DESCRIPTOR_GROUP_SHARE if role in _GROUPED else None


def _with_whole_citations(cells: list[str], liquids: list[str] | None) -> list[str]:
    """Join a citation that is wrapped over rows, also for its liquid's empty cells below."""
    whole = cells.copy()
    for filled, group in groupby(range(len(cells)), lambda row: bool(cells[row])):
        rows = list(group)
        parts = [cells[row] for row in rows]
        if not filled or not _are_one_citation(parts):
            continue
        for row in range(rows[0], len(cells)):
            is_other_liquid = liquids and liquids[row] not in ("", liquids[rows[0]])
            if row > rows[-1] and (cells[row] or is_other_liquid):
                break
            whole[row] = " ".join(parts)
    return whole


def _are_one_citation(parts: list[str]) -> bool:
    """Different lines with one year among them, of which one breaks off in mid-sentence."""
    return (
        len(set(parts)) == len(parts)
        and sum(_YEAR.search(part) is not None for part in parts) == 1
        and any(map(_UNFINISHED.search, parts[:-1]))
    )
