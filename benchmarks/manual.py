"""Writing a benchmark's figures into the manual."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"
_TABLE = r"(<!-- table: {} -->\n\n)(?:\|.*\n)+"


def write_table(
    page: str, name: str, header: Sequence[str], rows: Iterable[Sequence[str]], labels: int = 1
) -> None:
    """Print a table, and put it in place of the one under `<!-- table: NAME -->` in `page`.

    The first `labels` columns are text. The others are figures, and are aligned to the right.
    """
    rule = "|" + "---|" * labels + "--:|" * (len(header) - labels)
    head, *body = (f"| {' | '.join(cells)} |".replace("|  ", "| ") for cells in (header, *rows))
    table = "\n".join([head, rule, *body]) + "\n"
    print(table, flush=True)
    path = DOCS / page
    marked = re.compile(_TABLE.format(re.escape(name)))
    text, found = marked.subn(lambda match: match[1] + table, path.read_text(encoding="utf-8"))
    if found != 1:
        raise LookupError(f"{path} has {found} tables marked '{name}', and needs one")
    path.write_text(text, encoding="utf-8", newline="\n")


def title(name: str) -> str:
    """`heat_capacity` as "Heat capacity"."""
    return (name[0].upper() + name[1:]).replace("_", " ")


def significant(number: float, digits: int, decimals: int = 9) -> str:
    """To so many digits but at most so many decimals, with its final zeros and no exponent."""
    exponent = int(f"{number:.{digits - 1}e}".partition("e")[2])
    return f"{number:,.{min(max(digits - 1 - exponent, 0), decimals)}f}"
