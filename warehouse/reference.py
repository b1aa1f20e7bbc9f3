"""Making the reference evaluation from a workspace: `python -m warehouse.reference WORKSPACE`."""

import argparse
import json
from datetime import date
from pathlib import Path

from schemas import reference
from schemas.errors import IonbaseError
from schemas.sql_names import sql_name
from warehouse.query import Reader, open_warehouse
from warehouse.workspace import Workspace

_ROWS = {
    # With the notes that the workspace adds when it answers.
    "recommended_surfaces": """
        SELECT s.* REPLACE (answering.note AS note) FROM recommended_surfaces s
        JOIN _workspace_surfaces answering USING (liquid, property)
    """,
}
_COUNTS = {
    "measurements": "FROM measurements",
    "transition_values": "FROM phase_transitions",
    "compiled_values": "FROM compiled_values",
    "mixture_measurements": "FROM mixture_measurements",
    "sources": "SELECT source FROM sources UNION SELECT source FROM mixture_sources",
    "liquids": "SELECT liquid FROM measurements UNION SELECT liquid FROM phase_transitions",
    "surfaces": "FROM recommended_surfaces",
    "transitions": "FROM recommended_transitions",
    "mixture_surfaces": "FROM mixture_surfaces",
}
_ZSTD_LEVEL = 19


def write_reference(reader: Reader, folder: Path) -> int:
    """Write one Parquet file a table, and the manifest. Gives their size in bytes."""
    folder.mkdir(parents=True, exist_ok=True)
    for stale in folder.glob("*.parquet"):
        stale.unlink()
    for table in (*reference.RESULT_TABLES, *reference.MODEL_TABLES):
        frame = reader.frame(_ROWS.get(table, f"FROM {sql_name(table)}"))
        frame.write_parquet(reference.parquet_file(table, folder), compression_level=_ZSTD_LEVEL)
    counts = {
        name: reader.rows(f"SELECT count(*) FROM ({rows})")[1][0][0]
        for name, rows in _COUNTS.items()
    }
    manifest = json.dumps({"date": date.today().isoformat(), "counts": counts}, indent=2)
    (folder / reference.MANIFEST).write_text(manifest + "\n", encoding="utf-8")
    return sum(file.stat().st_size for file in folder.iterdir())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workspace", type=Path)
    parser.add_argument("folder", type=Path, nargs="?", default=reference.FOLDER)
    asked = parser.parse_args()
    try:
        with open_warehouse(Workspace(asked.workspace)) as reader:
            size = write_reference(reader, asked.folder)
    except IonbaseError as error:
        parser.exit(1, f"{error}\n")
    print(f"Wrote {size / 1e6:.1f} MB to {asked.folder}.")
    if size > reference.MAX_BYTES:
        parser.exit(1, f"That is more than the {reference.MAX_BYTES / 1e6:g} MB that may ship.\n")


if __name__ == "__main__":
    main()
