"""How many of the literature's names get a structure, and how many get the right one.

IONBASE_CORPUS=... python -m benchmarks.names
"""

import csv
import json
import zipfile
from collections import Counter
from pathlib import Path

from benchmarks.corpus import corpus_folder
from benchmarks.manual import write_table
from pipeline.chemistry.liquids import Liquid, LiquidDescription, LiquidError, identify
from pipeline.chemistry.structures import SKELETON_LENGTH

_OUTCOMES = {
    "same": "Same structure",
    "no structure": "No structure",
    "other stereochemistry": "Other stereochemistry",
    "other structure": "Other structure",
}


def ilthermo_descriptions(corpus: Path) -> Counter[LiquidDescription]:
    """The points of ILThermo's pure compounds, by name and formula."""
    points: Counter[LiquidDescription] = Counter()
    for path in sorted(corpus.glob("ilthermo-*.zip")):
        with zipfile.ZipFile(path) as archive:
            for member in (name for name in archive.namelist() if name.endswith(".json")):
                content = json.loads(archive.read(member))
                if len(compounds := content.get("components", [])) == 1:
                    description = LiquidDescription(
                        compounds[0]["name"], None, compounds[0]["formula"], True
                    )
                    points[description] += len(content["data"])
    return points


def answer_key(corpus: Path) -> dict[str, str]:
    with (corpus.parent / "reference" / "ilthermo-structures.csv").open(encoding="utf-8") as file:
        return {row["name"]: row["smiles"] for row in csv.DictReader(file)}


def inchikey(outcome: Liquid | LiquidError) -> str | None:
    return outcome.inchikey if isinstance(outcome, Liquid) else None


def coverage(points: Counter[LiquidDescription]) -> float:
    found = identify(points, {})
    return (
        sum(n for description, n in points.items() if inchikey(found[description])) / points.total()
    )


def compare_with_key(key: dict[str, str]) -> dict[str, str]:
    """Each name, read without formula or SMILES, against the key's structure."""
    by_name = identify((LiquidDescription(name) for name in key), {})
    by_smiles = identify((LiquidDescription(smiles=smiles) for smiles in key.values()), {})
    found = {}
    for name, smiles in key.items():
        ours, theirs = (
            inchikey(by_name[LiquidDescription(name)]),
            inchikey(by_smiles[LiquidDescription(smiles=smiles)]),
        )
        if not theirs:
            found[name] = "taken for an ionic liquid" if ours else "no ionic liquid"
        elif not ours:
            found[name] = "no structure"
        elif ours[:SKELETON_LENGTH] != theirs[:SKELETON_LENGTH]:
            found[name] = "other structure"
        else:
            found[name] = "same" if ours == theirs else "other stereochemistry"
    return found


def main() -> None:
    corpus = corpus_folder()
    points = ilthermo_descriptions(corpus)
    print(f"A structure for {coverage(points):.2%} of {points.total()} points")
    seen = {description.name for description in points}
    for path in corpus.glob("*.csv"):
        with path.open(encoding="utf-8") as file:
            seen |= {row["liquid"] for row in csv.DictReader(file)}
    counts = Counter(
        (name in seen, found) for name, found in compare_with_key(answer_key(corpus)).items()
    )
    rows = []
    for label, is_seen in (("In the corpus", True), ("Not in the corpus", False)):
        found = [counts[is_seen, outcome] for outcome in _OUTCOMES]
        rows.append([label, *(f"{count:,}" for count in (sum(found), *found))])
    write_table(
        "methods/names.md", "names", ["Names of salts", "Tested", *_OUTCOMES.values()], rows
    )
    for outcome in ("no ionic liquid", "taken for an ionic liquid"):
        print(f"Other compounds, {outcome}: {counts[True, outcome] + counts[False, outcome]}")


if __name__ == "__main__":
    main()
