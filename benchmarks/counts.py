"""How much the corpus and the folders beside it hold, after curation.

IONBASE_CORPUS=FOLDER python -m benchmarks.counts
"""

import polars as pl

from benchmarks.corpus import BESIDE, curated_corpus
from benchmarks.manual import title, write_table
from schemas.base import Tables
from schemas.transitions import quantities

_HEADER = "Data", "Cited values", "Liquids", "Sources", "Compiled values", "Points of mixtures"


def report(corpus: Tables, everything: Tables) -> None:
    rows = [
        ["**The corpus**", *_counts(corpus, pl.lit(True))],
        ["**All four folders**", *_counts(everything, pl.lit(True))],
        *([title(name), *_counts(everything, pl.col("property") == name)] for name in quantities()),
    ]
    write_table("methods/corpus.md", "counts", _HEADER, rows)


def _counts(tables: Tables, chosen: pl.Expr) -> list[str]:
    cited = pl.concat(
        tables[name].filter(chosen).select("liquid", "source")
        for name in ("measurements", "phase_transitions")
    )
    counts = [len(cited), cited["liquid"].n_unique(), cited["source"].n_unique()]
    counts += [len(tables[n].filter(chosen)) for n in ("compiled_values", "mixture_measurements")]
    return [f"{count:,}" for count in counts]


if __name__ == "__main__":
    report(curated_corpus(), curated_corpus(*BESIDE))
